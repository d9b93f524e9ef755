import { setTimeout as sleep } from 'node:timers/promises';
import type { NetworkOptions } from './connection.js';
import { type HttpRequest, Interrupted, NetworkError, type Send } from './exchange.js';

const FIRST_PAUSE = 250;
export const BUSY_STATUSES: readonly number[] = [429, 502, 503, 504];

export function isSafe({ method, repeatable }: HttpRequest): boolean {
  return repeatable === true || ['GET', 'HEAD', 'OPTIONS'].includes(method);
}

export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => {
    throw new Interrupted();
  });
}

function retryAfter(header: string | undefined): number {
  if (header === undefined) return 0;
  if (/^\d+(?:\.\d+)?$/.test(header)) return Number(header) * 1000;
  // The asctime form names no zone, and means GMT like the others.
  return Date.parse(/^\w{3} \w{3} +\d+ [\d:]+ \d{4}$/.test(header) ? `${header} GMT` : header) - Date.now() || 0;
}

/** Tries a safe request again after a reset or a "busy" status. A time-out is not retried: it has had its time. */
export function withRetries(send: Send, { retries = 2, timeout = 30, signal }: NetworkOptions): Send {
  return async (request) => {
    for (let tried = 0; ; tried++) {
      const isLast = tried >= retries || !isSafe(request);
      let wait = FIRST_PAUSE * 2 ** tried;
      try {
        const reply = await send(request);
        if (isLast || !BUSY_STATUSES.includes(reply.status)) return reply;
        const asked = retryAfter(reply.headers['retry-after']);
        // Coming back sooner than asked would be rude, and waiting that long would stall the run.
        if (asked > timeout * 1000) return reply;
        wait = Math.max(wait, asked);
      } catch (error) {
        if (isLast || !(error instanceof NetworkError && error.transient)) throw error;
      }
      await pause(wait, request.uninterruptible ? undefined : signal);
    }
  };
}
