import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const scratch = mkdtempSync(join(tmpdir(), 'fhir-assay-test-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder holding the given files. Objects are written as JSON. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }
  return folder;
}

export const fileWith = (content, name = 'file.json') => join(folderWith({ [name]: content }), name);
export const read = (...parts) => readFileSync(join(...parts), 'utf8');
export const readJson = (...parts) => JSON.parse(read(...parts).replace(/^\uFEFF/, ''));

/** The error that a promise or function ends in. */
export async function faultOf(work) {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    return error;
  }
  throw new Error('Expected an error, and there was none');
}
