import { setTimeout as sleep } from 'node:timers/promises';
import type { NetworkOptions } from './connection.js';
import { type HttpReply, type HttpRequest, Interrupted, NetworkError, type Send } from './exchange.js';

const FIRST_PAUSE = 250;
/** Coming back sooner than asked would be rude, and waiting longer than this would stall the run. */
export const LONGEST_WAIT = 300_000;
export const BUSY_STATUSES: readonly number[] = [429, 502, 503, 504];

export function isSafe({ method, repeatable }: HttpRequest): boolean {
  return repeatable === true || ['GET', 'HEAD', 'OPTIONS'].includes(method);
}

export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => {
    throw new Interrupted();
  });
}

/** In milliseconds; 0 if the header says nothing. */
export function retryAfter(header: string | undefined): number {
  if (header === undefined) return 0;
  // Some servers send a moment, in seconds since 1970.
  if (/^1\d{9}$/.test(header)) return Math.max(0, Number(header) * 1000 - Date.now());
  if (/^\d+(?:\.\d+)?$/.test(header)) return Number(header) * 1000;
  // The asctime form names no zone, and means GMT like the others.
  const moment = Date.parse(/^\w{3} \w{3} +\d+ [\d:]+ \d{4}$/.test(header) ? `${header} GMT` : header);
  return Math.max(0, moment - Date.now()) || 0;
}

function isBusy({ waitsItself }: HttpRequest, { status }: HttpReply): boolean {
  return BUSY_STATUSES.includes(status) && !(waitsItself && status === 429);
}

/** Tries a safe request again after a reset or a "busy" status. A time-out is not retried: it has had its time. */
export function withRetries(send: Send, { retries = 2, signal, onWait }: NetworkOptions): Send {
  return async (request) => {
    for (let tried = 0; ; tried++) {
      const isLast = tried >= retries || !isSafe(request) || request.once;
      let wait = FIRST_PAUSE * 2 ** tried;
      try {
        const reply = await send(request);
        if (isLast || !isBusy(request, reply)) return reply;
        const asked = retryAfter(reply.headers['retry-after']);
        if (asked > LONGEST_WAIT) return reply;
        if (asked > 0) onWait?.(new URL(request.url).origin, asked / 1000);
        wait = Math.max(wait, asked);
      } catch (error) {
        if (isLast || !(error instanceof NetworkError && error.transient)) throw error;
      }
      await pause(wait, request.uninterruptible ? undefined : signal);
    }
  };
}
