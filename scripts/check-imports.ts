import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { filesUnder } from '../lib/base/files.js';

// Holds the direction of imports in lib/. docs/architecture.md tells what each folder is for.

/** A folder imports only from those before it. */
const STOREYS = [
  ['base', 'fhir', 'feature', 'statement', 'search', 'profile'],
  ['http', 'targets', 'package', 'suite'],
  ['probe', 'testscript', 'witness'],
  ['run', 'report', 'evidence', 'job', 'server', 'cli', 'index.ts'],
];

/** Ties that the order would allow, and that are not wanted. */
const KEPT_APART: Record<string, string[]> = {
  probe: ['suite'],
  witness: ['suite'],
  server: ['probe', 'testscript', 'witness'],
  'index.ts': ['cli'],
};

const ORDER = STOREYS.flat();
const folderOf = (path: string): string => path.split('/')[0] as string;

function faultsIn(file: string): string[] {
  const own = folderOf(file);
  if (!ORDER.includes(own)) return [`lib/${own} is in no storey. Add it to scripts/check-imports.ts.`];
  const imported = [...readFileSync(`lib/${file}`, 'utf8').matchAll(/(?:from |import\(\s*|import )'(\.[^']+)'/g)].map(
    ([, path]) => folderOf(posix.join(posix.dirname(file), path as string).replace(/\.js$/, '.ts')),
  );
  const mayImport = (folder: string): boolean =>
    ORDER.slice(0, ORDER.indexOf(own) + 1).includes(folder) && !KEPT_APART[own]?.includes(folder);
  return imported.filter((folder) => !mayImport(folder)).map((folder) => `lib/${file} may not import from ${folder}.`);
}

const faults = filesUnder('lib')
  .filter((file) => file.endsWith('.ts'))
  .flatMap(faultsIn);
for (const fault of new Set(faults)) process.stderr.write(`${fault}\n`);
process.exitCode = faults.length ? 1 : 0;
