import type { Command } from 'commander';
import { FAIL_ON } from '../../run/comparison.js';
import {
  addGuideFlags,
  addNetworkFlags,
  addReportFlags,
  commaList,
  examples,
  fhirVersionFlag,
  numberIn,
  repeated,
  someOf,
} from '../options.js';
import { addProbeFlags } from '../probe-flags.js';
import type { RunFlags } from '../run-flags.js';
import { addScriptFlags } from '../script-flags.js';

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .summary('judge servers by suites, and write reports')
    .description('Judge servers by suites. Exits 0 with no failure, 1 with one, and 2 if the job could not be done.')
    .argument(
      '[suite...]',
      'auto, a built-in name, suite file, CapabilityStatement, package or name#version (default: FHIR_SUITES)',
    )
    .option('--server <s>', 'a base URL or statement file, or name=<s>; repeats (default: FHIR_BASE_URL)', repeated)
    .option(
      '--targets <file>',
      'servers with their auth, headers and TLS, as YAML, CSV, .xlsx or a Bundle of Endpoints',
    )
    .option('--baseline <results.json>', 'exit 1 only on a regression since this run')
    .option('--waivers <file>', 'known gaps, each with a reason and an expiry date')
    .option('--attestations <file>', 'answers to what only a person can vouch for')
    .option('--cross-check', 'ask every witness, and show where they disagree')
    .option(
      '--fail-on <verdicts>',
      'also exit 1 on warn, or on a SHALL that is inconclusive, or only claimed',
      someOf(FAIL_ON),
    )
    .option('--fhir-version <version>', "the FHIR version to ask for (default: the suite's)", fhirVersionFlag)
    .option('--concurrency <n>', 'targets judged side by side (default: 16)', numberIn(1, 1000))
    .option('--per-origin <n>', 'of those, on one origin (default: 6)', numberIn(1, 1000))
    .optionsGroup('Selection:')
    .option('--profile <url or id>', 'only what this profile needs', commaList)
    .option('--only <a,b>', 'only these features, contexts, expectations, tags or ids', commaList)
    .option('--skip <a,b>', 'all but these', commaList);
  addReportFlags(command).option('--sign <file>', 'write evidence, signed with this private key (PEM)');
  addNetworkFlags(addGuideFlags(addScriptFlags(addProbeFlags(command))));
  examples(
    command,
    'run auto --server https://vendor.example/fhir',
    'run us-core-6.1.0 --server https://vendor.example/fhir',
    'run us-core-6.1.0 --server acme=https://acme.example/r4 --server other=statement.xml',
    'run hl7.fhir.uv.ipa#1.0.0 --server https://vendor.example/fhir --only SHALL,Patient',
    'run us-core-6.1.0 --targets vendors.csv --report matrix,csv,markdown',
    'run us-core-6.1.0 --server https://vendor.example/fhir --probe read --patient 85',
    'run us-core-6.1.0 --server staging=https://staging.example/fhir --baseline baseline.json --waivers waivers.yaml',
  ).action(async (suites: string[], flags: RunFlags) => {
    process.exitCode = await (await import('../run-flags.js')).runCommand(suites, flags);
  });
}
