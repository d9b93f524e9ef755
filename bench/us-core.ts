import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { clinicServer } from '../test/support/clinic/server.js';

/** The tests' sound server, with the corpus's records on pages of 10. Undefined, with a remark, if there is no corpus. */
export async function usCoreServer(delay: number): Promise<{ base: string; requests: unknown[] } | undefined> {
  if (!process.env.FHIR_ASSAY_CORPUS) {
    process.stderr.write('A job was skipped: it needs real records. Set FHIR_ASSAY_CORPUS.\n');
    return undefined;
  }
  const { corpus, usCoreRecords } = await import('../test/support/corpus.js');
  const guide = JSON.parse(readFileSync(corpus('requirements', 'us-core-6.1.0-server.json'), 'utf8'));
  const around = delay ? (): Promise<undefined> => sleep(delay, undefined) : undefined;
  return clinicServer({ records: usCoreRecords(), metadata: { ...guide, kind: 'instance' }, around });
}
