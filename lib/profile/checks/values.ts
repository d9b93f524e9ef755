import { listOf } from '../../base/text.js';
import { child, elements, isElement } from '../../fhir/elements.js';
import { type Context, writtenNumber } from '../context.js';
import type { Limits, Rule, TypedValue } from '../definitions/rule.js';
import { quoted } from '../findings.js';
import { childrenOf, type Node } from '../node.js';
import { safePattern } from '../pattern.js';
import { compareWithBound } from './order.js';

/** What a profile demands of an element's own value: fixed, pattern, bounds and lengths. */

/** Each part of the pattern is there. Each item of a list in it is matched by some item. */
export function matchesPattern(value: unknown, pattern: unknown): boolean {
  if (Array.isArray(pattern))
    return Array.isArray(value) && pattern.every((item) => value.some((own) => matchesPattern(own, item)));
  if (!isElement(pattern)) return value === pattern;
  if (!isElement(value)) return false;
  for (const key in pattern) if (!matchesPattern(value[key], pattern[key])) return false;
  return true;
}

export function equalsFixed(value: unknown, fixed: unknown): boolean {
  if (Array.isArray(fixed))
    return (
      Array.isArray(value) && value.length === fixed.length && fixed.every((item, at) => equalsFixed(value[at], item))
    );
  if (!isElement(fixed) || !isElement(value)) return value === fixed;
  return [...Object.keys(fixed), ...Object.keys(value)].every(
    (key) => key === 'id' || equalsFixed(value[key], fixed[key]),
  );
}

/** In a choice, a fixed value of one kind says nothing of the other types. */
function isComparable({ value, slot }: Node, expected: unknown): boolean {
  return !slot?.member.isChoice || value === undefined || isElement(value) === isElement(expected);
}

function checkBound(node: Node, bound: TypedValue, sign: 1 | -1, { source }: Rule, { findings }: Context): void {
  const order = compareWithBound(node, bound, sign);
  const due = `${sign > 0 ? 'at most' : 'at least'} ${quoted(bound.value)}`;
  if (order === undefined) findings.unchecked(node, 'bound', `It cannot be told whether it is ${due}.`, { source });
  else if (order * sign > 0) findings.error(node, 'bound', `It must be ${due}.`, { found: node.value, source });
}

function decimalPlaces(written: string): number {
  const [, fraction = '', exponent = '0'] = /(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(written) ?? [];
  return fraction.length - Number(exponent);
}

/** Each gives what is due, if the node is not that. */
const LIMITS: ((node: Node, limits: Limits, context: Context) => string | false | undefined)[] = [
  ({ value }, { minLength = 0 }) =>
    typeof value === 'string' && [...value].length < minLength && `be at least ${minLength} characters long`,
  (node, { maxDecimalPlaces = Infinity }, context) =>
    [node, ...childrenOf(node, 'value')].some(
      (each) => typeof each.value === 'number' && decimalPlaces(writtenNumber(context, each)) > maxDecimalPlaces,
    ) && `have at most ${maxDecimalPlaces} decimal places`,
  ({ value, type }, { maxSize = Infinity }) => {
    const data = type === 'base64Binary' ? value : child(value, 'data');
    const size = typeof data === 'string' ? Buffer.byteLength(data, 'base64') : Number(child(value, 'size'));
    return size > maxSize && `be at most ${maxSize} bytes`;
  },
  ({ value }, { mimeTypes }) => {
    const own = child(value, 'contentType');
    return (
      mimeTypes &&
      typeof own === 'string' &&
      !mimeTypes.includes(own.replace(/\s*;.*/, '')) &&
      `be of the type ${listOf(mimeTypes)}`
    );
  },
  ({ value }, { mustHaveValue }) => mustHaveValue && value === undefined && 'have a value, and not only extensions',
  ({ value, extra }, { valueAlternatives: urls }) =>
    urls &&
    value === undefined &&
    !elements(extra?.extension).some(({ url }) => urls.includes(String(url))) &&
    `have a value, or one of the extensions ${listOf(urls)}`,
];

function checkLimits(node: Node, limits: Limits, source: string, context: Context): void {
  const { findings } = context;
  for (const limit of LIMITS) {
    const due = limit(node, limits, context);
    if (due)
      findings.error(node, 'limit', `It must ${due}.`, {
        found: isElement(node.value) ? undefined : node.value,
        source,
      });
  }
  if (limits.regex === undefined || node.value === undefined || isElement(node.value)) return;
  const pattern = safePattern(limits.regex);
  if (!pattern)
    findings.unchecked(node, 'regex', `The pattern ${limits.regex} is malformed, or needs backtracking.`, { source });
  else if (!pattern.matches(typeof node.value === 'number' ? writtenNumber(context, node) : String(node.value)))
    findings.error(node, 'regex', `It must match ${limits.regex}.`, { found: node.value, source });
}

export function checkValue(node: Node, rule: Rule, context: Context): void {
  const { findings } = context;
  const { value } = node;
  const { fixed, pattern, maxLength, minValue, maxValue, limits, source } = rule;
  if (fixed !== undefined && isComparable(node, fixed) && (!equalsFixed(value, fixed) || node.extra?.extension))
    findings.error(node, 'fixed', `It must be exactly ${quoted(fixed)}.`, { found: value, source });
  if (pattern !== undefined && isComparable(node, pattern) && !matchesPattern(value, pattern))
    findings.error(node, 'pattern', `It must ${isElement(pattern) ? 'hold' : 'be'} ${quoted(pattern)}.`, {
      found: value,
      source,
    });
  if (maxLength && typeof value === 'string' && value.length > maxLength && [...value].length > maxLength)
    findings.error(node, 'limit', `It must be at most ${maxLength} characters long.`, { found: value, source });
  if (minValue && value !== undefined) checkBound(node, minValue, -1, rule, context);
  if (maxValue && value !== undefined) checkBound(node, maxValue, 1, rule, context);
  if (limits) checkLimits(node, limits, source, context);

  // A profile may also speak of a primitive's value as of an element in it.
  const inner = node.slot?.isPrimitive ? rule.children.get('value') : undefined;
  if (!inner) return;
  if (value === undefined ? Number(inner.min) > 0 : inner.max === 0)
    findings.error(
      node,
      'cardinality',
      value === undefined ? 'It must have a value, and not only extensions.' : 'It may have no value.',
      { source },
    );
  if (value !== undefined) checkValue(node, inner, context);
}
