export type Release = 'DSTU2' | 'STU3' | 'R4' | 'R4B' | 'R5' | 'R6';

export const CORE = 'http://hl7.org/fhir';

/** Each release's name, and the major and minor version that it stands for. */
export const RELEASE_NUMBERS: ReadonlyMap<string, string> = new Map([
  ['DSTU2', '1.0'],
  ['R2', '1.0'],
  ['STU3', '3.0'],
  ['R3', '3.0'],
  ['R4', '4.0'],
  ['R4B', '4.3'],
  ['R5', '5.0'],
  ['R6', '6.0'],
]);

export function versionNumber(version: string): string {
  return RELEASE_NUMBERS.get(version.toUpperCase()) ?? version;
}

export function majorMinor(version: string | undefined): string | undefined {
  return /^\d+\.\d+/.exec(versionNumber(version ?? ''))?.[0];
}

/** The release that a version belongs to. A draft counts as the release that it led to. */
export function releaseOf(version: string | undefined, resourceType?: unknown): Release {
  if (resourceType === 'Conformance') return 'DSTU2';
  if (resourceType === 'CapabilityStatement2') return 'R5';
  const [major = 4, minor = 0] = majorMinor(version)?.split('.').map(Number) ?? [];
  if (major >= 6) return 'R6';
  if (major === 5 || (major === 4 && minor !== 0 && minor !== 1 && minor !== 3)) return 'R5';
  if (major === 4) return minor === 0 ? 'R4' : 'R4B';
  if (major === 3 && minor > 0) return 'R4';
  return major <= 1 && minor === 0 && resourceType !== 'CapabilityStatement' ? 'DSTU2' : 'STU3';
}

export function isBeforeR4(release: Release | undefined): boolean {
  return release === 'DSTU2' || release === 'STU3';
}
