import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';

const open = [];

export function closeLater(server) {
  open.push(server);
  return server;
}

export function closeServers() {
  for (const server of open.splice(0)) {
    server.close();
    server.closeAllConnections();
  }
}

/**
 * A server on loopback. The handler returns a resource, a status, or { status, headers, body };
 * undefined is a 404, and null means that it answers through `response` itself, or never.
 */
export async function serve(handler, tls?) {
  const requests = [];
  const listener = async (incoming, response) => {
    const body = Buffer.concat(await incoming.toArray()).toString();
    const url = new URL(incoming.url, 'http://any');
    const request = {
      method: incoming.method,
      url: incoming.url,
      path: decodeURIComponent(url.pathname),
      query: url.searchParams,
      headers: incoming.headers,
      body,
    };
    requests.push(request);
    const given = await handler(request, response);
    if (given === null) return;
    const reply = typeof given === 'object' ? (given.resourceType ? { body: given } : given) : { status: given ?? 404 };
    response.writeHead(reply.status ?? 200, { 'content-type': 'application/fhir+json', ...reply.headers });
    response.end(
      typeof reply.body === 'string' || Buffer.isBuffer(reply.body) ? reply.body : JSON.stringify(reply.body),
    );
  };
  const server = tls ? createTlsServer(tls, listener) : createServer(listener);
  open.push(server);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  return {
    base: `${tls ? 'https' : 'http'}://127.0.0.1:${port}`,
    port,
    server,
    requests,
    asked: (part) => requests.filter(({ path }) => path.includes(part)),
  };
}

/** A server with /metadata and nothing else. */
export const serveStatement = (body, tls?) => serve(({ path }) => (path === '/metadata' ? { body } : undefined), tls);

export async function deadAddress() {
  const { base, server } = await serve(() => 200);
  await new Promise((resolve) => server.close(resolve));
  return base;
}
