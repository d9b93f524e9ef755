import { normalFormat } from '../../feature/spelling.js';
import { bundled, type Element } from '../../fhir/elements.js';
import type { Fact } from '../observation.js';
import { onSamples, type Probe, type ProbeContext } from '../probe.js';
import { isShared } from '../records/habits.js';
import { referencesIn } from '../records/references.js';
import { isFhirAnswer, isSame, pathOf, type Reply, versionOf } from '../reply.js';
import { searchSystem, searchType } from '../search/interactions.js';
import { Untried } from '../undecided.js';
import { conditionalRead, cors, FORMATS, format } from './negotiation.js';
import { operation } from './operations.js';

/** A record that has been merged into another leads there, and shows nothing of its own. */
function isMerged({ wasRedirected, resource }: Reply, sample: Element | undefined, base: string): boolean {
  if (!sample || !resource || isSame(sample)(resource)) return false;
  const isLinked =
    resource.resourceType === 'Patient' && referencesIn({ link: resource.link }, base).includes(pathOf(sample));
  return wasRedirected === true || isLinked;
}

/** Asks for something that is known to exist, and keeps one fact about the resource that comes. */
async function expectResource(
  { client, keep }: ProbeContext,
  path: string,
  fact: Fact,
  holds: (resource: Element) => boolean,
  sample?: Element,
): Promise<Reply> {
  const reply = await client.get(path);
  const isProof = isFhirAnswer(reply) && holds(reply.resource as Element);
  const isRedirect = [301, 302, 303, 307, 308].includes(reply.status);
  if (!isProof && (isRedirect || isMerged(reply, sample, client.base)))
    throw new Untried('the record leads to another');
  keep(reply, { exists: true, facts: isFhirAnswer(reply) ? { [fact]: isProof } : undefined });
  return reply;
}

/** Tries on the type's records, one after another. */
function onRecords(work: (sample: Element, context: ProbeContext) => Promise<unknown>): Probe['run'] {
  return async (context) => {
    const { records } = await context.records.some(context.type);
    // A server may keep versions of only some records.
    const versionedFirst = records.toSorted((left, right) => Number(!versionOf(left)) - Number(!versionOf(right)));
    await onSamples(context, versionedFirst, async (sample, own) => void (await work(sample, own)));
  };
}

const isHistory = (bundle: Element): boolean => bundle.resourceType === 'Bundle' && bundle.type === 'history';

/** It holds every patient's records, so as little of it as can be is asked for. */
async function wholeHistory(context: ProbeContext): Promise<void> {
  const { type, client, records, anyRecord } = context;
  await (type ? records.some(type) : anyRecord());
  const path = `${type && `${type}/`}_history`;
  const isOwn = ({ resourceType }: Element): boolean =>
    !type || resourceType === type || resourceType === 'OperationOutcome';
  // Given patients, it is asked only for what has changed from now on, which should be nothing.
  const isPrivate = context.settings.patients.length > 0 && !isShared(type, context.matcher.parameters);
  const briefPath = `${path}?_count=1${isPrivate ? `&_since=${new Date().toISOString()}` : ''}`;
  const brief = await client.get(briefPath);
  if (isPrivate && [400, 422].includes(brief.status) && !brief.step.unsupported)
    throw new Untried("the server refuses _since, and the whole history holds other patients' records");
  await expectResource(
    context,
    isPrivate || ![400, 422].includes(brief.status) ? briefPath : path,
    'isHistory',
    (bundle) => isHistory(bundle) && bundled(bundle).every(isOwn),
  );
}

const readOne = (sample: Element, context: ProbeContext): Promise<Reply> =>
  expectResource(context, pathOf(sample), 'isSample', isSame(sample), sample);

async function read(context: ProbeContext): Promise<void> {
  const { records } = await context.records.some(context.type);
  // Another record in place of the one asked for is never just an oddity, and it takes two reads to see.
  for (const sample of records.slice(0, 2)) {
    const reply = await context.client.get(pathOf(sample)).catch(() => undefined);
    if (!reply) break;
    const isAnother =
      isFhirAnswer(reply) && !isSame(sample)(reply.resource) && !isMerged(reply, sample, context.client.base);
    if (isAnother) return void (await readOne(sample, context));
  }
  await onSamples(context, records, async (sample, own) => void (await readOne(sample, own)));
}

async function vread(sample: Element, context: ProbeContext): Promise<void> {
  const version = versionOf(sample);
  if (version === undefined) throw new Untried('no record has a version id');
  const isVersion = (resource: Element): boolean =>
    isSame(sample)(resource) && (versionOf(resource) ?? version) === version;
  const reply = await expectResource(
    context,
    `${pathOf(sample)}/_history/${encodeURIComponent(version)}`,
    'isVersion',
    isVersion,
    sample,
  );
  if (!isFhirAnswer(reply)) return;
  const unknown = await context.client.get(`${pathOf(sample)}/_history/987654321`, { repeats: false });
  if (isFhirAnswer(unknown)) context.keep(unknown, { facts: { refusesUnknownVersion: false } });
}

async function resource({ records, type, keep, client }: ProbeContext): Promise<void> {
  const pool = await records.of(type);
  const last = pool.searches.at(-1)?.first;
  if (pool.records.length === 0 && last?.status === 404 && last.step.unsupported) return keep(last);
  const [sample] = (await records.some(type)).records as [Element];
  const shown = pool.searches.find(({ matches }) => matches.length > 0)?.first ?? (await client.get(pathOf(sample)));
  keep(shown, { facts: { hasMatches: true } });
}

export const READ_PROBES: Record<string, Probe> = {
  resource: { run: resource },
  read: { run: read },
  vread: { run: onRecords(vread) },
  'search-type': { run: searchType },
  'search-system': { run: searchSystem },
  'history-type': { run: wholeHistory },
  'history-system': { run: wholeHistory },
  'security.cors': { run: cors },
  format: { takes: ({ value }) => Object.hasOwn(FORMATS, normalFormat(String(value))), run: format },
  operation,

  'history-instance': {
    run: onRecords((sample, context) => {
      const holdsSample = (bundle: Element): boolean => isHistory(bundle) && bundled(bundle).some(isSame(sample));
      return expectResource(context, `${pathOf(sample)}/_history`, 'isHistory', holdsSample, sample);
    }),
  },

  conditionalRead: {
    takes: ({ value }) => value !== 'not-supported',
    run: onRecords(async (sample, context) => {
      for (const kind of ['not-match', 'modified-since'] as const)
        if ([kind, 'full-support'].includes(String(context.question.value)))
          await conditionalRead(sample, context, kind);
    }),
  },
};
