import type { Command } from 'commander';
import { plural, printableLines } from '../../base/text.js';
import { verifyEvidence } from '../../job/verify-job.js';
import { examples } from '../options.js';
import { paint, print } from '../terminal.js';

const MOST_SHOWN = 50;

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .summary('check an evidence folder, and judge it again offline')
    .description(
      'Check the hashes and the signature of an evidence folder, and judge again from its record. Exits 1 and names what is wrong.',
    )
    .argument('<folder>', 'what "run --report evidence" wrote')
    .option('--key <file>', "the signer's public key (PEM); an unsigned folder then fails");
  examples(command, 'verify reports/latest/evidence --key tester.pub').action(
    async (folder: string, { key }: { key?: string }) => {
      const { problems, notes, summary } = await verifyEvidence(folder, { key });
      const heading = problems.length
        ? paint(`${folder} FAILED, with ${plural(problems.length, 'problem')}:`, 'red')
        : paint(`${folder} is verified.`, 'green');
      const more = problems.length > MOST_SHOWN ? [`and ${problems.length - MOST_SHOWN} more`] : [];
      print(
        [
          heading,
          ...[...problems.slice(0, MOST_SHOWN).map((problem) => `✗ ${problem}`), ...more, ...notes].map(
            (line) => `  ${paint(line)}`,
          ),
        ].join('\n'),
      );
      if (summary) print(`\nToday's summary of its results:\n\n${printableLines(summary)}`);
      process.exitCode = problems.length ? 1 : 0;
    },
  );
}
