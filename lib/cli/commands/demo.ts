import type { Command } from 'commander';
import { couldNotBeDone } from '../../run/completeness.js';
import { addReportFlags, examples, type ReportFlags } from '../options.js';
import { print, tell } from '../terminal.js';

export function addDemo(program: Command): void {
  const command = program
    .command('demo')
    .summary('judge embedded servers; needs no network and no settings')
    .description('Judge invented vendors on loopback. Their gaps are deliberate, so this exits 0.');
  examples(addReportFlags(command), 'demo', 'demo --out /tmp/demo --report json').action(async (flags: ReportFlags) => {
    const [{ DEMO_SUITE, PROBED_VENDOR, startDemo }, { loadSuite }, { runWithFlags }] = await Promise.all([
      import('../../server/demo.js'),
      import('../../suite/load.js'),
      import('../run-flags.js'),
    ]);
    const demo = await startDemo();
    tell(
      'Invented vendors: alder answers $feature-query, birch answers a part of it, cedar has only /metadata, and dogwood is probed, for it claims more than it does.',
    );
    try {
      const results = await runWithFlags([await loadSuite(DEMO_SUITE)], demo.targets, flags, {
        proxy: undefined,
        probe: { mode: ['data', 'export'], only: [PROBED_VENDOR], rate: 1000 },
      });
      print(
        '\nNext: judge a server of your own, by the guides that it claims.\n  fhir-assay run auto --server "$BASE_URL"',
      );
      process.exitCode = couldNotBeDone(results) ? 2 : 0;
    } finally {
      await demo.close();
    }
  });
}
