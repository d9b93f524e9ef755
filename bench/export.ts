import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { groupBy } from '../lib/base/collections.js';

/** Stands for the number of a copy, and is as long. */
const MARK = '-@@@@';

/** NDJSON in which each copy of the records has ids of its own, and refers to its own. */
export function copiesOf(records: object[]): (copy: number) => string {
  const mark = (key: string, value: unknown): unknown =>
    key === 'reference' && /^\w+\/[\w.-]+$/.test(String(value)) ? value + MARK : value;
  const parts = records
    .map((record) => `${JSON.stringify({ ...record, id: (record as { id: string }).id + MARK }, mark)}\n`)
    .join('')
    .split(MARK);
  return (copy) => parts.join(`-${String(copy).padStart(4, '0')}`);
}

/** A server whose one export is ready at once: a file for each type, with `times` copies of its records. */
export async function exportServer(
  records: { resourceType: string }[],
  times: number,
): Promise<{ base: string; close(): void }> {
  const byType = groupBy(records, ({ resourceType }) => resourceType);
  const files = new Map([...byType].map(([type, own]) => [type, copiesOf(own)]));
  function* contentOf(file: (copy: number) => string): Generator<string> {
    for (let copy = 0; copy < times; copy++) yield file(copy);
  }

  const server = createServer(({ url = '', method, headers }, response) => {
    const base = `http://${headers.host}`;
    const json = (body: object): unknown =>
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    const file = files.get(/^\/files\/(\w+)$/.exec(url)?.[1] ?? '');
    if (file) {
      response.writeHead(200, { 'content-type': 'application/fhir+ndjson' });
      return Readable.from(contentOf(file)).pipe(response);
    }
    if (url === '/metadata') return json({ resourceType: 'CapabilityStatement', fhirVersion: '4.0.1' });
    if (method === 'DELETE' || url.includes('$export'))
      return response.writeHead(202, { 'content-location': `${base}/job` }).end();
    if (url !== '/job') return response.writeHead(404).end();
    const output = [...files.keys()].map((type) => ({ type, url: `${base}/files/${type}` }));
    return json({ transactionTime: new Date(), request: base, requiresAccessToken: false, output, error: [] });
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  return { base: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => server.close() };
}
