import type { Question } from '../../feature/question.js';
import type { Prefix } from '../../search/query.js';
import type { Probe, ProbeContext } from '../probe.js';
import { referencesIn } from '../records/references.js';
import type { Found } from '../records/searcher.js';
import { Untried } from '../undecided.js';
import { refuses } from './compare.js';
import { CONTROL_PROBES } from './controls.js';
import { ANY_OF, allOfForm, comparatorForms, namedForms } from './forms.js';
import { include, reverseInclude } from './includes.js';
import { paging } from './paging.js';
import { type ChooseForms, probeParameters } from './parameters.js';
import { post } from './post.js';

/** `date:ge` */
function nameAndDetail({ value }: Question): [name: string, detail: string] {
  const [, name = '', detail = ''] = /^(.*):([^:]*)$/.exec(String(value)) ?? [];
  return [name, detail];
}

/** Where no record came, the searches that looked for one may themselves have been the try. */
async function probeKeys(context: ProbeContext, keys: string[], choose?: ChooseForms): Promise<void> {
  const { records, searches, covering } = await context.records.of(context.type);
  const own = searches.filter(
    ({ query }) =>
      query
        .map(([key]) => key)
        .sort()
        .join() === keys.toSorted().join(),
  );
  const isDisproof = (found: Found): boolean =>
    found.first.step.repeated === true || (!found.worked && refuses(found, context.type, keys, context));
  const astray = choose || records.length ? undefined : own.find(({ matches }) => matches.length > 0);
  if (astray) return context.keep(astray.first, { facts: { keepsToPatient: false } });
  const hasFailed = !choose && records.length === 0 && covering.length === 0 && own.length > 0 && own.every(isDisproof);
  if (!hasFailed) return probeParameters(context, keys, choose);
  const { first } = own[0] as Found;
  context.keep(first, { unsupported: !first.step.repeated || undefined });
}

async function searchParam(context: ProbeContext): Promise<void> {
  const key = String(context.question.value);
  return Object.hasOwn(CONTROL_PROBES, key) ? CONTROL_PROBES[key]?.(context) : probeKeys(context, [key]);
}

async function refersTo({ records, type, question, client, keep, observation }: ProbeContext): Promise<void> {
  const pool = await records.some(type);
  const holds = pool.records.some((record) =>
    referencesIn(record, client.base).some((path) => path.startsWith(`${question.value}/`)),
  );
  const isElsewhere = JSON.stringify(pool.records).includes(`/${question.value}/`);
  if (!holds && (isElsewhere || !records.isWhole(pool)))
    throw new Untried(`none of the ${type} records that were seen does, but there may be others`);
  const search = pool.covering.find(({ matches }) => matches.length > 0);
  keep(search?.first ?? (await client.get(`${type}/${pool.records[0]?.id}`)), { facts: { refersTo: holds } });
  observation.remark = `Records seen: ${pool.records.length}.`;
}

export const SEARCH_PROBES: Record<string, Probe> = {
  searchParam: { run: searchParam },
  searchCombination: { run: (context) => probeKeys(context, String(context.question.value).split('+')) },
  searchInclude: include,
  searchRevInclude: reverseInclude,
  searchPost: { run: post },
  searchPaging: { run: paging },
  refersTo: { run: refersTo },
  searchMultipleOr: { run: (context) => probeKeys(context, [String(context.question.value)], () => [ANY_OF]) },
  searchMultipleAnd: {
    run: (context) => probeKeys(context, [String(context.question.value)], (around) => [allOfForm(around)]),
  },
  searchForm: {
    run(context) {
      const [name, form] = nameAndDetail(context.question);
      return probeKeys(context, [name], (around) => namedForms(around, form));
    },
  },
  searchComparator: {
    run(context) {
      const [name, prefix] = nameAndDetail(context.question);
      return probeKeys(context, [name], (around) => comparatorForms(around, prefix as Prefix));
    },
  },
};
