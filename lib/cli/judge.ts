import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { unique } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { listOf, plural, splitList } from '../base/text.js';
import { isUrl, type Target } from '../http/target.js';
import { holdsWholeRun, RESULTS } from '../report/output.js';
import { rollForward } from '../run/baseline.js';
import { couldNotBeDone } from '../run/completeness.js';
import { conclude } from '../run/conclude.js';
import { openChannel } from '../run/hearing.js';
import { type RunOptions, run } from '../run/run.js';
import { loadSuite } from '../suite/load.js';
import type { Suite } from '../suite/model.js';
import { type Selection, select } from '../suite/select.js';
import { environment } from './environment.js';
import { exitCodeOf } from './exit-code.js';
import { splitOffServers } from './expanded-glob.js';
import { interruption } from './interrupt.js';
import { DEFAULT_REPORTS, type GuideFlags, loadOptions, networkOptions, type ReportFlags } from './options.js';
import { type ProbeFlags, probeOptions } from './probe-flags.js';
import { publish } from './publish.js';
import { type ScriptFlags, scriptOptions } from './script-flags.js';
import { resolveTargets, type TargetFlags } from './targets.js';
import { progress, tell } from './terminal.js';
import { readTerms, type TermsFlags } from './terms.js';

export interface RunFlags extends TargetFlags, GuideFlags, ReportFlags, Selection, TermsFlags, ProbeFlags, ScriptFlags {
  crossCheck?: boolean;
  fhirVersion?: string;
  concurrency?: number;
  perOrigin?: number;
  sign?: string;
}

/** The flags that bear on verdicts, for the evidence. None of them can hold a secret or patient data. */
const RECORDED_FLAGS = [
  'crossCheck',
  'fhirVersion',
  'failOn',
  'only',
  'skip',
  'profile',
  'unmarked',
  'clientNeeds',
  'skipMissingImports',
  'statement',
  'insecure',
  'timeout',
  'retries',
  'maxSize',
  'probe',
  'probeBudget',
  'allowLeftovers',
  'keepBodies',
  'allowWrites',
  'ignoreCapabilities',
] as const;

function recordedOptions(flags: RunFlags): Record<string, unknown> {
  const given = (value: unknown): string | undefined => (value === undefined ? undefined : '(given, not recorded)');
  return {
    ...Object.fromEntries(RECORDED_FLAGS.map((name) => [name, flags[name]])),
    baseline: flags.baseline && 'baseline.json',
    waivers: flags.waivers && 'waivers.json',
    patient: given(flags.patient),
    sample: given(flags.sample),
    var: given(flags.var),
  };
}

/** The suites named, or else those in FHIR_SUITES. */
export async function loadSuites(named: string[], flags: GuideFlags & Selection): Promise<Suite[]> {
  const references = unique(named.length ? named : splitList((await environment()).FHIR_SUITES ?? ''));
  if (references.length === 0)
    throw new AssayError(
      'There is no suite to run. Name one, such as us-core-6.1.0, or set FHIR_SUITES. "fhir-assay list" shows them.',
    );
  const options = await loadOptions(flags);
  const suites: Suite[] = [];
  for (const reference of references) suites.push(await loadSuite(reference, options));
  return select(suites, flags);
}

export async function runCommand(named: string[], flags: RunFlags): Promise<number> {
  const { suites, servers } = await splitOffServers(named, process.argv, Boolean((await environment()).FHIR_SUITES));
  const server = [...(flags.server ?? []), ...servers];
  return judgeAndPublish(await loadSuites(suites, flags), await resolveTargets({ ...flags, server }), flags);
}

/** A slip in a path must not cost an earlier run. With none to lose, the other targets are still worth judging. */
function refuseMissingFiles(targets: Target[], folder: string): void {
  const missing = targets
    .filter(({ location }) => !isUrl(location) && !existsSync(location))
    .map(({ location }) => location);
  if (missing.length === targets.length || (missing.length > 0 && holdsWholeRun(folder)))
    throw new AssayError(`Cannot read ${listOf(missing)}: there is no such file. Check the path. Nothing was written.`);
}

export async function judgeAndPublish(
  suites: Suite[],
  targets: Target[],
  flags: RunFlags,
  overrides: RunOptions = {},
): Promise<number> {
  const { crossCheck, concurrency, perOrigin, fhirVersion, report: reports = DEFAULT_REPORTS } = flags;
  refuseMissingFiles(targets, flags.out);
  const terms = await readTerms(
    flags,
    targets.map(({ name }) => name),
  );
  const key =
    flags.sign === undefined ? undefined : (await import('../evidence/signature.js')).readKey(flags.sign, 'private');
  const evidence = key || reports.includes('evidence') ? await import('../evidence/record.js') : undefined;
  const replacesBaseline = isSameFile(flags.baseline, join(flags.out, RESULTS));
  if (isSameFile(flags.baseline, join(flags.out, 'evidence', RESULTS)))
    throw new AssayError(
      `The baseline ${flags.baseline} is part of evidence that this run would replace. Copy it out of ${flags.out} first.`,
    );
  let done = 0;
  const options: RunOptions = {
    ...(await networkOptions(flags)),
    crossCheck,
    concurrency,
    perOrigin,
    fhirVersion,
    probe: probeOptions(flags, targets),
    scripts: scriptOptions(flags),
    signal: interruption(),
    onTargetDone: ({ name, outcome }) => progress(`[${++done}/${targets.length}] ${name}: ${outcome}`),
    ...overrides,
  };

  const published = await publish(flags.out, reports, async (output) => {
    progress(
      `Judging ${plural(targets.length, 'target')} by ${plural(
        suites.reduce((sum, suite) => sum + suite.requirements.length, 0),
        'requirement',
      )}`,
    );
    if (evidence) output.claim([`${evidence.EVIDENCE_FOLDER}/manifest.json`]);
    const recorder = evidence && new evidence.Recorder(output, targets);
    const open = recorder && ((target: Target) => recorder.record(target, openChannel(target, options)));
    const results = conclude(await run(suites, targets, options, open), terms);
    await recorder?.finish(results, suites, terms, recordedOptions(flags), key);
    const sparesBaseline =
      replacesBaseline && (couldNotBeDone(results) || String(results.filters) !== String(terms.baseline?.filters));
    if (sparesBaseline)
      tell(
        `This run is incomplete, or filtered otherwise than its baseline, so the baseline ${flags.baseline} is left as it was.`,
      );
    return {
      results,
      stored: replacesBaseline && !sparesBaseline && terms.baseline ? rollForward(terms.baseline, results) : results,
      resultsName: sparesBaseline ? 'results.partial.json' : RESULTS,
      alsoWritten: evidence && [evidence.EVIDENCE_FOLDER],
    };
  });
  return exitCodeOf(published, flags.failOn);
}

function isSameFile(left: string | undefined, right: string): boolean {
  return left !== undefined && existsSync(left) && existsSync(right) && realpathSync(left) === realpathSync(right);
}
