import { readFileSync } from 'node:fs';
import { cached } from '../../base/collections.js';
import { shipped } from '../../base/package.js';
import type { Element } from '../../fhir/elements.js';
import { CORE } from '../../fhir/releases.js';

/** R4's own definitions, from the tables in data/. */

export type DefinitionType = 'StructureDefinition' | 'ValueSet' | 'CodeSystem';

export const CORE_STRUCTURES = `${CORE}/StructureDefinition/`;

const tables = new Map<string, Map<string, string>>();

function tableFor(type: DefinitionType): Map<string, string> {
  const file = type === 'StructureDefinition' ? 'r4-structures.txt' : 'r4-terminology.txt';
  return cached(tables, file, () => {
    const lines = readFileSync(shipped('data', file), 'utf8').split('\n');
    return new Map(lines.map((line) => [line.slice(0, line.indexOf('\t')), line]));
  });
}

export function hasCoreDefinition(type: DefinitionType, url: string): boolean {
  return tableFor(type).has(`${type} ${url}`);
}

export function coreDefinition(type: DefinitionType, url: string): Element | undefined {
  const line = tableFor(type).get(`${type} ${url}`);
  return line && { resourceType: type, url, version: '4.0.1', ...JSON.parse(line.slice(line.indexOf('\t'))) };
}
