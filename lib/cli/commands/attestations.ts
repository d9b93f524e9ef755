import type { Command } from 'commander';
import { AssayError } from '../../base/errors.js';
import { listOf, printableLines } from '../../base/text.js';
import { isAttestation } from '../../suite/model.js';
import { addGuideFlags, examples, type GuideFlags } from '../options.js';
import { print } from '../terminal.js';

async function printBlank(references: string[], flags: GuideFlags): Promise<void> {
  const [{ suitesFromFlags }, { blankAttestations }] = await Promise.all([
    import('../run-flags.js'),
    import('../../run/attestations-file.js'),
  ]);
  const { suites } = await suitesFromFlags(references, flags);
  const asked = suites.flatMap(({ requirements }) => requirements.filter(isAttestation));
  if (asked.length === 0)
    throw new AssayError(
      `Nothing in ${listOf(references)} is an attest requirement, so there is nothing to vouch for.`,
    );
  print(printableLines(blankAttestations([...new Map(asked.map((each) => [each.id, each])).values()])));
}

export function addAttestations(program: Command): void {
  const command = program
    .command('attestations')
    .summary('print the blank file for what only a person can vouch for')
    .argument('<suite...>', 'as for run');
  examples(addGuideFlags(command), 'attestations onc-g10 > attestations.yaml').action(printBlank);
}
