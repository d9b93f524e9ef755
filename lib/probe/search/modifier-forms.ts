import { child, elements, text } from '../../fhir/elements.js';
import { RESOURCE_TYPES } from '../../fhir/resource-types.js';
import type { Value } from '../../search/parameters.js';
import { escapeValue } from '../../search/query.js';
import { displaysOf } from '../../search/tokens.js';
import { type Form, invented, placeholders, type Written } from './form.js';
import {
  CODE,
  firstHalf,
  inOtherCase,
  referenceForm,
  STRING,
  SYSTEM_AND_CODE,
  stringForm,
  URI,
} from './value-forms.js';

/** The modifiers that need no terminology. */

const inSeries =
  (series: string | undefined) =>
  (written: Written): Written => ({ ...written, series });

const MISSING: Form = {
  as: 'true and false',
  write: () => ['true', 'false'].map((text) => ({ text, series: text })),
};

const EXACT: Form = {
  ...STRING,
  write: (values, around) => [
    ...STRING.write(values, around).map(inSeries(undefined)),
    ...stringForm('', '', firstHalf).write(values, around).map(inSeries('a prefix')),
    ...stringForm('', '', inOtherCase).write(values, around).map(inSeries('another case')),
  ],
};

const CONTAINS = stringForm('an inner part', '', (whole) =>
  whole.length > 3 ? [...whole].slice(1, -1).join('') : undefined,
);

const NOT: Form = {
  as: 'code',
  write: (values, around) => [
    ...CODE.write(values, around).map(inSeries(undefined)),
    ...(values.length ? (CODE.absent?.(values, around) ?? []) : []).map((written) => ({ ...written, isSpare: true })),
  ],
};

const TEXT: Form = {
  as: 'a display',
  write: (values, around) =>
    STRING.write(
      values.flatMap(displaysOf).map((value) => ({ type: 'string', value })),
      around,
    ),
  absent: STRING.absent,
};

function typedIdentifiers(values: Value[]): { type: string; value: string }[] {
  return values.flatMap(({ value: identifier, isOutOfUse }) => {
    const [system, code] = ['system', 'code'].map((name) =>
      text(elements(child(identifier, 'type', 'coding'))[0]?.[name]),
    );
    const value = text(child(identifier, 'value'));
    return system && code && value && !isOutOfUse
      ? { type: `${escapeValue(system)}|${escapeValue(code)}`, value: escapeValue(value) }
      : [];
  });
}

const OF_TYPE: Form = {
  as: 'system|code|value',
  write: (values) =>
    typedIdentifiers(values).flatMap(({ type, value }) => [
      { text: `${type}|${value}` },
      ...invented([`${type.replace(/[^|]*$/, type.endsWith('|PPN') ? 'DL' : 'PPN')}|${value}`], 'another type'),
    ]),
  absent: (values) =>
    typedIdentifiers(values).flatMap(({ type, value }) =>
      invented(placeholders(value).map((other) => `${type}|${other}`)),
    ),
};

const identifiersIn = (values: Value[]): Value[] =>
  values.flatMap(({ value }) => elements(child(value, 'identifier'))).map((value) => ({ type: 'Identifier', value }));

const IDENTIFIER: Form = {
  as: 'system|value',
  write: (values, around) => SYSTEM_AND_CODE.write(identifiersIn(values), around),
  absent: (values, around) => SYSTEM_AND_CODE.absent?.(identifiersIn(values), around) ?? [],
};

function uriForm(as: string, spell: (url: string) => string): Form {
  return {
    ...URI,
    as,
    write: (values, around) =>
      URI.write(values, around).flatMap(({ text }) =>
        /^\w+:\/\/[^/]+\/[^/]+\/./.test(String(text)) ? { text: spell(String(text)) } : [],
      ),
  };
}

/** By the parameter's type, and then the modifier. */
const MODIFIERS: Record<string, Record<string, Form>> = {
  string: { exact: EXACT, contains: CONTAINS },
  token: { not: NOT, text: TEXT, 'of-type': OF_TYPE },
  reference: { identifier: IDENTIFIER },
  uri: {
    below: uriForm('its parent', (url) => url.replace(/\/[^/]*$/, '')),
    above: uriForm('a longer URL', (url) => `${url}/more`),
  },
};

export function modifierForm(type: string, modifier: string): Form | undefined {
  if (modifier === 'missing' && type !== 'composite') return MISSING;
  if (type === 'reference' && RESOURCE_TYPES.has(modifier))
    return referenceForm('id', 'id', (path) => (path.startsWith(`${modifier}/`) ? path.split('/')[1] : undefined));
  return Object.hasOwn(MODIFIERS[type] ?? {}, modifier) ? MODIFIERS[type]?.[modifier] : undefined;
}
