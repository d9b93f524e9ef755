import type { Command } from 'commander';
import { AssayError } from '../../base/errors.js';
import { exitCodeOf } from '../../job/exit-code.js';
import { changeLines } from '../../report/terminal/changes.js';
import { compareRuns, FAIL_ON, type FailOn } from '../../run/comparison.js';
import { examples, someOf } from '../options.js';
import { paint, print, printJson, tell } from '../terminal.js';

const MOST_LINES = 1000;

export function addDiff(program: Command): void {
  const command = program
    .command('diff')
    .summary('show what changed between two runs')
    .description('Compare two results.json files. Exits 1 on a regression.')
    .argument('<old>', 'the baseline')
    .argument('<new>', 'the later results')
    .option(
      '--fail-on <verdicts>',
      'also count a new warn, or a SHALL that is newly inconclusive, or only claimed',
      someOf(FAIL_ON),
    )
    .option('--verbose', 'print every change')
    .option('--json', 'print JSON');
  examples(command, 'diff baseline.json reports/latest/results.json').action(
    async (
      oldPath: string,
      newPath: string,
      { failOn, json, verbose }: { failOn?: FailOn[]; json?: boolean; verbose?: boolean },
    ) => {
      const { readBaseline, readResults } = await import('../../job/inputs.js');
      const current = await readResults(newPath);
      if (current.targets.length === 0)
        throw new AssayError(`${newPath} holds no target: its run was interrupted. Run it again.`);
      const comparison = compareRuns(
        await readBaseline(
          oldPath,
          current.targets.map(({ name }) => name),
        ),
        current,
        failOn,
      );
      if (json) printJson(comparison);
      else for (const line of changeLines(comparison, paint, verbose ? undefined : MOST_LINES)) print(line);
      if (current.incomplete) tell(`${newPath} is incomplete: its run was interrupted.`);
      process.exitCode = exitCodeOf({ ...current, comparison });
    },
  );
}
