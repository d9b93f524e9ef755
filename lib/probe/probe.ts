import type { Question } from '../feature/question.js';
import type { Element } from '../fhir/elements.js';
import type { Matcher } from '../search/matcher.js';
import type { ProbeClient } from './client.js';
import { decide } from './decide.js';
import type { Observation, Step } from './observation.js';
import type { Records } from './records/records.js';
import type { Searcher } from './records/searcher.js';
import type { Reply } from './reply.js';
import type { ProbeSettings } from './settings.js';
import { Halted, Troubled, Untried } from './undecided.js';
import type { TestRecords } from './write/test-records.js';

/** What all probes of one target share. */
export interface Tools {
  client: ProbeClient;
  searcher: Searcher;
  records: Records;
  matcher: Matcher;
  settings: ProbeSettings;
  testRecords: TestRecords;
  /** The statement says that the type has this interaction, or this value of a feature. */
  declares(feature: string, type: string, value?: string): boolean;
  /** A record of any type, for a feature of the whole server. */
  anyRecord(): Promise<Element>;
}

/** One try of one feature. */
export interface ProbeContext extends Tools {
  question: Question;
  /** The resource type, or '' for the whole server. */
  type: string;
  observation: Observation;
  /** Keeps an exchange as part of the proof. */
  keep(reply: Reply, more?: Partial<Step>): void;
}

export interface Probe {
  /** Leaves out the questions that it cannot try. */
  takes?(question: Question, settings: ProbeSettings): boolean;
  run(context: ProbeContext): Promise<void>;
}

/** Does some work, and gives what it observed. Only an interruption, or an error that is a bug, is thrown. */
export async function observe(
  shared: Omit<ProbeContext, 'observation' | 'keep'>,
  work: (context: ProbeContext) => Promise<void>,
): Promise<Observation> {
  const observation: Observation = { steps: [] };
  const keep: ProbeContext['keep'] = (reply, more) => void observation.steps.push({ ...reply.step, ...more });
  try {
    await work({ ...shared, observation, keep });
  } catch (error) {
    if (!(error instanceof Untried)) throw error;
    observation.stopped = error.message;
    if (error instanceof Troubled) observation.troubled = true;
  }
  return observation;
}

const MOST_SAMPLES = 3;

/**
 * Tries on one sample after another, until one shows the feature. One odd record decides nothing: a no takes two
 * samples, where there are two.
 */
export async function onSamples<T>(
  context: ProbeContext,
  samples: T[],
  work: (sample: T, context: ProbeContext) => Promise<void>,
): Promise<void> {
  const tries: { observation: Observation; answer: string; troubled?: boolean }[] = [];
  for (const sample of samples.slice(0, MOST_SAMPLES)) {
    const observation = await observe(context, (own) => work(sample, own));
    if (observation.stopped === new Halted().message) throw new Halted();
    tries.push({ observation, ...decide(observation, context.client.base) });
    if (tries.at(-1)?.answer === 'yes') break;
  }

  const failed = tries.filter(({ answer }) => answer === 'no');
  const troubled = tries.find((each) => each.troubled);
  const isProven = failed.length > 1 || !troubled;
  const decisive =
    tries.find(({ answer }) => answer === 'yes') ?? (isProven ? failed[0] : undefined) ?? troubled ?? tries[0];
  Object.assign(context.observation, decisive?.observation);
}
