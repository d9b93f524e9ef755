import type { Command } from 'commander';
import { AssayError } from '../../base/errors.js';
import { plural, printableLines } from '../../base/text.js';
import type { SuiteFile } from '../../suite/schema.js';
import { addGuideFlags, addNetworkFlags, examples, type GuideFlags, loadOptions } from '../options.js';
import { resolveOneTarget } from '../targets.js';
import { print, tell } from '../terminal.js';

interface Flags extends GuideFlags {
  name?: string;
  snapshot?: string;
}

async function contentFor(source: string | undefined, flags: Flags): Promise<SuiteFile> {
  if (flags.snapshot !== undefined) {
    if (source !== undefined) throw new AssayError('Give either a guide or --snapshot, not both.');
    const [{ statementOf }, { snapshotSuite }] = await Promise.all([
      import('../read-statement.js'),
      import('../../suite/snapshot.js'),
    ]);
    return snapshotSuite(
      await statementOf(await resolveOneTarget({ ...flags, server: [flags.snapshot] }), flags),
      'snapshot',
    );
  }
  if (source === undefined)
    throw new AssayError('There is nothing to import. Name a CapabilityStatement, a package or name#version.');
  return (await import('../../suite/resolve.js')).importReference(source, {
    ...(await loadOptions(flags)),
    isPortable: true,
  });
}

export function addImport(program: Command): void {
  const command = program
    .command('import')
    .summary("print a guide's requirements as a suite")
    .argument('[source]', 'a CapabilityStatement file, a package (.tgz or folder), or name#version')
    .option('--snapshot <s>', 'in place of a guide: pin all that this server or statement offers today')
    .option('--name <name>', "the suite's name");
  examples(
    addNetworkFlags(addGuideFlags(command)),
    'import CapabilityStatement-server.json > guide.yaml',
    'import hl7.fhir.uv.ipa#1.0.0 --statement ipa-server',
    'import --snapshot https://vendor.example/fhir > today.yaml',
  ).action(async (source: string | undefined, flags: Flags) => {
    const content = await contentFor(source, flags);
    const { printSuite } = await import('../../suite/print.js');
    print(printableLines(printSuite({ ...content, name: flags.name ?? content.name })));
    if (content.unconverted)
      tell(
        `${plural(content.unconverted.length, 'part')} of the statement did not become a requirement: see "unconverted" in the suite.`,
      );
    if (content.skippedImports) tell(`Skipped imports: ${content.skippedImports.join(', ')}`);
  });
}
