import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';

/** A server whose one export is ready at once: a file for each type, in which its records come `times` times. */
export async function exportServer(
  records: { resourceType: string }[],
  times: number,
): Promise<{ base: string; close(): void }> {
  const files = new Map<string, string>();
  for (const record of records)
    files.set(record.resourceType, `${files.get(record.resourceType) ?? ''}${JSON.stringify(record)}\n`);

  const server = createServer(({ url = '', method, headers }, response) => {
    const base = `http://${headers.host}`;
    const json = (body: object): unknown =>
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    const file = files.get(/^\/files\/(\w+)$/.exec(url)?.[1] ?? '');
    if (file) {
      response.writeHead(200, { 'content-type': 'application/fhir+ndjson' });
      return Readable.from(Array(times).fill(Buffer.from(file))).pipe(response);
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
