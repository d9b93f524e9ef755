import { createRequire } from 'node:module';
import { type Element, isElement, text } from '../../fhir/elements.js';
import { UCUM } from '../../fhir/systems.js';
import { DAY, HOUR, type Moment, parseMoment } from '../../search/dates.js';
import type { TypedValue } from '../definitions/rule.js';
import type { Node } from '../node.js';

/** Orders values. Each function gives a negative number, zero or a positive one, or undefined where it cannot tell. */

const DURATIONS: Record<string, number> = {
  a: 365.25 * DAY,
  mo: (365.25 * DAY) / 12,
  wk: 7 * DAY,
  d: DAY,
  h: HOUR,
  min: 60_000,
  s: 1000,
  ms: 1,
};

/** Zero where they overlap. Beside a day with no zone, a time counts by its own calendar day. */
export function compareMoments(left: string, right: string): number | undefined {
  const [first, second] = [parseMoment(left), parseMoment(right)];
  if (!first || !second) return undefined;
  const local = (moment: Moment, written: string): Moment =>
    first.hasTime === second.hasTime || !moment.hasTime ? moment : (parseMoment(written.slice(0, 10)) as Moment);
  const [own, other] = [local(first, left), local(second, right)];
  return Number(own.from >= other.to) - Number(own.to <= other.from);
}

function compareQuantities(left: Element, right: Element): number | undefined {
  if (typeof left.value !== 'number' || typeof right.value !== 'number') return undefined;
  const isSameUnit =
    left.code === right.code && (left.code === undefined ? left.unit === right.unit : left.system === right.system);
  if (isSameUnit || (right.code === undefined && right.unit === undefined)) return left.value - right.value;
  if (left.system !== UCUM || right.system !== UCUM) return undefined;

  const { ucumUtils } = createRequire(import.meta.url)('fhirpath') as typeof import('fhirpath');
  const { status, toVal } = ucumUtils.convertUnitTo(String(left.code), left.value, String(right.code));
  // A conversion is exact only to so many digits.
  return status === 'succeeded' ? Number(toVal.toPrecision(12)) - right.value : undefined;
}

/** A duration as the bound of a date counts from now: back for a minimum (`sign` -1), and ahead for a maximum. */
export function compareWithBound(
  { value, type }: Node,
  { value: bound }: TypedValue,
  sign: 1 | -1,
): number | undefined {
  if (isElement(value)) return compareQuantities(value, isElement(bound) ? bound : { value: bound });
  if (typeof value === 'number') return value - Number(isElement(bound) ? bound.value : bound) || 0;
  if (type === 'time') return Number(String(value) > String(bound)) - Number(String(value) < String(bound));
  if (!['date', 'dateTime', 'instant'].includes(type)) return 0;
  if (!isElement(bound)) return compareMoments(String(value), String(bound));

  const limit = new Date(Date.now() + sign * Number(bound.value) * Number(DURATIONS[text(bound.code) ?? '']));
  return Number.isNaN(limit.getTime()) ? undefined : compareMoments(String(value), limit.toISOString());
}
