import type { Command } from 'commander';
import { exitCodeOf } from '../../job/exit-code.js';
import { REPORT_NAMES } from '../../report/formats.js';
import { interruption } from '../interrupt.js';
import { addNetworkFlags, addReportFlags, examples, networkOptions, type ReportFlags, repeated } from '../options.js';
import { KEEP_BODIES_HELP } from '../probe-flags.js';
import { addScriptFlags, type ScriptFlags, scriptOptions } from '../script-flags.js';
import { resolveTargets, type TargetFlags } from '../targets.js';

type Flags = TargetFlags & ScriptFlags & ReportFlags;

const DEFAULT_REPORTS = ['allure'];

async function runCommand(files: string[], flags: Flags): Promise<number> {
  const [{ loadScript }, { runScriptJob }, { TERMINAL }] = await Promise.all([
    import('../../testscript/script.js'),
    import('../../job/testscript-job.js'),
    import('../job-listener.js'),
  ]);
  const options = { ...(await networkOptions(flags)), ...scriptOptions(flags), signal: interruption() };
  const scripts = await Promise.all(files.map((file) => loadScript(file, options.maxBytes)));
  const { out, report: reports = DEFAULT_REPORTS } = flags;
  return exitCodeOf(
    await runScriptJob({ scripts, destinations: await resolveTargets(flags), options, out, reports }, TERMINAL),
  );
}

export function addTestScript(program: Command): void {
  const command = program
    .command('testscript')
    .summary('run FHIR TestScripts')
    .description(
      'Run TestScripts, and write a TestReport for each. Exits 1 on a failed test, and 2 if a script or a step could not be run.',
    )
    .argument('<file...>', 'TestScripts of STU3, R4 or R5, as JSON or XML')
    .option('--server <url>', 'destination 1, then 2 and so on (default: FHIR_BASE_URL)', repeated)
    .option('--targets <file>', 'the destinations, with their auth');
  addScriptFlags(command).option('--keep-bodies', KEEP_BODIES_HELP);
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
    'testscript scripts/*.xml --server https://test.example/fhir --allow-writes --report allure,junit',
  ).action(async (files: string[], flags: Flags) => {
    process.exitCode = await runCommand(files, flags);
  });
}
