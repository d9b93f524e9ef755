import { type HttpReply, type HttpRequest, NetworkError, type Send } from './exchange.js';
import { isSafe } from './retries.js';

const MAX_REDIRECTS = 5;
const HARMLESS_HEADERS = ['accept', 'content-type'];

/** Once a redirect leaves the origin, no credential goes along, even if it comes back. */
export function withRedirects(send: Send): Send {
  return async (first) => {
    const start = new URL(first.url);
    const shown = first.private ? start.origin : start.origin + start.pathname;
    let request = first;
    for (let followed = 0; ; followed++) {
      const reply = await send(request);
      const from = new URL(request.url);
      if (!isToFollow(request, reply))
        return followed ? { ...reply, redirectedTo: from.origin + from.pathname } : reply;

      const to = destinationOf(reply, from, shown);
      if (followed === MAX_REDIRECTS)
        throw new NetworkError(
          `${shown} redirects more than ${MAX_REDIRECTS} times. Give the final address as the base URL.`,
        );

      const leavesOrigin = to.origin !== from.origin;
      if (leavesOrigin && request.private) return reply;
      request = redirected(leavesOrigin ? withoutCredentials(request) : request, reply, to);
    }
  };
}

function isToFollow(request: HttpRequest, { status, headers }: HttpReply): boolean {
  if (headers.location === undefined || request.keepsRedirect) return false;
  const keepsMethod = status === 307 || status === 308;
  return keepsMethod || ([301, 302, 303].includes(status) && isSafe(request));
}

function destinationOf({ headers: { location = '' } }: HttpReply, from: URL, shown: string): URL {
  const to = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (!to || !/^https?:$/.test(to.protocol))
    throw new NetworkError(`${shown} redirects to something that is not an HTTP address. Check the base URL.`);
  if (from.protocol === 'https:' && to.protocol === 'http:')
    throw new NetworkError(
      `${shown} redirects from https to plain http, which is not followed. Ask its owner to mend the redirect.`,
    );
  return to;
}

function withoutCredentials(request: HttpRequest): HttpRequest {
  const headers = Object.entries(request.headers ?? {}).filter(([name]) => HARMLESS_HEADERS.includes(name));
  return { ...request, anonymous: true, headers: Object.fromEntries(headers) };
}

function redirected(request: HttpRequest, { status }: HttpReply, to: URL): HttpRequest {
  return { ...request, url: to.href, ...(status === 303 && { method: 'GET', body: undefined }) };
}
