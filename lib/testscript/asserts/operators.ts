import { isDeepStrictEqual } from 'node:util';
import { splitList } from '../../base/text.js';
import { Unsupported } from '../faults.js';

/** How an assert compares what it found with what it wants. */

export const spell = (value: unknown): string => (typeof value === 'object' ? JSON.stringify(value) : String(value));
const isNumber = (value: unknown): boolean => /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(spell(value));

function isEqual(actual: unknown, wanted: unknown): boolean {
  if (typeof actual === 'object' && typeof wanted === 'object')
    return isDeepStrictEqual(JSON.parse(spell(actual)), JSON.parse(spell(wanted)));
  // "6.30" is the decimal 6.3, but "007" is not the identifier 7.
  const areDecimals =
    isNumber(actual) &&
    isNumber(wanted) &&
    (typeof actual === 'number' || (spell(wanted).includes('.') && spell(actual) === String(Number(wanted))));
  return areDecimals ? Number(actual) === Number(wanted) : spell(actual) === spell(wanted);
}

function order([actual]: unknown[], [wanted]: unknown[]): number {
  if (actual === undefined || wanted === undefined) return Number.NaN;
  if (isNumber(actual) && isNumber(wanted)) return Number(actual) - Number(wanted);
  const [left, right] = [spell(actual), spell(wanted)];
  if ([left, right].every((each) => /^\d{4}(?:-\d\d|$)|GMT$/.test(each))) return Date.parse(left) - Date.parse(right);
  return isNumber(actual) || isNumber(wanted) ? Number.NaN : Number(left > right) - Number(left < right);
}

type Test = (actual: unknown[], wanted: unknown[]) => boolean;

const equals: Test = (actual, wanted) =>
  actual.length > 0 && actual.length === wanted.length && actual.every((each, at) => isEqual(each, wanted[at]));
const isIn: Test = (actual, wanted) =>
  actual.length > 0 &&
  actual.every((each) => wanted.flatMap((list) => splitList(spell(list))).some((option) => isEqual(each, option)));
const contains: Test = (actual, wanted) =>
  wanted.length > 0 && actual.some((each) => spell(each).includes(spell(wanted[0])));
const hasValue: Test = (actual) => actual.some((each) => each !== '');

/** As a condition, anything that is found counts as true, but for `false`. */
const isTrue: Test = (actual) => {
  if (actual.includes(true) && actual.includes(false))
    throw new Unsupported('expression', 'The expression gives both true and false.');
  if (actual.length === 1 && actual[0] === 0)
    throw new Unsupported('expression', 'The expression gives 0, which is no condition.');
  return actual.length > 0 && !actual.includes(false);
};

export interface Operator {
  test: Test;
  /** The assert holds where the test does not. */
  isNegated?: boolean;
  isUnary?: boolean;
  /** It looks at every node that a path finds, and not at the first alone. */
  takesAll?: boolean;
}

const OPERATORS: Record<string, Operator> = {
  equals: { test: equals },
  notEquals: { test: equals, isNegated: true },
  in: { test: isIn },
  notIn: { test: (actual, wanted) => actual.some((each) => isIn([each], wanted)), isNegated: true },
  contains: { test: contains, takesAll: true },
  notContains: { test: contains, isNegated: true, takesAll: true },
  notEmpty: { test: hasValue, isUnary: true, takesAll: true },
  empty: { test: hasValue, isNegated: true, isUnary: true, takesAll: true },
  greaterThan: { test: (actual, wanted) => order(actual, wanted) > 0 },
  lessThan: { test: (actual, wanted) => order(actual, wanted) < 0 },
  eval: { test: isTrue, isUnary: true },
};

export function operatorNamed(name: string): Operator {
  if (Object.hasOwn(OPERATORS, name)) return OPERATORS[name] as Operator;
  if (name === 'manualEval') throw new Unsupported('person', 'The assert needs a person to judge it.');
  throw new Unsupported('script', `There is no operator ${name}.`);
}
