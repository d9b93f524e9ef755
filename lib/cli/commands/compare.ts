import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { groupBy } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { writeNewFile } from '../../base/files.js';
import { pretty } from '../../base/json.js';
import { listOf, plural } from '../../base/text.js';
import type { Target } from '../../http/target.js';
import { WHOLE_SERVER } from '../../report/grouping.js';
import type { Difference } from '../../statement/compare.js';
import type { Fact } from '../../statement/facts.js';
import { addNetworkFlags, examples, type NetworkFlags } from '../options.js';
import { resolveTargets } from '../targets.js';
import { paint, print, printJson, tell } from '../terminal.js';

interface Flags extends NetworkFlags {
  json?: boolean;
  union?: string;
  intersection?: string;
}

function section(heading: string, facts: Fact[]): string[] {
  const lines = [...groupBy(facts, ({ question }) => question.context?.type ?? WHOLE_SERVER)].map(([type, group]) => {
    const names = group.map(({ question: { feature, value } }) => (value === true ? feature : `${feature}(${value})`));
    return `  ${paint(`${type}: ${listOf(names, 20)}`)}`;
  });
  return facts.length ? [[paint(`${heading} (${facts.length}):`, 'bold'), ...lines].join('\n')] : [];
}

function differences(one: Target, other: Target, all: Difference[]): string[] {
  const where = (answer: string): Difference[] => all.filter((each) => each.other === answer);
  return [
    ...section(`Only ${one.name}`, where('no')),
    ...section(`${one.name}, and unknown for ${other.name}`, where('unknown')),
  ];
}

export function addCompare(program: Command): void {
  const command = program
    .command('compare')
    .summary('show what two statements share, and where they differ')
    .argument('<left>', 'a base URL or statement file')
    .argument('<right>', 'another')
    .option('--json', 'print every item as JSON')
    .option('--union <file>', 'write a statement of what either offers')
    .option('--intersection <file>', 'write a statement of what both offer');
  examples(
    addNetworkFlags(command),
    'compare https://vendor.example/fhir last-year.xml',
    'compare a.json b.json --intersection common.json',
  ).action(async (first: string, second: string, flags: Flags) => {
    const [{ statementOf }, { compareStatements }, { unionAndIntersection }] = await Promise.all([
      import('../read-statement.js'),
      import('../../statement/compare.js'),
      import('../../statement/write.js'),
    ]);
    const inTheWay = [flags.union, flags.intersection].find((path) => path && existsSync(path));
    if (inTheWay)
      throw new AssayError(`${inTheWay} already exists, and is not replaced. Remove it, or name another file.`);
    const [left, right, ...more] = (await resolveTargets({ ...flags, server: [first, second] })) as [Target, Target];
    if (more.length)
      throw new AssayError('This command takes two statements, and a folder holds several. Name two files.');
    const [leftStatement, rightStatement] = await Promise.all([statementOf(left, flags), statementOf(right, flags)]);
    const comparison = compareStatements(leftStatement, rightStatement);
    const { shared, onlyLeft, onlyRight } = comparison;
    const spell = ({ question, other, reason }: Difference): object => ({ expression: question.text, other, reason });
    const total = `${shared.length} shared, ${plural(onlyLeft.length + onlyRight.length, 'difference')}`;
    if (flags.json)
      printJson({
        left: left.name,
        right: right.name,
        shared: shared.map(({ question }) => question.text),
        onlyLeft: onlyLeft.map(spell),
        onlyRight: onlyRight.map(spell),
      });
    else
      print(
        [
          ...section('Both', shared),
          ...differences(left, right, onlyLeft),
          ...differences(right, left, onlyRight),
          total,
        ].join('\n\n'),
      );
    for (const name of ['union', 'intersection'] as const) {
      const path = flags[name];
      if (!path) continue;
      writeNewFile(path, pretty(unionAndIntersection(comparison, leftStatement)[name]));
      tell(`Wrote the ${name} to ${path}`);
    }
  });
}
