import { createHash } from 'node:crypto';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { folderWith, read, readJson } from './files.js';

export function copyOfFolder(source) {
  const folder = folderWith();
  cpSync(source, folder, { recursive: true });
  return folder;
}

/** Edits a file as a forger would, with the hashes made anew. */
export function forge(folder, name, from, to) {
  const changed = read(folder, name).replace(from, to);
  expect(changed).to.not.equal(read(folder, name));
  writeFileSync(join(folder, name), changed);
  const manifest = readJson(folder, 'manifest.json');
  for (const file of manifest.files) file.sha256 = createHash('sha256').update(read(folder, file.path)).digest('hex');
  writeFileSync(join(folder, 'manifest.json'), `${JSON.stringify(manifest, null, 2)}\n`);
  return folder;
}

export function unsigned(folder) {
  rmSync(join(folder, 'manifest.jws'));
  return forge(folder, 'manifest.json', '"signed": true', '"signed": false');
}
