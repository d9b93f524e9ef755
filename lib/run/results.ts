import type { Truth } from '../feature/answer.js';
import type { Scalar } from '../fhir/elements.js';
import type { RecordSummary } from '../probe/data/decide.js';
import type { Expectation, Need, SuiteInfo } from '../suite/model.js';
import type { Source } from '../witness/witness.js';
import type { Basis } from './basis.js';

export const VERDICTS = ['pass', 'fail', 'warn', 'absent', 'inconclusive', 'not-applicable', 'waived'] as const;
export type Verdict = (typeof VERDICTS)[number];

export const OUTCOMES = ['conformant', 'conformant-with-waivers', 'inconclusive', 'nonconformant', 'error'] as const;
export type Outcome = (typeof OUTCOMES)[number];

export interface WitnessAnswer {
  source: Source;
  answer: Truth;
  reason: string;
}

export interface Evidence {
  /** What `metadata` read, where that is not the statement. */
  document?: string;
  /** Where in it. */
  path?: string;
  /** The piece of the statement or reply that decided. */
  excerpt?: string;
  /** A curl line that repeats the request. */
  request?: string;
}

/** One requirement on one target. */
export interface Result extends WitnessAnswer {
  suite: string;
  id: string;
  expression: string;
  feature: string;
  context?: string;
  value?: Scalar;
  expectation: Expectation;
  verdict: Verdict;
  /** What a yes or no rests on. */
  basis?: Basis;
  /** The probe without which a run leaves it out. */
  needs?: Need;
  assumed?: boolean;
  when?: string;
  /** An edition was asked for, and the server names the canonical with none. */
  unpinned?: boolean;
  /** An edition was asked for, and the server names the canonical only in this other one. */
  declaredVersion?: string;
  /** The release that added the requirement to a built-in suite. */
  since?: string;
  /** Two witnesses disagree; `witnesses` has both. */
  conflict?: boolean;
  witnesses?: WitnessAnswer[];
  evidence?: Evidence;
  /** For `valid`: how many records counted, and their errors. */
  records?: RecordSummary;
  waiver?: { id: string; reason: string; expires: string };
  /** The last day of a waiver that would cover it, had it not expired. */
  waiverExpired?: string;
  note?: string;
  links?: string[];
  tags?: string[];
}

/** What names a requirement from run to run, and from target to target. */
export function requirementKey({ suite, id }: Pick<Result, 'suite' | 'id'>): string {
  return `${suite}\n${id}`;
}

export interface TargetResults {
  name: string;
  location?: string;
  outcome: Outcome;
  error?: string;
  /** Known only where the statement was needed. */
  software?: { name?: string; version?: string };
  fhirVersion?: string;
  /** Its `$feature-query` dialect and method, if it has the operation. */
  dialect?: string;
  /** Its certificate was not checked. */
  insecure?: boolean;
  notes?: string[];
  /** With `auto`: why it was judged by these suites. */
  chosen?: string[];
  /** Why it could not be asked to the end, such as refused credentials. This is among its `problems` too. */
  halted?: string;
  /** In a rolling baseline: it was not judged this time, and these results are those of an earlier run. */
  carriedFrom?: { startedAt?: string; version?: string };
  /** Work that could not be done although verdicts were reached, such as test data left behind. */
  problems?: string[];
  results: Result[];
}

export const CHANGE_KINDS = ['regressed', 'fixed', 'changed', 'new', 'removed'] as const;

export interface Change {
  target: string;
  suite: string;
  id: string;
  expectation: Expectation;
  /** `changed` is any other move between verdicts, such as fail to waived. */
  kind: (typeof CHANGE_KINDS)[number];
  before?: Verdict;
  after?: Verdict;
  reason?: string;
  /** It is new because a later release of this tool added it to a built-in suite. */
  byUpgrade?: boolean;
  waiverExpired?: string;
}

export interface Comparison {
  baselineStartedAt?: string;
  changes: Change[];
  unchanged: number;
  /** The targets that could not be judged, and so were not compared. */
  notCompared?: string[];
  /** Changes of software version, and targets that only one run has. */
  notes: string[];
}

export const SCRIPT_ENDINGS = ['passed', 'passed with warnings', 'failed', 'not carried out'] as const;

/** How one TestScript ended. Its tests are the results whose `suite` is its name. */
export interface ScriptSummary {
  name: string;
  ending: (typeof SCRIPT_ENDINGS)[number];
  /** Why it, or some of its steps, were not carried out. */
  causes?: string[];
}

/** The content of `results.json`. */
export interface RunResults {
  formatVersion: 1;
  tool?: { name: string; version: string };
  startedAt?: string;
  finishedAt?: string;
  incomplete?: boolean;
  /** The targets that an interrupted run did not finish. */
  unfinished?: string[];
  filters?: string[];
  /** The requirements that were left out, by the probe that they need. */
  leftOut?: Partial<Record<Need, number>>;
  suites?: SuiteInfo[];
  /** About the whole run, such as an expired waiver. */
  notes?: string[];
  comparison?: Comparison;
  /** Only from the `testscript` command. */
  scripts?: ScriptSummary[];
  targets: TargetResults[];
}
