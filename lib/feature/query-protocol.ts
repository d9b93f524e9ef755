import { capitalised } from '../base/text.js';
import { choice, type Element, elements, flag, type Scalar } from '../fhir/elements.js';
import { FEATURE_SUPPORT_URL, featureOf, isUri } from './catalogue.js';
import { formatContext, readContext } from './context.js';
import { readIdentity } from './identity.js';
import type { Question } from './question.js';
import { type Offered, readValue } from './values.js';

/** The part that names the feature: `definition` in 1.0.0, `name` in the ballot, `feature` for fhir-candle. */
export type IdentityPart = 'definition' | 'name' | 'feature';

const IDENTITY_TYPES: Record<IdentityPart, string> = {
  definition: 'valueCanonical',
  name: 'valueUri',
  feature: 'valueString',
};
export const IDENTITY_PARTS = Object.keys(IDENTITY_TYPES) as IdentityPart[];

/** A question as it goes over the wire. */
export interface Query {
  feature: string;
  context?: string;
  value?: Scalar;
  valueType?: string;
}

/** One `feature` parameter, of a request or of a reply. */
export interface Entry {
  feature: string;
  identityParts: IdentityPart[];
  context?: string;
  values: Offered[];
  answer?: boolean;
  /** The answer came as `matches`, which marks fhir-candle's dialect. */
  matches: boolean;
  status?: string;
  raw: Element;
}

export function toQuery({ feature, context, value, atLeast, valueType }: Question): Query {
  const row = featureOf(feature);
  const place = context ? formatContext(context) : row.scope === 'rest' ? 'rest' : undefined;
  // The protocol has no "at least": ask for the values, and compare them here.
  return { feature, context: place, value: atLeast ? undefined : value, valueType: valueType ?? row.type };
}

function wireIdentity(feature: string): string {
  return feature === 'FeatureSupport' ? FEATURE_SUPPORT_URL : feature;
}

export function valuePart({ value, valueType }: Pick<Query, 'value' | 'valueType'>): Element {
  if (typeof value === 'boolean') return { name: 'value', valueBoolean: value };
  if (valueType === 'Coding' || valueType === 'CodeableConcept') {
    const [code, system] = String(value).split('|').reverse();
    return {
      name: 'value',
      [`value${valueType}`]: valueType === 'Coding' ? { system, code } : { coding: [{ system, code }] },
    };
  }
  const type = valueType ?? (typeof value === 'number' ? 'decimal' : 'code');
  return { name: 'value', [`value${capitalised(type)}`]: value };
}

export function identityPart(name: IdentityPart, feature: string): Element {
  return { name, [IDENTITY_TYPES[name]]: wireIdentity(feature) };
}

export function postBody(queries: Query[], identities: IdentityPart[]): string {
  const parameter = queries.map((query) => ({
    name: 'feature',
    part: [
      ...identities.map((name) => identityPart(name, query.feature)),
      ...(query.context === undefined ? [] : [{ name: 'context', valueString: query.context }]),
      ...(query.value === undefined ? [] : [valuePart(query)]),
    ],
  }));
  return JSON.stringify({ resourceType: 'Parameters', parameter });
}

export function fitsInGet({ feature, context, value }: Query, shortCodesOnly: boolean): boolean {
  return !/[@*()]/.test(`${feature}${context}${value}`) && !(shortCodesOnly && isUri(wireIdentity(feature)));
}

export function queryExpression({ feature, context, value }: Query): string {
  return `${wireIdentity(feature)}${context === undefined ? '' : `@${context}`}${value === undefined ? '' : `(${value})`}`;
}

export function getParameter(query: Query): string {
  return new URLSearchParams({ param: queryExpression(query) }).toString().replaceAll('+', '%20');
}

export function readEntries(parameters: Element): Entry[] {
  return elements(parameters.parameter).flatMap((raw) => {
    const parts = elements(raw.part);
    const part = (name: string): Element | undefined => parts.find((each) => each.name === name);
    const identityParts = IDENTITY_PARTS.filter(part);
    const feature = identityParts.map((name) => readIdentity(choice(part(name))?.value)).find(Boolean);
    if (raw.name !== 'feature' || feature === undefined) return [];
    const context = readValue(part('context'))?.value;
    const statusPart = part('processing-status');
    return {
      feature,
      identityParts,
      context: context === undefined ? undefined : String(context),
      values: parts.filter((each) => each.name === 'value').flatMap((each) => readValue(each) ?? []),
      answer: flag(choice(part('answer') ?? part('matches'))?.value),
      matches: part('matches') !== undefined,
      status: statusPart && String(readValue(statusPart)?.value ?? 'unreadable'),
      raw,
    };
  });
}

/** Equal for a query and for the entries that echo its feature and context. */
export function echoKey({ feature, context }: Pick<Query, 'feature' | 'context'>): string {
  const read = context === undefined ? undefined : readContext(context);
  // A feature of the whole API has one place only, so a reply need not echo it.
  return `${feature}@${read ? formatContext(read) : (context ?? (featureOf(feature).scope === 'rest' ? 'rest' : ''))}`;
}

export function echoesValue(entry: Entry, value: Scalar): boolean {
  const [echo, ...more] = entry.values;
  return (
    echo !== undefined &&
    more.length === 0 &&
    (String(echo.value) === String(value) || echo.aliases?.includes(String(value)) === true)
  );
}

export function isProcessed({ status }: Entry): boolean {
  return status === undefined || status === 'all-ok';
}
