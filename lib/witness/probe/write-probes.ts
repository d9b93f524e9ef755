import { randomUUID } from 'node:crypto';
import { child, type Element, elements, text } from '../../fhir/elements.js';
import { isFhirAnswer, matchesIn, pathOf, queryOf, type Reply, type Sending, Undecided } from './client.js';
import { isGone, type Made, untraced } from './ledger.js';
import { MARKER_SYSTEM, WRITABLE_TYPES } from './test-data.js';
import type { Probe, Trial } from './trial.js';

/** A test resource for another probe to work on. */
async function prepare({ ledger }: Trial, type: string, marker?: string): Promise<Made> {
  const { reply, made } = await ledger.write('POST', type, ledger.draft(type, marker));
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
  { client, keep }: Trial,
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
async function safeCriteria({ client, type }: Trial, own: Made[]): Promise<string> {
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

async function patch({ client }: Trial, url: string, { marker }: Made): Promise<Reply> {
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
async function twoVersions(trial: Trial): Promise<{ made: Made; first?: string; after: Reply }> {
  const { client, ledger, type } = trial;
  const made = await prepare(trial, type);
  const first = text(child((await client.send('GET', made.path)).resource, 'meta', 'versionId'));
  const { reply } = await ledger.write('PUT', made.path, revised(made), {
    headers: first ? { 'if-match': `W/"${first}"` } : {},
  });
  const after = await client.send('GET', made.path);
  if (!reply.ok || !holds(after, `${made.marker}-changed`))
    throw new Undecided('the test resource could not be updated');
  return { made, first, after };
}

function bundle(kind: 'batch' | 'transaction'): Probe {
  return {
    async run(trial) {
      const { ledger, keep } = trial;
      const type =
        ['Patient', ...WRITABLE_TYPES].find((each) => ledger.mayWrite(each) && trial.declares('create', each)) ??
        'Patient';
      const draft = ledger.draft(type);
      const entry = [
        { fullUrl: `urn:uuid:${randomUUID()}`, resource: draft.content, request: { method: 'POST', url: type } },
      ];
      const { reply, made } = await ledger.write('POST', '', draft, {
        body: { resourceType: 'Bundle', type: kind, entry },
      });
      if (!isFhirAnswer(reply)) {
        // The refusal is about the Bundle only if its entry works on its own.
        await prepare(trial, type);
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
  async run(trial) {
    const { client, ledger, keep } = trial;
    const [patient, plan] = [await prepare(trial, 'Patient'), await prepare(trial, 'PlanDefinition')];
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
        ledger.record(path);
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
    async run(trial) {
      const draft = trial.ledger.draft(trial.type);
      const { reply, made } = await trial.ledger.write('POST', trial.type, draft);
      if (reply.ok && !made) throw new Undecided('the reply did not lead to the resource that was sent');
      await expectStored(trial, reply, made?.path ?? '', draft.marker, false);
    },
  },

  update: {
    async run(trial) {
      const made = await prepare(trial, trial.type);
      await expectStored(
        trial,
        (await trial.ledger.write('PUT', made.path, revised(made))).reply,
        made.path,
        `${made.marker}-changed`,
      );
    },
  },

  patch: {
    async run(trial) {
      const made = await prepare(trial, trial.type);
      await expectStored(trial, await patch(trial, made.path, made), made.path, `${made.marker}-changed`);
    },
  },

  delete: {
    async run(trial) {
      const { deleted, after } = await trial.ledger.remove((await prepare(trial, trial.type)).path);
      trial.keep(deleted, { exists: isFhirAnswer(after) });
      if (deleted.status === 202 && !isGone(after)) throw new Undecided('the server put the change off until later');
      if (deleted.ok && (isGone(after) || isFhirAnswer(after))) trial.keep(after, { facts: { isGone: isGone(after) } });
    },
  },

  updateCreate: {
    async run(trial) {
      const { ledger, client, type } = trial;
      // Shows that the type is writable at all, so that a refusal can only be about the id.
      await prepare(trial, type);
      const { content, marker } = ledger.draft(type);
      const id = randomUUID();
      const path = `${type}/${id}`;
      if (!isGone(await client.send('GET', path))) throw new Undecided('a new id could not be shown to be free');
      ledger.record(path);
      const { reply, made } = await ledger.write('PUT', path, { marker, content: { ...content, id } });
      if (reply.status === 200 && made?.path === path && isGone(await client.send('GET', path, { cleansUp: true })))
        ledger.lose(untraced({ content, marker }));
      if (reply.status >= 400 && reply.status < 500) ledger.forget(path);
      await expectStored(trial, reply, path, marker);
    },
  },

  versioning: {
    takes: ({ value }) => value !== 'no-version',
    async run(trial) {
      const { made, first, after } = await twoVersions(trial);
      const second = text(child(after.resource, 'meta', 'versionId'));
      trial.keep(after, { facts: { isNewVersion: second !== undefined && second !== first } });
      if (trial.question.value !== 'versioned-update' || first === undefined) return;
      const { reply } = await trial.ledger.write('PUT', made.path, revised(made, 'stale'), {
        headers: { 'if-match': `W/"${first}"` },
      });
      trial.keep(reply, {
        facts: reply.ok || reply.status === 409 || reply.status === 412 ? { refusesStale: !reply.ok } : undefined,
      });
    },
  },

  readHistory: {
    async run(trial) {
      const { made, first } = await twoVersions(trial);
      if (first === undefined) throw new Undecided('the test resource has no version id');
      const old = await trial.client.send('GET', `${made.path}/_history/${encodeURIComponent(first)}`);
      trial.keep(old, {
        exists: true,
        facts: isFhirAnswer(old) ? { isVersion: !holds(old, `${made.marker}-changed`) } : undefined,
      });
    },
  },

  conditionalCreate: {
    async run(trial) {
      const { ledger, type, keep } = trial;
      const first = await prepare(trial, type);
      const criteria = await safeCriteria(trial, [first]);
      const headers = { 'if-none-exist': criteria.slice(1) };
      const { reply, made } = await ledger.write('POST', type, ledger.draft(type, first.marker), { headers });
      if (!reply.ok) return keep(reply);
      if (made) return keep(reply, { facts: { noDuplicate: made.path === first.path } });
      // The reply names no resource, so only a search can tell whether there are two.
      const { hit, finished } = await trial.client.search(
        type + criteria,
        (resource) => pathOf(resource) !== first.path,
      );
      if (hit && reply.status !== 201) ledger.lose(untraced(first));
      keep(reply, { facts: hit || finished ? { noDuplicate: !hit } : undefined });
    },
  },

  conditionalUpdate: {
    async run(trial) {
      const made = await prepare(trial, trial.type);
      const { content, marker } = revised(made);
      const { reply } = await trial.ledger.write('PUT', trial.type + (await safeCriteria(trial, [made])), {
        marker,
        content: { ...content, id: undefined },
      });
      await expectStored(trial, reply, made.path, `${marker}-changed`);
    },
  },

  conditionalPatch: {
    async run(trial) {
      const made = await prepare(trial, trial.type);
      await expectStored(
        trial,
        await patch(trial, trial.type + (await safeCriteria(trial, [made])), made),
        made.path,
        `${made.marker}-changed`,
      );
    },
  },

  conditionalDelete: {
    takes: ({ value }) => value !== 'not-supported',
    async run(trial) {
      const { client, ledger, type, keep, question } = trial;
      const first = await prepare(trial, type);
      const own = question.value === 'multiple' ? [first, await prepare(trial, type, first.marker)] : [first];
      const reply = await client.send('DELETE', type + (await safeCriteria(trial, own)), { writes: true });
      keep(reply, { exists: true });
      if (reply.status === 202) throw new Undecided('the server put the change off until later');
      for (const { path } of reply.ok ? own : []) {
        const after = await client.send('GET', path);
        if (!isGone(after) && !isFhirAnswer(after)) throw new Undecided('the test resource could not be read back');
        if (isGone(after)) ledger.forget(path);
        keep(after, { facts: { isGone: isGone(after) } });
      }
    },
  },
};
