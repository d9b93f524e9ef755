import { randomUUID } from 'node:crypto';
import { child, type Element, elements, text } from '../../fhir/elements.js';
import { isFhirAnswer, matchesIn, pathOf, queryOf, type Reply, type Sending, Undecided } from '../client.js';
import type { Probe, ProbeContext } from '../probe.js';
import { MARKER_SYSTEM, WRITABLE_TYPES } from './templates.js';
import { isGone, type Made, untraced } from './test-records.js';

/** A test resource for another probe to work on. */
async function prepare({ testRecords }: ProbeContext, type: string, marker?: string): Promise<Made> {
  const { reply, made } = await testRecords.write('POST', type, testRecords.draft(type, marker));
  if (!made)
    throw new Undecided(`no test ${type} could be made (${reply.status ? `HTTP ${reply.status}` : 'no reply'})`);
  return made;
}

/** The same resource with a second identifier, by which a change shows. */
function revised({ content, marker }: Made, label = 'changed'): Omit<Made, 'path'> {
  return {
    marker,
    content: {
      ...content,
      identifier: [...elements(content.identifier), { system: MARKER_SYSTEM, value: `${marker}-${label}` }],
    },
  };
}

function holds(reply: Reply, value: string): boolean {
  return elements(reply.resource?.identifier).some((identifier) => identifier.value === value);
}

/** Keeps a write, and then whether a read shows it. */
async function expectStored(
  { client, keep }: ProbeContext,
  write: Reply,
  path: string,
  value: string,
  exists = true,
): Promise<void> {
  keep(write, { exists });
  if (!write.ok) return;
  if (write.status === 202) throw new Undecided('the server put the change off until later');
  const stored = await client.send('GET', path);
  if (!isFhirAnswer(stored) && !isGone(stored)) throw new Undecided('the test resource could not be read back');
  keep(stored, { facts: { isStored: holds(stored, value) } });
}

/** Criteria that match the test resources and nothing else. A server that ignores them would apply a conditional write to real data. */
async function safeCriteria({ client, type }: ProbeContext, own: Made[]): Promise<string> {
  const criteria = (marker: string): string => queryOf([['identifier', `${MARKER_SYSTEM}|${marker}`]]);
  const paths = own.map(({ path }) => path);
  const marker = (own[0] as Made).marker;
  const mine = await client.search(type + criteria(marker), (resource) => !paths.includes(pathOf(resource)));
  const none = await client.search(type + criteria(randomUUID()), () => true);
  if (!mine.finished || !none.finished || matchesIn(mine.first.resource).length !== own.length) {
    throw new Undecided(
      'a search did not show that the criteria match the test data and nothing else, so nothing conditional was sent',
    );
  }
  return criteria(marker);
}

async function patch({ client }: ProbeContext, url: string, { marker }: Made): Promise<Reply> {
  const value = { system: MARKER_SYSTEM, value: `${marker}-changed` };
  const jsonPatch: Sending = {
    writes: true,
    headers: { 'content-type': 'application/json-patch+json' },
    body: [{ op: 'add', path: '/identifier/-', value }],
  };
  const first = await client.send('PATCH', url, jsonPatch);
  if (![400, 415, 422].includes(first.status)) return first;
  const part = [
    { name: 'type', valueCode: 'add' },
    { name: 'path', valueString: url.split(/[/?]/)[0] },
    { name: 'name', valueString: 'identifier' },
    { name: 'value', valueIdentifier: value },
  ];
  return client.send('PATCH', url, {
    writes: true,
    body: { resourceType: 'Parameters', parameter: [{ name: 'operation', part }] },
  });
}

/** Makes a resource and updates it. Gives it, with the version that it had first. */
async function twoVersions(context: ProbeContext): Promise<{ made: Made; first?: string; after: Reply }> {
  const { client, testRecords, type } = context;
  const made = await prepare(context, type);
  const first = text(child((await client.send('GET', made.path)).resource, 'meta', 'versionId'));
  const { reply } = await testRecords.write('PUT', made.path, revised(made), {
    headers: first ? { 'if-match': `W/"${first}"` } : {},
  });
  const after = await client.send('GET', made.path);
  if (!reply.ok || !holds(after, `${made.marker}-changed`))
    throw new Undecided('the test resource could not be updated');
  return { made, first, after };
}

function bundle(kind: 'batch' | 'transaction'): Probe {
  return {
    async run(context) {
      const { testRecords, keep } = context;
      const type =
        ['Patient', ...WRITABLE_TYPES].find((each) => testRecords.mayWrite(each) && context.declares('create', each)) ??
        'Patient';
      const draft = testRecords.draft(type);
      const entry = [
        { fullUrl: `urn:uuid:${randomUUID()}`, resource: draft.content, request: { method: 'POST', url: type } },
      ];
      const { reply, made } = await testRecords.write('POST', '', draft, {
        body: { resourceType: 'Bundle', type: kind, entry },
      });
      if (!isFhirAnswer(reply)) {
        // The refusal is about the Bundle only if its entry works on its own.
        await prepare(context, type);
        return keep(reply, { exists: true });
      }
      if (reply.resource?.type === `${kind}-response` && !made)
        throw new Undecided(`the ${kind} was taken, but made no test ${type}`);
      keep(reply, { facts: { entriesDone: reply.resource?.type === `${kind}-response` } });
    },
  };
}

const apply: Probe = {
  takes: ({ context, value }) =>
    context?.type === 'PlanDefinition' &&
    /^(?:\$?apply|http:\/\/hl7\.org\/fhir\/OperationDefinition\/PlanDefinition-apply)$/.test(String(value)),
  async run(context) {
    const { client, testRecords, keep } = context;
    const [patient, plan] = [await prepare(context, 'Patient'), await prepare(context, 'PlanDefinition')];
    const body = { resourceType: 'Parameters', parameter: [{ name: 'subject', valueString: patient.path }] };
    const reply = await client.send('POST', `${plan.path}/$apply`, { body, writes: true });
    const results = [
      reply.resource,
      ...elements(reply.resource?.contained),
      ...matchesIn(reply.resource),
      ...elements(reply.resource?.parameter).map(({ resource }) => resource),
    ].flatMap(elements);
    // Some servers store what they plan. It is ours if it is about our patient.
    const referred = [...JSON.stringify(reply.resource ?? {}).matchAll(/"reference":"([A-Z]\w+\/\w[\w.-]*)"/g)].map(
      ([, path]) => path as string,
    );
    const paths = new Set([...referred, ...results.filter(({ id }) => /^\w[\w.-]*$/.test(text(id) ?? '')).map(pathOf)]);
    for (const path of isFhirAnswer(reply) ? [...paths].slice(0, 20) : []) {
      const stored = await client.send('GET', path, { cleansUp: true });
      if (
        isFhirAnswer(stored) &&
        ['subject', 'for'].some((name) => text(child(stored.resource, name, 'reference'))?.endsWith(patient.path))
      )
        testRecords.record(path);
    }
    const isPlan = (resource: Element): boolean =>
      ['CarePlan', 'RequestGroup', 'RequestOrchestration', 'Bundle', 'Parameters'].includes(
        String(resource.resourceType),
      );
    keep(reply, {
      exists: true,
      facts: isFhirAnswer(reply) ? { isResult: isPlan(reply.resource as Element) } : undefined,
    });
  },
};

export const WRITE_PROBES: Record<string, Probe> = {
  batch: bundle('batch'),
  transaction: bundle('transaction'),
  operation: apply,

  create: {
    async run(context) {
      const draft = context.testRecords.draft(context.type);
      const { reply, made } = await context.testRecords.write('POST', context.type, draft);
      if (reply.ok && !made) throw new Undecided('the reply did not lead to the resource that was sent');
      await expectStored(context, reply, made?.path ?? '', draft.marker, false);
    },
  },

  update: {
    async run(context) {
      const made = await prepare(context, context.type);
      await expectStored(
        context,
        (await context.testRecords.write('PUT', made.path, revised(made))).reply,
        made.path,
        `${made.marker}-changed`,
      );
    },
  },

  patch: {
    async run(context) {
      const made = await prepare(context, context.type);
      await expectStored(context, await patch(context, made.path, made), made.path, `${made.marker}-changed`);
    },
  },

  delete: {
    async run(context) {
      const { deleted, after } = await context.testRecords.remove((await prepare(context, context.type)).path);
      context.keep(deleted, { exists: isFhirAnswer(after) });
      if (deleted.status === 202 && !isGone(after)) throw new Undecided('the server put the change off until later');
      if (deleted.ok && (isGone(after) || isFhirAnswer(after)))
        context.keep(after, { facts: { isGone: isGone(after) } });
    },
  },

  updateCreate: {
    async run(context) {
      const { testRecords, client, type } = context;
      // Shows that the type is writable at all, so that a refusal can only be about the id.
      await prepare(context, type);
      const { content, marker } = testRecords.draft(type);
      const id = randomUUID();
      const path = `${type}/${id}`;
      if (!isGone(await client.send('GET', path))) throw new Undecided('a new id could not be shown to be free');
      testRecords.record(path);
      const { reply, made } = await testRecords.write('PUT', path, { marker, content: { ...content, id } });
      if (reply.status === 200 && made?.path === path && isGone(await client.send('GET', path, { cleansUp: true })))
        testRecords.lose(untraced({ content, marker }));
      if (reply.status >= 400 && reply.status < 500) testRecords.forget(path);
      await expectStored(context, reply, path, marker);
    },
  },

  versioning: {
    takes: ({ value }) => value !== 'no-version',
    async run(context) {
      const { made, first, after } = await twoVersions(context);
      const second = text(child(after.resource, 'meta', 'versionId'));
      context.keep(after, { facts: { isNewVersion: second !== undefined && second !== first } });
      if (context.question.value !== 'versioned-update' || first === undefined) return;
      const { reply } = await context.testRecords.write('PUT', made.path, revised(made, 'stale'), {
        headers: { 'if-match': `W/"${first}"` },
      });
      context.keep(reply, {
        facts: reply.ok || reply.status === 409 || reply.status === 412 ? { refusesStale: !reply.ok } : undefined,
      });
    },
  },

  readHistory: {
    async run(context) {
      const { made, first } = await twoVersions(context);
      if (first === undefined) throw new Undecided('the test resource has no version id');
      const old = await context.client.send('GET', `${made.path}/_history/${encodeURIComponent(first)}`);
      context.keep(old, {
        exists: true,
        facts: isFhirAnswer(old) ? { isVersion: !holds(old, `${made.marker}-changed`) } : undefined,
      });
    },
  },

  conditionalCreate: {
    async run(context) {
      const { testRecords, type, keep } = context;
      const first = await prepare(context, type);
      const criteria = await safeCriteria(context, [first]);
      const headers = { 'if-none-exist': criteria.slice(1) };
      const { reply, made } = await testRecords.write('POST', type, testRecords.draft(type, first.marker), { headers });
      if (!reply.ok) return keep(reply);
      if (made) return keep(reply, { facts: { noDuplicate: made.path === first.path } });
      // The reply names no resource, so only a search can tell whether there are two.
      const { hit, finished } = await context.client.search(
        type + criteria,
        (resource) => pathOf(resource) !== first.path,
      );
      if (hit && reply.status !== 201) testRecords.lose(untraced(first));
      keep(reply, { facts: hit || finished ? { noDuplicate: !hit } : undefined });
    },
  },

  conditionalUpdate: {
    async run(context) {
      const made = await prepare(context, context.type);
      const { content, marker } = revised(made);
      const { reply } = await context.testRecords.write('PUT', context.type + (await safeCriteria(context, [made])), {
        marker,
        content: { ...content, id: undefined },
      });
      await expectStored(context, reply, made.path, `${marker}-changed`);
    },
  },

  conditionalPatch: {
    async run(context) {
      const made = await prepare(context, context.type);
      await expectStored(
        context,
        await patch(context, context.type + (await safeCriteria(context, [made])), made),
        made.path,
        `${made.marker}-changed`,
      );
    },
  },

  conditionalDelete: {
    takes: ({ value }) => value !== 'not-supported',
    async run(context) {
      const { client, testRecords, type, keep, question } = context;
      const first = await prepare(context, type);
      const own = question.value === 'multiple' ? [first, await prepare(context, type, first.marker)] : [first];
      const reply = await client.send('DELETE', type + (await safeCriteria(context, own)), { writes: true });
      keep(reply, { exists: true });
      if (reply.status === 202) throw new Undecided('the server put the change off until later');
      for (const { path } of reply.ok ? own : []) {
        const after = await client.send('GET', path);
        if (!isGone(after) && !isFhirAnswer(after)) throw new Undecided('the test resource could not be read back');
        if (isGone(after)) testRecords.forget(path);
        keep(after, { facts: { isGone: isGone(after) } });
      }
    },
  },
};
