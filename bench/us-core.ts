import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { extract } from 'tar';
import { clinicServer } from '../test/support/clinic/server.js';

function hasCorpus(): boolean {
  if (!process.env.FHIR_ASSAY_CORPUS)
    process.stderr.write('A job was skipped: it needs real records. Set FHIR_ASSAY_CORPUS.\n');
  return Boolean(process.env.FHIR_ASSAY_CORPUS);
}

/** US Core 6.1.0's definitions, unpacked as in the package cache. */
export async function unpackedUsCore(folder: string): Promise<string | undefined> {
  if (!hasCorpus()) return undefined;
  const { corpus } = await import('../test/support/corpus.js');
  await extract({ file: corpus('packages', 'hl7.fhir.us.core-6.1.0.tgz'), cwd: folder });
  return join(folder, 'package');
}

/** The tests' sound server, with the corpus's records on pages of 10. */
export async function usCoreServer(delay: number): Promise<{ base: string; requests: unknown[] } | undefined> {
  if (!hasCorpus()) return undefined;
  const { corpus, usCoreRecords } = await import('../test/support/corpus.js');
  const guide = JSON.parse(readFileSync(corpus('requirements', 'us-core-6.1.0-server.json'), 'utf8'));
  const around = delay ? (): Promise<undefined> => sleep(delay, undefined) : undefined;
  return clinicServer({ records: usCoreRecords(), metadata: { ...guide, kind: 'instance' }, around });
}
