import type { Query } from '../../search/query.js';
import { NOBODY } from '../client.js';
import { onSamples, type ProbeContext } from '../probe.js';
import type { Found } from '../records/searcher.js';
import { Troubled, Untried } from '../undecided.js';
import { gatheredScopes, idsOf, splitsOf } from './scopes.js';
import { Subject } from './subject.js';

/** Only a search that leaves a record out can show that the body of a POST is read. */
async function filteringSearches(subject: Subject, context: ProbeContext): Promise<Found[]> {
  const { records } = subject.pool;
  const scopes = gatheredScopes(subject, 1);
  const queries: Query[] = [
    ...scopes.flatMap((scope) => splitsOf(subject, scope, 1, context)).slice(0, 2),
    ...scopes
      .map(({ query }) => query)
      .filter((query) => query.length > 0)
      .slice(0, 2),
    ...records.slice(0, 2).map(({ id }): Query => [['_id', String(id)]]),
  ];
  const sound: Found[] = [];
  for (const query of queries) {
    const found = await context.searcher.search(subject.type, query, { isEnough: ({ pages }) => pages.length >= 3 });
    const isFiltered = found.matches.every((record) => subject.match(record, query) !== 'must-not');
    if (found.matches.length > 0 && !found.cutOff && isFiltered) sound.push(found);
    if (sound.length === 2) break;
  }
  return sound;
}

/** Tells whether the two agree. */
async function compareWithPost(byGet: Found, subject: Subject, { searcher, keep }: ProbeContext): Promise<boolean> {
  const isEnough = ({ matches }: Found): boolean => matches.length > byGet.matches.length;
  const byPost = await searcher.search(subject.type, byGet.query, { byPost: true, isEnough });
  if (!byPost.worked) {
    // The same search works by GET, so a refusal can only be of the method.
    keep(byPost.first, {
      exists: true,
      facts: [400, 415].includes(byPost.first.status) ? { worksByPost: false } : undefined,
    });
    return false;
  }

  const sameAsGet = idsOf(byPost.matches) === idsOf(byGet.matches);
  const isAstray = byPost.matches.some((record) => subject.match(record, byGet.query) === 'must-not');
  const mayBeCapped = byPost.matches.length === byGet.matches.length ? searcher.partial(byGet) : undefined;
  const doubt =
    sameAsGet || isAstray || byPost.failedPage || isEnough(byPost) ? undefined : (byPost.cutOff ?? mayBeCapped);
  if (doubt) throw new Troubled(`the replies differ, but ${doubt}`);
  keep(byPost.first, { facts: { sameAsGet } });
  return sameAsGet;
}

export async function post(context: ProbeContext): Promise<void> {
  const subject = await Subject.of(context.type, context);
  const searches = await filteringSearches(subject, context);
  if (searches.length === 0) throw new Untried('no search by GET gave a whole reply to compare with');

  await onSamples(context, searches, async (byGet, own) => {
    if (!(await compareWithPost(byGet, subject, own))) return;
    if (subject.pool.records.some((record) => subject.match(record, byGet.query) === 'must-not')) return;
    const nothing = await context.searcher.search(
      subject.type,
      byGet.query.map(([key]) => [key, NOBODY]),
    );
    if (!nothing.worked || nothing.matches.length)
      throw new Untried('no search by GET leaves a record out, so none can show that a body is read');
    await compareWithPost(nothing, subject, own);
  });
}
