import type { Question } from '../../feature/question.js';
import type { ProbeClient, Reply } from './client.js';
import type { Step } from './observation.js';
import type { Sampler } from './samples.js';
import type { SearchValues } from './search-values.js';
import type { ProbeSettings } from './settings.js';

/** One try of one feature. */
export interface Trial {
  question: Question;
  /** The resource type, or '' for the whole server. */
  type: string;
  client: ProbeClient;
  samples: Sampler;
  values: SearchValues;
  settings: ProbeSettings;
  /** Keeps an exchange as part of the proof. */
  keep(reply: Reply, more?: Partial<Step>): void;
}

export interface Probe<T extends Trial = Trial> {
  /** Leaves out the questions that it cannot try. */
  takes?(question: Question): boolean;
  run(trial: T): Promise<void>;
}

/** The reply holds a FHIR resource that is not a complaint. A login page with status 200 proves nothing either way. */
export function isFhirAnswer({ ok, resource }: Reply): boolean {
  return ok && typeof resource?.resourceType === 'string' && resource.resourceType !== 'OperationOutcome';
}
