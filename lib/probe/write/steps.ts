import { randomUUID } from 'node:crypto';
import type { Element } from '../../fhir/elements.js';
import { encodeQuery, type Query } from '../../search/query.js';
import type { Sending } from '../client.js';
import type { ProbeContext } from '../probe.js';
import type { Found } from '../records/searcher.js';
import { isFhirAnswer, isForbidden, pathOf, type Reply, statusOf, versionOf } from '../reply.js';
import { Troubled, Untried } from '../undecided.js';
import { changed, MARKER_SYSTEM, plainChanges, showsChange } from './templates.js';
import { type Draft, eventually, ifMatch, type Made, wantsVersion } from './test-records.js';

/** The steps that write probes share. */

/** A test resource for another probe to work on. */
export async function prepare({ testRecords }: ProbeContext, type: string, marker?: string): Promise<Made> {
  const { reply, made } = await testRecords.write('POST', type, testRecords.draft(type, marker));
  if (made) return made;
  const Cause = reply.status === 0 || (reply.status >= 500 && reply.status !== 501) ? Troubled : Untried;
  throw new Cause(`no test ${type} could be made (${statusOf(reply)})`);
}

export function revised({ content, marker }: Made, label = 'changed', withIdentifier = true): Draft {
  return { marker, content: changed(content, marker, label, withIdentifier) };
}

async function currentVersion({ client }: ProbeContext, made: Made): Promise<string | undefined> {
  return made.version ?? versionOf((await client.send('GET', made.path, { isFleeting: true })).resource);
}

/** A server may demand If-Match, or refuse any change to identifiers. */
async function persistently(
  context: ProbeContext,
  made: Made,
  send: (headers: Record<string, string>, withIdentifier: boolean) => Promise<Reply>,
): Promise<Reply> {
  const plain = await send({}, true);
  if (!wantsVersion(plain)) return plain;
  const headers = ifMatch(await currentVersion(context, made));
  const versioned = headers['if-match'] ? await send(headers, true) : plain;
  return wantsVersion(versioned) ? send(headers, false) : versioned;
}

/** `url` may hold criteria. */
export function update(context: ProbeContext, made: Made, url = made.path): Promise<Reply> {
  return persistently(context, made, async (headers, withIdentifier) => {
    const { content, marker } = revised(made, 'changed', withIdentifier);
    const draft = { marker, content: url === made.path ? content : { ...content, id: undefined } };
    return (await context.testRecords.write('PUT', url, draft, { headers, repeats: url === made.path })).reply;
  });
}

/** As a JSON Patch, or else as FHIR's own. */
export function patch(context: ProbeContext, made: Made, url = made.path): Promise<Reply> {
  const type = String(made.content.resourceType);
  const identifier = { system: MARKER_SYSTEM, value: `${made.marker}-changed` };
  const send = (sending: Sending): Promise<Reply> => context.client.send('PATCH', url, { ...sending, writes: true });
  const add = (name: string, value: Element): Element => ({
    name: 'operation',
    part: [
      { name: 'type', valueCode: 'add' },
      { name: 'path', valueString: type },
      { name: 'name', valueString: name },
      { name: 'value', ...value },
    ],
  });
  return persistently(context, made, async (headers, withIdentifier) => {
    const plain = Object.entries(plainChanges(type));
    const operations = [
      ...plain.map(([name, value]) => ({ op: 'add', path: `/${name}`, value })),
      ...(withIdentifier ? [{ op: 'add', path: '/identifier/-', value: identifier }] : []),
    ];
    const first = await send({
      headers: { ...headers, 'content-type': 'application/json-patch+json' },
      body: operations,
    });
    if (![400, 415, 422].includes(first.status)) return first;
    const parameter = [
      add('language', { valueCode: plain[0]?.[1] }),
      ...(withIdentifier ? [add('identifier', { valueIdentifier: identifier })] : []),
    ];
    const second = await send({ headers, body: { resourceType: 'Parameters', parameter } });
    return second.status === 415 ? first : second;
  });
}

/** Keeps a write, and then whether a read shows it. Where there is no read, the reply to the write must. */
export async function expectStored(
  { testRecords, keep }: ProbeContext,
  write: Reply,
  path: string,
  shows: (resource: Element | undefined) => boolean,
  exists = true,
): Promise<void> {
  keep(write, { exists });
  if (!write.ok) return;
  const stored = await testRecords.readUntil(path, ({ resource }) => shows(resource));
  const isStored = shows(stored.resource);
  if (!isStored && write.status === 202) throw new Troubled('the server put the change off until later');
  if (testRecords.isTelling(stored, path)) return keep(stored, { facts: { isStored } });
  if (shows(write.resource)) return keep(write, { facts: { isStored: true } });
  if (write.status === 201) return keep(write, { facts: { isCreated: true } });
  const Cause = isForbidden(stored) || stored.status < 500 ? Untried : Troubled;
  throw new Cause(`the test resource could not be read back (${statusOf(stored)})`);
}

export function expectChanged(context: ProbeContext, write: Reply, made: Made): Promise<void> {
  return expectStored(context, write, made.path, (resource) => showsChange(resource, made.marker));
}

export function searchByMarker({ searcher, type }: ProbeContext, marker: string): Promise<Found> {
  return searcher.search(type, criteriaFor(marker), { isFresh: true, isEnough: ({ matches }) => matches.length > 2 });
}

function criteriaFor(marker: string): Query {
  return [['identifier', `${MARKER_SYSTEM}|${marker}`]];
}

/** Criteria that match the test resources and nothing else. A server that ignores them would apply a conditional write to real data. */
export async function safeCriteria(context: ProbeContext, own: Made[]): Promise<string> {
  const { marker } = own[0] as Made;
  const mine = await eventually(
    () => searchByMarker(context, marker),
    ({ worked, matches }) => !worked || matches.length >= own.length,
  );
  const none = await searchByMarker(context, randomUUID());
  const isExactly = (found: Found, paths: string[]): boolean =>
    found.worked &&
    !found.cutOff &&
    !(Number(found.total) > paths.length) &&
    found.matches.map(pathOf).sort().join() === paths.sort().join();
  if (
    !isExactly(
      mine,
      own.map(({ path }) => path),
    ) ||
    !isExactly(none, [])
  )
    throw new Untried(
      'a search did not show that the criteria match the test data and nothing else, so nothing conditional was sent',
    );
  return `?${encodeQuery(criteriaFor(marker))}`;
}

/** Makes a resource and updates it. Gives it, with the version that it had first. */
export async function twoVersions(context: ProbeContext): Promise<{ made: Made; first?: string; after: Reply }> {
  const { testRecords, type } = context;
  const made = await prepare(context, type);
  const first = versionOf((await testRecords.readUntil(made.path, isFhirAnswer)).resource);
  const reply = await update(context, made);
  const after = await testRecords.readUntil(
    made.path,
    ({ resource }) => !reply.ok || showsChange(resource, made.marker),
  );
  if (!reply.ok || !showsChange(after.resource, made.marker))
    throw new Untried('the test resource could not be updated');
  return { made, first, after };
}
