import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { AssayError, codeOf, messageOf } from '../base/errors.js';
import { MEGABYTE } from '../base/limits.js';
import type { Element } from '../fhir/elements.js';
import { operationOutcome } from '../fhir/outcome.js';
import { writeXml } from '../fhir/write-xml.js';
import { FHIR_JSON, FHIR_XML } from '../http/media-types.js';

const MAX_REQUEST_BYTES: number = 8 * MEGABYTE;

export interface Incoming {
  method: string;
  /** Decoded, without the leading slash. */
  path: string;
  query: URLSearchParams;
  headers: IncomingMessage['headers'];
  body: Buffer;
}

export interface Outgoing {
  status: number;
  resource?: Element;
  /** In place of a resource. */
  text?: string;
  headers?: Record<string, string>;
}

export type Handler = (request: Incoming) => Promise<Outgoing>;

export interface RunningServer {
  base: string;
  close(): Promise<void>;
}

export function refusal(status: number, code: string, diagnostics: string): Outgoing {
  return { status, resource: operationOutcome([{ severity: 'error', code, diagnostics }]) };
}

/** Serves FHIR on loopback, as JSON or XML. An AssayError from the handler is the client's mistake. */
export async function listen(handle: Handler, port = 0): Promise<RunningServer> {
  const server = createServer(async (request, response) => {
    const { status, resource, text, headers } = await respond(request, handle);

    const format =
      /[?&]_format=([^&]*)/.exec(request.url ?? '')?.[1] ?? request.headers.accept?.replace(/.*html.*/, '') ?? '';
    const asXml = resource !== undefined && format.includes('xml') && !format.includes('json');
    const body = asXml ? writeXml(resource) : JSON.stringify(resource);
    response.writeHead(status, {
      'content-type': `${asXml ? FHIR_XML : FHIR_JSON}; charset=utf-8`,
      'x-content-type-options': 'nosniff',
      ...headers,
    });
    response.end(text ?? body);
  });
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) => {
      reject(
        new AssayError(
          `Cannot listen on port ${port}: ${codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error)}. Choose another with --port.`,
        ),
      );
    });
    server.listen(port, '127.0.0.1', resolve);
  });
  return {
    base: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

async function respond(request: IncomingMessage, handle: Handler): Promise<Outgoing> {
  try {
    const chunks: Buffer[] = [];
    let size = 0;
    // A body over the cap is read and dropped, so that its sender gets the refusal and not a reset.
    for await (const chunk of request) {
      size += chunk.length;
      if (size <= MAX_REQUEST_BYTES) chunks.push(chunk);
    }
    if (size > MAX_REQUEST_BYTES)
      return refusal(413, 'too-long', `The request is larger than ${MAX_REQUEST_BYTES / MEGABYTE} MB. Split it.`);
    const url = new URL(`http://127.0.0.1${request.url}`);
    const path = decodeURIComponent(url.pathname).replace(/^\/+|\/+$/g, '');
    return await handle({
      method: request.method ?? 'GET',
      path,
      query: url.searchParams,
      headers: request.headers,
      body: Buffer.concat(chunks),
    });
  } catch (error) {
    const isTheirs = error instanceof AssayError || error instanceof URIError;
    return refusal(isTheirs ? 400 : 500, isTheirs ? 'invalid' : 'exception', messageOf(error));
  }
}
