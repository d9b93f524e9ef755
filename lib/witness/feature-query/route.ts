import { groupBy } from '../../base/collections.js';
import { AssayError, orFault } from '../../base/errors.js';
import { featureCode } from '../../feature/catalogue.js';
import {
  type Entry,
  echoesValue,
  echoKey,
  fitsInGet,
  getParameter,
  type IdentityPart,
  isProcessed,
  postBody,
  type Query,
  readEntries,
} from '../../feature/query-protocol.js';
import { readDocument } from '../../fhir/document.js';
import type { Element } from '../../fhir/elements.js';
import { type HttpReply, type HttpRequest, isSuccess } from '../../http/exchange.js';
import { FHIR_JSON } from '../../http/media-types.js';
import type { Server } from '../../http/server.js';

/** One way of putting questions to a server. */
export interface Route {
  method: 'POST' | 'GET';
  path: '$feature-query' | 'feature-query';
  accept: string;
  identities: IdentityPart[];
  shortCodesOnly?: boolean;
}

export interface Exchange {
  reply: HttpReply;
  /** Undefined where the reply is not a Parameters resource. */
  entries?: Entry[];
  /** The entries that echo a query. Nothing promises their order. */
  echoes(query: Query): Entry[];
}

export function canCarry(route: Route, query: Query): boolean {
  return route.method === 'POST' || fitsInGet(query, route.shortCodesOnly === true);
}

export function requestFor(base: string, { method, path, accept, identities }: Route, queries: Query[]): HttpRequest {
  const url = `${base}/${path}`;
  if (method === 'GET') return { method, url: `${url}?${queries.map(getParameter).join('&')}`, headers: { accept } };
  return {
    method,
    url,
    headers: { accept, 'content-type': FHIR_JSON },
    body: postBody(queries, identities),
    repeatable: true,
  };
}

/** A server may echo a short code as a canonical of its own that ends in it. */
function inAskedNames(entries: Entry[], queries: Query[]): Entry[] {
  const asked = new Set(queries.map(({ feature }) => feature));
  return entries.map((entry) => {
    const code = featureCode(entry.feature.replace(/.*[/#]/, ''));
    return asked.has(entry.feature) || !asked.has(code) ? entry : { ...entry, feature: code };
  });
}

export async function exchange(
  server: Server,
  route: Route,
  queries: Query[],
  extra?: Partial<HttpRequest>,
): Promise<Exchange> {
  const reply = await server.send({ ...requestFor(server.base, route, queries), ...extra });
  const document = isSuccess(reply.status) ? await orFault(readDocument(reply.body, route.path)) : undefined;
  return { reply, ...pairUp(document instanceof AssayError ? undefined : document, queries) };
}

/** Matches the entries of a reply to the queries that were sent together. */
export function pairUp(document: Element | undefined, queries: Query[]): Omit<Exchange, 'reply'> {
  const entries = document?.resourceType === 'Parameters' ? inAskedNames(readEntries(document), queries) : undefined;
  const [byKey, asked] = [groupBy(entries ?? [], echoKey), groupBy(queries, echoKey)];

  function echoes(query: Query): Entry[] {
    const { value } = query;
    const candidates = byKey.get(echoKey(query)) ?? [];
    if (value === undefined)
      return candidates.filter((entry) => entry.answer === undefined || asked.get(echoKey(query))?.length === 1);
    // A list of values, asked for beside it, may hold just this value.
    const mayBeAList = asked.get(echoKey(query))?.some((other) => other.value === undefined);
    const exact = candidates.filter(
      (entry) => echoesValue(entry, value) && !(mayBeAList && entry.answer === undefined && isProcessed(entry)),
    );
    // A reply that leaves the value out is still clear if nothing else was asked of that feature there.
    return exact.length || asked.get(echoKey(query))?.length !== 1
      ? exact
      : candidates.filter((entry) => entry.values.length === 0);
  }
  return { entries, echoes };
}
