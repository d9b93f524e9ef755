import { AssayError, orFault } from '../base/errors.js';
import { documentText, readDocument, type Syntax, syntaxOf } from '../fhir/document.js';
import { type Element, elements, text } from '../fhir/elements.js';
import { issuesOf, issueText } from '../fhir/outcome.js';
import type { Release } from '../fhir/releases.js';
import { type HttpRequest, Interrupted, isSuccess } from '../http/exchange.js';
import { maskUrl } from '../http/mask.js';
import { FHIR_JSON } from '../http/media-types.js';
import { waitForTurn } from '../http/pace.js';
import type { Server } from '../http/server.js';
import type { Step } from './observation.js';
import type { ProbeSettings } from './settings.js';

/** Ends one probe without a verdict. Its message holds nothing from the server. */
export class Undecided extends Error {}

export interface Reply {
  status: number;
  ok: boolean;
  headers: Record<string, string>;
  syntax?: Syntax;
  resource?: Element;
  /** What may be kept of it. */
  step: Step;
}

export interface Sending extends Pick<HttpRequest, 'headers' | 'anonymous'> {
  body?: unknown;
  /** Once sent it must be seen through, Ctrl-C or not. */
  writes?: boolean;
  /** Is sent whatever the budget, and after Ctrl-C. */
  cleansUp?: boolean;
}

export interface Search {
  first: Reply;
  /** The first page is a Bundle. */
  worked: boolean;
  /** The page on which the wanted resource stood. */
  hit?: Element;
  /** The last page was reached. */
  finished: boolean;
}

const MOST_PAGES = 8;
const MOST_SILENCES = 5;
const UNSUPPORTED =
  /not (?:currently |yet )?(?:supported|implemented|recogni[sz]ed)|unsupported|unrecogni[sz]ed|unknown (?:search |resource )?(?:param|operation|type)|does not (?:support|know how)/i;
/** The complaint is about how it was asked, not about the feature. */
const ABOUT_THE_ASKING =
  /media type|content.type|format|modifier|prefix|comparator|without|requires?\b|must (?:be|include|have)|at least|scope|token|\bvalue\b/i;

const ABOUT_THE_FEATURE =
  /^[\w -]{0,24}\.?$|operation|interaction|method|endpoint|resource type|\$\w|\b(?:v?read|update|create|delete|patch|history|search|batch|transaction|conditional|POST|PUT)\b/i;
const ABOUT_THE_CONTENT =
  /fhir-assay|identifier|element|profile|\btag\b|security|extension|reference|JSON Patch|FHIRPath/i;

/** Does the reply itself say that the feature is unsupported? With `names`, it must be about one of those. */
export function saysUnsupported({ resource, status }: Pick<Reply, 'resource' | 'status'>, names?: string[]): boolean {
  if (status === 406 || status === 415) return false;
  return issuesOf(resource).some((issue) => {
    // Servers go on to list the parameters that they do know.
    const said = issueText(issue).replace(
      /(?:valid|supported|allowed|known) (?:search )?parameters? (?:for|are|include|:).*/is,
      (list, at, whole) => (/\w$/.test(whole.slice(0, at)) ? list : ''),
    );
    const mayGoByText = status < 500 && ![401, 403, 429].includes(status);
    if (ABOUT_THE_ASKING.test(said) || (issue.code !== 'not-supported' && !(mayGoByText && UNSUPPORTED.test(said))))
      return false;
    return names
      ? said.split(/[^\w-]+/).some((word) => names.includes(word))
      : ABOUT_THE_FEATURE.test(said) && !ABOUT_THE_CONTENT.test(said);
  });
}

/** The probes' only way to the server: paced, counted, and kept out of every record. */
export class ProbeClient {
  private spent = 0;
  private silences = 0;

  constructor(
    private readonly server: Server,
    private readonly settings: ProbeSettings,
    readonly release: Release,
  ) {}

  get base(): string {
    return this.server.base;
  }

  async send(
    method: string,
    path: string,
    { headers, body, anonymous, writes, cleansUp }: Sending = {},
  ): Promise<Reply> {
    const { budget = 3000, rate = 20, signal, keepBodies } = this.settings;
    const url = /^https?:/.test(path) ? path : `${this.base}${/^(?:\?|$)/.test(path) ? '' : '/'}${path}`;
    if (!cleansUp) {
      if (this.silences >= MOST_SILENCES) throw new Undecided('the server had stopped answering');
      if (++this.spent > budget) throw new Undecided(`the budget of ${budget} requests was spent (--probe-budget)`);
    }
    await waitForTurn(url, rate, cleansUp ? undefined : signal);
    if (signal?.aborted && !cleansUp) throw new Interrupted();
    const json = this.release === 'DSTU2' ? 'application/json+fhir' : FHIR_JSON;
    const accept = this.server.fhirVersion ? `${json}; fhirVersion=${this.server.fhirVersion}` : json;
    const request = {
      method,
      url,
      anonymous,
      headers: { accept, ...(body !== undefined && { 'content-type': json }), ...headers },
      body: JSON.stringify(body),
    };
    const reply = await orFault(this.server.send({ ...request, private: true, uninterruptible: writes || cleansUp }));
    const step: Step = { method, url: keepBodies ? url : maskUrl(this.base, url), status: 0 };
    this.silences = reply instanceof AssayError ? this.silences + 1 : 0;
    if (reply instanceof AssayError) return { status: 0, ok: false, headers: {}, step };
    const { status } = reply;
    const content = documentText(reply.body);
    const read = await orFault(readDocument(reply.body, 'The reply', this.release));
    const resource = read instanceof AssayError ? undefined : read;
    const unsupported =
      (saysUnsupported({ resource, status }) &&
        issuesOf(resource).some(({ severity }) => severity !== 'warning' && severity !== 'information')) ||
      undefined;
    return {
      status,
      ok: isSuccess(status),
      headers: reply.headers,
      syntax: syntaxOf(content),
      resource,
      step: {
        ...step,
        status,
        unsupported,
        curlFlags: reply.curlFlags || undefined,
        body: keepBodies ? content : undefined,
      },
    };
  }

  /** Pages through a search, on the same origin only, until a resource is the wanted one. */
  async search(path: string, isWanted: (resource: Element) => boolean): Promise<Search> {
    const first = await this.send('GET', path);
    const bundleOf = ({ ok, resource }: Reply): Element | undefined =>
      ok && resource?.resourceType === 'Bundle' ? resource : undefined;
    const result = { first, worked: bundleOf(first) !== undefined, finished: false };
    let [page, seen] = [bundleOf(first), 0];
    for (let count = 1; page; count++) {
      const matches = matchesIn(page);
      if (matches.some(isWanted)) return { ...result, hit: page };
      seen += matches.length;
      const next = text(elements(page.link).find(({ relation }) => relation === 'next')?.url);
      // A page with no link may still be cut short, as its total or a warning shows.
      if (next === undefined) return { ...result, finished: !(Number(page.total) > seen) && !isCutShort(page) };
      const url = URL.canParse(next, `${this.base}/`) ? new URL(next, `${this.base}/`) : undefined;
      page =
        url?.origin === new URL(this.base).origin && count < MOST_PAGES
          ? bundleOf(await this.send('GET', url.href))
          : undefined;
    }
    return result;
  }
}

export function matchesIn(bundle: Element | undefined): Element[] {
  return elements(bundle?.entry)
    .filter(({ search }) => !['include', 'outcome'].includes(elements(search)[0]?.mode as string))
    .flatMap(({ resource }) => elements(resource))
    .filter(({ resourceType }) => resourceType !== 'OperationOutcome');
}

export function isCutShort(bundle: Element): boolean {
  return elements(bundle.entry).some(({ resource }) =>
    issuesOf(resource).some(
      ({ code, severity }) =>
        severity === 'error' ||
        severity === 'fatal' ||
        ['incomplete', 'too-costly', 'suppressed', 'timeout', 'throttled'].includes(code as string),
    ),
  );
}

/** The reply holds a FHIR resource that is not a complaint. A login page with status 200 proves nothing either way. */
export function isFhirAnswer({ ok, resource }: Reply): boolean {
  return ok && typeof resource?.resourceType === 'string' && resource.resourceType !== 'OperationOutcome';
}

export function isSame(sample: Element): (resource: Element | undefined) => boolean {
  return (resource) => resource?.resourceType === sample.resourceType && resource?.id === sample.id;
}

export function pathOf({ resourceType, id }: Element): string {
  return `${resourceType}/${encodeURIComponent(String(id))}`;
}

export function queryOf(parameters: Iterable<[string, string]>): string {
  const pairs = [...parameters].map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
  return pairs.length ? `?${pairs.join('&')}` : '';
}
