import { asArray } from './base/collections.js';
import { AssayError } from './base/errors.js';
import type { Target } from './http/target.js';
import { suitesFor } from './job/choose-suites.js';
import { isPath } from './job/inputs.js';
import type { JobListener } from './job/listener.js';
import { judgesRecords } from './job/records.js';
import { type JobOptions, runJob } from './job/run-job.js';
import type { Validator, ValidatorOptions } from './job/validator.js';
import { registerTests } from './report/mocha/register.js';
import type { AskingOptions, FleetOptions } from './run/options.js';
import { type QueryAnswer, query } from './run/query.js';
import type { RunResults } from './run/results.js';
import { toTargets } from './run/run.js';
import { type LoadOptions, loadSuite } from './suite/load.js';
import type { Suite } from './suite/model.js';
import type { Selection } from './suite/select.js';
import { withData } from './targets/with-data.js';

export type { Verification } from './evidence/verify.js';
export type { Auth } from './http/target.js';
export { exitCodeOf } from './job/exit-code.js';
export { verifyEvidence } from './job/verify-job.js';
export type { ValidationIssue, ValidationItem } from './profile/item.js';
export type { Attestation } from './run/attestations.js';
export type { Outcome, Result, TargetResults, Verdict } from './run/results.js';
export type { Waiver } from './run/waivers.js';
export type { LoadOptions, QueryAnswer, RunResults, Suite, Target, Validator, ValidatorOptions };
export { AssayError, loadSuite };

/** A base URL, a statement file or a folder of them, `name=<either>`, or a target with its credentials. */
export type Server = string | Target;

export interface AskOptions
  extends Pick<AskingOptions, 'timeout' | 'maxBytes' | 'retries' | 'proxy' | 'signal' | 'crossCheck' | 'fhirVersion'> {
  server: Server;
}

/** The options of a run, but for the servers. */
export interface RunSettings
  extends Omit<AskOptions, 'server'>,
    Pick<AskingOptions, 'probe' | 'scripts'>,
    FleetOptions,
    LoadOptions,
    Selection,
    JobOptions {
  /** The server's records, as files or folders. */
  data?: string | string[];
  /** Name the records that have a fault. */
  keepIds?: boolean;
  /** A targets file: its path, or its content. */
  targets?: string | object;
  /** Where the `{ env: NAME }` secrets of `targets` are looked up. Default `process.env`. */
  env?: Record<string, string | undefined>;
  /** Hears what the command would remark on, such as a row that was skipped. */
  onNotice?(message: string): void;
}

export interface SuiteRunOptions extends RunSettings {
  server: Server | Server[];
}

export interface TargetsRunOptions extends RunSettings {
  server?: Server | Server[];
  targets: string | object;
}

type Suites = string | Suite | (string | Suite)[];

/** Judges servers by suites, and with `out` writes the reports. A server that cannot be judged has the outcome `error`. */
export async function runSuite(suites: Suites, options: SuiteRunOptions | TargetsRunOptions): Promise<RunResults> {
  const { baseline, waivers, attestations, out, sign, onNotice } = options;
  const listener: JobListener = { tell: onNotice };
  const targets = withData(required([...asArray(options.server), ...(await listedTargets(options))]), options.data);
  const loading = { ...options, judgesRecords: judgesRecords(targets, options.probe?.mode) };
  const { suites: loaded, choices } = await suitesFor(asArray(suites), targets, loading);
  const job = {
    suites: loaded,
    options: { ...options, choices },
    targets,
    records: options,
    failOn: options.failOn && asArray(options.failOn),
    reports: options.reports && asArray(options.reports),
  };
  return runJob({ ...job, baseline, waivers, attestations, out, sign, settings: options }, listener);
}

/** Asks one server about features. The answers come in the order asked. */
export async function queryFeatures(expressions: string | string[], options: AskOptions): Promise<QueryAnswer[]> {
  const [target, ...others] = required(asArray(options.server));
  if (others.length) throw new AssayError('queryFeatures takes one server. To compare several, use runSuite.');
  return (await query(asArray(expressions), target as Target, { ...options, probe: undefined })).answers;
}

/** A validator for FHIR R4, and the profiles of some packages. */
export async function createValidator(options: ValidatorOptions = {}): Promise<Validator> {
  return (await import('./job/validator.js')).openValidator(options);
}

/** In a Mocha test file, with top-level `await`: one test for each requirement on each server. */
export function registerSuite(suites: Suites, options: SuiteRunOptions | TargetsRunOptions): Promise<RunResults> {
  return registerTests(() => runSuite(suites, options));
}

async function listedTargets({ targets, env = process.env, onNotice }: RunSettings): Promise<Target[]> {
  if (targets === undefined) return [];
  // The shape that `server` takes will do here too.
  if (Array.isArray(targets) && targets.every((each) => each?.location !== undefined)) return targets;
  const { loadTargets, parseTargets } = await import('./targets/load.js');
  if (isPath(targets)) return loadTargets(targets, env, onNotice);
  return parseTargets(typeof targets === 'string' ? targets : JSON.stringify(targets), env, onNotice);
}

function required(servers: Server[]): Target[] {
  const targets = toTargets(servers);
  if (targets.length === 0)
    throw new AssayError('There is no server to ask. Give { server: <base URL or statement file> }, or { targets }.');
  return targets;
}
