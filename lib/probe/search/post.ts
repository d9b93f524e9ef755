import type { Query } from '../../search/query.js';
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

export async function post(context: ProbeContext): Promise<void> {
  const { type, searcher } = context;
  const searches = await filteringSearches(await Subject.of(type, context), context);
  if (searches.length === 0) throw new Untried('no search by GET gave a whole reply to compare with');

  await onSamples(context, searches, async (byGet, { keep }) => {
    const isEnough = ({ matches }: Found): boolean => matches.length > byGet.matches.length;
    const byPost = await searcher.search(type, byGet.query, { byPost: true, isEnough });
    // The same search works by GET, so a refusal can only be of the method.
    if (!byPost.worked)
      return keep(byPost.first, {
        exists: true,
        facts: [400, 415].includes(byPost.first.status) ? { worksByPost: false } : undefined,
      });
    if (byPost.cutOff && !isEnough(byPost) && !byPost.failedPage)
      throw new Troubled(`the reply to the POST ended early: ${byPost.cutOff}`);
    keep(byPost.first, { facts: { sameAsGet: idsOf(byPost.matches) === idsOf(byGet.matches) } });
  });
}
