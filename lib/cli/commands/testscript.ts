import type { Command } from 'commander';
import { AssayError } from '../../base/errors.js';
import { VERSION } from '../../base/package.js';
import { isUrl } from '../../http/target.js';
import { REPORT_NAMES } from '../../report/formats.js';
import { scriptFinding } from '../../testscript/record.js';
import { exitCodeOf } from '../exit-code.js';
import { interruption } from '../interrupt.js';
import { addNetworkFlags, addReportFlags, examples, networkOptions, type ReportFlags, repeated } from '../options.js';
import { KEEP_BODIES_HELP } from '../probe-flags.js';
import { addScriptFlags, type ScriptFlags, scriptOptions } from '../script-flags.js';
import { resolveTargets, type TargetFlags } from '../targets.js';
import { progress } from '../terminal.js';

type Flags = TargetFlags & ScriptFlags & ReportFlags;

const DEFAULT_REPORTS = ['allure'];

async function runCommand(files: string[], flags: Flags): Promise<number> {
  const [{ loadScript }, { runScripts }, { scriptReport }, { publish }] = await Promise.all([
    import('../../testscript/script.js'),
    import('../../run/scripts.js'),
    import('../../testscript/test-report.js'),
    import('../publish.js'),
  ]);
  const options = { ...(await networkOptions(flags)), ...scriptOptions(flags), signal: interruption() };
  const scripts = await Promise.all(files.map((file) => loadScript(file, options.maxBytes)));
  const destinations = await resolveTargets(flags);
  const servers = destinations.map(({ location }) => location);
  if (!servers.every(isUrl))
    throw new AssayError('A TestScript needs running servers, and a statement file is none. Give --server <base URL>.');
  const published = await publish(flags.out, flags.report ?? DEFAULT_REPORTS, async (output) => {
    const { results, runs } = await runScripts(scripts, destinations, options, ({ name, record }) =>
      progress(`${name}: ${{ yes: 'passed', no: 'failed', unknown: 'not run in full' }[scriptFinding(record).answer]}`),
    );
    const alsoWritten = runs.map(({ name, script, record }) => {
      output.write(
        `TestReport-${name}.json`,
        `${JSON.stringify(scriptReport(script, record, { servers, tester: `fhir-assay ${VERSION}`, issued: results.finishedAt }), null, 2)}\n`,
      );
      return `TestReport-${name}.json`;
    });
    return { results, alsoWritten };
  });
  return exitCodeOf(published);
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
    // Each script's own TestReport is always written, in place of the one for a target.
    process.exitCode = await runCommand(files, {
      ...flags,
      report: flags.report?.filter((name) => name !== 'testreport'),
    });
  });
}
