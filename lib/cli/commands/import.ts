import type { Command } from 'commander';
import { AssayError } from '../../base/errors.js';
import { plural, printableLines } from '../../base/text.js';
import type { SuiteFile } from '../../suite/schema.js';
import { addGuideFlags, addNetworkFlags, examples, type GuideFlags, loadOptions } from '../options.js';
import { print, tell } from '../terminal.js';

interface Flags extends GuideFlags {
  name?: string;
}

async function contentFor(source: string | undefined, flags: Flags): Promise<SuiteFile> {
  if (source === undefined)
    throw new AssayError('There is nothing to import. Name a CapabilityStatement, a package or name#version.');
  return (await import('../../suite/resolve.js')).importReference(source, await loadOptions(flags));
}

export function addImport(program: Command): void {
  const command = program
    .command('import')
    .summary("print a guide's requirements as a suite")
    .argument('[source]', 'a CapabilityStatement file, a package (.tgz or folder), or name#version')
    .option('--name <name>', "the suite's name");
  examples(
    addNetworkFlags(addGuideFlags(command)),
    'import CapabilityStatement-server.json > guide.yaml',
    'import hl7.fhir.uv.ipa#1.0.0 --statement ipa-server',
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
