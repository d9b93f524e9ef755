import { unique } from '../base/collections.js';
import { AssayError, orFault } from '../base/errors.js';
import { splitList } from '../base/text.js';
import type { Target } from '../http/target.js';
import { exitCodeOf } from '../job/exit-code.js';
import { judgesRecords } from '../job/records.js';
import { type JobOptions, runJob } from '../job/run-job.js';
import type { RunOptions } from '../run/run.js';
import { loadSuites } from '../suite/load.js';
import type { Suite } from '../suite/model.js';
import type { Selection } from '../suite/select.js';
import { withData } from '../targets/with-data.js';
import { environment } from './environment.js';
import { splitOffServers } from './expanded-glob.js';
import { interruption } from './interrupt.js';
import { TERMINAL } from './job-listener.js';
import { type GuideFlags, loadOptions, networkOptions, type ReportFlags } from './options.js';
import { type ProbeFlags, probeOptions } from './probe-flags.js';
import { type ScriptFlags, scriptOptions } from './script-flags.js';
import { resolveTargets, type TargetFlags } from './targets.js';

/** Turns the flags of `run` into a job. */

export interface RunFlags
  extends TargetFlags,
    GuideFlags,
    ReportFlags,
    Selection,
    ProbeFlags,
    ScriptFlags,
    Pick<JobOptions, 'failOn' | 'sign'> {
  baseline?: string;
  waivers?: string;
  attestations?: string;
  crossCheck?: boolean;
  fhirVersion?: string;
  concurrency?: number;
  perOrigin?: number;
}

/** The suites named, or else those in FHIR_SUITES. */
export async function suitesFromFlags(
  named: string[],
  flags: GuideFlags & Selection,
  judgesRecords = false,
): Promise<Suite[]> {
  const references = unique(named.length ? named : splitList((await environment()).FHIR_SUITES ?? ''));
  if (references.length === 0)
    throw new AssayError(
      'There is no suite to run. Name one, such as us-core-6.1.0, or set FHIR_SUITES. "fhir-assay list" shows them.',
    );
  return loadSuites(references, {
    ...(await loadOptions(flags)),
    judgesRecords,
    only: flags.only,
    skip: flags.skip,
    profile: flags.profile,
  });
}

export async function runCommand(named: string[], flags: RunFlags): Promise<number> {
  const { suites, servers } = await splitOffServers(named, process.argv, Boolean((await environment()).FHIR_SUITES));
  const server = [...(flags.server ?? []), ...servers];
  // A fault in the suites is told before one in the targets.
  const found = await orFault(resolveTargets({ ...flags, server }).then((each) => withData(each, flags.data)));
  const targets = found instanceof AssayError ? [] : found;
  const loaded = await suitesFromFlags(suites, flags, judgesRecords(targets, flags.probe));
  if (found instanceof AssayError) throw found;
  return runWithFlags(loaded, targets, flags);
}

export async function runWithFlags(
  suites: Suite[],
  targets: Target[],
  flags: RunFlags,
  overrides: RunOptions = {},
): Promise<number> {
  const {
    crossCheck,
    concurrency,
    perOrigin,
    fhirVersion,
    baseline,
    waivers,
    failOn,
    out,
    report: reports,
    sign,
  } = flags;
  const loading = await loadOptions(flags);
  const options: RunOptions = {
    ...(await networkOptions(flags)),
    crossCheck,
    concurrency,
    perOrigin,
    fhirVersion,
    probe: probeOptions(flags, targets),
    scripts: { ...loading, ...scriptOptions(flags) },
    signal: interruption(),
    ...overrides,
  };
  const records = { ...loading, keepIds: flags.keepIds || flags.keepBodies };
  const job = { suites, targets, options, records, baseline, waivers, failOn, out, reports, sign, settings: flags };
  return exitCodeOf(await runJob({ ...job, attestations: flags.attestations }, TERMINAL), failOn);
}
