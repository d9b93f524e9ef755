import type { Command } from 'commander';
import { listOf } from '../../base/text.js';
import { QUERY } from '../../feature/records.js';
import type { Target } from '../../http/target.js';
import type { ProbeOptions } from '../../probe/settings.js';
import type { QueryAnswer } from '../../run/query.js';
import { interruption } from '../interrupt.js';
import {
  addNetworkFlags,
  addPackageFlags,
  examples,
  fhirVersionFlag,
  type GuideFlags,
  loadOptions,
  networkOptions,
  repeated,
} from '../options.js';
import { addProbeFlags, type ProbeFlags, probeOptions } from '../probe-flags.js';
import { resolveOneTarget, type TargetFlags } from '../targets.js';
import { paint, print, printJson, tell } from '../terminal.js';

interface Flags extends TargetFlags, ProbeFlags, GuideFlags {
  json?: boolean;
  crossCheck?: boolean;
  fhirVersion?: string;
}

const STYLES = { yes: 'green', no: 'red', unknown: 'magenta' } as const;

function describe({ answer, expression, values, reason, source, evidence, witnesses = [] }: QueryAnswer): string {
  const details = [
    `${reason} (${evidence.document ?? source})`,
    ...witnesses.map((each) => `conflict: ${each.source} says ${each.answer}. ${each.reason}`),
  ];
  const heading = `${paint(answer.padEnd(7), STYLES[answer])}  ${paint(`${expression}${values?.length ? ` = ${listOf(values, 500)}` : ''}`)}`;
  return [heading, ...details.map((line) => `         ${paint(line, 'dim')}`)].join('\n');
}

async function recordsFor(expressions: string[], target: Target, probe: ProbeOptions | undefined, flags: Flags) {
  const [{ recordSettings }, { parseExpression }] = await Promise.all([
    import('../../job/records.js'),
    import('../../feature/expression.js'),
  ]);
  const requirements = expressions.map((id) => ({ id, expectation: 'SHALL' as const, check: parseExpression(id) }));
  const options = { ...(await loadOptions(flags)), keepIds: flags.keepIds };
  return recordSettings([{ name: QUERY, requirements }], [target], probe, options);
}

export function addQuery(program: Command): void {
  const command = program
    .command('query')
    .summary('ask a server about single features')
    .description('Ask a server about single features. Exits 0 if every answer is yes, and 1 if not.')
    .argument('<expression...>', 'feature[@context][(value)]; with no value, the values are listed')
    .option('--server <s>', 'a base URL or statement file (default: FHIR_BASE_URL)', repeated)
    .option('--json', 'print JSON')
    .option('--cross-check', 'ask every witness, and show where they disagree')
    .option('--fhir-version <version>', 'the FHIR version to ask for', fhirVersionFlag)
    .option('--targets <file>', 'a targets file with one server, for its auth');
  examples(
    addNetworkFlags(addPackageFlags(addProbeFlags(command))),
    "query 'read@Patient(true)' 'format(xml)' --server https://vendor.example/fhir",
    'query searchParam@Observation --server statement.json --json',
  ).action(async (expressions: string[], flags: Flags) => {
    const { query } = await import('../../run/query.js');
    const options = {
      ...(await networkOptions(flags)),
      crossCheck: flags.crossCheck,
      fhirVersion: flags.fhirVersion,
    };
    const target = { ...(await resolveOneTarget(flags)), ...(flags.data && { data: flags.data }) };
    const probe = probeOptions(flags, [target]);
    const { answers, problems } = await query(expressions, target, {
      ...options,
      probe,
      records: probe || target.data ? await recordsFor(expressions, target, probe, flags) : undefined,
      signal: probe && interruption(),
    });
    for (const problem of problems) tell(`error: ${problem}`);
    if (flags.json) printJson(answers);
    else print(answers.map(describe).join('\n'));
    process.exitCode = problems.length ? 2 : answers.every(({ answer }) => answer === 'yes') ? 0 : 1;
  });
}
