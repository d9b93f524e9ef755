import { featureOf } from '../feature/catalogue.js';
import { makeQuestion, type Question } from '../feature/question.js';
import { majorMinor, releaseOf } from '../fhir/releases.js';
import { ABSTRACT_TYPES } from '../fhir/resource-types.js';
import { Interrupted } from '../http/exchange.js';
import type { Server } from '../http/server.js';
import { SearchValues } from '../search/values.js';
import { answerFromStatement } from '../statement/answer.js';
import type { Statement } from '../statement/model.js';
import { ProbeClient, Undecided } from './client.js';
import type { Observation } from './observation.js';
import type { Probe, ProbeContext } from './probe.js';
import { READ_PROBES } from './read/probes.js';
import { Sampler } from './records/samples.js';
import { SEARCH_PROBES } from './search/probes.js';
import type { ProbeSettings } from './settings.js';
import { probeDepth } from './settings.js';
import { WRITE_PROBES } from './write/probes.js';
import { TestRecords } from './write/test-records.js';

/** All that probing one target gave. Free of patient data, so that it can be stored. */
export interface ProbeRecord {
  observations: Record<string, Observation>;
  unexpectedLeftovers: string[];
  expectedLeftovers: string[];
  interrupted?: boolean;
}

function probeFor(question: Question, probes: Record<string, Probe>): Probe | undefined {
  const { feature, context, value, atLeast } = question;
  const { scope } = featureOf(feature);
  const isOnOneType =
    context?.type !== undefined && !ABSTRACT_TYPES.has(context.type) && /^[A-Za-z]+$/.test(context.type);
  // "Every type" and "anywhere" are more than a few requests can show.
  const isPlaced =
    scope === 'none' ||
    scope === 'rest' ||
    isOnOneType ||
    (feature === 'operation' && context !== undefined && context.type === undefined);
  if (!isPlaced || value === undefined || atLeast || context?.detail || context?.mode === 'client') return undefined;
  const probe = Object.hasOwn(probes, feature) ? probes[feature] : undefined;
  return probe?.takes?.(question) === false ? undefined : probe;
}

/** Tries each question that has a probe: all reads first, so that test data is never taken for a sample. */
export async function probeAll(
  server: Server,
  questions: Question[],
  statement: Statement | undefined,
  settings: ProbeSettings,
): Promise<ProbeRecord> {
  const release = statement?.release ?? releaseOf(server.fhirVersion);
  const client = new ProbeClient({ ...server, fhirVersion: versionToAsk(server, statement) }, settings, release);
  const values = new SearchValues(release, server.base, settings.searches.definitions);
  const samples = new Sampler(client, values, settings);
  const declares = (feature: string, type: string): boolean =>
    statement !== undefined &&
    answerFromStatement(statement, makeQuestion({ feature, context: { mode: 'server', type }, value: true })).answer ===
      'yes';
  const testRecords = new TestRecords(client, (type) => declares('delete', type), settings.allowLeftovers === true);
  const tables = [
    { ...READ_PROBES, ...SEARCH_PROBES },
    ...(probeDepth(settings.mode).includes('write') ? [WRITE_PROBES] : []),
  ];
  const plan = tables.flatMap((table) =>
    questions.flatMap((question) => {
      const probe = probeFor(question, table);
      return probe ? { question, probe } : [];
    }),
  );

  const record: ProbeRecord = {
    observations: {},
    unexpectedLeftovers: testRecords.unexpected,
    expectedLeftovers: testRecords.expected,
  };
  for (const [done, { question, probe }] of plan.entries()) {
    settings.onProgress?.(settings.target, done, plan.length);
    const observation: Observation = { steps: [] };
    const keep: ProbeContext['keep'] = (reply, more) => void observation.steps.push({ ...reply.step, ...more });
    try {
      await probe.run({
        question,
        type: question.context?.type ?? '',
        client,
        samples,
        values,
        settings,
        testRecords,
        declares,
        keep,
      });
    } catch (error) {
      if (error instanceof Interrupted) return { ...record, interrupted: true };
      // Another error's message might quote a reply.
      observation.stopped =
        error instanceof Undecided ? error.message : 'a reply had a shape that the probe cannot read';
    } finally {
      await testRecords.cleanUp();
    }
    record.observations[question.text] = observation;
  }
  return record;
}

/** Only a server that lists $versions has several. Others may refuse the media-type parameter. */
function versionToAsk(server: Server, statement: Statement | undefined): string | undefined {
  const hasSeveral =
    statement &&
    answerFromStatement(statement, makeQuestion({ feature: 'operation', value: 'versions' })).answer === 'yes';
  return hasSeveral && server.fhirVersion ? majorMinor(statement.fhirVersion) : undefined;
}
