import { randomUUID } from 'node:crypto';
import { bundled, child, type Element, elements, text } from '../../fhir/elements.js';
import type { Probe } from '../probe.js';
import { isFhirAnswer, isGone, pathOf, versionOf } from '../reply.js';
import { Troubled, Untried } from '../undecided.js';
import {
  expectChanged,
  expectStored,
  patch,
  prepare,
  revised,
  safeCriteria,
  searchByMarker,
  twoVersions,
  update,
} from './steps.js';
import { showsChange, WRITABLE_TYPES } from './templates.js';
import { hasMarker, ifMatch, untraced } from './test-records.js';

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
        throw new Troubled(`the ${kind} was taken, but made no test ${type}`);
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
      ...bundled(reply.resource ?? {}),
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
      if (reply.ok && !made) throw new Troubled('the reply did not lead to the resource that was sent');
      await expectStored(context, reply, made?.path ?? '', (resource) => hasMarker(resource, draft), false);
    },
  },

  update: {
    async run(context) {
      const made = await prepare(context, context.type);
      await expectChanged(context, await update(context, made), made);
    },
  },

  patch: {
    async run(context) {
      const made = await prepare(context, context.type);
      await expectChanged(context, await patch(context, made), made);
    },
  },

  delete: {
    async run(context) {
      const { path } = await prepare(context, context.type);
      const { deleted, after } = await context.testRecords.remove(path);
      context.keep(deleted, { exists: isFhirAnswer(after) });
      if (deleted.status === 202 && !isGone(after)) throw new Troubled('the server put the change off until later');
      if (!deleted.ok) return;
      if (!context.testRecords.isTelling(after, path))
        throw new Untried('the server took the delete, and has no read that could show it');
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
      if (!isGone(await client.send('GET', path))) throw new Untried('a new id could not be shown to be free');
      testRecords.record(path);
      const { reply, made } = await testRecords.write('PUT', path, { marker, content: { ...content, id } });
      if (
        reply.status === 200 &&
        made?.path === path &&
        isGone(await testRecords.readUntil(path, isFhirAnswer, { cleansUp: true }))
      )
        testRecords.lose(untraced({ content, marker }));
      if (reply.status >= 400 && reply.status < 500) testRecords.forget(path);
      await expectStored(context, reply, path, (resource) => hasMarker(resource, { content, marker }));
    },
  },

  versioning: {
    takes: ({ value }) => value !== 'no-version',
    async run(context) {
      const { made, first, after } = await twoVersions(context);
      const second = versionOf(after.resource);
      context.keep(after, { facts: { isNewVersion: second !== undefined && second !== first } });
      if (context.question.value !== 'versioned-update' || first === undefined) return;
      const { reply } = await context.testRecords.write('PUT', made.path, revised(made, 'stale', false), {
        headers: ifMatch(first),
      });
      context.keep(reply, {
        facts: reply.ok || reply.status === 409 || reply.status === 412 ? { refusesStale: !reply.ok } : undefined,
      });
    },
  },

  readHistory: {
    async run(context) {
      const { made, first } = await twoVersions(context);
      if (first === undefined) throw new Untried('the test resource has no version id');
      const old = await context.client.send('GET', `${made.path}/_history/${encodeURIComponent(first)}`, {
        isFleeting: true,
      });
      context.keep(old, {
        exists: true,
        facts: isFhirAnswer(old) ? { isVersion: !showsChange(old.resource, made.marker) } : undefined,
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
      const { worked, matches } = await searchByMarker(context, first.marker);
      const isDoubled = matches.some((resource) => pathOf(resource) !== first.path);
      if (isDoubled && reply.status !== 201) testRecords.lose(untraced(first));
      keep(reply, { facts: worked ? { noDuplicate: !isDoubled } : undefined });
    },
  },

  conditionalUpdate: {
    async run(context) {
      const made = await prepare(context, context.type);
      const url = context.type + (await safeCriteria(context, [made]));
      await expectChanged(context, await update(context, made, url), made);
    },
  },

  conditionalPatch: {
    async run(context) {
      const made = await prepare(context, context.type);
      const url = context.type + (await safeCriteria(context, [made]));
      await expectChanged(context, await patch(context, made, url), made);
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
      if (reply.status === 202) throw new Troubled('the server put the change off until later');
      for (const { path } of reply.ok ? own : []) {
        const after = await testRecords.readUntil(path, isGone);
        if (!testRecords.isTelling(after, path)) throw new Untried('the test resource could not be read back');
        if (isGone(after)) testRecords.forget(path);
        keep(after, { facts: { isGone: isGone(after) } });
      }
    },
  },
};
