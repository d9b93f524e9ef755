import { AssayError } from '../base/errors.js';
import { kindOfPath, readText } from '../base/files.js';
import { isUrl, parseTarget, type Target, withDistinctNames, withFirstClient } from '../http/target.js';
import { withFolderOpened } from '../targets/folder.js';
import { environment, TOKEN_OWNER } from './environment.js';
import type { NetworkFlags } from './options.js';
import { tell } from './terminal.js';

export interface TargetFlags extends NetworkFlags {
  server?: string[];
  targets?: string;
}

/** The targets that the flags name, or else FHIR_BASE_URL, each with the credentials that are its own. */
export async function resolveTargets(flags: TargetFlags): Promise<Target[]> {
  const variables = await environment();
  const { FHIR_BASE_URL, FHIR_TOKEN } = variables;
  const listed =
    flags.targets === undefined
      ? []
      : await (await import('../targets/load.js')).loadTargets(flags.targets, variables, tell);
  const targets = [...(flags.server ?? []).map(parseTarget), ...listed.map(withFirstClient)].flatMap(withFolderOpened);
  if (targets.length === 0 && FHIR_BASE_URL) targets.push(parseTarget(FHIR_BASE_URL));
  if (targets.length === 0)
    throw new AssayError(
      'There is no server to ask. Give --server <base URL or statement file>, or set FHIR_BASE_URL.',
    );
  if (FHIR_TOKEN) applyToken(targets, FHIR_TOKEN.trim().replace(/^Bearer\s+/i, ''), variables[TOKEN_OWNER]);
  await applyTlsFlags(targets, flags);
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  for (const { tls } of targets) if (tls?.ca && extra && kindOfPath(extra) === 'file') tls.extraCa = readText(extra);
  return withDistinctNames(targets);
}

async function applyTlsFlags(targets: Target[], { ca, cert, certKey, insecure }: NetworkFlags): Promise<void> {
  if (!ca && !cert && !certKey && !insecure) return;
  const servers = targets.filter(({ location }) => isUrl(location));
  if (cert && new Set(servers.map(({ location }) => new URL(location).origin)).size > 1) {
    throw new AssayError(
      '--cert is for one server, since a client certificate is a credential. Give each its own in --targets.',
    );
  }
  const read = (path: string | undefined): string | undefined => (path === undefined ? undefined : readText(path));
  const given = { ca: read(ca), cert: read(cert), key: read(certKey ?? cert), insecure };
  (await import('../targets/tls.js')).checkTls(given, [ca, cert, certKey].filter(Boolean).join(', '));
  for (const target of servers)
    target.tls = {
      ...given,
      ...Object.fromEntries(Object.entries(target.tls ?? {}).filter(([, value]) => value !== undefined)),
    };
}

/** One server's token must never reach another. */
function applyToken(targets: Target[], token: string, baseUrl: string | undefined): void {
  const [only, ...others] = targets as [Target, ...Target[]];
  if (targets.every(({ location, auth }) => auth || !isUrl(location))) return;
  const originOf = ({ location }: Target): string | undefined =>
    isUrl(location) ? new URL(location).origin : undefined;
  if (others.length)
    tell('FHIR_TOKEN is not used, since there are several targets. Give each its own auth in --targets.');
  else if (baseUrl && originOf(parseTarget(baseUrl)) !== originOf(only))
    tell('FHIR_TOKEN is not used, since it belongs to the origin of FHIR_BASE_URL.');
  else if (/[^ -~]/.test(token))
    throw new AssayError(
      'FHIR_TOKEN holds a line break or another character that a header cannot carry. Copy the token again.',
    );
  else only.auth = { type: 'bearer', token };
}

export async function resolveOneTarget(flags: TargetFlags): Promise<Target> {
  const [target, ...others] = await resolveTargets(flags);
  if (others.length) throw new AssayError('This command takes one server. To compare several, use "fhir-assay run".');
  return target as Target;
}
