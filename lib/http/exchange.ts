import type { Readable } from 'node:stream';
import { AssayError } from '../base/errors.js';

export interface HttpRequest {
  method: string;
  url: string;
  /** Names in lower case. */
  headers?: Record<string, string>;
  body?: string;
  /** Send no credentials. */
  anonymous?: boolean;
  /** A POST that changes nothing, and so may be tried again. */
  repeatable?: boolean;
  /** May hold patient data: it is never recorded, and follows no redirect to another origin. */
  private?: boolean;
  /** A redirect is given as it comes, and not followed. */
  keepsRedirect?: boolean;
  /** A 429 is given as it comes, since the sender waits out rate limits for all of its requests at once. */
  waitsItself?: boolean;
  /** Goes on after Ctrl-C, because it creates or removes test data. */
  uninterruptible?: boolean;
  /** It is never tried again: it starts work, or its sender has its own way to wait. */
  once?: boolean;
  /** Credentials go along though the origin is not the target's. The sender has checked that it is trusted. */
  isTrusted?: boolean;
  /** The reply may hold tokens that the sender needs. Nothing of it may reach an output. */
  unmasked?: boolean;
  /** A 2xx comes as `stream`, of any length. The time-out then bounds each silence. */
  streams?: boolean;
}

export interface HttpReply {
  status: number;
  headers: Record<string, string>;
  body: Buffer;
  /** In place of `body`, decompressed. It must be read to its end, or destroyed. */
  stream?: Readable;
  /** Such as `TLSv1.3`; undefined over plain HTTP. */
  tls?: string;
  /** What curl needs to repeat the request, with variables in place of secrets. Empty if nothing. */
  curlFlags?: string;
  /** Where redirects led, without the query. */
  redirectedTo?: string;
  /** Credentials went with the request. */
  authenticated?: boolean;
}

/** Rejects with an AssayError where no reply came. */
export type Send = (request: HttpRequest) => Promise<HttpReply>;

export class NetworkError extends AssayError {
  constructor(
    message: string,
    readonly transient: boolean = false,
  ) {
    super(message);
  }
}

/** Not an AssayError, so that no witness mistakes Ctrl-C for a server's fault. */
export class Interrupted extends Error {}

export function isSuccess(status: number): boolean {
  return status >= 200 && status < 300;
}

export function quoteForShell(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

export function curlLine({ method, url, headers = {}, body }: HttpRequest, flags?: string): string {
  const parts = ['curl', flags, method !== 'GET' && `-X ${method}`, /[[{]/.test(url) && '-g'];
  for (const [name, value] of Object.entries(headers)) parts.push(`-H ${quoteForShell(`${name}: ${value}`)}`);
  return [...parts, body !== undefined && `--data-raw ${quoteForShell(body)}`, quoteForShell(url)]
    .filter(Boolean)
    .join(' ');
}

/** A repeated header becomes one, with commas. */
export function joinedHeaders(received: Record<string, string | string[] | undefined>): Record<string, string> {
  return Object.fromEntries(Object.entries(received).map(([name, value]) => [name, [value].flat().join(', ')]));
}
