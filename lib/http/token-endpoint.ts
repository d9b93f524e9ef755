import { AssayError, orFault } from '../base/errors.js';
import { readDocument } from '../fhir/document.js';
import { child, choiceText, type Element, elements, extensions, text, texts } from '../fhir/elements.js';
import { type HttpReply, isSuccess, type Send } from './exchange.js';
import { FHIR_JSON, FHIR_XML, OLDER_MEDIA_TYPES, refusesMediaType } from './media-types.js';
import { Reach } from './reach.js';
import { withRedirects } from './redirects.js';
import type { Target } from './target.js';

const OAUTH_URIS = 'http://fhir-registry.smarthealthit.org/StructureDefinition/oauth-uris';

export async function bodyOf(reply: HttpReply): Promise<Element | undefined> {
  const body = await orFault(readDocument(reply.body, 'The reply'));
  return body instanceof AssayError ? undefined : body;
}

async function fetchDocument(send: Send, url: string, mediaTypes: readonly string[]): Promise<Element | undefined> {
  for (const accept of mediaTypes) {
    const reply = await withRedirects(send)({ method: 'GET', url, headers: { accept } });
    if (isSuccess(reply.status)) return bodyOf(reply);
    if (!refusesMediaType(reply)) break;
  }
  return undefined;
}

export function fetchSmartConfiguration(send: Send, base: string): Promise<Element | undefined> {
  return fetchDocument(send, `${base}/.well-known/smart-configuration`, ['application/json', '*/*']);
}

/** By their names in a statement. */
const ENDPOINTS = {
  token: { name: 'token endpoint', article: 'a', field: 'token_endpoint', key: 'tokenUrl' },
  authorize: { name: 'authorization endpoint', article: 'an', field: 'authorization_endpoint', key: 'authorizeUrl' },
};

async function endpointInStatement(kind: string, send: Send, base: string): Promise<string | undefined> {
  const statement = await fetchDocument(send, `${base}/metadata`, [FHIR_JSON, ...OLDER_MEDIA_TYPES, FHIR_XML]);
  return choiceText(
    elements(statement?.rest)
      .flatMap((rest) => extensions(child(rest, 'security'), OAUTH_URIS))
      .flatMap((uris) => extensions(uris, kind))[0],
  );
}

/** In the server's own spelling, since servers compare an assertion's `aud` with it as text. */
export async function findEndpoint(
  kind: keyof typeof ENDPOINTS,
  send: Send,
  target: Target,
  configuration: Element | undefined,
): Promise<string> {
  const [base, { name, article, field, key }] = [target.location, ENDPOINTS[kind]];
  const published = text(configuration?.[field]) ?? (await endpointInStatement(kind, send, base));
  const url = published && URL.canParse(published, `${base}/`) ? new URL(published, `${base}/`) : undefined;
  if (!published || !url || !/^https?:$/.test(url.protocol)) {
    throw new AssayError(
      `${base} gave no ${name}, from .well-known/smart-configuration or from its statement. Give ${key} in the targets file.`,
    );
  }
  const reach = new Reach(target);
  if (url.protocol === 'http:' && /^https:/i.test(base) && !reach.trusts(url.href)) {
    throw new AssayError(
      `${base} names ${article} ${name} on plain http, where credentials would travel unencrypted. Give an https ${key} in the targets file.`,
    );
  }
  const objection = await reach.objection(url.href);
  if (objection) throw new AssayError(`${base} names ${article} ${name} that ${objection}, or give it as ${key}.`);
  return URL.canParse(published) ? published : url.href;
}

/** A scope for reading everything, and no more, in a spelling that the server lists. */
export function defaultScope(configuration: Element | undefined): string {
  const listed = texts(configuration?.scopes_supported).flatMap((each) => each.split(/[\s,]+/));
  for (const pattern of [/^system\/\*\.read$/, /^system\/\*\.rs$/, /^system\/\w+\.read$/, /^system\/\w+\.rs$/]) {
    const scopes = listed.filter((scope) => pattern.test(scope));
    if (scopes.length) return scopes.join(' ');
  }
  const capabilities = texts(configuration?.capabilities);
  const isV2Only = capabilities.includes('permission-v2') && !capabilities.includes('permission-v1');
  const listsV2Wildcard = listed.includes('system/*.cruds') && !listed.includes('system/*.*');
  return isV2Only || listsV2Wildcard ? 'system/*.rs' : 'system/*.read';
}
