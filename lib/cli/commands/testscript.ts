import type { Command } from 'commander';
import { exitCodeOf } from '../../job/exit-code.js';
import { REPORT_NAMES } from '../../report/formats.js';
import type { ScriptOptions } from '../../testscript/options.js';
import type { Script } from '../../testscript/script.js';
import { interruption } from '../interrupt.js';
import {
  addNetworkFlags,
  addPackageFlags,
  addReportFlags,
  examples,
  fhirVersionFlag,
  type GuideFlags,
  loadOptions,
  type ReportFlags,
  repeated,
} from '../options.js';
import { KEEP_BODIES_HELP } from '../probe-flags.js';
import { addScriptFlags, type ScriptFlags, scriptOptions } from '../script-flags.js';
import { resolveTargets, type TargetFlags } from '../targets.js';
import { paint, print } from '../terminal.js';

interface Flags extends TargetFlags, ScriptFlags, ReportFlags, GuideFlags {
  fhirVersion?: string;
  dryRun?: boolean;
}

const DEFAULT_REPORTS = ['allure'];

async function dryRun(scripts: Script[], options: ScriptOptions, flags: Flags): Promise<number> {
  const [{ forecast }, { forecastSummary }] = await Promise.all([
    import('../../testscript/dry-run.js'),
    import('../../report/terminal/scripts.js'),
  ]);
  const named = flags.server || flags.targets ? await resolveTargets(flags) : [{ location: 'https://server.invalid' }];
  const forecasts = await forecast(
    scripts,
    named.map(({ location }) => location),
    options,
  );
  print(forecastSummary(forecasts, paint, flags.verbose));
  return forecasts.some(({ obstacles }) => obstacles.length > 0) ? 2 : 0;
}

async function runCommand(paths: string[], flags: Flags): Promise<number> {
  const [{ loadScripts }, { runScriptJob }, { scriptsSummary }, { onTerminal }] = await Promise.all([
    import('../../testscript/folders.js'),
    import('../../job/testscript-job.js'),
    import('../../report/terminal/scripts.js'),
    import('../job-listener.js'),
  ]);
  const { out, report: reports = DEFAULT_REPORTS, fhirVersion } = flags;
  const options = { ...(await loadOptions(flags)), ...scriptOptions(flags), fhirVersion };
  const scripts = await loadScripts(paths, options.maxBytes);
  if (flags.dryRun) return dryRun(scripts, options, flags);

  const job = {
    scripts,
    destinations: await resolveTargets(flags),
    options: { ...options, signal: interruption() },
    out,
    reports,
  };
  return exitCodeOf(
    await runScriptJob(job, {
      ...onTerminal(),
      onResults: (results) => print(scriptsSummary(results, paint, flags.verbose)),
    }),
  );
}

export function addTestScript(program: Command): void {
  const command = program
    .command('testscript')
    .summary('run FHIR TestScripts')
    .description(
      'Run TestScripts, and write a TestReport for each. Exits 1 on a failed test, and 2 if a script or a step could not be run.',
    )
    .argument('<path...>', 'TestScripts of STU3, R4 or R5, as JSON or XML, or folders of them')
    .option('--server <url>', 'destination 1, then 2 and so on (default: FHIR_BASE_URL)', repeated)
    .option('--targets <file>', 'the destinations, with their auth')
    .option(
      '--fhir-version <version>',
      "the release that expressions are read by (default: the server's)",
      fhirVersionFlag,
    )
    .option('--dry-run', 'tell what would not be carried out, and the variables to supply, without a request');
  addPackageFlags(addScriptFlags(command).option('--keep-bodies', KEEP_BODIES_HELP));
  addNetworkFlags(
    addReportFlags(
      command,
      REPORT_NAMES.filter((name) => name !== 'evidence'),
      DEFAULT_REPORTS,
    ),
  );
  examples(
    command,
    'testscript read.json --server https://test.example/fhir --var PatientId=85',
    'testscript scripts/ --dry-run',
    'testscript scripts/ --server https://test.example/fhir --allow-writes --report allure,junit',
  ).action(async (files: string[], flags: Flags) => {
    process.exitCode = await runCommand(files, flags);
  });
}
