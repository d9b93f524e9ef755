import { child, type Element, elements, isElement } from '../../fhir/elements.js';
import type { Context } from '../context.js';
import type { Binding } from '../definitions/rule.js';
import { derivesFrom } from '../definitions/shapes.js';
import type { Node } from '../node.js';
import type { Plan } from '../plan.js';
import type { Code, Membership } from '../terminology/terminology.js';

/** The code systems that tell why there is no value. */
export function saysAbsent(system: unknown): boolean {
  return /^http:\/\/(?:terminology\.hl7\.org\/CodeSystem\/(?:data-absent-reason|v3-NullFlavor)|hl7\.org\/fhir\/(?:data-absent-reason|v3\/NullFlavor))$/.test(
    String(system),
  );
}

/** A coding with no system is in no value set. */
function codeOf({ system, code }: Element): Code[] {
  return typeof code === 'string' ? [{ system: typeof system === 'string' ? system : '', code }] : [];
}

/** Undefined for a node to which no binding applies. */
export function codesOf({ type, value }: Node): Code[] | undefined {
  if (type === 'CodeableConcept') return elements(child(value, 'coding')).flatMap(codeOf);
  if (isElement(value)) return type === 'Coding' || derivesFrom(type, 'Quantity') ? codeOf(value) : undefined;
  const isBindable = type === 'code' || type === 'string' || type === 'uri';
  if (type === 'code' && value === undefined) return [];
  return isBindable && typeof value === 'string' ? [{ code: value }] : undefined;
}

/** One code in the value set is enough. */
export function membershipOf(codes: Code[], valueSet: string, { terminology }: Context, isNeeded = true): Membership {
  // First without asking for any dependency, since another of the codes may settle it.
  if (isNeeded && codes.length > 1 && codes.some((code) => terminology.contains(valueSet, code, false) === true))
    return true;
  let doubt: Membership = false;
  for (const code of codes) {
    const membership = terminology.contains(valueSet, code, isNeeded);
    if (membership === true) return true;
    doubt ||= membership;
  }
  return doubt;
}

function checkBinding(
  node: Node,
  codes: Code[],
  { strength, valueSet, isMaximum }: Binding,
  source: string,
  context: Context,
): void {
  // Guides tell servers to send "unknown" for missing data under any binding but a required one.
  const isRequired = strength === 'required' && !(isMaximum && codes.every(({ system }) => saysAbsent(system)));
  if (!isRequired && (!context.planner.withWarnings || context.isTrial)) return;
  const asksForCode = isRequired && !isMaximum && ['CodeableConcept', 'Coding', 'code'].includes(node.type);
  if (codes.length === 0 && !asksForCode) return;

  const membership = membershipOf(codes, valueSet, context, isRequired);
  if (membership === true || (membership !== false && !isRequired)) return;
  const url = valueSet.replace(/\|.*/, '');
  if (membership !== false) {
    const why = membership.replace(`the value set ${url} `, 'it ');
    context.findings.unchecked(node, 'binding', `The code was not checked against ${url}: ${why}.`, { source });
    return;
  }
  const found = codes.length
    ? codes.map(({ system, code }) => (system ? `${system}|${code}` : code)).join(', ')
    : undefined;
  const message = isRequired ? `It must be a code from ${url}.` : `It should be a code from ${url}, if one fits.`;
  context.findings.add(isRequired ? 'error' : 'warning', node, 'binding', message, { found, source });
}

export function checkBindings(node: Node, { bindings }: Plan, context: Context): void {
  const codes = codesOf(node);
  if (codes) for (const { item, source } of bindings) checkBinding(node, codes, item, source, context);
}
