import { cached, unique } from '../../base/collections.js';
import { parseInclude } from '../../feature/spelling.js';
import type { Element } from '../../fhir/elements.js';
import type { Criterion, Query } from '../../search/query.js';
import { onSamples, type Probe, type ProbeContext } from '../probe.js';
import { isShared } from '../records/habits.js';
import { type Found, warnsOfGaps } from '../records/searcher.js';
import { isSame, pathOf, statusOf } from '../reply.js';
import { Troubled, Untried } from '../undecided.js';
import { gatheredScopes, keepFailure } from './scopes.js';
import { Subject } from './subject.js';

/** An include, and the known records that it could bring along. */
interface Inclusion {
  criterion: Criterion;
  others: Element[];
  isLinked(match: Element, other: Element): boolean;
}

const MOST_TO_READ = 4;
const MOST_REFERRERS = 200;
/** Servers cap the number of records that they bring along. */
const MOST_DUE = 3;
const isEnough = ({ pages }: Found): boolean => pages.length >= 5;

/** The narrowest search that finds a record, without the include: by its id, or as it was gathered. */
async function searchFor(anchor: Element, subject: Subject, { searcher }: ProbeContext): Promise<Found> {
  const gathered = gatheredScopes(subject, 1).find(({ matches }) => matches.some(isSame(anchor)));
  if (gathered?.pages.length === 1) return gathered;
  const byId = await searcher.search(subject.type, [['_id', String(anchor.id)]], {
    isEnough: ({ matches }) => matches.length > 1,
  });
  if (byId.matches.length === 1 && byId.matches.some(isSame(anchor))) return byId;
  if (gathered) return gathered;
  throw new Untried(`no search finds the ${subject.type} to try it with (${statusOf(byId.first)})`);
}

async function proveOn(bare: Found, { criterion, others, isLinked }: Inclusion, context: ProbeContext): Promise<void> {
  const has = ({ included, matches }: Found, record: Element): boolean =>
    [...included, ...matches].some(isSame(record));
  const due = others.filter((other) => !has(bare, other) && bare.matches.some((match) => isLinked(match, other)));
  if (due.length === 0) throw new Untried(`the linked record comes without ${criterion[0]} too`);

  const isShown = (found: Found): boolean =>
    due.filter((record) => has(found, record)).length >= Math.min(due.length, MOST_DUE);
  const found = await context.searcher.search(context.type, [...bare.query, criterion], { isEnough: isShown });
  if (!found.worked) return keepFailure(context, found, criterion[0]);
  if (!isShown(found) && found.cutOff) throw new Troubled(`the reply may be incomplete: ${found.cutOff}`);
  if (!isShown(found) && warnsOfGaps(found)) throw new Troubled('the server warned that results may be missing');
  context.keep(found.first, { facts: { includes: isShown(found) } });
}

/** A failure is confirmed by a search for another record. */
async function prove(inclusion: Inclusion, subject: Subject, context: ProbeContext): Promise<void> {
  const anchors = subject.pool.records.filter((record) =>
    inclusion.others.some((other) => inclusion.isLinked(record, other)),
  );
  const used = new Set<Found>();
  await onSamples(context, [...anchors.slice(0, 1), ...anchors.slice(1).slice(-1)], async (anchor, own) => {
    const bare = await searchFor(anchor, subject, own);
    if (used.has(bare)) throw new Untried('there is no second search to try it with');
    used.add(bare);
    await proveOn(bare, inclusion, own);
  });
}

export const include: Probe = {
  takes: ({ value, context }) =>
    !String(value).includes('*') && parseInclude(String(value), context?.type).source === context?.type,
  async run(context) {
    const { type, matcher, records, question } = context;
    const { parameter, target } = parseInclude(String(question.value), type);
    const subject = await Subject.of(type, context);
    const targetsOf = (record: Element): string[] =>
      unique(matcher.targets(record, parameter)).filter(
        (path) => path.startsWith(target ? `${target}/` : '') && path !== pathOf(record),
      );
    const paths = unique(subject.pool.records.flatMap(targetsOf)).slice(0, MOST_TO_READ);
    // A dangling or forbidden reference is rightly left out.
    const others = (await Promise.all(paths.map((path) => records.read(path)))).filter(
      (record) => record !== undefined,
    );
    if (others.length === 0) throw new Untried(`no ${type} refers by ${parameter} to a record that can be read`);

    const criterion: Criterion = ['_include', [type, parameter, target].filter(Boolean).join(':')];
    await prove(
      { criterion, others, isLinked: (match, other) => targetsOf(match).includes(pathOf(other)) },
      subject,
      context,
    );
  },
};

/** Where no referrer is known, only the server can show one: by bringing it along, or to a search for it. */
async function findReferrers(
  subject: Subject,
  source: string,
  parameter: string,
  context: ProbeContext,
): Promise<Element[]> {
  const { searcher } = context;
  const [anchor] = subject.pool.records as [Element];
  const query: Query = gatheredScopes(subject, 1)[0]?.query ?? [['_id', String(anchor.id)]];
  const found = await searcher.search(subject.type, [...query, ['_revinclude', `${source}:${parameter}`]], {
    isEnough,
  });
  if (!found.worked && found.first.status !== 403) {
    const bare = await searcher.search(subject.type, query);
    if (bare.worked) keepFailure(context, found, '_revinclude');
  }
  const brought = found.included.filter(({ resourceType }) => resourceType === source);
  if (brought.length || context.observation.steps.length) return brought;
  return (await searcher.search(source, [[parameter, pathOf(anchor)]], { isEnough: () => true })).matches;
}

export const reverseInclude: Probe = {
  takes: ({ value }) => !String(value).includes('*') && parseInclude(String(value), undefined).source !== undefined,
  async run(context) {
    const { type, matcher, records, question } = context;
    const { source = '', parameter } = parseInclude(String(question.value), undefined);
    const isOfOthers =
      context.settings.patients.length > 0 &&
      isShared(type, matcher.parameters) &&
      !isShared(source, matcher.parameters);
    if (isOfOthers) throw new Untried(`it could bring along the ${source} records of other patients than those given`);
    const subject = await Subject.of(type, context);
    const targets = new Map<Element, Set<string>>();
    const isLinked = (match: Element, other: Element): boolean =>
      cached(targets, other, () => new Set(matcher.targets(other, parameter))).has(pathOf(match)) &&
      !isSame(match)(other);
    const linkedOf = (referrers: Element[]): Element[] =>
      referrers
        .slice(0, MOST_REFERRERS)
        .filter((other) => subject.pool.records.some((record) => isLinked(record, other)));

    const known = linkedOf((await records.of(source)).records);
    const others = known.length ? known : linkedOf(await findReferrers(subject, source, parameter, context));
    if (context.observation.steps.length) return;
    if (others.length === 0) throw new Untried(`no ${source} is known to refer to the ${type} records by ${parameter}`);
    await prove({ criterion: ['_revinclude', `${source}:${parameter}`], others, isLinked }, subject, context);
  },
};
