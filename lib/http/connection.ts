import type { Dispatcher } from 'undici';
import { cached } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { DEFAULT_MAX_BYTES, tooLarge } from '../base/limits.js';
import { VERSION } from '../base/package.js';
import { ACCEPTED_ENCODINGS, decompress } from './decompress.js';
import { createDispatcher, type ProxySettings, proxyFor, type TlsSettings, tlsVersionOf } from './dispatcher.js';
import { type HttpReply, type HttpRequest, Interrupted, joinedHeaders, type Send } from './exchange.js';
import { describeNetworkError, describeTimeout } from './network-errors.js';

export interface NetworkOptions {
  /** Seconds for each request, from first byte to last. Default 30. */
  timeout?: number;
  /** The largest document, after decompression. Default 64 MB. */
  maxBytes?: number;
  /** Further tries of a request that is safe to repeat. Default 2. */
  retries?: number;
  proxy?: ProxySettings;
  signal?: Signal;
  /** A server has asked for a pause. */
  onWait?(origin: string, seconds: number): void;
  /** Where a person is at hand to log in. `open` is to show them a page, and `tell` a message. */
  person?: { open(url: string): void; tell(message: string): void };
}

/** An AbortSignal, named so that a project with neither Node's types nor the DOM's can read this package's. */
export type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Instance } } ? Instance : never;

export interface Connection {
  send: Send;
  close(): Promise<void>;
}

/** One request, one reply: no redirects, retries or credentials. */
export function openConnection(options: NetworkOptions, tlsFor: (url: URL) => TlsSettings = () => ({})): Connection {
  const { timeout = 30, maxBytes = DEFAULT_MAX_BYTES } = options;
  const dispatchers = new Map<string, Promise<Dispatcher>>();

  async function send(request: HttpRequest): Promise<HttpReply> {
    const url = new URL(request.url);
    // A private URL may hold a patient's id or search values.
    const shown = request.private ? url.origin : url.origin + url.pathname;
    const proxy = proxyFor(url, options.proxy);
    const signal = request.uninterruptible ? undefined : options.signal;
    try {
      const dispatcher = await cached(dispatchers, url.origin, () =>
        createDispatcher(url.origin, proxy, tlsFor(url), timeout * 1000 + 1000),
      );
      if (request.streams)
        return await (await import('./stream.js')).dispatchStream(
          dispatcher,
          optionsFor(url, request),
          timeout,
          signal,
        );
      const reply = await dispatch(dispatcher, url, request, {
        shown: proxy ? `${shown}, through the proxy,` : shown,
        timeout,
        maxBytes,
        signal,
      });
      const encoding = reply.headers['content-encoding'];
      if (encoding && reply.body.length) reply.body = await decompress(reply.body, encoding, shown, maxBytes);
      return { ...reply, tls: tlsVersionOf(url) };
    } catch (error) {
      if (error instanceof AssayError || error instanceof Interrupted) throw error;
      throw describeNetworkError(shown, error, proxy !== undefined);
    }
  }

  async function close(): Promise<void> {
    await Promise.allSettled([...dispatchers.values()].map(async (dispatcher) => (await dispatcher).destroy()));
  }
  return { send, close };
}

function optionsFor(url: URL, { method, headers: own, body, streams }: HttpRequest): Dispatcher.DispatchOptions {
  // Servers send deflate in two forms, which a stream cannot try in turn.
  const encodings = streams ? 'gzip, br' : ACCEPTED_ENCODINGS;
  const headers = { 'user-agent': `fhir-assay/${VERSION}`, 'accept-encoding': encodings, ...own };
  return { origin: url.origin, path: url.pathname + url.search, method, headers, body };
}

interface Bounds {
  shown: string;
  timeout: number;
  maxBytes: number;
  signal?: AbortSignal;
}

function dispatch(
  dispatcher: Dispatcher,
  url: URL,
  request: HttpRequest,
  { shown, timeout, maxBytes, signal }: Bounds,
): Promise<HttpReply> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw new Interrupted();
    let controller: Dispatcher.DispatchController | undefined;
    let head: Omit<HttpReply, 'body'> | undefined;
    let failure: Error | undefined;
    let size = 0;
    const chunks: Buffer[] = [];
    const release = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', interrupt);
    };
    const fail = (error: Error): void => {
      if (failure) return;
      failure = error;
      release();
      reject(error);
      controller?.abort(error);
    };
    const interrupt = (): void => fail(new Interrupted());
    const timer = setTimeout(() => fail(describeTimeout(shown, timeout, head && size)), timeout * 1000);
    signal?.addEventListener('abort', interrupt);
    dispatcher.dispatch(optionsFor(url, request), {
      onRequestStart(started) {
        controller = started;
        if (failure) started.abort(failure);
      },
      onResponseStart(_, status, received) {
        if (status < 200) return;
        head = {
          status,
          headers: joinedHeaders(received),
        };
        if (request.method !== 'HEAD' && Number(received['content-length']) > maxBytes) fail(tooLarge(shown, maxBytes));
      },
      onResponseData(_, chunk) {
        size += chunk.length;
        if (size > maxBytes) fail(tooLarge(shown, maxBytes));
        else chunks.push(chunk);
      },
      onResponseEnd() {
        release();
        resolve({ ...(head as Omit<HttpReply, 'body'>), body: Buffer.concat(chunks) });
      },
      onResponseError: (_, error) => fail(error),
    });
  });
}
