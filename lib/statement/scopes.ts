/** A SMART scope for FHIR data, of either version. */
interface Scope {
  level: string;
  type: string;
  /** Out of `cruds`. */
  rights: string;
  filter?: string;
}

const RIGHTS_OF_V1: Record<string, string> = { read: 'rs', write: 'cud', '*': 'cruds' };

function readScope(text: string): Scope | undefined {
  const [, level, type, rights, filter] = /^(patient|user|system|\*)\/(\w+|\*)\.(\w+|\*)(?:\?(.*))?$/.exec(text) ?? [];
  if (!level || !type || !rights) return undefined;
  const spelled = Object.hasOwn(RIGHTS_OF_V1, rights) ? (RIGHTS_OF_V1[rights] as string) : rights;
  return /^[cruds]+$/.test(spelled)
    ? { level, type, rights: spelled, filter: filter?.replace(/%7C/gi, '|') }
    : undefined;
}

/** The scopes among `listed` that between them give all of `wanted`; none if a part of it is not given. */
export function scopesCovering(wanted: string, listed: string[]): string[] {
  if (listed.includes(wanted)) return [wanted];
  const asked = readScope(wanted);
  if (!asked) return [];
  const gives = (text: string, right: string): boolean => {
    const scope = readScope(text);
    return (
      scope !== undefined &&
      [scope.level, '*'].includes(asked.level) &&
      [asked.type, '*'].includes(scope.type) &&
      [asked.filter, undefined].includes(scope.filter) &&
      scope.rights.includes(right)
    );
  };
  const givers = [...asked.rights].map((right) => listed.find((text) => gives(text, right)));
  return givers.every((text) => text !== undefined) ? [...new Set(givers)] : [];
}
