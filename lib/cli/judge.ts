import { unique } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { plural, splitList } from '../base/text.js';
import { majorMinor } from '../fhir/releases.js';
import type { Target } from '../http/target.js';
import { type RunOptions, run } from '../run/run.js';
import { loadSuite } from '../suite/load.js';
import type { Suite } from '../suite/model.js';
import { type Selection, select } from '../suite/select.js';
import { environment } from './environment.js';
import { exitCodeOf, type FailOn } from './exit-code.js';
import { interruption } from './interrupt.js';
import { DEFAULT_REPORTS, type GuideFlags, loadOptions, networkOptions, type ReportFlags } from './options.js';
import { publish } from './publish.js';
import { resolveTargets, type TargetFlags } from './targets.js';
import { progress } from './terminal.js';

export interface RunFlags extends TargetFlags, GuideFlags, ReportFlags, Selection {
  crossCheck?: boolean;
  failOn?: FailOn[];
  fhirVersion?: string;
  concurrency?: number;
  perOrigin?: number;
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
  return judgeAndPublish(await loadSuites(named, flags), await resolveTargets(flags), flags);
}

export async function judgeAndPublish(
  suites: Suite[],
  targets: Target[],
  flags: RunFlags,
  overrides: RunOptions = {},
): Promise<number> {
  const fhirVersion = majorMinor(flags.fhirVersion);
  if (flags.fhirVersion && !fhirVersion)
    throw new AssayError(
      `--fhir-version ${flags.fhirVersion} is not a FHIR version. Write a number such as 4.0, or a name such as R4.`,
    );
  const { crossCheck, concurrency, perOrigin, report: reports = DEFAULT_REPORTS } = flags;
  let done = 0;
  const options: RunOptions = {
    ...(await networkOptions(flags)),
    crossCheck,
    concurrency,
    perOrigin,
    fhirVersion,
    signal: interruption(),
    onTargetDone: ({ name, outcome }) => progress(`[${++done}/${targets.length}] ${name}: ${outcome}`),
    ...overrides,
  };
  const results = await publish(flags.out, reports, async () => {
    progress(
      `Judging ${plural(targets.length, 'target')} by ${plural(
        suites.reduce((sum, suite) => sum + suite.requirements.length, 0),
        'requirement',
      )}`,
    );
    return { results: await run(suites, targets, options) };
  });
  return exitCodeOf(results, flags.failOn);
}
