import { asArray } from './base/collections.js';
import { AssayError } from './base/errors.js';
import type { Target } from './http/target.js';
import { registerTests } from './report/mocha/register.js';
import { type QueryAnswer, query } from './run/query.js';
import type { RunResults } from './run/results.js';
import { type RunOptions, run, toTargets } from './run/run.js';
import { type LoadOptions, loadSuite } from './suite/load.js';
import type { Suite } from './suite/model.js';

export type { Auth } from './http/target.js';
export type { Outcome, Result, TargetResults, Verdict } from './run/results.js';
export type { LoadOptions, QueryAnswer, RunResults, Suite, Target };
export { AssayError, loadSuite };

/** A base URL, a statement file, `name=<either>`, or a target with its credentials. */
export type Server = string | Target;

export interface AskOptions
  extends Pick<RunOptions, 'timeout' | 'maxBytes' | 'retries' | 'proxy' | 'signal' | 'crossCheck' | 'fhirVersion'> {
  server: Server;
}

export interface SuiteRunOptions
  extends Omit<AskOptions, 'server'>,
    Pick<RunOptions, 'concurrency' | 'perOrigin' | 'probe'> {
  server: Server | Server[];
}

/** Judges servers by suites, and writes nothing. A server that cannot be judged has the outcome `error`. */
export async function runSuite(
  suites: string | Suite | (string | Suite)[],
  options: SuiteRunOptions,
): Promise<RunResults> {
  const loaded = await Promise.all(
    asArray(suites).map((suite) => (typeof suite === 'string' ? loadSuite(suite) : suite)),
  );
  return run(loaded, required(options.server), options);
}

/** Asks one server about features. The answers come in the order asked. */
export async function queryFeatures(expressions: string | string[], options: AskOptions): Promise<QueryAnswer[]> {
  return (await query(asArray(expressions), required(options.server)[0] as Target, { ...options, probe: undefined }))
    .answers;
}

/** In a Mocha test file, with top-level `await`: one test for each requirement on each server. */
export async function registerSuite(
  suites: string | Suite | (string | Suite)[],
  options: SuiteRunOptions,
): Promise<RunResults> {
  return registerTests(() => runSuite(suites, options));
}

function required(servers: Server | Server[] | undefined): Target[] {
  const targets = toTargets(servers ?? []);
  if (targets.length === 0)
    throw new AssayError('There is no server to ask. Give { server: <base URL or statement file> }.');
  return targets;
}
