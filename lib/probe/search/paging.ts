import type { Element } from '../../fhir/elements.js';
import type { ProbeContext } from '../probe.js';
import { type Found, warnsOfGaps } from '../records/searcher.js';
import { isForbidden, pathOf } from '../reply.js';
import { Troubled, Untried } from '../undecided.js';
import { missingFrom } from './compare.js';
import { scopesWith, splitsOf } from './scopes.js';
import { Subject } from './subject.js';

const hasPages = ({ pages, cutOff }: Found): boolean => pages.length > 1 || cutOff !== undefined;

function straysIn(subject: Subject, { query }: Found, records: Element[]): Element[] {
  return records.filter((record) => subject.match(record, query) === 'must-not');
}

/** Keeps what one paged reply shows by itself, and tells whether that is all sound. */
function keepPages({ keep }: ProbeContext, subject: Subject, found: Found): boolean {
  const { first, failedPage, matches, pages } = found;
  if (failedPage && isForbidden(failedPage)) throw new Untried(String(found.cutOff));
  const isSlip = failedPage && (failedPage.status === 0 || (failedPage.status >= 500 && !failedPage.step.repeated));
  if (isSlip) throw new Troubled(String(found.cutOff));

  // A filter that fails on the first page too is not the fault of paging.
  const hasFilter =
    found.query.some(([key]) => key !== '_count') && straysIn(subject, found, matches.slice(0, pages[0])).length === 0;
  const facts = {
    nextWorks: !failedPage,
    eachOnce: new Set(matches.map(pathOf)).size === matches.length,
    pagesFiltered: hasFilter ? straysIn(subject, found, matches).length === 0 : undefined,
  };
  keep(first, { facts });
  return !Object.values(facts).includes(false);
}

/** A search with a filter, if there is one to be had, since a next link may lose it. */
async function filtered(scope: Found, subject: Subject, context: ProbeContext): Promise<Found> {
  const [query] = splitsOf(subject, scope, 3, context);
  const found = query && (await context.searcher.search(subject.type, query));
  const isSound =
    found && found.matches.length > 1 && straysIn(subject, found, found.matches.slice(0, found.pages[0])).length === 0;
  return isSound ? found : scope;
}

function keepCompleteness({ keep }: ProbeContext, subject: Subject, replies: Found[], known: Element[]): void {
  const lacking = replies.filter(
    (found) =>
      missingFrom(
        found,
        known.filter((record) => subject.match(record, found.query) === 'must'),
      ).length > 0,
  );
  const proof = lacking.find((found) => !warnsOfGaps(found));
  if (proof) {
    keep(proof.first, { facts: { pagesWhole: false } });
    return;
  }
  if (lacking.length)
    throw new Troubled('the pages lack a known match, but the server warned that results may be missing');
  if (replies.some(({ total, matches, extras }) => Number(total) > matches.length + extras))
    throw new Troubled(
      'the pages hold fewer matches than their total says, and no other search shows which are missing',
    );
  for (const found of replies) keep(found.first, { facts: { pagesWhole: true } });
}

/** Pages of two sizes must hold the same records: one that falls between two pages of one size does not in the other. */
export async function paging(context: ProbeContext): Promise<void> {
  const subject = await Subject.of(context.type, context);
  const scopes = await scopesWith(subject, 1, context);
  const scope = scopes.find(hasPages) ?? scopes.find(({ matches }) => matches.length > 1) ?? (scopes[0] as Found);
  if (hasPages(scope) && !keepPages(context, subject, scope)) return;

  const reference = await filtered(scope, subject, context);
  const third = Math.ceil(reference.matches.length / 3);
  const size = third === reference.pages[0] ? third + 1 : third;
  const resized = await context.searcher.search(context.type, [...reference.query, ['_count', String(size)]]);
  const further = [...(reference === scope ? [] : [reference]), resized].filter(({ worked }) => worked);
  for (const found of further.filter(hasPages)) if (!keepPages(context, subject, found)) return;

  const all = [scope, ...further];
  const ended = all.filter(({ cutOff }) => !cutOff);
  const known = all.flatMap(({ matches }) => matches);
  // One that is cut short at _count, and has no next link, counts too.
  const telling = ended.filter(
    (found) => hasPages(found) || (found === resized && found.matches.length < reference.matches.length),
  );
  if (telling.length) return keepCompleteness(context, subject, telling, known);
  const cutOff = all.find((found) => found.cutOff)?.cutOff;
  throw new Untried(
    cutOff
      ? `the pages could not be read to the end, since ${cutOff}`
      : 'no search had more than one page, even with _count',
  );
}
