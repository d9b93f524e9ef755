import { SEARCH_PREFIXES } from '../feature/catalogue.js';

/** The syntax of a search. */

/** `['subject:Patient.name:exact', 'Eve,Ann']`. The value has FHIR's escapes, and is not yet encoded for a URL. */
export type Criterion = [key: string, value: string];
export type Query = Criterion[];

export type Prefix = (typeof SEARCH_PREFIXES)[number];

export function escapeValue(value: string): string {
  return value.replace(/[\\,$|]/g, '\\$&');
}

export function unescapeValue(value: string): string {
  return value.replace(/\\([\\,$|])/g, '$1');
}

/** Splits at each separator that is not escaped. The parts keep their escapes. */
export function splitValue(value: string, separator: ',' | '$' | '|'): string[] {
  if (!value.includes('\\')) return value.split(separator);
  const parts = [''];
  for (const [piece] of value.matchAll(/\\.|./gs)) {
    if (piece === separator) parts.push('');
    else parts[parts.length - 1] += piece;
  }
  return parts;
}

export function splitPrefix(value: string): [prefix: Prefix, rest: string] {
  const prefix = SEARCH_PREFIXES.find((each) => value.startsWith(each));
  return prefix ? [prefix, value.slice(2)] : ['eq', value];
}

export type Key =
  | { kind: 'plain'; name: string; modifier?: string }
  /** `subject:Patient.name` */
  | { kind: 'chain'; name: string; type?: string; rest: string }
  /** `_has:Observation:patient:code` */
  | { kind: 'has'; type: string; name: string; rest: string };

export function parseKey(key: string): Key {
  const [, source, reference, inner] = /^_has:(\w+):([\w-]+):(.+)$/.exec(key) ?? [];
  if (source && reference && inner) return { kind: 'has', type: source, name: reference, rest: inner };
  const [, name = key, modifier, rest] = /^([^:.]+)(?::([^.]+))?(?:\.(.+))?$/.exec(key) ?? [];
  return rest === undefined ? { kind: 'plain', name, modifier } : { kind: 'chain', name, type: modifier, rest };
}

/** For a URL or a form, without the `?`. */
export function encodeQuery(query: Query): string {
  return query.map(([key, value]) => `${key}=${encodeURIComponent(value.toWellFormed())}`).join('&');
}

export function withQuery(path: string, query: Query): string {
  return query.length ? `${path}?${encodeQuery(query)}` : path;
}
