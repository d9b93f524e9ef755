import { unique } from '../base/collections.js';
import type { Finding } from '../feature/answer.js';
import type { Cause } from './faults.js';

/** A TestReport's action results. `error` is a step that could not be carried out, which is neither a pass nor a fail. */
export type StepResult = 'pass' | 'warning' | 'fail' | 'error' | 'skip';

export interface StepRecord {
  kind: 'operation' | 'assert';
  result: StepResult;
  message: string;
  /** Of an `error`. */
  cause?: Cause;
}

/** What became of a script. It holds no patient data unless bodies were to be kept. */
export interface ScriptRecord {
  /** Why it did not start. */
  skipped?: string;
  skipCause?: Cause;
  /** The server was asked for its FHIR version. */
  askedRelease?: boolean;
  /** About how it was run. */
  notes?: string[];
  /** What the server was asked before it started: the expressions of each required statement. */
  required?: string[][];
  setup: StepRecord[];
  tests: { id: string; name: string; steps: StepRecord[] }[];
  teardown: StepRecord[];
  interrupted?: boolean;
}

/** Yes only where every step was carried out and none failed. */
export function findingOf(steps: StepRecord[]): Finding {
  const first = (result: StepResult): StepRecord | undefined => steps.find((step) => step.result === result);
  const [failed, undone] = [first('fail'), first('error') ?? first('skip')];
  if (failed) return { answer: 'no', reason: failed.message };
  if (undone || steps.length === 0)
    return { answer: 'unknown', reason: undone?.message ?? 'There is no step to carry out.' };
  const warnings = steps.filter(({ result }) => result === 'warning').map(({ message }) => ` Warning: ${message}`);
  return {
    answer: 'yes',
    reason: `${steps.length === 1 ? 'Its one step' : `All ${steps.length} steps`} passed.${warnings.join('')}`,
  };
}

/** Those of teardown do not count. */
export function stepsOf({ setup, tests }: ScriptRecord): StepRecord[] {
  return [...setup, ...tests.flatMap(({ steps }) => steps)];
}

export function scriptFinding(record: ScriptRecord): Finding {
  return record.skipped === undefined ? findingOf(stepsOf(record)) : { answer: 'unknown', reason: record.skipped };
}

/** Why the script, or some of its steps, were not carried out. What only follows from another cause is left out. */
export function causesOf(record: ScriptRecord): Cause[] {
  const causes = unique([record.skipCause, ...stepsOf(record).map(({ cause }) => cause)]).filter(
    (each) => each !== undefined,
  );
  return causes.length > 1 ? causes.filter((cause) => cause !== 'earlier') : causes;
}
