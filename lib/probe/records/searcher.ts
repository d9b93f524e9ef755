import { isDeepStrictEqual } from 'node:util';
import { cached } from '../../base/collections.js';
import { child, type Element, elements, text } from '../../fhir/elements.js';
import { issuesOf } from '../../fhir/outcome.js';
import { type Query, withQuery } from '../../search/query.js';
import type { ProbeClient } from '../client.js';
import { isError } from '../refusal.js';
import { isForbidden, pathOf, type Reply, statusOf } from '../reply.js';

export const MOST_PAGES = 20;
export const MOST_RECORDS = 2000;

/** One search, through its pages. */
export interface Found {
  query: Query;
  first: Reply;
  /** The first page is a Bundle, and not just an error inside one. */
  worked: boolean;
  /** Of the type searched, but for those marked as included. One that came twice stands twice. */
  matches: Element[];
  /** The other records that came. */
  included: Element[];
  /** The number of matches on each page. */
  pages: number[];
  /** Those of any OperationOutcome. */
  issues: Element[];
  total?: number;
  /** Entries that are no matches, which some servers count in the total. */
  extras: number;
  /** The parameters in the self link, if there is one. */
  selfKeys?: string[];
  /** Why the last page was not reached. */
  cutOff?: string;
  /** That was for a bound of the probe's own, and no fault of the server's. */
  isAtBound?: boolean;
  /** The reply to a next link, if that gave no page. */
  failedPage?: Reply;
}

export interface SearchOptions {
  byPost?: boolean;
  /** Further pages are of no use. It is not asked until a match has come. */
  isEnough?(found: Found): boolean;
  /** It is neither remembered nor taken from memory, as for test data. */
  isFresh?: boolean;
  cleansUp?: boolean;
}

const isBundle = ({ ok, resource }: Reply): boolean => ok && resource?.resourceType === 'Bundle';

function linkOf(page: Reply, relation: string, from: string): URL | undefined {
  const url = text(elements(page.resource?.link).find((link) => link.relation === relation)?.url);
  return url !== undefined && URL.canParse(url, from) ? new URL(url, from) : undefined;
}

/** Runs searches, each only once, within the bounds on pages and records. */
export class Searcher {
  private readonly done = new Map<string, Promise<Found>>();
  private readonly seen = new Map<string, Element>();
  /** A reply that is shorter than this was not cut off at the server's cap. */
  private longest = 0;
  private takesOnlyPost = false;
  private hasTriedPost = false;

  constructor(private readonly client: ProbeClient) {}

  search(type: string, query: Query, options: SearchOptions = {}): Promise<Found> {
    const sorted = query.toSorted(
      ([left], [right]) => Number(right === 'patient') - Number(left === 'patient') || left.localeCompare(right, 'en'),
    );
    const run = (): Promise<Found> => this.readPages(type, sorted, options);
    return options.isFresh ? run() : cached(this.done, `${options.byPost === true} ${withQuery(type, sorted)}`, run);
  }

  /** Why a reply may not hold all of the matches. What the server warns of is left aside. */
  partial({ cutOff, total, matches, extras }: Found): string | undefined {
    if (cutOff) return cutOff;
    const agrees = total !== undefined && total >= matches.length && total <= matches.length + extras;
    if (agrees || matches.length < this.longest || (matches.length === 0 && !total)) return undefined;
    return total === undefined
      ? 'the reply has no total or next link, and is as long as any that the server gave'
      : "the reply's total differs from the number of its matches";
  }

  /** R5 lets a server take searches by POST alone. */
  private async firstPage(type: string, query: Query, { byPost, isFresh, cleansUp }: SearchOptions): Promise<Reply> {
    const sending = { isDue: isBundle, isFleeting: isFresh, cleansUp };
    const post = (): Promise<Reply> =>
      this.client.send('POST', `${type && `${type}/`}_search`, { ...sending, form: query });
    if (byPost || this.takesOnlyPost) return post();

    const reply = await this.client.send('GET', withQuery(type, query), sending);
    const isRefused = reply.status === 400 || (reply.status === 404 && ['R5', 'R6'].includes(this.client.release));
    const mayWantPost = isRefused && this.longest === 0 && !this.hasTriedPost;
    if (reply.status !== 405 && reply.status !== 501 && !mayWantPost) return reply;
    const posted = await post();
    this.hasTriedPost ||= mayWantPost && !isBundle(posted);
    this.takesOnlyPost ||= isBundle(posted) && this.longest === 0;
    return isBundle(posted) || posted.status === 400 ? posted : reply;
  }

  private async readPages(type: string, query: Query, options: SearchOptions): Promise<Found> {
    const first = await this.firstPage(type, query, options);
    const found: Found = {
      query,
      first,
      worked: isBundle(first),
      matches: [],
      included: [],
      pages: [],
      issues: issuesOf(first.resource),
      extras: 0,
    };
    if (!found.worked) return found;

    let address = `${this.client.base}/${withQuery(type, query)}`;
    const self = linkOf(first, 'self', address);
    found.selfKeys = self && [...self.searchParams.keys()];
    const visited = new Set([address]);
    for (let page: Reply | undefined = first; page; ) {
      this.addPage(found, type, page.resource as Element);
      const next = linkOf(page, 'next', this.baseOfLinks(page, address));
      const fault = next && this.faultOfLink(found, next, visited);
      found.cutOff = fault ?? (next && this.boundReached(found, options));
      found.isAtBound = !fault && found.cutOff !== undefined;
      if (!next || found.cutOff) break;
      address = next.href;
      visited.add(address);
      page = await this.nextPage(found, address);
    }

    found.worked = found.matches.length > 0 || !found.issues.some(isError);
    this.longest = Math.max(this.longest, found.matches.length);
    // The records are kept apart, and once.
    return { ...found, first: { ...first, resource: undefined } };
  }

  /** `Patient?page=2` starts from the base, and `?page=2` from the page. */
  private baseOfLinks({ resource }: Reply, address: string): string {
    const next = elements(resource?.link).find(({ relation }) => relation === 'next');
    return text(next?.url)?.startsWith('?') ? address : `${this.client.base}/`;
  }

  private faultOfLink(found: Found, next: URL, visited: Set<string>): string | undefined {
    if (next.origin !== new URL(this.client.base).origin)
      return 'its next link leads to another origin, which is not followed';
    const isCircle = visited.has(next.href) && new Set(found.matches).size < found.matches.length;
    return isCircle ? 'its next links go round in a circle' : undefined;
  }

  private boundReached(found: Found, { isEnough }: SearchOptions): string | undefined {
    if (found.pages.length >= MOST_PAGES) return `it has more pages than the ${MOST_PAGES} that a probe reads`;
    if (found.matches.length + found.included.length >= MOST_RECORDS)
      return `it has more than the ${MOST_RECORDS} records that a probe reads`;
    return found.matches.length > 0 && isEnough?.(found) ? 'it has more pages than were read' : undefined;
  }

  private async nextPage(found: Found, url: string): Promise<Reply | undefined> {
    const page = await this.client.send('GET', url, { isDue: isBundle, isFleeting: true });
    if (isBundle(page)) return page;
    found.failedPage = page;
    found.cutOff = `its next link ${isForbidden(page) ? 'is forbidden' : 'is dead'} (${page.ok ? 'no Bundle' : statusOf(page)})`;
    return undefined;
  }

  private addPage(found: Found, type: string, bundle: Element): void {
    const before = found.matches.length;
    for (const entry of elements(bundle.entry).slice(0, MOST_RECORDS * 5)) {
      const [resource] = elements(entry.resource);
      const mode = child(entry, 'search', 'mode');
      const isOutcome = mode === 'outcome' || resource?.resourceType === 'OperationOutcome';
      const isMatch = !isOutcome && mode !== 'include' && (type === '' || resource?.resourceType === type);
      if (isOutcome) found.issues.push(...issuesOf(resource));
      else if (resource) (isMatch ? found.matches : found.included).push(this.shared(resource));
      if (!isMatch) found.extras++;
    }
    found.issues.push(...issuesOf(bundle.issues));
    found.pages.push(found.matches.length - before);
    if (typeof bundle.total === 'number') found.total ??= bundle.total;
  }

  /** One object for each record, so that its values are worked out once. */
  shared(resource: Element): Element {
    const known = cached(this.seen, pathOf(resource), () => resource);
    return isDeepStrictEqual(known, resource) ? known : resource;
  }
}

const GAPS = ['incomplete', 'too-costly', 'suppressed', 'timeout', 'throttled', 'forbidden', 'security'];
/** Epic's codes for results that are, or may be, withheld. */
const WITHHELD = ['4119', '59204', '59205'];

export function isGapWarning(issue: Element): boolean {
  const isWithheld = elements(child(issue, 'details', 'coding')).some(({ code }) => WITHHELD.includes(String(code)));
  return isError(issue) || GAPS.includes(String(issue.code)) || isWithheld;
}

export function warnsOfGaps({ issues }: Found): boolean {
  return issues.some(isGapWarning);
}

/** What tells one kind of warning from another. */
export function kindOfIssue(issue: Element): string {
  return [issue.severity, issue.code, elements(child(issue, 'details', 'coding'))[0]?.code].join();
}
