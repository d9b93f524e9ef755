import { unique } from '../../base/collections.js';
import type { Element } from '../../fhir/elements.js';
import { encodeQuery, type Query } from '../../search/query.js';
import type { ProbeContext } from '../probe.js';
import type { Found } from '../records/searcher.js';
import { statusOf } from '../reply.js';
import { Troubled, Untried } from '../undecided.js';
import { criteriaWriter } from './companions.js';
import { refuses } from './compare.js';
import type { Subject } from './subject.js';

/** Searches that are known to work, for the probes that add something to one: `_sort`, `_count`, a POST. */

/** Those by which the records were gathered, the smallest first. */
export function gatheredScopes({ pool }: Subject, fewest: number): Found[] {
  return pool.covering
    .filter(({ worked, matches }) => worked && matches.length >= fewest)
    .sort(
      (left, right) =>
        Number(Boolean(left.cutOff)) - Number(Boolean(right.cutOff)) || left.matches.length - right.matches.length,
    );
}

/** As those; or, where the records were given or referred to, one search for some of them by id. */
export async function scopesWith(subject: Subject, fewest: number, { searcher }: ProbeContext): Promise<Found[]> {
  const { records } = subject.pool;
  const gathered = gatheredScopes(subject, fewest);
  if (gathered.length) return gathered;
  const ids = records.slice(0, 5).map(({ id }) => id);
  const found = records.length >= fewest ? await searcher.search(subject.type, [['_id', ids.join()]]) : undefined;
  const isSound = found?.matches.every(({ id }) => ids.includes(id)) && found.matches.length >= fewest;
  if (found && isSound) return [found];
  throw new Untried(`no search is known that finds ${fewest > 1 ? `${fewest} or more records` : 'a record'}`);
}

const SPLITTING_KEYS = ['category', 'code', 'status', 'type', 'gender', 'name', 'identifier'];

/** Narrower searches within a scope, each of which must find `fewest` of its records and leave others out. */
export function splitsOf(
  subject: Subject,
  { query, matches }: Found,
  fewest: number,
  { declares }: ProbeContext,
): Query[] {
  const keys = SPLITTING_KEYS.filter(
    (key) => declares('searchParam', subject.type, key) && !query.some(([each]) => each === key),
  );
  const splits = keys.flatMap((key) => {
    const write = criteriaWriter(subject, [key]);
    return matches.slice(0, 50).flatMap((record) => (write(record) ? [write(record) as Query] : []));
  });
  const count = (own: Query, match: string): number =>
    matches.filter((record) => subject.match(record, own) === match).length;
  return [...new Map(splits.map((own) => [encodeQuery(own), own])).values()]
    .filter((own) => count(own, 'must') >= fewest && count(own, 'must-not') > 0)
    .sort(
      (left, right) =>
        count(left, 'must') - count(right, 'must') || encodeQuery(left).localeCompare(encodeQuery(right), 'en'),
    )
    .map((own) => [...query, ...own]);
}

export function idsOf(records: Element[]): string {
  return unique(records.map(({ id }) => String(id)))
    .sort()
    .join();
}

/** Keeps a search that gave no Bundle. The same search without `key` is known to work. */
export function keepFailure(context: ProbeContext, found: Found, key: string): void {
  const { first } = found;
  context.keep(first, { unsupported: refuses(found, context.type, [key], context) || undefined });
  if (first.ok && !first.step.repeated)
    throw new Troubled(`the search with ${key} got ${statusOf(first)}, with an error in place of results`);
}
