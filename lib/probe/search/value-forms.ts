import { unique } from '../../base/collections.js';
import { isElement, link, text } from '../../fhir/elements.js';
import type { Value } from '../../search/parameters.js';
import { escapeValue, type Prefix } from '../../search/query.js';
import { targetOf } from '../../search/references.js';
import { partsOf } from '../../search/strings.js';
import { type Token, tokensOf } from '../../search/tokens.js';
import { type Around, type Form, invented, placeholders, type Written } from './form.js';

/** The forms of tokens, references, strings, URIs and numbers. */

const OTHER_SYSTEMS = ['http://example.org/assay/one', 'http://example.org/assay/two'];

/** Escapes are a feature of their own, so a value that needs them is a last resort. */
function plainly(value: string, series?: string): Written {
  const text = escapeValue(value);
  return { text, series, isSpare: text !== value };
}

function searchableTokens(values: Value[]): Token[] {
  return values.flatMap(tokensOf).filter(({ isOptional }) => !isOptional);
}

/** Real codes before placeholders. An element of type `code` may take nothing else. */
function absentCodes(values: Value[], { codes }: Around): string[] {
  const own = values.flatMap(tokensOf);
  const real = codes.filter((code) => !own.some((token) => token.code === code)).slice(0, 2);
  if (values.some(({ value }) => typeof value === 'boolean')) return own.map(({ code }) => String(code !== 'true'));
  return own[0]?.isBare && real.length ? real : [...real, ...placeholders(own[0]?.code ?? '')];
}

export const CODE: Form = {
  as: 'code',
  code: 'code',
  write: (values) =>
    searchableTokens(values).map(({ code }, index) => plainly(code, index ? 'a later code' : undefined)),
  absent: (values, around) => invented(absentCodes(values, around)),
};

/** The system that a plain `code` implies is seldom used, and is tried only when asked for. */
function withSystems(values: Value[], { definition, isAsked }: Around): Required<Pick<Token, 'code' | 'system'>>[] {
  return searchableTokens(values).flatMap(({ code, system, isBare }) => {
    const stated = isBare && isAsked ? definition.system : system;
    return stated ? { code: escapeValue(code), system: escapeValue(stated) } : [];
  });
}

export const SYSTEM_AND_CODE: Form = {
  as: 'system|code',
  code: 'system-code',
  write(values, around) {
    const own = withSystems(values, around);
    const [first] = own;
    if (!first) return [];
    // The record's own other systems first: a server may match the system in one coding, and the code in another.
    const others = unique(own.map(({ system }) => system)).filter(
      (system) => !own.some((token) => token.system === system && token.code === first.code),
    );
    const wrong = [...others, ...OTHER_SYSTEMS].slice(0, 2).map((system) => `${system}|${first.code}`);
    return [
      ...own.map(({ system, code }) => ({ text: `${system}|${code}` })),
      ...invented(wrong, others.length ? 'crossed system' : 'another system'),
    ];
  },
  absent(values, around) {
    const system = withSystems(values, around)[0]?.system;
    return system ? invented(absentCodes(values, around).map((code) => `${system}|${code}`)) : [];
  },
};

export function referenceForm(
  as: string,
  code: string | undefined,
  spell: (path: string, base: string) => string | undefined,
): Form {
  return {
    as,
    code,
    write: (values, { base }) =>
      values.flatMap((value): Written | [] => {
        // A canonical has only the one spelling.
        if (typeof value.value === 'string') return code === 'id' ? [] : plainly(value.value);
        const path = targetOf(value, base);
        const text = path && spell(path, base);
        return text ? { text, series: link(value.value) === path ? undefined : 'stored in full' } : [];
      }),
    absent(values, { base }) {
      if (typeof values[0]?.value === 'string') return invented(OTHER_SYSTEMS);
      const [type, id] = values.flatMap((value) => targetOf(value, base) ?? [])[0]?.split('/') ?? [];
      return invented(id ? placeholders(id).flatMap((other) => spell(`${type}/${other}`, base) ?? []) : []);
    },
  };
}

export const ID = referenceForm('id', 'id', (path) => path.split('/')[1]);
export const TYPE_AND_ID = referenceForm('Type/id', 'type-id', (path) => path);
export const WHOLE_URL = referenceForm('URL', 'url', (path, base) => escapeValue(`${base}/${path}`));

export function stringForm(as: string, code: string | undefined, spell: (text: string) => string | undefined): Form {
  return {
    as,
    code,
    write: (values) =>
      values
        .flatMap(partsOf)
        .filter(({ isOptional }) => !isOptional)
        .flatMap(({ text, place }) => {
          const spelled = spell(text)?.trim();
          return spelled ? plainly(spelled, code === undefined ? place : undefined) : [];
        }),
    absent: () => invented(placeholders('')),
  };
}

export function firstHalf(text: string): string | undefined {
  const letters = [...text];
  return letters.length > 3 ? letters.slice(0, Math.max(3, letters.length >> 1)).join('') : undefined;
}

export function inOtherCase(text: string): string | undefined {
  const swapped = text.replace(/[a-z]/gi, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
  return swapped === text ? undefined : swapped;
}

export const STRING = stringForm('it stands', undefined, (text) => text);
export const PREFIX = stringForm('a prefix', 'prefix', firstHalf);
export const ANY_CASE = stringForm('another case', 'any-case', inOtherCase);

export const URI: Form = {
  as: 'it stands',
  write: (values) =>
    values.flatMap(({ value }) => (typeof value === 'string' && !value.includes('|') ? plainly(value) : [])),
  absent: () => invented(OTHER_SYSTEMS),
};

/** Each number, with its unit as a search writes that. */
function amountsOf(values: Value[]): { amount: number; unit?: string }[] {
  return values.flatMap(({ value }) => {
    if (typeof value === 'number') return { amount: value };
    if (!isElement(value) || typeof value.value !== 'number' || value.comparator) return [];
    const [system, code] = [text(value.system), text(value.code)];
    return { amount: value.value, unit: system && code ? `|${escapeValue(system)}|${escapeValue(code)}` : undefined };
  });
}

const FAR = 987_654_321;

export function numberForm(prefix: Prefix | '', withUnit: boolean): Form {
  const direction = Number(['gt', 'ge', 'sa'].includes(prefix)) - Number(['lt', 'le', 'eb'].includes(prefix));
  const spell = (amount: number, unit = ''): string => `${prefix}${amount}${withUnit ? unit : ''}`;
  const suitable = (values: Value[]): ReturnType<typeof amountsOf> =>
    amountsOf(values).filter(({ unit }) => !withUnit || prefix !== '' || unit);
  return {
    as: `${prefix}[number]${withUnit && !prefix ? '|system|code' : ''}`,
    write: (values) =>
      suitable(values).flatMap(({ amount, unit }): Written[] => {
        if (prefix === 'ne') return [{ text: spell(amount, unit) }, { text: spell(FAR, unit), isSpare: true }];
        if (direction === 0) return [{ text: spell(amount, unit) }];
        const before = Math.round(amount) - 2 * direction;
        return [
          { text: spell(amount, unit), series: 'own value', narrowness: direction * amount },
          { text: spell(before, unit), narrowness: direction * before },
        ];
      }),
    absent: (values) =>
      suitable(values)
        .slice(0, 1)
        .flatMap(({ unit }) => invented([FAR, FAR + 9].map((far) => spell(far * (direction || 1), unit)))),
  };
}
