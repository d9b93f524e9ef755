import { DAY, type Moment, spanOf } from '../../search/dates.js';
import type { Value } from '../../search/parameters.js';
import type { Prefix } from '../../search/query.js';
import { type Form, invented, type Written } from './form.js';

/** Far enough that no time zone matters. */
const SLACK = 2 * DAY;
const MINUTE = 60_000;
const LONG_AGO = [Date.UTC(1801, 1, 3), Date.UTC(1802, 2, 4)];
const FAR_AHEAD = [Date.UTC(2801, 1, 3), Date.UTC(2802, 2, 4)];

interface Bounds {
  start?: Moment;
  end?: Moment;
}

type Spell = (time: number, like?: Moment) => string;

const byDay: Spell = (time) => new Date(time).toISOString().slice(0, 10);

/** In another zone than the record's, so that a server which compares the text shows itself. */
const bySecond: Spell = (time, like) => {
  const hours = like?.zone === '-05:00' ? 8 : 5;
  return `${new Date(time - hours * 3_600_000).toISOString().slice(0, 19)}-0${hours}:00`;
};

/** A schedule is left out: few servers index one. */
function boundsOf(values: Value[]): Bounds[] {
  return values.flatMap((value) => (value.type === 'Timing' ? [] : (spanOf(value) ?? [])));
}

/** Whether a moment is as fine as the spelling, so that it can be searched for as it is. */
function isOwn(moment: Moment | undefined, spell: Spell): moment is Moment {
  if (!moment) return false;
  return spell === bySecond ? moment.zone !== undefined : !moment.hasTime && moment.to - moment.from === DAY;
}

/** 1 for the prefixes that look later, -1 for those that look earlier. */
const DIRECTIONS: Partial<Record<Prefix, 1 | -1>> = { ge: 1, gt: 1, sa: 1, le: -1, lt: -1, eb: -1 };

function ordering(
  prefix: Prefix,
  direction: 1 | -1,
  spell: Spell,
  atOwnValue: boolean,
): Pick<Form, 'write' | 'absent'> {
  const at = (time: number, like: Moment | undefined, more: Partial<Written>): Written => ({
    text: prefix + spell(time, like),
    narrowness: direction * time,
    ...more,
  });
  const ends = ({ start, end }: Bounds): [near?: Moment, far?: Moment] => (direction > 0 ? [start, end] : [end, start]);
  const before = (moment: Moment): number => (direction > 0 ? moment.from - SLACK : moment.to + SLACK);
  const beyond = (moment: Moment): number => (direction > 0 ? moment.to + SLACK : moment.from - SLACK);
  const edgesOf = (near: Moment | undefined, far: Moment | undefined): Written[] => {
    const atEnd = isOwn(far, spell) ? [at(far.from, far, { series: 'own value' })] : [];
    // With ge and le the value itself matches, so these would show no more than that does.
    if (prefix === 'ge' || prefix === 'le' || !isOwn(near, spell)) return atEnd;
    if (!far) return [at(beyond(near), near, { series: 'in an open period' })];
    if (near.from !== far.from) return [...atEnd, at(near.from, near, { series: 'in a period' })];
    return near.hasTime ? [...atEnd, at(near.from - direction * MINUTE, near, { series: 'a minute off' })] : atEnd;
  };
  return {
    write: (values, { isAsked }) =>
      boundsOf(values).flatMap((bounds) => {
        const [near, far] = ends(bounds);
        const any = (near ?? far) as Moment;
        const own = edgesOf(near, far);
        const isSpare = atOwnValue && own.length > 0 && !isAsked;
        return [...(atOwnValue ? own : []), at(before(any), any, { isSpare })];
      }),
    absent: (values) => [
      ...boundsOf(values).flatMap((bounds) => {
        const [, far] = ends(bounds);
        return far ? at(beyond(far), far, {}) : [];
      }),
      ...invented((direction > 0 ? FAR_AHEAD : LONG_AGO).map((time) => prefix + spell(time))),
    ],
  };
}

/** For `eq`, `ne` and `ap`, and no prefix at all. */
function equality(prefix: string, spell: Spell): Pick<Form, 'write' | 'absent'> {
  const elsewhere = invented(LONG_AGO.map((time) => prefix + spell(time)));
  return {
    write: (values) => [
      ...boundsOf(values).flatMap(({ start, end }) =>
        isOwn(start, spell) && start.from === end?.from ? { text: prefix + spell(start.from, start) } : [],
      ),
      ...(prefix === 'ne' && values.length ? elsewhere.map((written) => ({ ...written, isSpare: true })) : []),
    ],
    absent: () => (prefix === 'ne' ? [] : elsewhere),
  };
}

/** `isDay` is for elements of type `date`. Others are searched by seconds, with an offset. */
export function comparatorForm(prefix: Prefix, isDay: boolean): Form {
  const [direction, spell] = [DIRECTIONS[prefix], isDay ? byDay : bySecond];
  const rule = direction ? ordering(prefix, direction, spell, true) : equality(prefix, spell);
  return { as: `${prefix}[${isDay ? 'day' : 'instant'}]`, code: isDay ? 'day' : 'instant', ...rule };
}

/** Where a time holds only a day, that day is its own value. A server may refuse a day there, as if it were made up. */
export function ownDayForm(prefix: Prefix): Form {
  const form = comparatorForm(prefix, true);
  return {
    ...form,
    write: (values, around) =>
      (values.some((value) => spanOf(value)?.start?.hasTime === false) ? form.write(values, around) : []).map(
        (written) => ({ ...written, isInvented: true }),
      ),
  };
}

export const EXACT_DAY: Form = { as: '[day]', code: 'day', ...equality('', byDay) };
export const EXACT_INSTANT: Form = { as: '[instant]', ...equality('', bySecond) };

export const INSTANT_FORMS: Form[] = (['ge', 'le', 'gt', 'lt'] as const).map((prefix) => comparatorForm(prefix, false));

/** Zones make a day uncertain, so a day is tried on a time only two days off. */
export const DAY_FORMS: Form[] = [
  { as: 'ge[day]', code: 'day', ...ordering('ge', 1, byDay, false) },
  { as: 'le[day]', code: 'day', ...ordering('le', -1, byDay, false) },
];

/** Both bounds at once, and each of them alone keeping the record out. */
export function rangeForm(isDay: boolean): Form {
  const spell = isDay ? byDay : bySecond;
  const range = (from: number, to: number): string[] => [`ge${spell(from)}`, `le${spell(to)}`];
  return {
    as: 'a range',
    write: (values) =>
      boundsOf(values).flatMap(({ start, end }): Written[] => {
        const [from, to] = [(start ?? (end as Moment)).from - SLACK, (end ?? (start as Moment)).to + SLACK];
        return [
          { text: range(from, to) },
          ...(end ? [{ text: range(to, to + SLACK), series: 'first bound' }] : []),
          ...(start ? [{ text: range(from - SLACK, from), series: 'second bound' }] : []),
        ];
      }),
  };
}
