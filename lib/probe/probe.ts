import type { Question } from '../feature/question.js';
import type { SearchValues } from '../search/values.js';
import type { ProbeClient, Reply } from './client.js';
import type { Step } from './observation.js';
import type { Sampler } from './records/samples.js';
import type { ProbeSettings } from './settings.js';
import type { TestRecords } from './write/test-records.js';

/** One try of one feature. */
export interface ProbeContext {
  question: Question;
  /** The resource type, or '' for the whole server. */
  type: string;
  client: ProbeClient;
  samples: Sampler;
  values: SearchValues;
  settings: ProbeSettings;
  testRecords: TestRecords;
  /** The statement says that the type has this interaction. */
  declares(interaction: string, type: string): boolean;
  /** Keeps an exchange as part of the proof. */
  keep(reply: Reply, more?: Partial<Step>): void;
}

export interface Probe {
  /** Leaves out the questions that it cannot try. */
  takes?(question: Question): boolean;
  run(context: ProbeContext): Promise<void>;
}
