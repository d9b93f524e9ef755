import { existsSync, mkdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Command } from 'commander';
import { fileError, readText, writeNewFile } from '../../base/files.js';
import { shipped } from '../../base/package.js';
import { printable } from '../../base/text.js';
import { examples } from '../options.js';
import { print } from '../terminal.js';

const STARTERS = { 'suite.yaml': 'suite.yaml', 'targets.yaml': 'targets.yaml', '.env': 'env' };

export function addInit(program: Command): void {
  const command = program
    .command('init')
    .summary('write a starter suite, .env and targets file')
    .argument('[folder]', 'where to write them; no file is replaced', '.');
  examples(command, 'init', 'init conformance').action((folder: string) => {
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw fileError('write', folder, error);
    }
    const schemas = relative(folder, shipped('schemas')).split(sep).join('/');
    for (const [name, starter] of Object.entries(STARTERS)) {
      const path = join(folder, name);
      const exists = existsSync(path);
      if (!exists)
        writeNewFile(
          path,
          readText(shipped('fixtures', 'starter', starter)).replace('SCHEMAS', () => schemas),
        );
      print(printable(`${exists ? 'Kept ' : 'Wrote'} ${path}`));
    }
    print('\nPut your server in .env, keep .env out of version control, and then: fhir-assay run');
  });
}
