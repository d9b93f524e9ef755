import type { Query } from '../../search/query.js';
import { NOBODY } from '../client.js';
import type { ProbeContext } from '../probe.js';
import type { Found } from '../records/searcher.js';
import { isForbidden, isSame, statusOf } from '../reply.js';
import { Troubled, Untried } from '../undecided.js';

export async function searchType({ records, searcher, type, keep }: ProbeContext): Promise<void> {
  const pool = await records.of(type);
  const [sample] = pool.records;
  const hasMatches = ({ matches }: Found): boolean => matches.length > 0;
  const byId: Query = [['_id', String(sample?.id)]];
  const tries =
    sample && !pool.searches.some(hasMatches)
      ? [...pool.searches, await searcher.search(type, byId, { isEnough: () => true })]
      : pool.searches;
  const worked = tries.find(hasMatches);
  if (worked) return keep(worked.first, { facts: { hasMatches: true } });
  if (sample && tries.at(-1)?.worked) throw new Troubled(`no search found a ${type}, though one can be read`);
  if (tries.length === 0 || tries.some((found) => found.worked)) return void (await records.some(type, true));

  const { first } = tries.at(-1) as Found;
  const isAlike = tries.every((found) => found.first.status === first.status);
  // A 400 that says "not supported" may only be about a search with too few parameters.
  const isAboutType = first.status === 404 && first.step.unsupported;
  const isOpenOnly = tries.every(({ query }) => query.length === 0);
  if (isOpenOnly && [400, 412, 422].includes(first.status))
    throw new Untried(`a search with no parameters got ${statusOf(first)} (give --patient or --sample)`);
  if (!isAlike && !tries.some((found) => isForbidden(found.first)))
    throw new Troubled(`searches for ${type} were refused in different ways`);
  keep(tries.find((found) => isForbidden(found.first))?.first ?? first, {
    unsupported: isAboutType || undefined,
    exists: sample !== undefined || undefined,
  });
}

export async function searchSystem({ anyRecord, searcher, keep }: ProbeContext): Promise<void> {
  const sample = await anyRecord();
  const search = (id: string): Promise<Found> =>
    searcher.search(
      '',
      [
        ['_id', id],
        ['_type', String(sample.resourceType)],
      ],
      { isEnough: ({ matches }) => matches.length > 0 },
    );
  const own = await search(String(sample.id));
  const findsSample = own.matches.some(isSame(sample));
  const doubt = own.worked && !findsSample && own.matches.length === 0 && searcher.partial(own);
  if (doubt) throw new Troubled(`the reply may be incomplete: ${doubt}`);
  keep(own.first, { exists: true, facts: own.worked ? { findsSample } : undefined });
  if (!findsSample) return;
  const other = await search(NOBODY);
  if (other.matches.length > 0) keep(other.first, { facts: { excludesSample: false } });
}
