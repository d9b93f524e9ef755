import { AssayError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { clip } from '../base/text.js';
import type { Scalar } from '../fhir/elements.js';
import { CATALOGUE, type Feature, featureCode, featureOf, isUri, type ValueType } from './catalogue.js';
import { type Context, formatContext, isOwnContext, parseAnyContext, parseContext } from './context.js';
import { parseValue } from './parse-value.js';
import { makeQuestion, type Question } from './question.js';
import { isAboutRecords } from './records.js';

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
  const { feature, custom } = findFeature(featureCode(parts.code), options.custom);
  const context = parts.context === undefined ? options.context : parseAnyContext(parts.context);
  checkContext(feature, context);
  const atLeast = parts.value?.startsWith('>=') || undefined;
  const written = atLeast ? parts.value?.slice(2).trim() : parts.value;
  const implied = options.defaultTrue && feature.type === 'boolean' ? true : undefined;
  const value = written === undefined ? implied : parseValue(feature, written);
  if (atLeast && !isOrdered(feature, value))
    throw new AssayError(
      `">=" compares versions and numbers, and ${feature.code}(${written}) is neither. Leave it out.`,
    );

  if ((feature.from === 'export' || feature.from === 'auth') && feature.codes && value === undefined)
    throw new AssayError(`${feature.code} needs a value: one of ${feature.codes.join(', ')}.`);
  if (isAboutRecords({ feature: feature.code }) && (value === undefined || !context?.type))
    throw new AssayError(`${feature.code} needs a type and a value. ${feature.summary}.`);

  const hasPlaces = feature.scope !== 'none' && feature.scope !== 'rest' && !feature.anywhere;
  return makeQuestion({
    feature: feature.code,
    context,
    value,
    atLeast,
    everywhere: (options.defaultTrue && value === undefined && !context && hasPlaces) || undefined,
    valueType: custom?.type,
    fallback: custom?.fallback,
  });
}

function findFeature(code: string, known: readonly CustomFeature[] = []): { feature: Feature; custom?: CustomFeature } {
  if (CATALOGUE.has(code)) return { feature: featureOf(code) };
  const custom = known.find(({ url, name }) => url === code || name === code);
  if (custom) return { feature: { ...featureOf(custom.url), type: custom.type, codes: custom.codes }, custom };
  if (isUri(code) && !/\s/.test(code)) return { feature: featureOf(code) };

  const names = [...CATALOGUE.keys(), ...known.flatMap(({ name }) => name ?? [])];
  throw new AssayError(
    `"${clip(code, 200)}" is not a feature.${didYouMean(code, names) || ' "fhir-assay list" shows them all.'}`,
  );
}

function isOrdered({ code, scope }: Feature, value: Scalar | undefined): boolean {
  return code === 'fhirVersion' || (/^-?\d/.test(String(value)) && scope !== 'type' && scope !== 'type-or-rest');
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
