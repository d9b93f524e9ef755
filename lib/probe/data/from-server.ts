import { unique } from '../../base/collections.js';
import type { Element } from '../../fhir/elements.js';
import { topNode } from '../../profile/node.js';
import type { Query } from '../../search/query.js';
import type { Tools } from '../probe.js';
import { knownCodes } from '../records/habits.js';
import type { Pool } from '../records/records.js';
import { type Found, MOST_RECORDS } from '../records/searcher.js';
import { isForbidden, statusOf } from '../reply.js';
import { Untried } from '../undecided.js';
import type { Census } from './census.js';
import type { Coverage } from './facts.js';
import { followReferences } from './follow.js';
import { writingOf } from './writing.js';

/** A target's records, from its server: those that the probes gather, and those that their bounds would hide. */

/** What went wrong, so that records may be missing. */
function troubleIn({ covering, searches, insisted, badId, badSearch, deniedId }: Pool): string | undefined {
  // A server that insists on a category may refuse some.
  const failed = covering.find(({ worked, first }) => !worked && !(insisted.length && first.status < 500));
  const broken = covering.find(({ cutOff, isAtBound }) => cutOff && !isAtBound);
  const isShort = ({ total, matches, extras, cutOff }: Found): boolean =>
    !cutOff && Number(total) > matches.length + extras;
  if (failed) return `a search got ${statusOf(failed.first)}`;
  if (broken) return `a search ended early, since ${broken.cutOff}`;
  if (covering.some(isShort)) return 'a search gave fewer records than its total';
  const hasNoSearch = searches.every(({ first }) => [404, 405, 501].includes(first.status));
  return badId ?? deniedId ?? (hasNoSearch ? undefined : badSearch);
}

/** What was left unread by design. */
function boundOn({ records, covering, searches, patientKey }: Pool, { searcher, settings }: Tools): string | undefined {
  const partial = covering.map((found) => found.worked && searcher.partial(found)).find(Boolean);
  if (partial) return `of one search, ${partial}`;
  if (patientKey && settings.patients.length === 0) return 'only a few patients were taken (see --patient)';
  if (covering.length === 0 && searches.length > 0)
    return 'no search gave any, so only those that came another way were read';
  return records.length >= MOST_RECORDS ? `a probe keeps ${MOST_RECORDS} of a type` : undefined;
}

function coverageOf(type: string, pool: Pool, tools: Tools): Coverage {
  const denial = pool.covering.some(({ worked }) => worked)
    ? undefined
    : pool.searches.find(({ first }) => isForbidden(first));
  const cause = denial ? `a search for ${type} is forbidden (${statusOf(denial.first)})` : pool.badSearch;
  const entries = Object.entries({ cause, trouble: troubleIn(pool), bound: boundOn(pool, tools) });
  return Object.fromEntries(entries.filter(([, why]) => why !== undefined));
}

/** All that a search gave, with or without an id, but for other patients' records. One that names no patient is among them. */
function ownIn(found: Found, { records, matcher }: Tools): Element[] {
  const inReach = new Set(records.inReach(found));
  const keys = found.query.map(([key]) => key).filter((key) => key === 'patient' || key === 'subject');
  return found.matches.filter(
    (record) => inReach.has(record) || keys.every((key) => matcher.targets(record, key).length === 0),
  );
}

/** Where a patient has more records than one search is read for, a rare profile's may all lie past that. */
async function pastTheBound(
  type: string,
  { covering, patientKey }: Pool,
  census: Census,
  tools: Tools,
): Promise<Element[]> {
  const { searcher, matcher } = tools;
  const split = (long: Found[], key: string, codes: string[]): Promise<Found[]> =>
    Promise.all(
      long
        .filter(({ isAtBound, query }) => isAtBound && !query.some(([own]) => own === key))
        .flatMap(({ query }) => codes.map((code) => searcher.search(type, [...query, [key, code]]))),
    );
  if (!patientKey) return [];
  const byCategory = await split(covering, 'category', knownCodes(type, 'category', matcher.parameters));
  const long = byCategory.length ? byCategory : covering;
  // Once for each patient, whichever of its categories is too long.
  const patients = new Map(
    long
      .filter(({ isAtBound }) => isAtBound)
      .map((found) => {
        const query = found.query.filter(([key]) => key !== 'category');
        return [String(query), { ...found, query }];
      }),
  );
  const byCode = await split([...patients.values()], 'code', patients.size ? await census.codesOf(type) : []);
  return [...byCategory, ...byCode].flatMap((found) => ownIn(found, tools));
}

/** Few servers let Provenance be searched. */
async function provenanceOf(census: Census, { records, searcher }: Tools): Promise<Element[]> {
  const types = unique(['Patient', ...census.types]).filter((type) => type !== 'Provenance');
  // Where the same few come with every page, as one for a whole import does, more pages only cost requests.
  const isEnough = ({ pages, included }: Found): boolean =>
    pages.length > 1 && unique(included).length * 2 <= included.length;
  const ofType = async (type: string): Promise<Element[]> => {
    const { covering, patientKey, records: known } = await records.of(type);
    const byId = type === 'Patient' ? known.slice(0, 10).map(({ id }): Query => [['_id', String(id)]]) : [];
    const queries = patientKey ? covering.filter(({ matches }) => matches.length).map(({ query }) => query) : byId;
    const found = await Promise.all(
      queries.map((query) => searcher.search(type, [...query, ['_revinclude', 'Provenance:target']], { isEnough })),
    );
    if (found.some(({ cutOff }) => cutOff))
      census.cover('Provenance', { bound: 'not every page of every search was read for it' });
    return found
      .filter((each) => records.inReach(each).length === each.matches.length)
      .flatMap(({ included }) => included);
  };
  return (await Promise.all(types.map(ofType))).flat().filter(({ resourceType }) => resourceType === 'Provenance');
}

export async function takeFromServer(census: Census, tools: Tools): Promise<void> {
  const { client, records } = tools;
  if (client.release !== 'R4') {
    for (const type of census.types)
      census.cover(type, { cause: `the server is ${client.release}, and only R4 can be judged` });
    return;
  }
  const take = (found: Element[]): Promise<void> =>
    census.add(unique(found).map((record) => ({ node: topNode(record), base: client.base, ...writingOf(record) })));

  for (const type of census.types) {
    try {
      const pool = await records.of(type);
      await take([...pool.records, ...pool.covering.flatMap((found) => ownIn(found, tools))]);
      census.cover(type, coverageOf(type, pool, tools));
      await take(
        type === 'Provenance' ? await provenanceOf(census, tools) : await pastTheBound(type, pool, census, tools),
      );
    } catch (error) {
      if (!(error instanceof Untried)) throw error;
      census.cover(type, { trouble: error.message.replace('it was left untried, since ', '') });
    }
  }
  await followReferences(census, tools, take);
}
