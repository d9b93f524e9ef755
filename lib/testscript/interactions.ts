import { child, type Element, elements, flag, text } from '../fhir/elements.js';
import type { HttpRequest } from '../http/exchange.js';
import { operationsOf, type Script } from './script.js';

/** Which request an operation's `type` stands for, and whether it changes data. */

export interface Kind {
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
  get: { method: 'GET', on: 'any' },
  head: { method: 'HEAD', on: 'any' },
  options: { method: 'OPTIONS', on: 'any' },
  post: { method: 'POST', on: 'any' },
  put: { method: 'PUT', on: 'any' },
};
const SAFE_POSTS =
  /\/(?:_search|\$(?:validate|validate-code|expand|lookup|subsumes|translate|meta|everything|lastn|stats|versions|implements|conforms|subset|feature-query))$/;
/** These change data though they take no body, and some servers accept them by GET. */
const DESTRUCTIVE = /(?:\$|%24)(?:purge|expunge|erase|meta-add|meta-delete|reindex|reset)\b/;

/** Where the type is left out, as FHIR allows, and the rest makes it plain. */
function impliedCode({ method, sourceId, targetId, params, url }: Element, body?: Element): string | undefined {
  if (method !== undefined || sourceId === undefined || /\$(?!\{)/.test(String(params ?? url))) return undefined;
  if (body?.resourceType === 'Bundle' && ['batch', 'transaction'].includes(String(body.type))) return 'transaction';
  return targetId === undefined && !text(params) ? 'create' : 'update';
}

/** Any other code is the name of an operation. */
export function kindOf(operation: Element, body?: Element): Kind {
  const code = text(child(operation, 'type', 'code')) ?? impliedCode(operation, body);
  const known = code !== undefined && Object.hasOwn(INTERACTIONS, code) ? INTERACTIONS[code] : undefined;
  const path = text(operation.params)?.split('?')[0] ?? '';
  const posts = operation.sourceId !== undefined || DESTRUCTIVE.test(`$${code} ${path}`);
  const method = text(operation.method)?.toUpperCase() ?? known?.method ?? (posts ? 'POST' : 'GET');
  if (known)
    return { ...known, method, suffix: code?.startsWith('search') && method === 'POST' ? '/_search' : known.suffix };
  const isNamed = code !== undefined && code !== 'operation' && !/\$(?!\{)/.test(path);
  return { method, on: 'any', suffix: isNamed ? `/$${code.replace(/^\$/, '')}` : undefined };
}

export function changesNothing({ method, url, headers = {} }: HttpRequest): boolean {
  const [path = ''] = url.split('?');
  if (Object.keys(headers).some((name) => /method.override|^x-http-method/.test(name))) return false;
  if (DESTRUCTIVE.test(path)) return false;
  return ['GET', 'HEAD', 'OPTIONS'].includes(method) || (method === 'POST' && SAFE_POSTS.test(path));
}

export function isWrite(operation: Element): boolean {
  const { method, suffix } = kindOf(operation);
  const headers = Object.fromEntries(
    elements(operation.requestHeader).map(({ field }) => [String(field).toLowerCase(), '']),
  );
  return !changesNothing({ method, url: `/${text(operation.url) ?? suffix ?? text(operation.params) ?? ''}`, headers });
}

/** Could the script change anything? Told before it starts, so that it never stops half-way for want of --allow-writes. */
export function writes(script: Script): boolean {
  return (
    operationsOf(script).some(isWrite) ||
    elements(script.resource.fixture).some(({ autocreate, autodelete }) => flag(autocreate) || flag(autodelete))
  );
}
