import { unique } from '../../base/collections.js';
import { clip, listOf, plural, pluralOf } from '../../base/text.js';
import { type Finding, truth } from '../../feature/answer.js';
import { splitCanonical } from '../../feature/canonical.js';
import type { Feature } from '../../feature/catalogue.js';
import type { Question } from '../../feature/question.js';
import { matchValue, offersSomething } from '../../feature/values.js';
import type { Api, Declared, Place, Statement } from '../model.js';

/** A question in one context of one statement. */
export interface Lookup {
  statement: Statement;
  question: Question;
  feature: Feature;
  api: Api;
  place: Place;
  /** Undefined at the API's base and at the root. */
  type?: string;
}

/** Values to judge, with the words and the path that describe where they stand. */
export interface Listing {
  items: readonly Declared[];
  /** Such as "Patient" or "The statement". */
  subject: string;
  path: string;
}

export function subjectOf({ type, place, statement, api }: Lookup): string {
  if (place === statement.root) return 'The statement';
  if (api === statement.client) return type ? `The client entry for ${type}` : 'The client entry';
  return type ?? 'The API';
}

export function valuesOf(items: readonly Declared[]): Declared['value'][] {
  return unique(items.map((item) => item.value));
}

export function found(answer: Finding['answer'], reason: string, item: Declared): Finding {
  const { value, definition } = item;
  return {
    answer,
    reason,
    path: item.path,
    excerpt: clip(JSON.stringify(definition ? { name: value, definition } : value), 400),
  };
}

export function notFound(answer: Finding['answer'], reason: string, { items, path }: Listing): Finding {
  return {
    answer,
    reason,
    path,
    excerpt: clip(JSON.stringify(valuesOf(items).slice(0, 40)), 400),
  };
}

/** "not declared", with what is declared instead. */
export function notDeclared(what: string, noun: string, listing: Listing, hint = ''): Finding {
  const values = valuesOf(listing.items);
  const instead = values.length ? `${plural(values.length, noun)}: ${listOf(values, 8)}` : `no ${pluralOf(noun)}`;
  return notFound('no', `${what} is not declared. ${listing.subject} lists ${instead}.${hint}`, listing);
}

export function silent(code: string, listing: Listing): Finding {
  return notFound('unknown', `${listing.subject} says nothing about ${code}, and silence is not a no.`, listing);
}

/** With no value asked: the values, and whether any of them offers something. */
export function listValues(feature: Feature, listing: Listing): Finding {
  const { code } = feature;
  const values = valuesOf(listing.items);
  if (values.length)
    return {
      ...notFound(
        truth(values.some(offersSomething)),
        `${listing.subject} declares ${code}: ${listOf(values)}.`,
        listing,
      ),
      values,
    };
  if (feature.silenceIsUnknown) return { ...silent(code, listing), values };
  return {
    ...notFound('no', `${code} is not declared: ${listing.subject} lists none.`, listing),
    values: feature.type === 'boolean' ? [false] : [],
  };
}

/** The general rule, for every feature that has none of its own. */
export function matchListed(question: Question, feature: Feature, listing: Listing): Finding {
  const { code } = feature;
  const { items, subject } = listing;
  if (question.value === undefined) return listValues(feature, listing);
  if (items.length === 0 && feature.silenceIsUnknown)
    return silent(feature.noun ? pluralOf(feature.noun) : code, listing);
  // Repeated entries merge: where one offers a thing and another denies it, it is offered.
  const candidates =
    feature.list || items.every((item) => !offersSomething(item.value))
      ? items
      : items.filter((item) => offersSomething(item.value));
  const matches = candidates.filter((item) => matchValue(question, item) === 'yes');
  if (matches.length) return confirm(question, feature, subject, matches);
  const doubt = candidates.find((item) => matchValue(question, item) === 'unknown');
  if (doubt)
    return found(
      'unknown',
      `${subject} declares ${code} "${clip(String(doubt.value), 200)}", which neither confirms nor rules out ${question.value}.`,
      doubt,
    );
  if (feature.list)
    return inOtherVersion(question, listing) ?? notDeclared(String(question.value), nounOf(feature), listing);
  if (candidates[0] === undefined)
    return notFound(truth(!offersSomething(question.value)), `${code} is not declared.`, listing);
  return found(
    'no',
    `${subject} declares ${code} ${listOf(valuesOf(candidates))}, not ${question.atLeast ? 'at least ' : ''}${question.value}.`,
    candidates[0],
  );
}

function nounOf({ noun }: Feature): string {
  return noun ?? 'value';
}

function confirm(question: Question, feature: Feature, subject: string, matches: Declared[]): Finding {
  const versionOf = (value: unknown): string | undefined => splitCanonical(String(value)).version;
  const wanted = feature.type === 'canonical' ? versionOf(question.value) : undefined;
  const match = (wanted && matches.find(({ value }) => versionOf(value))) || (matches[0] as Declared);
  const what = feature.noun ? `the ${feature.noun}` : feature.code;
  const said = `${subject} declares ${what} ${clip(String(match.value), 200)}`;
  if (!wanted || versionOf(match.value)) return found('yes', `${said}.`, match);
  return {
    ...found('yes', `${said}, edition not stated, which is taken to include ${wanted}.`, match),
    unpinned: true,
  };
}

function inOtherVersion(question: Question, listing: Listing): Finding | undefined {
  const { url, version } = splitCanonical(String(question.value));
  const versions = valuesOf(listing.items)
    .map((value) => splitCanonical(String(value)))
    .flatMap((each) => (each.url === url && each.version) || []);
  if (!version || versions.length === 0) return undefined;
  const reason = `${question.value} is not declared. ${listing.subject} lists it only in version ${listOf(versions)}.`;
  return { ...notFound('no', reason, listing), declaredVersion: versions.at(-1) };
}
