import { pipeline, Readable } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import type { Dispatcher } from 'undici';
import { type HttpReply, Interrupted, isSuccess, joinedHeaders, NetworkError } from './exchange.js';

/** A reply of any length, read no faster than its reader takes it. */

const BUFFERED = 256 * 1024;

function decoded(raw: Readable, encoding = ''): Readable {
  const decoder = /gzip|deflate/i.test(encoding)
    ? createUnzip({ chunkSize: 64 * 1024 })
    : /\bbr\b/i.test(encoding) && createBrotliDecompress();
  // An error destroys the last stream too, and so reaches its reader.
  return decoder ? pipeline(raw, decoder, () => {}) : raw;
}

/** The body of a reply that is no success is dropped. */
export function dispatchStream(
  dispatcher: Dispatcher,
  options: Dispatcher.DispatchOptions,
  seconds: number,
  signal?: AbortSignal,
): Promise<HttpReply> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw new Interrupted();
    let controller: Dispatcher.DispatchController | undefined;
    let timer: NodeJS.Timeout | undefined;
    const interrupt = (): void => void raw.destroy(new Interrupted());
    const listen = (): void => {
      clearTimeout(timer);
      timer = setTimeout(
        () => raw.destroy(new NetworkError(`it was silent for ${seconds} s (--timeout)`)),
        seconds * 1000,
      );
    };
    let hasEnded = false;
    const raw: Readable = new Readable({
      highWaterMark: BUFFERED,
      read() {
        if (!controller?.paused || hasEnded) return;
        listen();
        controller.resume();
      },
      destroy(error, done) {
        clearTimeout(timer);
        signal?.removeEventListener('abort', interrupt);
        if (!hasEnded) controller?.abort(error ?? new Error('It is not wanted.'));
        done(error);
      },
    });
    raw.on('error', reject);
    signal?.addEventListener('abort', interrupt);
    listen();

    dispatcher.dispatch(options, {
      onRequestStart(started) {
        controller = started;
        if (raw.destroyed) started.abort(new Error('It is not wanted.'));
      },
      onResponseStart(_, status, received) {
        if (status < 200) return;
        const headers = joinedHeaders(received);
        const stream = isSuccess(status) ? decoded(raw, headers['content-encoding']).on('error', () => {}) : undefined;
        resolve({ status, headers, body: Buffer.alloc(0), stream });
        if (stream) listen();
        else raw.destroy();
      },
      onResponseData(own, chunk) {
        if (raw.destroyed) return;
        // While the reader is behind, the silence is ours.
        clearTimeout(timer);
        if (raw.push(chunk)) listen();
        else own.pause();
      },
      onResponseEnd() {
        hasEnded = true;
        clearTimeout(timer);
        raw.push(null);
      },
      onResponseError(_, error) {
        hasEnded = true;
        raw.destroy(error);
      },
    });
  });
}
