import { AssayError, attempt } from '../base/errors.js';
import { parseJson } from '../base/json.js';
import { type Syntax, syntaxOf } from '../fhir/document.js';
import { type Element, elements, isElement, text } from '../fhir/elements.js';
import { readXml } from '../fhir/read-xml.js';
import type { Release } from '../fhir/releases.js';

export interface Body {
  /** As it was written. */
  content: string;
  syntax: Syntax;
  resource?: Element;
}

/** A fixture, a request or a response: whatever a `sourceId` can name. */
export interface Message extends Partial<Body> {
  headers: Record<string, string>;
  isFixture?: boolean;
  method?: string;
  url?: string;
  status?: number;
  /** The request that a response answers. */
  request?: Message;
  /** Which server it went to or came from, from 0. */
  destination?: number;
  /** The script has a client send it, and this engine stood in. */
  hasOrigin?: boolean;
}

/** Where a fixture stands on a server. */
export interface Identity {
  type: string;
  id: string;
  version?: string;
}

export function readBody(content: string, origin: string, release: Release): Body | AssayError {
  const syntax = syntaxOf(content);
  if (syntax !== 'json' && syntax !== 'xml') return { content, syntax };
  const parsed = attempt(() => (syntax === 'xml' ? readXml(content, origin, release) : parseJson(content, origin)));
  return parsed instanceof AssayError ? parsed : { content, syntax, resource: isElement(parsed) ? parsed : undefined };
}

/** What a response says about the resource that it is about. */
export function identityIn({ headers, resource }: Message): Identity | undefined {
  const [, type, id, version] =
    /(?:^|\/)([A-Z][A-Za-z]+)\/([\w.-]+)(?:\/_history\/([\w.-]+))?\/?$/.exec(
      headers.location ?? headers['content-location'] ?? '',
    ) ?? [];
  const subject =
    resource?.resourceType === 'Bundle' && resource.type === 'searchset'
      ? elements(elements(resource.entry)[0]?.resource)[0]
      : resource;
  const versionId = version ?? text(elements(subject?.meta)[0]?.versionId) ?? /"(.+)"/.exec(headers.etag ?? '')?.[1];
  if (type && id) return { type, id, version: versionId };
  const own = subject?.resourceType === 'OperationOutcome' ? undefined : text(subject?.id);
  return own === undefined ? undefined : { type: String(subject?.resourceType), id: own, version: versionId };
}
