import { join } from 'node:path';
import { AssayError } from '../base/errors.js';
import { kindOfPath } from '../base/files.js';
import type { Verification } from '../evidence/verify.js';

/** Checks an evidence folder offline. `key` is the signer's public key, as a path or PEM; an unsigned folder then fails. */
export async function verifyEvidence(folder: string, { key }: { key?: string } = {}): Promise<Verification> {
  if (kindOfPath(folder) !== 'folder')
    throw new AssayError(`${folder} is not a folder. Name the evidence folder of a run with --report evidence.`);
  if (!kindOfPath(join(folder, 'manifest.json')) && kindOfPath(join(folder, 'evidence', 'manifest.json')))
    throw new AssayError(`${folder} is a run's output. Its evidence is in ${join(folder, 'evidence')}: name that.`);
  const [{ verify }, { readKey }] = await Promise.all([
    import('../evidence/verify.js'),
    import('../evidence/signature.js'),
  ]);
  return verify(folder, key === undefined ? undefined : readKey(key, 'public'));
}
