import { AssayError, orFault } from '../../base/errors.js';
import { readDocument } from '../../fhir/document.js';
import type { Element } from '../../fhir/elements.js';
import { outcomeText } from '../../fhir/outcome.js';
import { curlLine, type HttpReply, type HttpRequest, isSuccess } from '../../http/exchange.js';
import { FHIR_JSON, FHIR_XML, OLDER_MEDIA_TYPES, refusesMediaType } from '../../http/media-types.js';
import type { Server } from '../../http/server.js';

/** A document that a target publishes. */
export interface Published {
  document: Element;
  bytes: Buffer;
  origin: string;
  request?: string;
  /** The `Accept` header to which the server answered. */
  mediaType?: string;
  /** How it came, if over HTTP. */
  connection?: { public?: boolean; tls?: string; redirectedTo?: string };
}

export class HttpStatusError extends AssayError {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** Asks without credentials first, and steps down through plainer ways of asking while the server refuses the media type. */
export async function fetchPublished(server: Server, path: string, accept: string): Promise<Published> {
  const url = `${server.base}/${path}`;
  const ways: [url: string, accept: string][] = [[url, accept]];
  if (accept.startsWith(FHIR_JSON)) {
    if (accept !== FHIR_JSON) ways.push([url, FHIR_JSON]);
    ways.push([`${url}${url.includes('?') ? '&' : '?'}_format=json`, '*/*'], [url, FHIR_XML]);
    for (const mediaType of OLDER_MEDIA_TYPES) ways.push([url, mediaType]);
  } else ways.push([url, '*/*']);
  let anonymous = true;
  let refusal: HttpReply | undefined;
  for (const [address, mediaType] of ways) {
    const request: HttpRequest = { method: 'GET', url: address, headers: { accept: mediaType } };
    let reply = await server.send({ ...request, anonymous });
    if (anonymous && server.hasCredentials && (reply.status === 401 || reply.status === 403)) {
      anonymous = false;
      reply = await server.send(request);
    }
    if (isSuccess(reply.status)) {
      // A client certificate goes with every request, so it is not known whether the server needs it.
      const connection = {
        public: anonymous && server.hasCertificate ? undefined : anonymous,
        tls: reply.tls,
        redirectedTo: reply.redirectedTo,
      };
      const document = await readDocument(reply.body, url);
      return {
        document,
        bytes: reply.body,
        origin: url,
        mediaType,
        request: curlLine(request, reply.curlFlags),
        connection,
      };
    }
    refusal = reply;
    // A server without the version asked for may answer 404, and one that chokes on the parameter 500.
    const mayBeTheVersion = mediaType.includes(';') && [404, 422, 500, 501].includes(reply.status);
    if (!refusesMediaType(reply) && reply.status !== 400 && !mayBeTheVersion) break;
  }
  throw await describeRefusal(url, refusal as HttpReply);
}

async function describeRefusal(url: string, reply: HttpReply): Promise<HttpStatusError> {
  const { status, authenticated } = reply;
  const said = outcomeText(await orFault(readDocument(reply.body, url)));
  let remedy = 'Check the base URL';
  if (status === 401 || status === 403) {
    remedy = authenticated
      ? 'It refused the credentials: check them and their scope'
      : 'It needs authorization: set FHIR_TOKEN, or give its auth in --targets';
  } else if (status === 429) remedy = 'It is limiting requests: try again later';
  else if (status >= 500) remedy = 'The server is failing: try again later, or tell its owner';
  return new HttpStatusError(`${url} answered HTTP ${status}${said && ` ("${said}")`}. ${remedy}.`, status);
}
