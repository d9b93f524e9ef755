import { isUtf8 } from 'node:buffer';
import { STATUS_CODES } from 'node:http';
import { AssayError } from '../base/errors.js';
import { VERSION } from '../base/package.js';
import type { HttpReply, HttpRequest } from '../http/exchange.js';

type Pair = { name: string; value: string };

/** HAR 1.2. Fields that start with "_" are this product's own, as the format allows. */
export interface HarEntry {
  startedDateTime: string;
  time: number;
  request: {
    method: string;
    url: string;
    headers: Pair[];
    postData?: { mimeType: string; text: string };
    _anonymous?: boolean;
    [field: string]: unknown;
  };
  response: {
    status: number;
    headers: Pair[];
    content: { size: number; mimeType: string; text: string; encoding?: 'base64' };
    _error?: string;
    _tls?: string;
    _redirectedTo?: string;
    _curlFlags?: string;
    _authenticated?: boolean;
    [field: string]: unknown;
  };
  [field: string]: unknown;
}

/** Any other header may carry a cookie or a token. */
const KEPT_HEADERS = ['content-type', 'date', 'etag', 'last-modified', 'retry-after', 'server'];

const pairs = (entries: Iterable<[string, string]>): Pair[] => [...entries].map(([name, value]) => ({ name, value }));

export function harEntry(request: HttpRequest, outcome: HttpReply | AssayError, started: Date): HarEntry {
  const { method, url, headers = {}, body, anonymous } = request;
  const reply: HttpReply = outcome instanceof AssayError ? { status: 0, headers: {}, body: Buffer.alloc(0) } : outcome;
  const encoding = isUtf8(reply.body) ? undefined : 'base64';
  const common = { httpVersion: 'HTTP/1.1', cookies: [], headersSize: -1, bodySize: -1 };
  const time = Date.now() - started.getTime();
  return {
    startedDateTime: started.toISOString(),
    time,
    request: {
      method,
      url,
      ...common,
      headers: pairs(Object.entries(headers)),
      queryString: pairs(new URL(url).searchParams),
      postData: body === undefined ? undefined : { mimeType: headers['content-type'] ?? '', text: body },
      _anonymous: anonymous || undefined,
    },
    response: {
      status: reply.status,
      statusText: STATUS_CODES[reply.status] ?? '',
      ...common,
      headers: pairs(Object.entries(reply.headers).filter(([name]) => KEPT_HEADERS.includes(name))),
      content: {
        size: reply.body.length,
        mimeType: reply.headers['content-type'] ?? '',
        text: reply.body.toString(encoding),
        encoding,
      },
      redirectURL: '',
      _error: outcome instanceof AssayError ? outcome.message : undefined,
      _tls: reply.tls,
      _redirectedTo: reply.redirectedTo,
      _curlFlags: reply.curlFlags,
      _authenticated: reply.authenticated,
    },
    cache: {},
    timings: { send: 0, wait: time, receive: 0 },
  };
}

export function harLog(entries: HarEntry[]): object {
  return { log: { version: '1.2', creator: { name: 'fhir-assay', version: VERSION }, entries } };
}

const headersOf = (all: Pair[]): Record<string, string> =>
  Object.fromEntries(all.map(({ name, value }) => [name, value]));

export function requestOf({ request: { method, url, headers, postData, _anonymous } }: HarEntry): HttpRequest {
  return { method, url, headers: headersOf(headers), body: postData?.text, anonymous: _anonymous };
}

/** Throws where no reply came, as the request itself did. */
export function replyOf({ response }: HarEntry): HttpReply {
  if (response._error !== undefined) throw new AssayError(response._error);
  return {
    status: response.status,
    headers: headersOf(response.headers),
    body: Buffer.from(response.content.text, response.content.encoding),
    tls: response._tls,
    redirectedTo: response._redirectedTo,
    curlFlags: response._curlFlags,
    authenticated: response._authenticated,
  };
}
