import { type Element, elements, flag, text } from '../fhir/elements.js';
import type { HttpRequest } from '../http/exchange.js';
import { FHIR_JSON, FHIR_XML } from '../http/media-types.js';
import { encodeBody } from './bodies.js';
import { refuseUnknownExtensions } from './extensions.js';
import { Unmet, Unsupported } from './faults.js';
import { type Kind, kindOf } from './interactions.js';
import { type Identity, identityIn } from './message.js';
import type { ScriptState } from './state.js';

export function mediaTypeOf(code: string): string {
  return { json: FHIR_JSON, xml: FHIR_XML, ttl: 'text/turtle' }[code] ?? code;
}

function identityOf(state: ScriptState, id: string, destination: number): Identity {
  const message = state.filled(id);
  // A fixture's own id counts only if the script never put it on the server: a failed create must not lead to real data.
  const stored = state.stored.get(id);
  const identity = stored ? stored.get(destination) : identityIn(message);
  if (identity) return identity;
  if (message.isFixture && !stored)
    throw new Unsupported('script', `The fixture ${id} has no id, and is never stored.`);
  throw new Unmet(`${id} names no resource on the server.`);
}

/** A variable that stands for a parameter's value is encoded. */
function filledAddress(operation: Element, name: 'params' | 'url', state: ScriptState): string {
  const template = text(operation[name]) ?? '';
  const isInQuery = (at: number): boolean =>
    template.slice(0, at).includes('?') && /[=,|][a-z]*$/.test(template.slice(0, at));
  return state.variables.fill(template, (value, at) =>
    flag(operation.encodeRequestUrl) !== false && isInQuery(at) ? encodeURIComponent(value) : value,
  );
}

/** The operation's `params`, filled in: what goes on the path, and the query with its `?`. */
function paramsOf(operation: Element, state: ScriptState): { tail: string; query: string } {
  const encodes = flag(operation.encodeRequestUrl) !== false;
  const params = filledAddress(operation, 'params', state);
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
    throw new Unsupported('script', 'The operation needs a targetId, params or a url.');
  if (kind.on === 'version' && target && target.version === undefined)
    throw new Unmet(`${targetId} has no version to read.`);

  const type = kind.on === 'base' ? undefined : typeOf(operation, target, body);
  const path =
    (type ? `/${state.variables.fill(type)}` : '') + instancePath(kind, target) + tail.replace(/^(?=[^/])/, '/');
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
  refuseUnknownExtensions(operation, 'The operation');
  if (['type', 'method', 'resource', 'url', 'params', 'sourceId', 'targetId'].every((name) => !operation[name]))
    throw new Unsupported('script', 'The operation does not say what to send.');
  const takesBody = /^P/.test(kindOf(operation).method);
  const source = operation.sourceId !== undefined && takesBody ? state.filled(text(operation.sourceId)) : undefined;
  const kind = kindOf(operation, source?.resource);
  if (!/^[A-Z]+$/.test(kind.method) || kind.method === 'CONNECT')
    throw new Unsupported('script', 'The operation has no HTTP method that FHIR uses.');
  if (!source && takesBody && kind.suffix === undefined && kind.on !== 'any')
    throw new Unsupported('script', 'The operation needs a sourceId with a resource to send.');

  const given = filledAddress(operation, 'url', state);
  const { path, id } = given
    ? { path: `/${given.replace(/^\//, '')}`, id: undefined }
    : addressOf(operation, kind, state, source?.resource, destination);
  const url = given && /^\w+:\/\//.test(given) ? given : base + path;

  const resource = source?.resource && withIdToSend(source.resource, kind, id);
  const mediaType = namedMediaType(operation.contentType) ?? (source?.syntax === 'xml' ? FHIR_XML : FHIR_JSON);
  const body = source && encodeBody(source, resource, mediaType, state.release);
  const headers = { ...usualHeaders(operation, kind, body?.mediaType), ...ownHeaders(operation, state) };
  return { request: { method: kind.method, url, headers, body: body?.content }, resource };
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
  const headers = new Map<string, string>();
  for (const { field, value } of elements(operation.requestHeader)) {
    const [name, filled] = [String(field).toLowerCase(), state.variables.fill(text(value) ?? '')];
    if (!/^[\w-]+$/.test(name) || /[^\t -~\xa0-\xff]/.test(filled) || ['host', 'content-length'].includes(name))
      throw new Unsupported('script', `The header ${name} cannot be sent as it is.`);
    // Touchstone encodes a user and password that are written out.
    const pair = name === 'authorization' ? /^Basic (.*:.*)/.exec(filled)?.[1] : undefined;
    const sent = pair ? `Basic ${Buffer.from(pair).toString('base64')}` : filled;
    headers.set(name, headers.has(name) && headers.get(name) !== sent ? `${headers.get(name)}, ${sent}` : sent);
  }
  return Object.fromEntries(headers);
}
