import { child, type Element } from '../../fhir/elements.js';
import { DAY, spanOf } from '../../search/dates.js';
import type { Query } from '../../search/query.js';
import { onSamples, type ProbeContext } from '../probe.js';
import { type Found, warnsOfGaps } from '../records/searcher.js';
import { pathOf } from '../reply.js';
import { Troubled, Untried } from '../undecided.js';
import { keepFailure, scopesWith } from './scopes.js';
import { Subject } from './subject.js';

/** The parameters that shape a reply. Each is added to a search whose own reply is known. */

function firstPage(context: ProbeContext, scope: Found, more: Query): Promise<Found> {
  return context.searcher.search(context.type, [...scope.query, ...more], {
    isEnough: ({ matches }) => matches.length > 0,
  });
}

async function count(context: ProbeContext): Promise<void> {
  const scopes = await scopesWith(await Subject.of(context.type, context), 2, context);
  // On a server whose own pages are that small, a count shows nothing.
  const tries = scopes.flatMap((scope) =>
    [1, 2].filter((size) => Math.max(...scope.pages) > size).map((size) => ({ scope, size })),
  );
  if (tries.length === 0) throw new Untried('no page of a search holds more than one record');
  await onSamples(context, tries, async ({ scope, size }, own) => {
    const found = await firstPage(own, scope, [['_count', String(size)]]);
    if (!found.worked) return keepFailure(own, found, '_count');
    own.keep(found.first, {
      facts: { withinCount: found.matches.length > 0 && found.pages.every((length) => length <= size) },
    });
  });
}

const DATE_KEYS = [
  'date',
  'birthdate',
  'authoredon',
  'recorded-date',
  'onset-date',
  'issued',
  'authored',
  '_lastUpdated',
];

/** Where a record stands by a key: from the earliest to the latest place that a server may rightly give it. */
function placeOf(subject: Subject, record: Element, key: string): [from: number, to: number] | undefined {
  const spans = subject.valuesOf(record, key).map(spanOf);
  if (spans.length === 0 || spans.some((span) => !span?.start || !span.end)) return undefined;
  const moments = spans.flatMap((span) => [span?.start, span?.end]).filter((moment) => moment !== undefined);
  const slack = moments.every(({ zone }) => zone) ? 1000 : DAY;
  return [Math.min(...moments.map(({ from }) => from)) - slack, Math.max(...moments.map(({ to }) => to)) + slack];
}

/** Some record certainly belongs before one that came ahead of it. */
function isOutOfOrder(subject: Subject, records: Element[], key: string): boolean {
  let latestStart = -Infinity;
  for (const [from, to] of records.flatMap((record) =>
    placeOf(subject, record, key) ? [placeOf(subject, record, key) as [number, number]] : [],
  )) {
    if (to < latestStart) return true;
    latestStart = Math.max(latestStart, from);
  }
  return false;
}

/** Only by dates: the order of texts and codes depends on the server's collation. */
async function sort(context: ProbeContext): Promise<void> {
  const { type, searcher, declares } = context;
  const subject = await Subject.of(type, context);
  const scopes = await scopesWith(subject, 2, context);
  const differs = ({ matches }: Found, key: string): boolean =>
    isOutOfOrder(subject, matches, key) || isOutOfOrder(subject, matches.toReversed(), key);
  const keys = DATE_KEYS.toSorted(
    (left, right) => Number(declares('searchParam', type, right)) - Number(declares('searchParam', type, left)),
  );
  // One of several pages first: a server may sort each page by itself.
  const byPages = scopes.toSorted((left, right) => Number(right.pages.length > 1) - Number(left.pages.length > 1));
  const tries = keys.flatMap((key) => {
    const scope = byPages.find((each) => differs(each, key));
    return scope ? { key, scope } : [];
  });
  if (tries.length === 0) throw new Untried('no search finds records with different dates to sort by');

  await onSamples(context, tries, async ({ key, scope }, own) => {
    for (const sign of ['', '-']) {
      const found = await searcher.search(type, [...scope.query, ['_sort', sign + key]], {
        isEnough: ({ pages }) => pages.length >= 3,
      });
      if (!found.worked) return keepFailure(own, found, '_sort');
      const isSorted = !isOutOfOrder(subject, sign ? found.matches.toReversed() : found.matches, key);
      if (isSorted && !differs(found, key))
        throw new Troubled('the sorted search gave too few records to show an order');
      own.keep(found.first, { facts: { isSorted } });
      if (!isSorted) return;
    }
  });
}

const ALWAYS_SENT = ['resourceType', 'id', 'meta'];

/** A server may send more than was asked, so a whole record is no fault. It is no proof either. */
function keepTrimming(context: ProbeContext, scope: Found, found: Found, wanted?: string): void {
  const pairs = found.matches.flatMap((trimmed) => {
    const whole = scope.matches.find((record) => pathOf(record) === pathOf(trimmed));
    return whole ? { whole, trimmed } : [];
  });
  const hasLost = pairs.some(
    ({ whole, trimmed }) => wanted !== undefined && whole[wanted] !== undefined && trimmed[wanted] === undefined,
  );
  const isTrimmed = pairs.some(({ whole, trimmed }) =>
    Object.keys(whole).some((name) => !ALWAYS_SENT.includes(name) && !(name in trimmed)),
  );
  if (!hasLost && !isTrimmed)
    throw new Troubled('the server sent whole records, which FHIR allows, and which shows nothing');
  context.keep(found.first, { facts: { isTrimmed: !hasLost } });
}

async function summary(context: ProbeContext): Promise<void> {
  const scopes = await scopesWith(await Subject.of(context.type, context), 1, context);
  await onSamples(context, scopes, async (scope, own) => {
    const counted = await firstPage(own, scope, [['_summary', 'count']]);
    if (counted.worked) {
      const known = scope.matches.length;
      const isWhole = !context.searcher.partial(scope) && !warnsOfGaps(scope);
      const isRight = isWhole ? counted.total === known : Number(counted.total) >= known;
      return own.keep(counted.first, { facts: { isCounted: isRight && counted.matches.length === 0 } });
    }
    const brief = counted.first.status < 500 ? await firstPage(own, scope, [['_summary', 'true']]) : counted;
    return brief.worked ? keepTrimming(own, scope, brief) : keepFailure(own, counted, '_summary');
  });
}

async function chosenElements(context: ProbeContext): Promise<void> {
  const scopes = await scopesWith(await Subject.of(context.type, context), 1, context);
  await onSamples(context, scopes, async (scope, own) => {
    const likely = ['identifier', 'subject', 'patient', 'name', 'code', 'status', 'gender'];
    const wanted = likely.find((name) => child(scope.matches[0], name) !== undefined) ?? 'id';
    const found = await firstPage(own, scope, [['_elements', wanted]]);
    return found.worked ? keepTrimming(own, scope, found, wanted) : keepFailure(own, found, '_elements');
  });
}

export const CONTROL_PROBES: Record<string, (context: ProbeContext) => Promise<void>> = {
  _count: count,
  _sort: sort,
  _summary: summary,
  _elements: chosenElements,
};
