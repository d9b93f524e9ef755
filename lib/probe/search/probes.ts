import { unique } from '../../base/collections.js';
import { parseInclude } from '../../feature/spelling.js';
import { child, type Element, elements } from '../../fhir/elements.js';
import { issuesOf, issueText } from '../../fhir/outcome.js';
import type { Values } from '../../search/values.js';
import {
  isCutShort,
  isSame,
  matchesIn,
  pathOf,
  queryOf,
  type Reply,
  type Search,
  saysUnsupported,
  Undecided,
} from '../client.js';
import type { Probe, ProbeContext } from '../probe.js';

type Criteria = Map<string, string>;
type KeptSteps = Parameters<ProbeContext['keep']>[];
const UNFINISHED = 'the search had more pages than a probe follows, or said that its results are not whole';

/** A complaint counts only if it is about what was tried. One with no words counts if nothing else was sent. */
function keepSearch(
  { keep }: ProbeContext,
  { first }: Search,
  about: string[],
  isAlone: boolean,
  facts?: Reply['step']['facts'],
): void {
  const isWordless = issuesOf(first.resource).every((issue) =>
    /^(?:not[- ]supported|unsupported)?(?: search)?(?: parameter)?\.?$/i.test(
      issueText(issue)
        .replace(/^unknown|: .*/i, '')
        .trim(),
    ),
  );
  const unsupported = !first.ok && (saysUnsupported(first, about) || (isAlone && isWordless && saysUnsupported(first)));
  keep(first, { unsupported: unsupported || undefined, facts });
}

/** The search must find the sample by its own values, and must lose it when any one `tried` parameter gets another. */
async function proveSearch(
  context: ProbeContext,
  tried: string[],
  companions: string[],
  sample: Element,
  values: Map<string, Values>,
): Promise<void> {
  const { client, type } = context;
  const find = (parameters: Criteria): Promise<Search> => client.search(type + queryOf(parameters), isSame(sample));
  const spelled = (names: string[], at: number): Criteria =>
    new Map(names.map((name) => [name, values.get(name)?.own[at] ?? (values.get(name)?.own[0] as string)]));
  const names = [...companions, ...tried];

  // The same spelling for all, and then each parameter's other spelling on its own.
  const rounds = [0, 1]
    .map((at) => spelled(names, at))
    .concat(names.map((name) => new Map([...spelled(names, 0), ...spelled([name], 1)])));
  const misses: Search[] = [];
  let working: Criteria | undefined;
  for (const parameters of new Map(rounds.map((each) => [queryOf(each), each])).values()) {
    const search = await find(parameters);
    if (search.hit) {
      keepSearch(context, search, tried, false, { findsSample: true });
      working = parameters;
      break;
    }
    misses.push(search);
    if (!search.worked && (search.first.status !== 400 || saysUnsupported(search.first, tried))) break;
  }
  if (!working) {
    const refused = misses.find(({ worked }) => !worked);
    if (refused)
      return keepSearch(
        context,
        refused,
        tried.length > 1 ? [...tried, 'combination'] : tried,
        companions.length === 0,
      );
    if (misses.some(({ finished }) => !finished)) throw new Undecided(UNFINISHED);
    // The miss is this parameter's fault only if the rest of the search can find the sample.
    const cameBySearch = (await context.samples.of(type)).searches.some(({ resource }) =>
      matchesIn(resource).some(isSame(sample)),
    );
    const control = companions.length
      ? spelled(companions, 0)
      : cameBySearch || tried[0] === '_id'
        ? undefined
        : new Map([['_id', String(sample.id)]]);
    if (control && !(await find(control)).hit)
      throw new Undecided('no search finds the sample, with this parameter or without');
    return keepSearch(context, misses[0] as Search, tried, false, { findsSample: false });
  }

  for (const name of tried) {
    const tries: Search[] = [];
    for (const other of values.get(name)?.other ?? []) {
      tries.push(await find(new Map([...working, [name, other]])));
      if (tries.at(-1)?.finished) break;
    }
    const [excluded, ignored] = [tries.find(({ finished }) => finished), tries.find(({ hit }) => hit)];
    if (!excluded && ignored && values.get(name)?.mayBeMalformed)
      throw new Undecided(`no other valid code is known for ${name}, and a server may pass over an invalid one`);
    if (excluded ?? ignored)
      keepSearch(context, (excluded ?? ignored) as Search, tried, false, { excludesSample: excluded !== undefined });
    else
      throw new Undecided(
        tries.some(({ worked }) => worked)
          ? UNFINISHED
          : `a search by a value that nothing has got ${tries[0]?.first.status ? `HTTP ${tries[0].first.status}` : 'no reply'}`,
      );
    if (!excluded) return;
  }
}

async function probeParameters(context: ProbeContext, tried: string[]): Promise<void> {
  const { type, values, samples, settings } = context;
  const undefinedName = tried.find((name) => !values.definition(type, name));
  if (undefinedName) throw new Undecided(`there is no expression for ${undefinedName} to take a value with`);
  await samples.one(type);
  const { resources, scope } = await samples.of(type);
  const required =
    tried.length > 1
      ? undefined
      : settings.searches.combinations[type]?.find((members) => members.includes(tried[0] as string));
  // Some servers answer an _id search from the id alone, whatever else it holds.
  const beside = (names: string[]): string[] =>
    unique(names).filter((name) => !tried.includes(name) && tried[0] !== '_id');
  const options = [
    [...scope, ...(required ?? [])],
    scope,
    ...(settings.samples?.[type] && values.definition(type, 'patient') ? [['patient']] : []),
  ].map(beside);
  let outcome: { steps: KeptSteps; error?: Undecided } | undefined;
  for (const companions of new Map(options.map((names) => [names.join(), names])).values()) {
    const names = [...companions, ...tried];
    const sample = resources.find((resource) => names.every((name) => values.values(resource, name)));
    if (!sample) continue;
    const steps: KeptSteps = [];
    const found = new Map(names.map((name) => [name, values.values(sample, name) as Values]));
    const error = await proveSearch(
      { ...context, keep: (...step) => void steps.push(step) },
      tried,
      companions,
      sample,
      found,
    ).catch((thrown) => {
      if (thrown instanceof Undecided) return thrown;
      throw thrown;
    });
    outcome = { steps, error: error ?? undefined };
    // A companion may be what the server refused, so an undecided try is made again with fewer.
    if (!error && steps.every(([, more]) => more?.facts || more?.unsupported)) break;
  }
  if (!outcome) throw new Undecided(`no sample ${type} has a value for ${tried.join(' and ')}`);
  for (const step of outcome.steps) context.keep(...step);
  if (outcome.error) throw outcome.error;
}

/** Searches for one resource with an `_include` or `_revinclude`, and looks on its page for what should come along. */
async function proveInclude(
  context: ProbeContext,
  anchor: Element,
  parameter: [string, string],
  isLinked: (resource: Element) => boolean,
): Promise<void> {
  const { client, type, values, samples } = context;
  const { scope } = await samples.of(type);
  const inScope = scope.flatMap((name): [string, string][] =>
    values.values(anchor, name) ? [[name, values.values(anchor, name)?.own[0] as string]] : [],
  );
  let search = await client.search(type + queryOf([['_id', String(anchor.id)], parameter]), isSame(anchor));
  const about = [parameter[0], parameter[0].slice(1), ...parameter[1].split(':').slice(1, 2)];
  if (!search.hit && !saysUnsupported(search.first, about))
    search = await client.search(type + queryOf([...inScope, parameter]), isSame(anchor));
  if (!search.worked) return keepSearch(context, search, about, false);
  if (!search.hit) throw new Undecided(search.finished ? 'the search did not find the sample' : UNFINISHED);
  const linked = elements(search.hit.entry).filter(({ resource }) => elements(resource).some(isLinked));
  const includes = linked.length > 0;
  // One of the searched type may be there as a plain match, on a server that ignores every parameter.
  const isCertain = linked.some(
    (entry) => child(entry, 'search', 'mode') === 'include' || child(entry, 'resource', 'resourceType') !== type,
  );
  if (includes && !isCertain) throw new Undecided('the linked resource came, but not marked as included');
  if (!includes && isCutShort(search.hit)) throw new Undecided('the server said that it left some results out');
  keepSearch(context, search, about, false, { includes });
}

const include: Probe = {
  takes: ({ value, context }) =>
    !String(value).includes('*') && parseInclude(String(value), context?.type).source === context?.type,
  async run(context) {
    const { type, values, samples, question } = context;
    const { parameter, target } = parseInclude(String(question.value), type);
    await samples.one(type);
    const links = (await samples.of(type)).resources.flatMap((sample) =>
      values
        .references(sample, parameter)
        .filter((path) => (!target || path.startsWith(`${target}/`)) && path !== pathOf(sample))
        .map((path) => ({ sample, path })),
    );
    for (const { sample, path } of links.slice(0, 3)) {
      // A dangling or forbidden reference is rightly left out.
      const linked = await samples.read(path);
      if (linked)
        return proveInclude(
          context,
          sample,
          ['_include', [type, parameter, target].filter(Boolean).join(':')],
          isSame(linked),
        );
    }
    throw new Undecided(`no sample ${type} refers by ${parameter} to a resource that can be read`);
  },
};

const reverseInclude: Probe = {
  takes: ({ value }) => !String(value).includes('*') && parseInclude(String(value), undefined).source !== undefined,
  async run(context) {
    const { type, values, samples, question, client } = context;
    const { source = '', parameter } = parseInclude(String(question.value), undefined);
    const refersTo = (path: string) => (resource: Element) =>
      resource.resourceType === source && values.references(resource, parameter).includes(path);
    const prove = (anchor: Element): Promise<void> =>
      proveInclude(context, anchor, ['_revinclude', `${source}:${parameter}`], refersTo(pathOf(anchor)));
    const known = (await samples.of(source)).resources
      .flatMap((each) => values.references(each, parameter))
      .find((path) => path.startsWith(`${type}/`));
    const anchor =
      known &&
      ((await samples.of(type)).resources.find((each) => pathOf(each) === known) ?? (await samples.read(known)));
    if (anchor) return prove(anchor);
    // With no known referrer, only the server can show one: by a search for it, or by bringing it along.
    const sample = await samples.one(type);
    const referrers = await client.send('GET', source + queryOf([[parameter, pathOf(sample)]]));
    if (referrers.ok && matchesIn(referrers.resource).some(refersTo(pathOf(sample)))) return prove(sample);
    return proveInclude(
      {
        ...context,
        keep: (reply, more) => {
          if (more?.facts?.includes === false)
            throw new Undecided(`no ${source} is known to refer to the sample ${type}`);
          context.keep(reply, more);
        },
      },
      sample,
      ['_revinclude', `${source}:${parameter}`],
      refersTo(pathOf(sample)),
    );
  },
};

export const SEARCH_PROBES: Record<string, Probe> = {
  searchParam: {
    takes: ({ value }) => !/[:.]/.test(String(value)),
    run: (context) => probeParameters(context, [String(context.question.value)]),
  },
  searchCombination: { run: (context) => probeParameters(context, String(context.question.value).split('+')) },
  searchInclude: include,
  searchRevInclude: reverseInclude,
};
