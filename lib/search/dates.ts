import { child, elements, isElement, text, texts } from '../fhir/elements.js';
import { agreed, certainly, type Match } from './certainty.js';
import type { Value } from './parameters.js';
import { type Prefix, splitPrefix } from './query.js';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** A date or time as written. `from` and `to` are milliseconds, `to` exclusive; without a zone they are read as UTC. */
export interface Moment {
  from: number;
  to: number;
  zone?: string;
  hasTime: boolean;
}

/** A missing end is open. */
export interface Span {
  start?: Moment;
  end?: Moment;
}

type Range = [from: number, to: number];

const MOMENT =
  /^(\d{4})(?:-(0[1-9]|1[0-2])(?:-(0[1-9]|[12]\d|3[01])(?:T(\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;

export function parseMoment(written: string | undefined): Moment | undefined {
  const [, year, month, day, minute, second, fraction, zone] = MOMENT.exec(written ?? '') ?? [];
  const clock = `${minute ?? '00:00'}:${second ?? '00'}.${(fraction ?? '').padEnd(3, '0').slice(0, 3)}`;
  const from = Date.parse(`${year}-${month ?? '01'}-${day ?? '01'}T${clock}${zone ?? 'Z'}`);
  if (Number.isNaN(from)) return undefined;
  if (minute) return { from, to: from + widthOfTime(second, fraction), zone, hasTime: true };
  const to = day ? from + DAY : new Date(from).setUTCMonth(new Date(from).getUTCMonth() + (month ? 1 : 12));
  return { from, to, hasTime: false };
}

function widthOfTime(second: string | undefined, fraction: string | undefined): number {
  if (second === undefined) return 60_000;
  return 10 ** Math.max(0, 3 - (fraction?.length ?? 0));
}

const spans = new WeakMap<Value, Span | undefined>();

/** Undefined for what is no date: a text, an age, or a value that is absent or malformed. */
export function spanOf(value: Value): Span | undefined {
  if (!spans.has(value)) spans.set(value, readSpan(value));
  return spans.get(value);
}

function readSpan({ type, value }: Value): Span | undefined {
  if (['date', 'dateTime', 'instant'].includes(type)) {
    const moment = parseMoment(text(value));
    return moment && { start: moment, end: moment };
  }
  if (type === 'Timing') return outerLimits(value);
  if (type !== 'Period' || !isElement(value)) return undefined;
  const [start, end] = [value.start, value.end].map((bound) => parseMoment(text(bound)));
  const isUnreadable = (!start && (value.start ?? value._start)) || (!end && (value.end ?? value._end));
  const isBackwards = start && end && start.from >= end.to;
  return isUnreadable || isBackwards || (!start && !end) ? undefined : { start, end };
}

function outerLimits(timing: unknown): Span | undefined {
  const parts = [
    ...texts(child(timing, 'event')).map((value) => readSpan({ type: 'dateTime', value })),
    ...elements(child(timing, 'repeat', 'boundsPeriod')).map((value) => readSpan({ type: 'Period', value })),
  ];
  if (parts.length === 0 || parts.includes(undefined)) return undefined;
  const [from, to] = [(span?: Span) => span?.start?.from ?? -Infinity, (span?: Span) => span?.end?.to ?? Infinity];
  return {
    start: parts.reduce((left, right) => (from(right) < from(left) ? right : left))?.start,
    end: parts.reduce((left, right) => (to(right) > to(left) ? right : left))?.end,
  };
}

const isInside = ([from, to]: Range, [start, end]: Range): boolean => start >= from && end <= to;
const overlaps = ([from, to]: Range, [start, end]: Range): boolean => start < to && end > from;

/** Servers differ on a target that overlaps the value, and neither lies in it nor passes it. */
function orEqual(passes: boolean, search: Range, target: Range): Match {
  if (passes || isInside(search, target)) return 'must';
  return overlaps(search, target) ? 'may' : 'must-not';
}

/** FHIR suggests a tenth of the time since, and leaves it to the server. Only past a half is it taken as certain. */
function approximately(search: Range, target: Range): Match {
  if (isInside(search, target)) return 'must';
  const gap = Math.max(target[0] - search[1], search[0] - target[1]);
  return gap > Math.max(Math.abs(Date.now() - search[0]) / 2, 366 * DAY) ? 'must-not' : 'may';
}

const COMPARISONS: Record<Prefix, (search: Range, target: Range) => Match> = {
  eq: (search, target) => certainly(isInside(search, target)),
  ne: (search, target) => certainly(!isInside(search, target)),
  gt: (search, target) => certainly(target[1] > search[1]),
  lt: (search, target) => certainly(target[0] < search[0]),
  ge: (search, target) => orEqual(target[1] > search[1], search, target),
  le: (search, target) => orEqual(target[0] < search[0], search, target),
  sa: (search, target) => certainly(target[0] >= search[1]),
  eb: (search, target) => certainly(target[1] <= search[0]),
  ap: approximately,
};

/** From -12:00 to +14:00, by quarters of an hour. */
const OFFSETS = Array.from({ length: 105 }, (_, step) => (step / 4 - 12) * HOUR);

/** A time is as wide as its precision; but many servers take it as a point, which matters only within one second. */
function rangeOf({ start, end }: Span, offset: number, isPoint: boolean): Range {
  const shift = (moment: Moment): number => (moment.zone ? 0 : offset);
  const endOf = (moment: Moment): number => (isPoint && moment.to - moment.from <= 1000 ? moment.from + 1 : moment.to);
  return [start ? start.from - shift(start) : -Infinity, end ? endOf(end) - shift(end) : Infinity];
}

export function matchDate(written: string, value: Value): Match {
  const [prefix, rest] = splitPrefix(written);
  const [moment, target] = [parseMoment(rest), spanOf(value)];
  if (!moment || !target) return 'may';

  const compare = (offset: number, isPoint: boolean): Match =>
    COMPARISONS[prefix](rangeOf({ start: moment, end: moment }, offset, isPoint), rangeOf(target, offset, isPoint));
  const near = [target.start, target.end].filter(
    (bound) => bound !== undefined && bound.from < moment.to + DAY && bound.to > moment.from - DAY,
  );
  const zoneMatters = near.some((bound) => !bound?.zone !== !moment.zone);
  const offsets = zoneMatters ? OFFSETS : [0];
  return agreed(offsets.flatMap((offset) => [compare(offset, false), compare(offset, true)]));
}
