import { cached } from '../base/collections.js';
import { readShippedJson } from '../base/package.js';
import type { Release } from '../fhir/releases.js';

export interface SearchParameterDefinition {
  type: string;
  expression: string;
}

type Table = Record<string, [type: string, expression: string]>;

const TABLES: Record<Release, string> = { DSTU2: 'stu3', STU3: 'stu3', R4: 'r4', R4B: 'r4', R5: 'r5', R6: 'r5' };
const loaded = new Map<string, Table>();

/** A search parameter that the specification itself defines on a type. */
export function coreSearchParameter(
  release: Release,
  type: string,
  name: string,
): SearchParameterDefinition | undefined {
  const file = `search-parameters-${TABLES[release]}.json`;
  const table = cached(loaded, file, () => readShippedJson<Table>('data', file));
  const [kind, expression] = table[`${type}.${name}`] ?? table[`Resource.${name}`] ?? [];
  return kind && expression ? { type: kind, expression: expression.replace(/^Resource\./, `${type}.`) } : undefined;
}

/** The name that one of the specification's definitions gives its parameter: `_lastUpdated` for `Resource-lastUpdated`. */
export function coreNameOf(definition: string, release: Release, type: string): string | undefined {
  const [, owner, code] =
    /^https?:\/\/(?:www\.)?hl7\.org\/fhir\/SearchParameter\/(\w+)-([\w-]+)(?:\|.*)?$/.exec(definition) ?? [];
  if (owner === undefined || code === undefined) return undefined;
  if (owner === 'Resource' || owner === 'DomainResource') return `_${code.replace(/^_/, '')}`;
  return coreSearchParameter(release, type, code) && code;
}
