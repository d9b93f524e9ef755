import { cached, groupBy } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { type HttpReply, type HttpRequest, isSuccess, type Send } from '../http/exchange.js';
import { type HarEntry, replyOf, requestOf } from './har.js';
import { RecordedQueries } from './recorded-queries.js';

const isQuery = (url: URL): boolean => /\/\$?feature-query$/.test(url.pathname);

function exactly({ method, url, headers = {}, body, anonymous }: HttpRequest): string {
  return JSON.stringify([method, url, Object.entries(headers), body, anonymous === true]);
}

/** What a request is after, apart from the media type that it asks in and the questions that it carries. */
function purposeOf({ method, url, headers = {}, anonymous }: HttpRequest): string {
  const address = new URL(url);
  for (const name of isQuery(address) ? ['param', '_format'] : ['_format']) address.searchParams.delete(name);
  const others = Object.entries(headers).filter(([name]) => name !== 'accept' && name !== 'content-type');
  return JSON.stringify([method, address.href, others, anonymous === true]);
}

/** Stands in for the server, from what it said to another release's requests. */
function standInFor(entries: HarEntry[]): (request: HttpRequest) => Promise<HttpReply | undefined> {
  const byPurpose = groupBy(entries, (entry) => purposeOf(requestOf(entry)));
  const queries = new Map<string, Promise<RecordedQueries>>();
  const readQueries = async (alike: HarEntry[]): Promise<RecordedQueries> => {
    const recorded = new RecordedQueries();
    for (const entry of alike.filter(({ response }) => response._error === undefined))
      await recorded.add(requestOf(entry), replyOf(entry));
    return recorded;
  };

  return async (request) => {
    const purpose = purposeOf(request);
    const alike = byPurpose.get(purpose) ?? [];
    const answered =
      isQuery(new URL(request.url)) && (await cached(queries, purpose, () => readQueries(alike))).replyTo(request);
    const nearest = alike.find(({ response }) => isSuccess(response.status)) ?? alike.at(-1);
    return answered || (nearest && replyOf(nearest));
  };
}

/**
 * Plays recorded replies back. This release's own record must hold the very requests that it sends.
 * Another release asked in its own way, so its record also answers the same questions put otherwise.
 */
export function replay(entries: HarEntry[], isOwnRelease: boolean, onMiss: (request: string) => void): Send {
  const recorded = groupBy(entries, (entry) => exactly(requestOf(entry)));
  const standIn = isOwnRelease ? undefined : standInFor(entries);
  return async (request) => {
    const entry = recorded.get(exactly(request))?.shift();
    const reply = entry ? replyOf(entry) : await standIn?.(request);
    if (reply) return reply;
    onMiss(`${request.method} ${request.url.split('?')[0]}`);
    throw new AssayError(`${request.url} was not recorded.`);
  };
}
