import { once, unique } from '../base/collections.js';
import { schedule } from '../base/schedule.js';
import { featureOf } from '../feature/catalogue.js';
import { makeQuestion, type Question } from '../feature/question.js';
import type { Element } from '../fhir/elements.js';
import { majorMinor, releaseOf } from '../fhir/releases.js';
import { ABSTRACT_TYPES } from '../fhir/resource-types.js';
import { Interrupted } from '../http/exchange.js';
import type { Server } from '../http/server.js';
import { SearchParameters } from '../search/parameters.js';
import { answerFromStatement } from '../statement/answer.js';
import type { Statement } from '../statement/model.js';
import { ProbeClient } from './client.js';
import type { Census } from './data/census.js';
import { decide } from './decide.js';
import type { Observation } from './observation.js';
import { observe, type Probe, type Tools } from './probe.js';
import { Progress } from './progress.js';
import { READ_PROBES } from './read/probes.js';
import { Records, type Wanted } from './records/records.js';
import { Searcher } from './records/searcher.js';
import { SEARCH_PROBES } from './search/probes.js';
import { type ProbeSettings, probeDepth } from './settings.js';
import { Halted } from './undecided.js';
import { WRITE_PROBES } from './write/probes.js';
import { TestRecords } from './write/test-records.js';

/** All that probing one target gave. Free of patient data, so that it can be stored. */
export interface ProbeRecord {
  /** Absent in what release 0.1.0 stored. There, a try that went wrong left the answer to the next witness. */
  rules?: 2;
  observations: Record<string, Observation>;
  unexpectedLeftovers: string[];
  expectedLeftovers: string[];
  notes?: string[];
  /** Why the target could not be probed in full. */
  halted?: string;
  /** That is only because no read or search was allowed. */
  wasShutOut?: boolean;
  interrupted?: boolean;
}

interface Task {
  question: Question;
  probe: Probe;
}

/** Enough to keep the few requests that may be under way at once from running dry. */
const PROBES_AT_ONCE = 8;

function isPlaced({ feature, context }: Question): boolean {
  const { scope } = featureOf(feature);
  if (scope === 'none' || scope === 'rest') return true;
  if (context?.type === undefined) return feature === 'operation';
  // "Every type" is more than a few requests can show.
  return !ABSTRACT_TYPES.has(context.type) && /^[A-Za-z]+$/.test(context.type);
}

function tasksFor(questions: Question[], probes: Record<string, Probe>, settings: ProbeSettings): Task[] {
  return questions.flatMap((question) => {
    const { feature, context, value, atLeast } = question;
    const isPlain = value !== undefined && !atLeast && !context?.detail && context?.mode !== 'client';
    const probe = isPlain && isPlaced(question) && Object.hasOwn(probes, feature) ? probes[feature] : undefined;
    return probe && probe.takes?.(question, settings) !== false ? { question, probe } : [];
  });
}

function typesOf(tasks: Task[]): string[] {
  return unique(tasks.flatMap(({ question }) => question.context?.type ?? [])).sort();
}

function wantedBy(reads: Task[], counted: string[]): Wanted {
  const searched = [...typesOf(reads.filter(({ question }) => question.feature in SEARCH_PROBES)), ...counted];
  const types = unique([...typesOf(reads), ...counted]).sort();
  const isLinkedTo = (type: string): boolean =>
    reads.some(({ question }) => String(question.value).includes(`${type}:`));
  return { types, fewOf: types.filter((type) => !searched.includes(type) && !isLinkedTo(type)) };
}

function toolsFor(server: Server, statement: Statement | undefined, settings: ProbeSettings, wanted: Wanted): Tools {
  const release = statement?.release ?? releaseOf(server.fhirVersion);
  const client = new ProbeClient({ ...server, fhirVersion: versionToAsk(server, statement) }, settings, release);
  const searcher = new Searcher(client);
  const listed = [...(statement?.server.types.keys() ?? [])];
  const given = [...(settings.patients.length ? ['Patient'] : []), ...Object.keys(settings.samples ?? {})];
  const likely = ['Patient', 'ValueSet', 'CodeSystem'].filter((type) => listed.includes(type));
  const spare = unique([...likely, ...listed, 'Patient']).slice(0, 5);
  const fewOf = [...wanted.fewOf, ...(wanted.types.length ? [] : spare)];
  const parameters = new SearchParameters(release, settings.searches.definitions);
  const records = new Records(client, searcher, parameters, settings, { ...wanted, fewOf });

  const declares: Tools['declares'] = (feature, type, value) => {
    const question = makeQuestion({ feature, context: { mode: 'server', type }, value: value ?? true });
    return statement !== undefined && answerFromStatement(statement, question).answer === 'yes';
  };
  const anyRecord = once(async (): Promise<Element> => {
    const types = unique([...given, ...wanted.types, ...spare]);
    for (const type of types) {
      const [record] = (await records.of(type)).records;
      if (record) return record;
    }
    return (await records.some(types[0] as string)).records[0] as Element;
  });
  const testRecords = new TestRecords(client, searcher, declares, settings.allowLeftovers === true);
  return { client, searcher, records, matcher: records.matcher, settings, testRecords, declares, anyRecord };
}

async function perform({ question, probe }: Task, tools: Tools): Promise<Observation> {
  try {
    return await observe({ ...tools, question, type: question.context?.type ?? '' }, probe.run);
  } catch (error) {
    if (error instanceof Interrupted) throw error;
    // The error's own message might quote a reply.
    return { steps: [], stopped: 'a reply had a shape that the probe cannot read', troubled: true };
  }
}

/** Gathers records, and tries each question that has a probe. Writes come last, so that test data is never gathered. */
export async function probeAll(
  server: Server,
  questions: Question[],
  statement: Statement | undefined,
  settings: ProbeSettings,
  census?: Census,
): Promise<ProbeRecord> {
  const reads = tasksFor(questions, { ...READ_PROBES, ...SEARCH_PROBES }, settings);
  const writes = probeDepth(settings.mode).includes('write') ? tasksFor(questions, WRITE_PROBES, settings) : [];
  const wanted = wantedBy(reads, census?.types ?? []);
  const readReply = census?.types.length ? (await import('./data/writing.js')).readStrictly : undefined;
  const tools = toolsFor(server, statement, { ...settings, readReply }, wanted);
  const { client, records, testRecords } = tools;
  const progress = new Progress(settings, reads.length + writes.length);
  const observed = new Map<string, Observation>();
  const successesBefore = new Map<string, number>();
  const run = async (task: Task): Promise<void> => {
    observed.set(task.question.text, await perform(task, tools));
    successesBefore.set(task.question.text, client.successes);
    progress.advance();
  };

  let interrupted: true | undefined;
  try {
    // A probe that needs a type which could not be gathered meets the same error, and tells it.
    await Promise.allSettled(wanted.types.map((type) => records.of(type)));
    if (census?.types.length) await (await import('./data/from-server.js')).takeFromServer(census, tools);
    progress.begin();
    await schedule(reads, () => '', { total: PROBES_AT_ONCE, perKey: PROBES_AT_ONCE }, run);
    for (const task of writes) await run(task).finally(() => testRecords.cleanUp());
    // What did not pass after the last request that worked says nothing, if the server had gone by then.
    for (const [text, observation] of (await client.hasVanished()) ? observed : [])
      if (successesBefore.get(text) === client.successes && decide(observation, client.base).answer !== 'yes')
        observed.set(text, { steps: [], stopped: new Halted().message, troubled: true });
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    interrupted = true;
  }

  return {
    rules: 2,
    observations: Object.fromEntries([...observed].sort(([left], [right]) => (left < right ? -1 : 1))),
    unexpectedLeftovers: testRecords.unexpected,
    expectedLeftovers: testRecords.expected,
    notes: [...records.notes].sort(),
    wasShutOut: client.wasShutOut || undefined,
    halted: client.halted(),
    interrupted,
  };
}

/** Only a server that lists $versions has several. Others may refuse the media-type parameter. */
function versionToAsk(server: Server, statement: Statement | undefined): string | undefined {
  const hasSeveral =
    statement &&
    answerFromStatement(statement, makeQuestion({ feature: 'operation', value: 'versions' })).answer === 'yes';
  return hasSeveral && server.fhirVersion ? majorMinor(statement.fhirVersion) : undefined;
}
