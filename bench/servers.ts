import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface Fleet {
  bases: string[];
  requests: string[];
  close(): void;
}

/** Servers on loopback, each on a port of its own. `reply` gives a body, or nothing for a 404. */
export async function startFleet(
  count: number,
  delay: number,
  reply: (path: string, body: string) => Buffer | string | undefined,
): Promise<Fleet> {
  const requests: string[] = [];
  const servers = Array.from({ length: count }, () =>
    createServer(async (request, response) => {
      const path = request.url ?? '';
      const body = reply(path, Buffer.concat(await request.toArray()).toString());
      requests.push(path);
      const send = (): unknown =>
        response.writeHead(body ? 200 : 404, { 'content-type': 'application/fhir+json' }).end(body);
      if (delay) setTimeout(send, delay);
      else send();
    }),
  );
  await Promise.all(servers.map((server) => new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))));
  return {
    bases: servers.map((server) => `http://127.0.0.1:${(server.address() as AddressInfo).port}`),
    requests,
    close() {
      for (const server of servers) server.close().closeAllConnections();
    },
  };
}

/** Says yes to every feature but a made-up one. */
export function answerEveryQuery(path: string, body: string): string | undefined {
  if (!path.endsWith('$feature-query')) return undefined;
  const parameter = (JSON.parse(body).parameter as { part: object[] }[]).map(({ part }) => ({
    name: 'feature',
    part: [
      ...part,
      JSON.stringify(part).includes('no-such-feature')
        ? { name: 'processing-status', valueCode: 'feature' }
        : { name: 'answer', valueBoolean: true },
    ],
  }));
  return JSON.stringify({ resourceType: 'Parameters', parameter });
}
