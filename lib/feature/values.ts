import { choice, type Element, elements, flag, isElement, type Scalar, text } from '../fhir/elements.js';
import { versionNumber } from '../fhir/releases.js';
import { type Finding, type Truth, truth } from './answer.js';
import { canonicalsMatch, compareVersions, normalVersion } from './canonical.js';
import { featureOf } from './catalogue.js';
import type { Question } from './question.js';
import { normalService, normalValue } from './spelling.js';

/** A value that a server has. */
export interface Offered {
  value: Scalar;
  /** Other spellings: a Coding with its system, a concept's further codes and its text. */
  aliases?: string[];
  /** The `value[x]` type that it came as, such as `Canonical`. */
  type?: string;
}

/** A Coding or CodeableConcept, known by its first code. */
export function readConcept(concept: Element): Offered | undefined {
  const codings = concept.coding === undefined ? [concept] : elements(concept.coding);
  const spellings = codings.flatMap((coding) => {
    const [code, system] = [text(coding.code), text(coding.system)];
    if (code === undefined) return [];
    return system ? [code, `${system}|${code}`, `${system}#${code}`] : [code];
  });
  const label = text(concept.text);
  const [value, ...aliases] = label ? [...spellings, label] : spellings;
  return value === undefined ? undefined : { value, aliases };
}

/** The `value[x]` of an extension or parameter part, of any of the 20 types. */
export function readValue(holder: Element | undefined): Offered | undefined {
  const found = choice(holder);
  if (!found) return undefined;
  const { type, value } = found;
  if (isElement(value)) return readConcept(value);
  const scalar = typeof value === 'number' ? value : ((type === 'Boolean' ? flag(value) : undefined) ?? text(value));
  return scalar === undefined ? undefined : { value: scalar, type };
}

const NOTHING: ReadonlySet<string> = new Set(['false', 'not-supported', 'no-version']);

export function offersSomething(value: Scalar): boolean {
  return !NOTHING.has(String(value));
}

const IMPLIED: ReadonlyMap<string, string[]> = new Map([
  ['versioning:versioned-update', ['versioned']],
  ['conditionalRead:full-support', ['modified-since', 'not-match']],
  ['conditionalDelete:multiple', ['single']],
  ['terminology.codeSearch:all', ['explicit']],
  ['terminology.codeSearch:in-compose-or-expansion', ['in-compose', 'in-expansion']],
]);

/** The weaker values that a value also gives. */
export function impliedValues(feature: string, value: Scalar): string[] {
  return IMPLIED.get(`${feature}:${value}`) ?? [];
}

/** The stronger values that also give this one. */
export function implyingValues(feature: string, value: Scalar): string[] {
  return (featureOf(feature).codes ?? []).filter((code) => impliedValues(feature, code).includes(String(value)));
}

/** Does one of the server's values match the one asked? */
export function matchValue(question: Question, offered: Offered): Truth {
  const { feature } = question;
  const [asked, has] = [String(question.value), String(offered.value)];
  if (question.atLeast) return matchAtLeast(question, offered);
  if (asked === has || offered.aliases?.includes(asked) || impliedValues(feature, has).includes(asked)) return 'yes';
  if (feature === 'fhirVersion') return matchFhirVersion(versionNumber(asked), versionNumber(has));
  if (feature === 'FeatureSupport') return matchFeatureSupport(asked, has);
  if (feature === 'security.service') return matchService(asked, offered);
  const type = (featureOf(feature).type ?? question.valueType ?? offered.type)?.toLowerCase();
  if (type === 'canonical') return truth(canonicalsMatch(asked, has));
  if (typeof offered.value === 'number') return truth(Number(asked) === offered.value);
  if ((type === 'instant' || type === 'datetime') && asked.includes('T') && has.includes('T'))
    return truth(Date.parse(asked) === Date.parse(has));
  return truth(normalValue(question) === normalValue({ ...question, value: offered.value }));
}

/** One value that was observed, against the one asked. */
export function observed(question: Question, value: Scalar, reason: string, more?: Partial<Finding>): Finding {
  return question.value === undefined
    ? { answer: truth(offersSomething(value)), reason, values: [value], ...more }
    : { answer: matchValue(question, { value }), reason, ...more };
}

function matchAtLeast({ feature, value }: Question, offered: Offered): Truth {
  if (typeof offered.value === 'number' || typeof value === 'number') {
    const difference = Number(offered.value) - Number(value);
    return Number.isNaN(difference) ? 'unknown' : truth(difference >= 0);
  }
  const spell = feature === 'fhirVersion' ? (version: string) => versionNumber(version).replace(/-.*/, '') : String;
  const [has, asked] = [spell(String(offered.value)), spell(String(value))];
  const isDate = /^\d{4}-\d\d/.test(has) && /^\d{4}-\d\d/.test(asked);
  const order = isDate ? Date.parse(has) - Date.parse(asked) : compareVersions(has, asked);
  return order === undefined || Number.isNaN(order) ? 'unknown' : truth(order >= 0);
}

function matchFhirVersion(asked: string, has: string): Truth {
  const extends_ = (long: string, short: string): boolean =>
    long === short || long.startsWith(`${short}.`) || long.startsWith(`${short}-`);
  if (extends_(has, asked)) return 'yes';
  return extends_(asked, has) || !/^\d/.test(has) ? 'unknown' : 'no';
}

/** Servers give either a version or plain `true`. */
function matchFeatureSupport(asked: string, has: string): Truth {
  if (asked === 'true' || asked === 'false') return truth(offersSomething(has) === (asked === 'true'));
  return has === 'true' ? 'unknown' : truth(normalVersion(asked) === normalVersion(has));
}

function matchService(asked: string, offered: Offered): Truth {
  const wanted = normalService(asked);
  const spellings = [String(offered.value), ...(offered.aliases ?? [])].map(normalService);
  if (spellings.includes(wanted)) return 'yes';
  // Free text that mentions the service may affirm or deny it.
  const isTextAlone = offered.aliases?.length === 0 && /\s/.test(String(offered.value));
  return isTextAlone && spellings[0]?.includes(wanted) ? 'unknown' : 'no';
}
