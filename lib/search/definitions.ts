import { cached } from '../base/collections.js';
import { readShippedJson } from '../base/package.js';
import type { Release } from '../fhir/releases.js';

export interface SearchParameterDetails {
  /** The parts of a composite. Their expressions start from the composite's element. */
  components?: { type: string; expression: string }[];
  /** Some codes that a token's element can have, and their system if they share one. */
  codes?: string[];
  system?: string;
}

export interface SearchParameterDefinition extends SearchParameterDetails {
  type: string;
  expression: string;
}

export type SearchParameterRow = [type: string, expression: string, details?: SearchParameterDetails];
type Table = Record<string, SearchParameterRow>;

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
  const [kind, expression, details] = table[`${type}.${name}`] ?? table[`Resource.${name}`] ?? [];
  if (!kind || !expression) return undefined;
  return { type: kind, expression: expression.replace(/^Resource\./, `${type}.`), ...details };
}

/** The name that one of the specification's definitions gives its parameter: `_lastUpdated` for `Resource-lastUpdated`. */
export function coreNameOf(definition: string, release: Release, type: string): string | undefined {
  const [, owner, code] =
    /^https?:\/\/(?:www\.)?hl7\.org\/fhir\/SearchParameter\/(\w+)-([\w-]+)(?:\|.*)?$/.exec(definition) ?? [];
  if (owner === undefined || code === undefined) return undefined;
  if (owner === 'Resource' || owner === 'DomainResource') return `_${code.replace(/^_/, '')}`;
  return coreSearchParameter(release, type, code) && code;
}
