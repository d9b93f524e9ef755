import { readShippedJson } from '../../base/package.js';
import type { Release } from '../../fhir/releases.js';
import { RESOURCE_TYPES } from '../../fhir/resource-types.js';

export interface ElementRule {
  type: string;
  required?: boolean;
  repeats?: boolean;
  /** Of a required binding. */
  codes?: string[];
  /** The element whose children and invariants it shares. */
  sameAs?: string;
  invariants?: { key: string; severity: 'error' | 'warning'; expression: string }[];
}

/** By path below the resource; '' is the resource itself. */
export type Definition = Record<string, ElementRule>;

/** From data/lint-rules.json, which scripts/derive-core-tables.ts makes from the specification's own definitions. */
export function definitionOf(resourceType: string, release: Release): Definition {
  const tables = readShippedJson<Record<string, Record<string, Definition>>>('data', 'lint-rules.json');
  if (resourceType === 'TerminologyCapabilities')
    return (tables[release === 'R6' ? 'R5' : release]?.[resourceType] ?? tables.R4?.[resourceType]) as Definition;
  const definition = tables[release === 'DSTU2' ? 'STU3' : release === 'R6' ? 'R5' : release]
    ?.CapabilityStatement as Definition;
  return release === 'DSTU2' ? asConformance(definition) : definition;
}

/** No package holds DSTU2's definitions. STU3 kept its invariants, under other keys, and most of its elements. */
function asConformance(stu3: Definition): Definition {
  const rename = (rule: ElementRule): ElementRule => ({
    ...rule,
    invariants: rule.invariants
      ?.filter(({ key }) => key !== 'cpb-16')
      .map((each) => ({ ...each, key: each.key.replace('cpb', 'cnf') })),
  });
  const definition = Object.fromEntries(Object.entries(stu3).map(([path, rule]) => [path, rename(rule)]));
  const change = (path: string, to: Partial<ElementRule>): unknown =>
    Object.assign(definition[path] as ElementRule, to);
  change('status', { required: false });
  change('rest.resource.type', { codes: [...RESOURCE_TYPES] });
  change('rest.resource.interaction.code', {
    codes: [...(stu3['rest.resource.interaction.code']?.codes ?? []), 'validate'],
  });
  change('messaging.event.focus', { codes: undefined });
  return definition;
}
