import { AssayError } from '../base/errors.js';
import { didYouMean, nearest } from '../base/suggest.js';
import { clip } from '../base/text.js';
import type { Scalar } from '../fhir/elements.js';
import { RESOURCE_TYPES } from '../fhir/resource-types.js';
import { CATALOGUE, type Feature, featureCode, featureOf, isUri, type ValueType } from './catalogue.js';
import { type Context, formatContext, isOwnContext, parseAnyContext, parseContext } from './context.js';
import { makeQuestion, type Question } from './question.js';

/** What a suite knows about a feature that is not in the catalogue. */
export interface CustomFeature {
  url: string;
  /** A short name for use in expressions. */
  name?: string;
  type?: ValueType;
  codes?: string[];
  fallback?: string;
}

export interface ParseOptions {
  /** Used where the expression has no context of its own. */
  context?: Context;
  /** A yes/no feature with no value means `(true)`. */
  defaultTrue?: boolean;
  custom?: readonly CustomFeature[];
}

/** The three parts of `feature[@context][(value)]`, unchecked. The value runs from the first `(` to the last `)`. */
export function splitExpression(expression: string): { code: string; context?: string; value?: string } {
  const whole = expression.trim();
  const open = whole.indexOf('(');
  if (open < 0 ? whole.includes(')') : !whole.endsWith(')')) {
    throw new AssayError(
      `The brackets in "${clip(whole, 200)}" do not close at its end. Write feature@context(value).`,
    );
  }
  const head = open < 0 ? whole : whole.slice(0, open);
  const at = head.indexOf('@');
  return {
    code: (at < 0 ? head : head.slice(0, at)).trim(),
    context: at < 0 ? undefined : head.slice(at + 1).replace(/\s+/g, ''),
    value: open < 0 ? undefined : whole.slice(open + 1, -1).trim(),
  };
}

export function parseExpression(expression: string, options: ParseOptions = {}): Question {
  const parts = splitExpression(expression);
  const code = featureCode(parts.code);
  const custom = CATALOGUE.has(code)
    ? undefined
    : options.custom?.find(({ url, name }) => url === code || name === code);
  if (!custom && !CATALOGUE.has(code) && (!isUri(code) || /\s/.test(code))) {
    const names = [...CATALOGUE.keys(), ...(options.custom ?? []).flatMap(({ name }) => name ?? [])];
    throw new AssayError(
      `"${clip(code, 200)}" is not a feature.${didYouMean(code, names) || ' "fhir-assay list" shows them all.'}`,
    );
  }
  const feature = custom ? { ...featureOf(custom.url), type: custom.type, codes: custom.codes } : featureOf(code);
  const context = parts.context === undefined ? options.context : parseAnyContext(parts.context);
  checkContext(feature, context);
  const atLeast = parts.value?.startsWith('>=') || undefined;
  const written = atLeast ? parts.value?.slice(2).trim() : parts.value;
  const implied = options.defaultTrue && feature.type === 'boolean' ? true : undefined;
  const value = written === undefined ? implied : parseValue(feature, written);
  if (
    atLeast &&
    (!/^-?\d/.test(String(value)) || feature.scope === 'type' || feature.scope === 'type-or-rest') &&
    feature.code !== 'fhirVersion'
  ) {
    throw new AssayError(
      `">=" compares versions and numbers, and ${feature.code}(${written}) is neither. Leave it out.`,
    );
  }
  return makeQuestion({
    feature: feature.code,
    context,
    value,
    atLeast,
    everywhere:
      (options.defaultTrue &&
        value === undefined &&
        !context &&
        feature.scope !== 'none' &&
        feature.scope !== 'rest' &&
        !feature.anywhere) ||
      undefined,
    valueType: custom?.type,
    fallback: custom?.fallback,
  });
}

function checkContext({ code, scope }: Feature, context: Context | undefined): void {
  if (!context) return;
  // Only a custom feature has contexts of the server's own. For any other, this throws.
  if (scope !== 'any' && isOwnContext(context)) parseContext(formatContext(context));
  if (scope === 'none') throw new AssayError(`${code} takes no context. Leave it out.`);
  if (scope === 'rest' && context.type)
    throw new AssayError(`${code} belongs to the whole API, not to a type. Write ${code} or ${code}@rest.`);
  if (scope === 'type' && !context.type && context.mode === 'server') {
    throw new AssayError(`${code} belongs to a resource type. Write ${code}@Patient, or ${code} for every type.`);
  }
}

const WHOLE_DATE = String.raw`\d{4}-\d\d-\d\d`;
const CLOCK = String.raw`\d\d:\d\d:\d\d(?:\.\d+)?`;
const INSTANT = String.raw`${WHOLE_DATE}T${CLOCK}(?:Z|[+-]\d\d:\d\d)`;
const DATE = String.raw`\d{4}(?:-\d\d){0,2}`;
const PATTERNS: Partial<Record<ValueType, string>> = {
  integer: String.raw`[+-]?\d+`,
  positiveInt: String.raw`[1-9]\d*`,
  unsignedInt: String.raw`\d+`,
  decimal: String.raw`-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?`,
  date: DATE,
  dateTime: `${DATE}|${INSTANT}`,
  instant: INSTANT,
  time: CLOCK,
  id: '[A-Za-z0-9.-]{1,64}',
  oid: String.raw`urn:oid:[\d.]+`,
  uuid: 'urn:uuid:[0-9a-fA-F-]{36}',
  uri: String.raw`\S+`,
  url: String.raw`\S+`,
};

function parseValue(feature: Feature, written: string): Scalar {
  const { code, type, codes, usual } = feature;
  const refuse = (hint: string): AssayError =>
    new AssayError(`"${clip(written, 200)}" is not a value of ${code}.${hint}`);
  if (written === '') throw new AssayError(`${code}() has an empty value. Give one, or leave the brackets out.`);
  const isFlag = /^(?:true|false)$/i.test(written);
  if (isFlag && (type === 'boolean' || type === undefined || code === 'FeatureSupport'))
    return written.toLowerCase() === 'true';
  if (type === 'boolean') {
    throw refuse(
      RESOURCE_TYPES.has(written)
        ? ` Did you mean ${code}@${written}?`
        : didYouMean(written, ['true', 'false']) || ' Write true or false.',
    );
  }
  if (code === 'refersTo' && !RESOURCE_TYPES.has(written))
    throw refuse(didYouMean(written, RESOURCE_TYPES) || ' Name a resource type.');
  if (codes && !codes.includes(written))
    throw refuse(`${didYouMean(written, codes)} Its values are ${codes.join(', ')}.`);
  if (usual && !usual.some((each) => each.toLowerCase() === written.toLowerCase())) {
    const isNumber = /^\d+(?:\.\d+){0,2}(?:-[\w.]+)?$/.test(written);
    if (code === 'fhirVersion' && !isNumber)
      throw refuse(`${didYouMean(written, usual)} Write a number such as 4.0, or a name such as R4.`);
    if (!isNumber && nearest(written, usual) && !/^smart.on.fhir$/i.test(written))
      throw refuse(didYouMean(written, usual));
  }
  const pattern = type && PATTERNS[type];
  if (pattern && !new RegExp(`^(?:${pattern})$`).test(written)) throw refuse(` It must be of type ${type}.`);
  if (type === 'canonical') return written.replace(/\s+/g, '');
  if (code === 'searchCombination')
    return written
      .split(/[+,]/)
      .map((member) => member.trim())
      .filter(Boolean)
      .join('+');
  if (code === 'searchInclude' || code === 'searchRevInclude') return checkInclude(written.replace(/\s+/g, ''));
  return type && /^(?:integer|positiveInt|unsignedInt|decimal)$/.test(type) ? Number(written) : written;
}

function checkInclude(include: string): string {
  const source = /^([A-Z]\w+)[:.]/.exec(include)?.[1];
  const hint = source && !RESOURCE_TYPES.has(source) ? didYouMean(source, RESOURCE_TYPES) : '';
  if (hint) throw new AssayError(`"${source}" in ${include} is not a resource type.${hint}`);
  return include;
}
