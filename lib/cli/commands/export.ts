import type { Command } from 'commander';
import { AssayError } from '../../base/errors.js';
import { listOf, plural } from '../../base/text.js';
import type { Suite } from '../../suite/model.js';
import { addGuideFlags, examples, type GuideFlags } from '../options.js';
import { printJson, tell } from '../terminal.js';

export function addExport(program: Command): void {
  const command = program
    .command('export')
    .summary("print a suite's statement checks as a TestScript")
    .argument('<suite>', 'as for run');
  examples(addGuideFlags(command), 'export us-core-6.1.0 > us-core.testscript.json').action(
    async (reference: string, flags: GuideFlags) => {
      const [{ suitesFromFlags }, { exportSuite }] = await Promise.all([
        import('../run-flags.js'),
        import('../../testscript/export/script.js'),
      ]);
      const [suite] = (await suitesFromFlags([reference], flags)).suites as [Suite];
      const { script, leftOut } = exportSuite(suite);
      if (leftOut.length === suite.requirements.filter(({ needs }) => !needs).length)
        throw new AssayError(
          `Nothing in ${reference} is a check of a statement's plain elements, so there is nothing to export.`,
        );
      printJson(script);
      if (leftOut.length)
        tell(
          `Left out ${plural(leftOut.length, 'requirement')} that a statement's plain elements do not answer: ${listOf(leftOut)}`,
        );
    },
  );
}
