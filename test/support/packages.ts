import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { create } from 'tar';
import { folderWith } from './files.js';

/** The bytes of a FHIR package. `rename` sets a path that no folder could hold. */
export function packageOf(name, version, files, dependencies = {}, rename = (path) => path) {
  const cwd = folderWith(
    Object.fromEntries(
      Object.entries({ 'package.json': { name, version, dependencies }, ...files }).map(([file, content]) => [
        `package/${file}`,
        content,
      ]),
    ),
  );
  const file = join(cwd, 'package.tgz');
  create(
    {
      cwd,
      file,
      gzip: true,
      sync: true,
      preservePaths: true,
      onWriteEntry: (entry) => {
        entry.path = rename(entry.path);
      },
    },
    ['package'],
  );
  return readFileSync(file);
}
