import { unique } from '../../base/collections.js';
import { spanOf } from '../../search/dates.js';
import type { Value } from '../../search/parameters.js';
import type { Prefix } from '../../search/query.js';
import {
  comparatorForm,
  DAY_FORMS,
  EXACT_DAY,
  EXACT_INSTANT,
  INSTANT_FORMS,
  ownDayForm,
  rangeForm,
} from './date-forms.js';
import type { Around, Form, Written } from './form.js';
import { modifierForm } from './modifier-forms.js';
import {
  ANY_CASE,
  CODE,
  ID,
  numberForm,
  PREFIX,
  STRING,
  SYSTEM_AND_CODE,
  TYPE_AND_ID,
  URI,
  WHOLE_URL,
} from './value-forms.js';

/** Which forms each feature tries, by the kind of parameter. */

/** A parameter's type; but `day` for one on elements of type `date`. */
export function kindOf({ definition, all }: Pick<Around, 'definition' | 'all'>): string {
  const isDay = definition.type === 'date' && all.length > 0 && all.every(({ type }) => type === 'date');
  return isDay ? 'day' : definition.type;
}

/** The record's own first value in a form. */
export function ownText(form: Form | undefined, values: Value[], around: Around): string | undefined {
  const own = form?.write(values, around).filter(({ isInvented }) => !isInvented) ?? [];
  // Of a comparator's values, only the one that lies days off is sure to match.
  const written = around.definition.type === 'date' ? own.at(-1) : (own.find(({ isSpare }) => !isSpare) ?? own[0]);
  return typeof written?.text === 'string' ? written.text : undefined;
}

/** Each part in its first plain form. A server may match the parts in different elements, so they are crossed too. */
const COMPOSITE: Form = {
  as: 'its parts',
  write(values, around) {
    const own = values.map((value) => pieces(value, around, ownText)).filter(isComplete);
    const [first, second] = own;
    const crossed = first && second ? [{ text: [first[0], ...second.slice(1)].join('$'), series: 'crossed' }] : [];
    const absent = values[0] ? pieces(values[0], around, absentText) : [];
    const oneAbsent = (first ?? []).flatMap((_, at) =>
      absent[at]
        ? { text: first?.with(at, absent[at]).join('$') ?? '', series: `part ${at + 1}`, isInvented: true }
        : [],
    );
    return [...own.map((texts) => ({ text: texts.join('$') })), ...crossed, ...oneAbsent];
  },
};

const isComplete = (texts: (string | undefined)[]): texts is string[] => texts.length > 0 && !texts.includes(undefined);

function absentText(form: Form | undefined, values: Value[], around: Around): string | undefined {
  const text = form?.absent?.(values, around)[0]?.text;
  return typeof text === 'string' ? text : undefined;
}

function pieces({ parts = [] }: Value, around: Around, spell: typeof ownText): (string | undefined)[] {
  return (around.definition.components ?? []).map((definition, at) => {
    const part = { ...around, definition, codes: [], all: parts[at] ?? [] };
    return spell(PLAIN[kindOf(part)]?.[0], part.all, part);
  });
}

/** A wrong result in any of these makes the parameter fail. */
const PLAIN: Record<string, Form[]> = {
  reference: [ID, TYPE_AND_ID],
  token: [CODE, SYSTEM_AND_CODE],
  string: [STRING],
  uri: [URI],
  day: [EXACT_DAY],
  date: INSTANT_FORMS,
  number: [numberForm('', false)],
  quantity: [numberForm('', false), numberForm('', true)],
  composite: [COMPOSITE],
};

/** Tried where every plain form is refused, or suits no record. */
const FALLBACKS: Record<string, Form[]> = {
  day: DAY_FORMS,
  date: [...DAY_FORMS, rangeForm(true), EXACT_INSTANT],
};

const OTHERS: Record<string, Form[]> = {
  reference: [WHOLE_URL],
  string: [PREFIX, ANY_CASE],
  date: DAY_FORMS,
};

export function plainForms(around: Around, modifier?: string): Form[] {
  if (modifier === undefined) return PLAIN[kindOf(around)] ?? [];
  const form = modifierForm(around.definition.type, modifier);
  return form ? [form] : [];
}

export function fallbackForms(around: Around, modifier?: string): Form[] {
  return modifier === undefined ? (FALLBACKS[kindOf(around)] ?? []) : [];
}

/** For `searchForm`. */
export function namedForms(around: Around, code: string): Form[] {
  return [...plainForms(around), ...(OTHERS[kindOf(around)] ?? [])].filter((form) => form.code === code);
}

export function comparatorForms(around: Around, prefix: Prefix): Form[] {
  const kind = kindOf(around);
  if (kind === 'day') return [comparatorForm(prefix, true)];
  // Only a record's own value tells gt from ge. Where none has a time, that is its day.
  const hasTimes = around.all.some((value) => spanOf(value)?.start?.hasTime);
  if (kind === 'date') return [comparatorForm(prefix, false), ...(hasTimes ? [] : [ownDayForm(prefix)])];
  return kind === 'number' || kind === 'quantity' ? [numberForm(prefix, true)] : [];
}

/** A list's values are each written in this form. */
function itemForm(around: Around): Form | undefined {
  return kindOf(around) === 'date' ? EXACT_INSTANT : plainForms(around)[0];
}

/** The record's own values, and up to two that it does not have: other records' first. */
function ownAndOthers(values: Value[], around: Around): { own: string[]; others: Written[] } {
  const form = itemForm(around);
  const textsOf = (some: Value[]): string[] =>
    unique(
      (form?.write(some, around) ?? []).flatMap(({ text, isInvented, isSpare }) => (isInvented || isSpare ? [] : text)),
    );
  const own = textsOf(values);
  const real = textsOf(around.all.slice(0, 200)).filter((text) => !own.includes(text));
  const others = [...real.map((text) => ({ text })), ...(form?.absent?.(values, around) ?? [])];
  return { own, others: own.length ? others.slice(0, 2) : [] };
}

/** The value that matches stands in the middle: a server may read only the first, or only the last. */
export const ANY_OF: Form = {
  as: 'a list',
  write(values, around) {
    const { own, others } = ownAndOthers(values, around);
    return others.map(({ text, isInvented }) => ({ text: `${text},${own[0]},${text}`, isInvented }));
  },
  absent(values, around) {
    const absent = (itemForm(around)?.absent?.(values, around) ?? []).map(({ text }) => text);
    return absent.length
      ? [
          { text: absent.slice(0, 2).join(), isInvented: true },
          { text: absent.slice(-2).reverse().join(), isInvented: true },
        ]
      : [];
  },
};

const REPEATED: Form = {
  as: 'a repeated parameter',
  write(values, around) {
    const {
      own: [first, second],
      others,
    } = ownAndOthers(values, around);
    if (first === undefined) return [];
    return [
      { text: [first, second ?? first], series: second ? 'two values' : undefined },
      ...others.map(({ text, isInvented }) => ({ text: [first, String(text), first], series: 'middle', isInvented })),
    ];
  },
};

export function allOfForm(around: Around): Form {
  return around.definition.type === 'date' ? rangeForm(kindOf(around) === 'day') : REPEATED;
}
