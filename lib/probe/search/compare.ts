import type { Element } from '../../fhir/elements.js';
import { encodeQuery, parseKey, type Query } from '../../search/query.js';
import type { SearchFacts } from '../observation.js';
import type { Tools } from '../probe.js';
import { type Found, isGapWarning, kindOfIssue, warnsOfGaps } from '../records/searcher.js';
import { refusesParameter } from '../refusal.js';
import { pathOf } from '../reply.js';
import type { Candidate, Focus } from './candidates.js';
import type { SearchStep } from './standing.js';

/** Sends one search, and holds the reply against what was predicted. */

export interface Compared {
  candidate: Candidate;
  found: Found;
  step: SearchStep;
  lost: Element[];
  strays: Element[];
}

/** Once all that must come has come, so many pages are enough to look for records that must not. */
const ENOUGH_PAGES = 5;

export function missingFrom({ matches }: Found, expected: Element[]): Element[] {
  const came = new Set(matches.map(pathOf));
  return expected.filter((record) => !came.has(pathOf(record)));
}

/** Whether an error reply refuses one of the `tried` parameters by name. */
export function refuses(found: Found, type: string, tried: string[], { matcher }: Tools): boolean {
  const { status } = found.first;
  if (status === 405 || status === 501) return true;
  if ([401, 403, 429].includes(status) || status >= 500) return false;
  const isParameter = (word: string): boolean => matcher.parameters.definition(type, word) !== undefined;
  return refusesParameter(
    found.issues,
    tried,
    found.query.map(([key]) => key),
    isParameter,
  );
}

/** `tried` are the keys that are in question. A fault of another that was sent along is not theirs. */
export async function askAndCompare(
  focus: Focus,
  candidate: Candidate,
  tried: string[],
  tools: Tools,
): Promise<Compared> {
  const { subject, key, form } = focus;
  const query = [...candidate.own, ...candidate.rest];
  const inQuestion = query.filter(([each]) => tried.includes(each));
  const straysIn = ({ matches }: Found, by: Query): Element[] =>
    matches.filter((record) => subject.match(record, by) === 'must-not');
  const isEnough = (sofar: Found): boolean =>
    straysIn(sofar, query).length > 0 ||
    (sofar.pages.length >= ENOUGH_PAGES &&
      sofar.matches.length > candidate.size &&
      missingFrom(sofar, candidate.must).length === 0);

  const found = await tools.searcher.search(subject.type, query, { isEnough });
  const search: SearchFacts = { key, as: form.as, invented: candidate.isInvented || undefined };
  const step = { ...found.first.step, unsupported: undefined, search };
  if (!found.worked)
    return {
      candidate,
      found,
      step: { ...step, unsupported: refuses(found, subject.type, tried, tools) || undefined },
      lost: [],
      strays: [],
    };

  if (parseKey(key).kind === 'chain') await subject.follow(key, found.matches);
  const [lost, strays] = [missingFrom(found, candidate.must), straysIn(found, inQuestion)];
  const isAstray = strays.length === 0 && straysIn(found, query).length > 0;
  const partial = isAstray
    ? 'it holds records that do not match the rest of the search'
    : tools.searcher.partial(found);
  const { selfKeys } = found;
  Object.assign(search, {
    counts: {
      must: candidate.must.length,
      lost: lost.length,
      read: found.matches.length,
      strays: strays.length,
      leftOut: missingFrom(found, candidate.keptOut).length,
    },
    partial,
    warnsOfGaps: warnsOfGaps(found) || undefined,
    selfLinkLacksKey: (strays.length > 0 && selfKeys && !selfKeys.includes(key)) || undefined,
    lostAnyway: (lost.length > 0 && !partial && (await isLostAnyway(focus, query, lost, tried, tools))) || undefined,
  });
  return { candidate, found, step, lost, strays };
}

/** A loss is the fault of what is in question only if a search without that finds the record. */
async function isLostAnyway(
  { subject }: Focus,
  query: Query,
  lost: Element[],
  tried: string[],
  { searcher }: Tools,
): Promise<boolean> {
  const beside = query.filter(([key]) => !tried.includes(key));
  const cameBySearch = subject.pool.searches.some((found) => missingFrom(found, lost).length < lost.length);
  if (beside.length === 0 && (cameBySearch || tried.includes('_id'))) return false;
  const control = await searcher.search(subject.type, beside.length ? beside : [['_id', String(lost[0]?.id)]]);
  return control.worked && missingFrom(control, lost).length === lost.length;
}

/** Marks what the searches of one form show of each other. `others` are further searches of the type. */
export function crossCheck(compared: Compared[], others: Found[]): void {
  const all = [...compared.map(({ found }) => found), ...others].filter(({ worked }) => worked);
  const real = compared
    .filter(({ candidate, found }) => found.worked && !candidate.isInvented)
    .map(({ found }) => found);
  for (const { found, step, lost } of compared.filter((each) => each.found.worked)) {
    const rest = all.filter((each) => encodeQuery(each.query) !== encodeQuery(found.query));
    const isUsual = (warning: string): boolean =>
      rest.length > 0 && rest.every(({ issues }) => issues.map(kindOfIssue).includes(warning));
    const isOfRealValues = (warning: string): boolean =>
      real.some(({ issues }) => issues.map(kindOfIssue).includes(warning));
    Object.assign(step.search, {
      warnsUnusually: !found.issues.filter(isGapWarning).map(kindOfIssue).every(isUsual) || undefined,
      warnsOfValue: !found.issues.map(kindOfIssue).every(isOfRealValues) || undefined,
      foundOtherwise:
        (lost.length > 0 && compared.some((each) => missingFrom(each.found, lost).length === 0)) || undefined,
    });
  }
}
