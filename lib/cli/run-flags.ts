import { unique } from '../base/collections.js';
import { AssayError, orFault } from '../base/errors.js';
import { printableLines, splitList } from '../base/text.js';
import type { Target } from '../http/target.js';
import { suitesFor } from '../job/choose-suites.js';
import { exitCodeOf } from '../job/exit-code.js';
import { judgesRecords } from '../job/records.js';
import { type JobOptions, runJob } from '../job/run-job.js';
import { couldNotBeDone } from '../run/completeness.js';
import type { RunResults } from '../run/results.js';
import type { RunOptions } from '../run/run.js';
import { AUTO } from '../suite/auto.js';
import type { Suite } from '../suite/model.js';
import type { Selection } from '../suite/select.js';
import { withData } from '../targets/with-data.js';
import { environment } from './environment.js';
import { splitOffServers } from './expanded-glob.js';
import { interruption } from './interrupt.js';
import { onTerminal } from './job-listener.js';
import { nextCommand } from './next-command.js';
import { type GuideFlags, loadOptions, networkOptions, type ReportFlags } from './options.js';
import { type ProbeFlags, probeOptions } from './probe-flags.js';
import { type ScriptFlags, scriptOptions } from './script-flags.js';
import { resolveTargets, type TargetFlags } from './targets.js';
import { print } from './terminal.js';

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
async function suiteNames(named: string[]): Promise<string[]> {
  const references = unique(named.length ? named : splitList((await environment()).FHIR_SUITES ?? ''));
  if (references.length === 0)
    throw new AssayError(
      'There is no suite to run. Name one, such as us-core-6.1.0, or auto for those that the server claims, or set FHIR_SUITES. "fhir-assay list" shows them.',
    );
  return references;
}

export async function suitesFromFlags(
  named: string[],
  flags: GuideFlags & Selection & Partial<RunFlags>,
  targets: Target[] = [],
): ReturnType<typeof suitesFor> {
  const { only, skip, profile, fhirVersion, concurrency, perOrigin } = flags;
  const options = {
    only,
    skip,
    profile,
    fhirVersion,
    concurrency,
    perOrigin,
    judgesRecords: judgesRecords(targets, flags.probe),
  };
  return suitesFor(await suiteNames(named), targets, { ...(await loadOptions(flags)), ...options });
}

export async function runCommand(named: string[], flags: RunFlags): Promise<number> {
  const { suites, servers } = await splitOffServers(named, process.argv, Boolean((await environment()).FHIR_SUITES));
  const server = [...(flags.server ?? []), ...servers];
  // A fault in the suites is told before one in the targets.
  const found = await orFault(resolveTargets({ ...flags, server }).then((each) => withData(each, flags.data)));
  if (found instanceof AssayError && (await suiteNames(suites)).includes(AUTO)) throw found;
  const { suites: loaded, choices } = await suitesFromFlags(suites, flags, found instanceof AssayError ? [] : found);
  if (found instanceof AssayError) throw found;

  const results = await runWithFlags(loaded, found, flags, { choices });
  const next = couldNotBeDone(results)
    ? 'This run could not be done in full, for the causes above, so it exits 2.'
    : nextCommand(results, await suiteNames(suites), found, flags);
  if (next) print(`\n${printableLines(next)}`);
  return exitCodeOf(results, flags.failOn);
}

export async function runWithFlags(
  suites: Suite[],
  targets: Target[],
  flags: RunFlags,
  overrides: RunOptions = {},
): Promise<RunResults> {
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
    mayPack: true,
    ...overrides,
  };
  const records = { ...loading, keepIds: flags.keepIds || flags.keepBodies };
  const job = { suites, targets, options, records, baseline, waivers, failOn, out, reports, sign, settings: flags };
  return runJob({ ...job, attestations: flags.attestations }, onTerminal(flags.verbose));
}
