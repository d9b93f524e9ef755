import { basename } from 'node:path';
import { asArray, unique } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { kindOfPath } from '../base/files.js';
import { splitList } from '../base/text.js';
import type { TlsSettings } from './dispatcher.js';

/** One thing that a headless browser does, to the element that a selector names. */
export type LoginStep = { optional?: boolean } & (
  | { fill: string; with: string }
  | { select: string; with: string }
  | { click: string }
  | { check: string }
  | { uncheck: string }
);

/** An app that acts for a person. With neither a secret nor a key, it is a public client. */
interface AppClient {
  clientId: string;
  clientSecret?: string;
  privateKey?: string;
  keyId?: string;
  tokenUrl?: string;
  scope?: string;
}

export interface LaunchAuth extends AppClient {
  type: 'smart-launch';
  /** On loopback. */
  redirectUri?: string;
  authorizeUrl?: string;
  login?: LoginStep[];
  /** With no `trigger`, a person starts it in the EHR. Its `login` takes the place of the other. */
  ehrLaunch?: { trigger?: string; launchUri?: string; login?: LoginStep[] };
}

export interface RefreshAuth extends AppClient {
  type: 'refresh-token';
  /** A rotated token is written back. */
  refreshToken: { file: string };
}

export type AppAuth = LaunchAuth | RefreshAuth;

export function isApp(auth: Auth | undefined): auth is AppAuth {
  return auth?.type === 'smart-launch' || auth?.type === 'refresh-token';
}

export type Auth =
  | AppAuth
  | { type: 'bearer'; token: string }
  | { type: 'basic'; username: string; password: string }
  | { type: 'api-key'; header?: string; key: string }
  | { type: 'client-credentials'; clientId: string; clientSecret: string; tokenUrl?: string; scope?: string }
  | { type: 'smart-backend'; clientId: string; privateKey: string; keyId?: string; tokenUrl?: string; scope?: string };

/** A server or a statement file to judge. */
export interface Target {
  name: string;
  /** A base URL, or a file's path. */
  location: string;
  auth?: Auth;
  /** A second client, for exports and for Backend Services. */
  backendAuth?: Auth;
  /** Other origins that may be given its token, or may be private or plain http. */
  trustedOrigins?: string[];
  /** Sent with every request to the server's origin. */
  headers?: Record<string, string>;
  /** Sent like `headers`, but only with the credentials, and masked in every output. */
  secretHeaders?: Record<string, string>;
  tls?: TlsSettings;
  /** For probes: patients' ids, as a list or with commas, and resource ids by type. */
  patient?: string | string[];
  samples?: Record<string, string[]>;
  /** A patient whom a launch's token must not reach. */
  otherPatient?: string;
  /** For exports: a Group's id, and the operation's name if that is not `export`. */
  group?: string;
  exportOperation?: string;
  /** Its records, as files or folders. */
  data?: string | string[];
}

/** What the limit on targets that are asked side by side goes by. */
export function originKey({ location }: Target): string {
  return isUrl(location) ? new URL(location).origin : 'files';
}

export function patientsOf({ patient }: Pick<Target, 'patient'>): string[] {
  const ids = asArray(patient).flatMap((each) => splitList(String(each)));
  return unique(ids.map((id) => id.replace(/^Patient\//, '')));
}

/** As a client that shows no token sees it. A gateway's key stays, unless that is the only credential. */
export function withoutToken(target: Target): Target {
  const kept = Object.entries(target.auth ? (target.secretHeaders ?? {}) : {}).filter(
    ([name]) => !/^authorization$/i.test(name),
  );
  return { ...target, auth: undefined, secretHeaders: Object.fromEntries(kept) };
}

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/** Reads `<url>`, `<file>` or `name=<either>`. Credentials in a URL become basic auth. */
export function parseTarget(argument: string): Target {
  const whole = argument.trim();
  const named = isUrl(whole) || kindOfPath(whole) ? null : /^([^=]+)=(.*)$/s.exec(whole);
  return locateTarget((named?.[2] ?? whole).trim(), named?.[1]?.trim());
}

export function locateTarget(location: string, name?: string): Target {
  if (!isUrl(location)) {
    const scheme = /^([a-z][a-z+]+):\/\//i.exec(location)?.[1];
    if (scheme) throw new AssayError(`A server's address must start with http:// or https://, not ${scheme}://.`);
    const host = /^(?:[^/\\@]*:[^/\\]*@)([^/]+)|^((?:localhost|[\w-]+(?:\.[\w-]+)+)(?::\d+)?)\/|^([\w.-]+:\d+)$/
      .exec(location)
      ?.slice(1)
      .find(Boolean);
    if (host && !kindOfPath(location) && !kindOfPath(location.split('/')[0] as string))
      throw new AssayError(`There is no such file. If ${host} is a server, start its address with https://.`);
    if (location === '') throw new AssayError('The server is empty. Give a base URL or a statement file.');
    return { name: name ?? basename(location).replace(/\.(?:json|xml|ttl|txt)$/i, ''), location };
  }
  if (!URL.canParse(location)) {
    throw new AssayError(
      `${location.replace(/\/\/.*@/s, '//').replace(/\?.*/s, '')} is not a valid URL. Write it like https://vendor.example/fhir.`,
    );
  }
  const url = new URL(location);
  const path = url.pathname.replace(/\/+$/, '').replace(/\/metadata$/, '');
  if ([...url.searchParams.keys()].some((key) => !['_format', '_pretty', 'mode'].includes(key))) {
    throw new AssayError(
      `The base URL ${url.origin}${path} has a query string. Leave it out, and send a key as a header through --targets.`,
    );
  }
  const decode = (part: string): string =>
    new URLSearchParams(`part=${part.replace(/[+&]/g, encodeURIComponent)}`).get('part') ?? '';
  const auth: Auth | undefined =
    url.username || url.password
      ? { type: 'basic', username: decode(url.username), password: decode(url.password) }
      : undefined;
  return { name: name ?? url.host + path, location: url.origin + path, auth };
}

export function isSecretHeader(name: string): boolean {
  return /authorization|cookie|token|secret|password|(?:api|auth|access|subscription)[-_]?key/i.test(name);
}

/** A target that a program made, read as one from a flag or a file is: its credentials are kept apart. */
export function withSecretsApart(target: Target): Target {
  if (!isUrl(target.location)) return target;
  const { name, location, auth } = locateTarget(target.location, target.name);
  const given = Object.entries(target.headers ?? {});
  const headers = (areSecret: boolean): Record<string, string> =>
    Object.fromEntries(given.filter(([header]) => isSecretHeader(header) === areSecret));
  const secretHeaders = { ...headers(true), ...target.secretHeaders };
  return { ...target, name, location, auth: target.auth ?? auth, headers: headers(false), secretHeaders };
}

/** A target whose only client is its second one uses that for everything. */
export function withFirstClient(target: Target): Target {
  return target.backendAuth && !target.auth ? { ...target, auth: target.backendAuth, backendAuth: undefined } : target;
}

/** Reports and baselines tell targets apart by name, so a repeated one is numbered. */
export function withDistinctNames(targets: Target[]): Target[] {
  const taken = new Set<string>();
  return targets.map((target) => {
    let { name } = target;
    for (let count = 2; taken.has(name); count++) name = `${target.name} (${count})`;
    taken.add(name);
    return { ...target, name };
  });
}
