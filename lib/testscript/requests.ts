import { child, type Element, elements, flag, text } from '../fhir/elements.js';
import { writeXml } from '../fhir/write-xml.js';
import type { HttpRequest } from '../http/exchange.js';
import { FHIR_JSON, FHIR_XML } from '../http/media-types.js';
import { Unmet, Unsupported } from './faults.js';
import { operationsOf, type Script } from './script.js';
import { type Identity, identityIn, type ScriptState } from './state.js';

interface Kind {
  method: string;
  /** What it addresses, unless `params` or `url` says otherwise. */
  on: 'base' | 'type' | 'instance' | 'version' | 'any';
  suffix?: string;
}

const INTERACTIONS: Record<string, Kind> = {
  read: { method: 'GET', on: 'instance' },
  vread: { method: 'GET', on: 'version' },
  update: { method: 'PUT', on: 'instance' },
  updateCreate: { method: 'PUT', on: 'instance' },
  patch: { method: 'PATCH', on: 'instance' },
  delete: { method: 'DELETE', on: 'instance' },
  deleteCondSingle: { method: 'DELETE', on: 'instance' },
  deleteCondMultiple: { method: 'DELETE', on: 'instance' },
  history: { method: 'GET', on: 'any', suffix: '/_history' },
  'history-instance': { method: 'GET', on: 'instance', suffix: '/_history' },
  'history-type': { method: 'GET', on: 'type', suffix: '/_history' },
  'history-system': { method: 'GET', on: 'base', suffix: '/_history' },
  create: { method: 'POST', on: 'type' },
  search: { method: 'GET', on: 'type' },
  'search-type': { method: 'GET', on: 'type' },
  'search-system': { method: 'GET', on: 'base' },
  batch: { method: 'POST', on: 'base' },
  transaction: { method: 'POST', on: 'base' },
  capabilities: { method: 'GET', on: 'base', suffix: '/metadata' },
  conformance: { method: 'GET', on: 'base', suffix: '/metadata' },
};
const SAFE_POSTS =
  /\/(?:_search|\$(?:validate|validate-code|expand|lookup|subsumes|translate|meta|everything|lastn|stats|versions|implements|conforms|subset|feature-query))$/;

/** Any other code is the name of an operation. */
function kindOf(operation: Element): Kind {
  const code = text(child(operation, 'type', 'code'));
  const known = code !== undefined && Object.hasOwn(INTERACTIONS, code) ? INTERACTIONS[code] : undefined;
  const method = text(operation.method)?.toUpperCase() ?? known?.method ?? (operation.sourceId ? 'POST' : 'GET');
  if (known)
    return { ...known, method, suffix: code?.startsWith('search') && method === 'POST' ? '/_search' : known.suffix };
  const isNamed =
    code !== undefined && code !== 'operation' && !/\$(?!\{)/.test(text(operation.params)?.split('?')[0] ?? '');
  return { method, on: 'any', suffix: isNamed ? `/$${code.replace(/^\$/, '')}` : undefined };
}

export function changesNothing({ method, url, headers = {} }: HttpRequest): boolean {
  if (Object.keys(headers).some((name) => /method.override|^x-http-method/.test(name))) return false;
  return (
    ['GET', 'HEAD', 'OPTIONS'].includes(method) || (method === 'POST' && SAFE_POSTS.test(url.split('?')[0] as string))
  );
}

/** Could the script change anything? Told before it starts, so that it never stops half-way for want of --allow-writes. */
export function writes(script: Script): boolean {
  const isWrite = (operation: Element): boolean => {
    const { method, suffix } = kindOf(operation);
    const headers = Object.fromEntries(
      elements(operation.requestHeader).map(({ field }) => [String(field).toLowerCase(), '']),
    );
    return !changesNothing({ method, url: text(operation.url) ?? suffix ?? text(operation.params) ?? '', headers });
  };
  return (
    operationsOf(script).some(isWrite) ||
    elements(script.resource.fixture).some(({ autocreate, autodelete }) => flag(autocreate) || flag(autodelete))
  );
}

export function mediaTypeOf(code: string): string {
  return { json: FHIR_JSON, xml: FHIR_XML, ttl: 'text/turtle' }[code] ?? code;
}

function identityOf(state: ScriptState, id: string, destination: number): Identity {
  const message = state.source(id);
  // A fixture's own id counts only if the script never put it on the server: a failed create must not lead to real data.
  const stored = state.stored.get(id);
  const identity = stored ? stored.get(destination) : identityIn(message);
  if (!identity) throw new Unmet(`${id} names no resource on the server.`);
  return identity;
}

/** The operation's `params`, filled in: what goes on the path, and the query with its `?`. */
function paramsOf(operation: Element, state: ScriptState): { tail: string; query: string } {
  const encodes = flag(operation.encodeRequestUrl) !== false;
  const template = text(operation.params) ?? '';
  const isInQuery = (at: number): boolean =>
    template.slice(0, at).includes('?') && /[=,|][a-z]*$/.test(template.slice(0, at));
  const params = state.fill(template, (value, at) => (encodes && isInQuery(at) ? encodeURIComponent(value) : value));
  const [, tail = '', query = ''] = /^([^?]*)(.*)$/s.exec(/^[^/?]*=/.test(params) ? `?${params}` : params) ?? [];
  return { tail, query: encodes ? query.replace(/[|#+]/g, encodeURIComponent) : query };
}

function typeOf(operation: Element, target: Identity | undefined, body: Element | undefined): string | undefined {
  const ofBody = body?.resourceType === 'Parameters' ? undefined : text(body?.resourceType);
  return target?.type ?? text(operation.resource) ?? ofBody;
}

function instancePath({ on }: Kind, target: Identity | undefined): string {
  if (!target || on === 'type') return '';
  return on === 'version' ? `/${target.id}/_history/${target.version}` : `/${target.id}`;
}

function addressOf(
  operation: Element,
  kind: Kind,
  state: ScriptState,
  body: Element | undefined,
  destination: number,
): { path: string; id?: string } {
  const { tail, query } = paramsOf(operation, state);
  const updatesItsSource = kind.method === 'PUT' && !tail && !query;
  const targetId = text(operation.targetId) ?? (updatesItsSource ? text(operation.sourceId) : undefined);
  const target =
    targetId !== undefined && !tail && kind.on !== 'base' ? identityOf(state, targetId, destination) : undefined;
  const needsInstance = kind.on === 'instance' || kind.on === 'version';
  if (needsInstance && !target && !tail.replace('/', '') && query.length < 2)
    throw new Unsupported('The operation needs a targetId, params or a url.');
  if (kind.on === 'version' && target && target.version === undefined)
    throw new Unmet(`${targetId} has no version to read.`);

  const type = kind.on === 'base' ? undefined : typeOf(operation, target, body);
  const path = (type ? `/${type}` : '') + instancePath(kind, target) + tail.replace(/^(?=[^/])/, '/');
  const suffix = kind.suffix && !path.endsWith(kind.suffix) ? kind.suffix : '';
  return { path: path + suffix + query, id: target?.id };
}

/** The request that an operation stands for, as FHIR's testing page builds it. */
export function buildRequest(
  operation: Element,
  state: ScriptState,
  base: string,
  destination: number,
): { request: HttpRequest; resource?: Element } {
  const kind = kindOf(operation);
  if (!operation.type && !operation.method) throw new Unsupported('The operation has neither a type nor a method.');
  if (!/^[A-Z]+$/.test(kind.method) || kind.method === 'CONNECT')
    throw new Unsupported('The operation has no HTTP method that FHIR uses.');

  const takesBody = /^P/.test(kind.method);
  const source = operation.sourceId !== undefined && takesBody ? state.source(text(operation.sourceId)) : undefined;
  const filled = source?.resource && state.fillResource(source.resource);
  if (!filled && takesBody && kind.suffix === undefined && operation.type && kind.on !== 'any')
    throw new Unsupported('The operation needs a sourceId with a resource to send.');

  const given = text(operation.url) && state.fill(text(operation.url) as string);
  const { path, id } = given
    ? { path: `/${given.replace(/^\//, '')}`, id: undefined }
    : addressOf(operation, kind, state, filled, destination);
  const url = given && /^\w+:\/\//.test(given) ? given : base + path;

  const resource = filled && withIdToSend(filled, kind, id);
  const ownType = source?.syntax === 'xml' ? FHIR_XML : FHIR_JSON;
  const body = resource && encodeBody(resource, namedMediaType(operation.contentType) ?? ownType);
  const headers = { ...usualHeaders(operation, kind, body?.mediaType), ...ownHeaders(operation, state) };
  return { request: { method: kind.method, url, headers, body: body?.text }, resource };
}

/** A create sends no id, and an update by target sends the one that the server gave. */
function withIdToSend(resource: Element, { method, on }: Kind, id: string | undefined): Element {
  if (method === 'POST' && on === 'type') return { ...resource, id: undefined };
  return method === 'PUT' && id ? { ...resource, id } : resource;
}

function namedMediaType(code: unknown): string | undefined {
  const named = text(code);
  return named === undefined || named === 'none' ? undefined : mediaTypeOf(named);
}

function usualHeaders(operation: Element, { suffix }: Kind, bodyType: string | undefined): Record<string, string> {
  const named = namedMediaType(operation.contentType);
  const accept =
    namedMediaType(operation.accept) ?? (named?.includes('fhir') ? named : `${FHIR_XML}, ${FHIR_JSON};q=0.9`);
  const contentType = bodyType ?? (suffix === '/_search' ? 'application/x-www-form-urlencoded' : undefined);
  return contentType ? { accept, 'content-type': contentType } : { accept };
}

function ownHeaders(operation: Element, state: ScriptState): Record<string, string> {
  const headers = elements(operation.requestHeader).map(({ field, value }) => {
    const [name, filled] = [String(field).toLowerCase(), state.fill(text(value) ?? '')];
    if (!/^[\w-]+$/.test(name) || /[^\t -~\xa0-\xff]/.test(filled) || ['host', 'content-length'].includes(name))
      throw new Unsupported(`The header ${name} cannot be sent as it is.`);
    return [name, filled];
  });
  return Object.fromEntries(headers);
}

function encodeBody(resource: Element, mediaType: string): { mediaType: string; text: string } {
  // A fixture must be a resource, so a JSON Patch comes wrapped in a Binary.
  if (resource.resourceType === 'Binary' && /-patch\+/.test(String(resource.contentType))) {
    return {
      mediaType: String(resource.contentType),
      text: Buffer.from(text(resource.data ?? resource.content) ?? '', 'base64').toString(),
    };
  }
  if (/-patch\+/.test(mediaType) || !/json|xml/.test(mediaType))
    throw new Unsupported(`A resource cannot be sent as ${mediaType}.`);
  return { mediaType, text: mediaType.includes('xml') ? writeXml(resource) : JSON.stringify(resource) };
}
