import { type HttpRequest, NetworkError, type Send } from './exchange.js';
import { isSafe } from './retries.js';

const MAX_REDIRECTS = 5;
const HARMLESS_HEADERS = ['accept', 'content-type'];

/** Once a redirect leaves the origin, no credential or custom header goes along, even if it comes back. */
export function withRedirects(send: Send): Send {
  return async (first) => {
    const start = new URL(first.url);
    const shown = first.private ? start.origin : start.origin + start.pathname;
    let request: HttpRequest = first;
    for (let followed = 0; ; followed++) {
      const reply = await send(request);
      const { location } = reply.headers;
      const keepsMethod = reply.status === 307 || reply.status === 308;
      const from = new URL(request.url);
      const isRedirect = keepsMethod || ([301, 302, 303].includes(reply.status) && isSafe(request));
      if (location === undefined || !isRedirect || request.keepsRedirect)
        return followed ? { ...reply, redirectedTo: from.origin + from.pathname } : reply;
      const to = URL.canParse(location, request.url) ? new URL(location, from) : undefined;
      if (!to || !/^https?:$/.test(to.protocol))
        throw new NetworkError(`${shown} redirects to something that is not an HTTP address. Check the base URL.`);
      if (from.protocol === 'https:' && to.protocol === 'http:') {
        throw new NetworkError(
          `${shown} redirects from https to plain http, which is not followed. Ask its owner to mend the redirect.`,
        );
      }
      if (followed === MAX_REDIRECTS)
        throw new NetworkError(
          `${shown} redirects more than ${MAX_REDIRECTS} times. Give the final address as the base URL.`,
        );
      if (to.origin !== from.origin) {
        if (request.private) return reply;
        const headers = Object.entries(request.headers ?? {}).filter(([name]) => HARMLESS_HEADERS.includes(name));
        request = { ...request, anonymous: true, headers: Object.fromEntries(headers) };
      }
      request = { ...request, url: to.href, ...(reply.status === 303 && { method: 'GET', body: undefined }) };
    }
  };
}
