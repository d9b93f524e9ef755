import { readShippedJson } from '../base/package.js';

/** The resource types of every release from DSTU2 on. */
export const RESOURCE_TYPES: ReadonlySet<string> = new Set(readShippedJson<string[]>('data', 'resource-types.json'));

/** Stand for every type at once. */
export const ABSTRACT_TYPES: ReadonlySet<string> = new Set(['Resource', 'DomainResource']);

const BY_LOWER_CASE = new Map([...RESOURCE_TYPES, ...ABSTRACT_TYPES].map((type) => [type.toLowerCase(), type]));

export function resourceTypeInAnyCase(name: string): string | undefined {
  return BY_LOWER_CASE.get(name.toLowerCase());
}
