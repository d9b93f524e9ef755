import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { AssayError } from '../base/errors.js';
import { listOf, plural } from '../base/text.js';
import { isUrl, type Target } from '../http/target.js';
import { DEFAULT_REPORTS } from '../report/formats.js';
import { holdsWholeRun, type Output, RESULTS } from '../report/output.js';
import type { Attestation } from '../run/attestations.js';
import { rollForward } from '../run/baseline.js';
import { type Channel, openChannel } from '../run/channel.js';
import { FAIL_ON, type FailOn } from '../run/comparison.js';
import { couldNotBeDone } from '../run/completeness.js';
import { applyKnownGaps, type KnownGaps } from '../run/known-gaps.js';
import { judgedIn } from '../run/needs.js';
import type { RunResults } from '../run/results.js';
import { type RunOptions, run } from '../run/run.js';
import type { Waiver } from '../run/waivers.js';
import { type Suite, sizeOf } from '../suite/model.js';
import { isPath, readAttestations, readBaseline, readWaivers } from './inputs.js';
import type { JobListener } from './listener.js';
import { optionsToRecord, type RecordedSettings } from './recorded-options.js';
import { type RecordOptions, recordSettings } from './records.js';
import { type Judged, withReports } from './write-reports.js';

export interface JobOptions {
  /** Earlier results to compare with: a path, or their content. */
  baseline?: string | RunResults;
  /** A path, or the file's content. */
  waivers?: string | Waiver[] | { waivers: Waiver[] };
  /** A path, or the file's content. */
  attestations?: string | Attestation[];
  /** What counts as failing besides `fail`. */
  failOn?: FailOn[];
  /** The folder to write to. Without it, nothing is written. */
  out?: string;
  /** Default `allure` and `matrix`. `results.json` is always written. */
  reports?: string[];
  /** A private key, as a path or PEM. It adds signed evidence to the reports. */
  sign?: string;
}

export interface Job extends JobOptions {
  suites: Suite[];
  targets: Target[];
  options: RunOptions;
  records?: RecordOptions;
  /** What shaped the suites and the targets, for the evidence. */
  settings?: RecordedSettings;
}

/** One whole job: the run, its waivers and baseline, and with `out` its reports and evidence. */
export async function runJob(given: Job, listener: JobListener = {}): Promise<RunResults> {
  const { out, reports = DEFAULT_REPORTS, targets, options } = given;
  if (out !== undefined) refuseLosses(given, out);
  const known = await readKnownGaps(given);
  const records = await recordSettings(given.suites, targets, options.probe, given.records ?? {});
  const attested = given.attestations === undefined ? undefined : await readAttestations(given.attestations);
  const job = { ...given, options: { ...options, records, attested } };
  if (out === undefined) return judge(job, known, listener);

  const wantsEvidence = job.sign !== undefined || reports.includes('evidence');
  const key =
    job.sign === undefined ? undefined : (await import('../evidence/signature.js')).readKey(job.sign, 'private');
  const judgeOnRecord = async (output: Output): Promise<Judged> => {
    const { EVIDENCE_FOLDER, Recorder } = await import('../evidence/record.js');
    const recorder = new Recorder(output, job.targets);
    const results = await judge(job, known, listener, (target) =>
      recorder.record(target, openChannel(target, job.options)),
    );
    await recorder.finish(results, job.suites, { ...known, attested }, optionsToRecord(job), key);
    return { results, alsoWritten: [EVIDENCE_FOLDER] };
  };
  return withReports(out, reports, listener, async (output) => {
    const judged = wantsEvidence ? await judgeOnRecord(output) : { results: await judge(job, known, listener) };
    const isRolling = known.baseline && isSameFile(job.baseline, join(out, RESULTS));
    return isRolling ? asNextBaseline(judged, known.baseline as RunResults, listener) : judged;
  });
}

function isSameFile(input: unknown, path: string): boolean {
  return isPath(input) && existsSync(input) && existsSync(path) && realpathSync(input) === realpathSync(path);
}

function refuseLosses({ targets, baseline }: Job, out: string): void {
  // A slip in a path must not cost an earlier run. With none to lose, the other targets are still worth judging.
  const missing = targets
    .map(({ location }) => location)
    .filter((location) => !isUrl(location) && !existsSync(location));
  if (missing.length === targets.length || (missing.length > 0 && holdsWholeRun(out)))
    throw new AssayError(`Cannot read ${listOf(missing)}: there is no such file. Check the path. Nothing was written.`);
  if (isSameFile(baseline, join(out, 'evidence', RESULTS)))
    throw new AssayError(
      `The baseline ${baseline} is part of evidence that this run would replace. Copy it out of ${out} first.`,
    );
}

/** Checked before the run, so that a bad file costs no requests. */
async function readKnownGaps({ baseline, waivers, failOn, targets }: Job): Promise<KnownGaps> {
  const unknown = failOn?.find((verdict) => !FAIL_ON.includes(verdict));
  if (unknown) throw new AssayError(`"${unknown}" is not a verdict to fail on. Choose from ${FAIL_ON.join(', ')}.`);
  const names = targets.map(({ name }) => name);
  return {
    failOn,
    waivers: waivers === undefined ? undefined : await readWaivers(waivers),
    baseline: baseline === undefined ? undefined : await readBaseline(baseline, names),
  };
}

async function judge(
  { suites, targets, options }: Job,
  known: KnownGaps,
  { progress }: JobListener,
  open?: (target: Target) => Channel,
): Promise<RunResults> {
  const size = sizeOf(judgedIn(suites, targets, options.probe).suites);
  progress?.(`Judging ${plural(targets.length, 'target')} by ${plural(size, 'requirement')}`, true);
  let done = 0;
  const onTargetDone: RunOptions['onTargetDone'] = (target) => {
    progress?.(`[${++done}/${targets.length}] ${target.name}: ${target.outcome}`, targets.length > 1);
    options.onTargetDone?.(target);
  };
  return applyKnownGaps(await run(suites, targets, { ...options, onTargetDone }, open), known);
}

function asNextBaseline(judged: Judged, baseline: RunResults, { tell }: JobListener): Judged {
  const { results } = judged;
  if (!couldNotBeDone(results) && String(results.filters) === String(baseline.filters))
    return { ...judged, stored: rollForward(baseline, results) };
  const cause = couldNotBeDone(results) ? 'is incomplete' : 'is filtered otherwise than its baseline';
  tell?.(`This run ${cause}, so the baseline is left as it was.`);
  return { ...judged, sparesResults: true };
}
