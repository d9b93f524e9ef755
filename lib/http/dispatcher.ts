/// <reference path="./undici.d.ts" />
import { subscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { Dispatcher } from 'undici';
// undici's index loads fetch, WebSocket and caches too, which would double the time of a small run.
import Agent from 'undici/lib/dispatcher/agent.js';
import { passOverContinue } from './continue.js';

export interface TlsSettings {
  /** PEM text. It adds to the usual authorities. */
  ca?: string;
  /** What NODE_EXTRA_CA_CERTS names, which Node drops once `ca` is given. */
  extraCa?: string;
  cert?: string;
  key?: string;
  passphrase?: string;
  insecure?: boolean;
}

export interface ProxySettings {
  http?: string;
  https?: string;
  noProxy?: string;
}

const tlsVersions = new Map<string, string>();
const ownOrigins = new Set<string>();

subscribe('undici:client:sendHeaders', (message) => {
  const { request, headers, socket } = message as {
    request: { origin: string };
    headers: string;
    socket: Socket & Partial<TLSSocket>;
  };
  // The channel also carries the requests of a program that has this package as a library.
  if (!ownOrigins.has(String(request.origin)) && !headers.includes('fhir-assay/')) return;
  passOverContinue(socket);
  const version = socket.getProtocol?.();
  if (version) tlsVersions.set(String(request.origin), version);
});

export function tlsVersionOf(url: URL): string | undefined {
  return url.protocol === 'https:' ? tlsVersions.get(url.origin) : undefined;
}

export function isLoopback(url: URL): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|0\.0\.0\.0|\[::1\])$/.test(url.hostname);
}

function isExempt(url: URL, noProxy: string): boolean {
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  return noProxy
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      const [, host, wantedPort] = /^\*?\.?(.+?)(?::(\d+))?$/.exec(entry === '::1' ? '[::1]' : entry) ?? [];
      if (wantedPort && wantedPort !== port) return false;
      return host === '*' || (host !== undefined && (url.hostname === host || url.hostname.endsWith(`.${host}`)));
    });
}

export function proxyFor(url: URL, settings: ProxySettings = {}): string | undefined {
  const named = url.protocol === 'https:' ? (settings.https ?? settings.http) : settings.http;
  if (!named || isExempt(url, settings.noProxy ?? '')) return undefined;
  const proxy = named.includes('://') ? named : `http://${named}`;
  // To a proxy on another machine, loopback means that machine.
  return isLoopback(url) && !(URL.canParse(proxy) && isLoopback(new URL(proxy))) ? undefined : proxy;
}

export async function createDispatcher(
  origin: string,
  proxy: string | undefined,
  tls: TlsSettings,
  timeout: number,
): Promise<Dispatcher> {
  ownOrigins.add(origin);
  const { cert, key, passphrase, insecure } = tls;
  const ca =
    tls.ca === undefined
      ? undefined
      : [...(await import('node:tls')).rootCertificates, ...(tls.extraCa ? [tls.extraCa] : []), tls.ca];
  const connect = { ca, cert, key, passphrase, rejectUnauthorized: !insecure, timeout };
  // One clock covers a request from first byte to last, so undici's own are off.
  const timeouts = { headersTimeout: 0, bodyTimeout: 0 };
  if (proxy === undefined) return new Agent({ connect, ...timeouts });
  const { ProxyAgent } = await import('undici');
  return new ProxyAgent({
    uri: proxy,
    requestTls: connect,
    proxyTls: { ca, timeout },
    proxyTunnel: false,
    ...timeouts,
  });
}
