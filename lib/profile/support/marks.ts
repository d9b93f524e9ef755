import { child, elements, isElement, text } from '../../fhir/elements.js';
import type { Library } from '../definitions/library.js';
import type { Profile } from '../definitions/profile.js';
import type { Rule } from '../definitions/rule.js';
import { coreRuleAt } from '../definitions/shapes.js';
import { type Test, testFor } from '../slicing/discriminators.js';

/** The values that set a profile apart from others of its type: a fixed code or category, or a required binding. */

export interface Mark {
  /** The element, such as `category`. */
  name: string;
  test: Test;
  isRequired: boolean;
  /** Those that it names. A binding names none. */
  codes: string[];
  /** Such as "category laboratory". */
  words: string;
}

const TELLING = ['code', 'type', 'subType', 'category'];

function codesIn(value: unknown): string[] {
  if (!isElement(value)) return typeof value === 'string' ? [value] : [];
  return [value, ...elements(value.coding)].flatMap(({ code }) => text(code) ?? []);
}

function fixedCodes(rule: Rule): string[] {
  const inner = [...rule.children.values()]
    .filter(({ name }) => name === 'coding' || name === 'code')
    .flatMap((each) => [each, ...each.slices.filter(({ min }) => min)]);
  return [...codesIn(rule.fixed ?? rule.pattern), ...inner.flatMap(fixedCodes)];
}

function markOf(rule: Rule, core: Rule, library: Library): Mark[] {
  const isOwn = (valueSet: string): boolean =>
    !core.bindings?.some((each) => each.valueSet.split('|')[0] === valueSet.split('|')[0]);
  const binding = rule.bindings?.find(
    (each) => each.strength === 'required' && !each.isMaximum && isOwn(each.valueSet),
  );
  const codes = fixedCodes(rule);
  const test = (codes.length > 0 || binding) && testFor(rule, { type: 'value', path: '$this' }, library);
  if (!test) return [];
  const isRequired = Number(rule.min ?? (rule.sliceName ? 0 : core.min)) > 0;
  const words = `${core.name} ${codes.length ? codes.join(' and ') : `from ${binding?.valueSet}`}`;
  return [{ name: core.name, test, isRequired, codes, words }];
}

export function marksOf({ type, root }: Profile, library: Library): Mark[] {
  return TELLING.flatMap((name) => {
    const [rule, core] = [root.children.get(name), coreRuleAt(`${type}.${name}`)];
    return rule && core ? [rule, ...rule.slices].flatMap((each) => markOf(each, core, library)) : [];
  });
}

/** From a suite: any one of the codes, in any system. */
export function listedMarks(codesByElement: Record<string, string[]>): Mark[] {
  return Object.entries(codesByElement).map(([name, codes]) => ({
    name,
    codes,
    isRequired: true,
    test: ({ value }) =>
      codesIn(child(value, 'coding') ? value : (child(value, 'code') ?? value)).some((code) => codes.includes(code)),
    words: `${name} ${codes.join(' or ')}`,
  }));
}
