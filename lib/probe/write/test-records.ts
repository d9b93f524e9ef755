import { randomUUID } from 'node:crypto';
import { type Element, elements, text } from '../../fhir/elements.js';
import { pause } from '../../http/retries.js';
import type { ProbeClient, Sending } from '../client.js';
import type { Searcher } from '../records/searcher.js';
import { isFhirAnswer, isGone, pathOf, type Reply, versionOf } from '../reply.js';
import { Untried } from '../undecided.js';
import { LABEL, MARKER_SYSTEM, testResource } from './templates.js';

export interface Draft {
  marker: string;
  content: Element;
}

/** A resource that the probes made. Its content is what was sent, with the id that it got. */
export interface Made extends Draft {
  path: string;
  /** The version that the server last named. */
  version?: string;
}

const CLEANS_UP: Sending = { cleansUp: true };
/** Reads may lag behind writes. These are the pauses, in milliseconds, before each further look. */
const PATIENCE = [150, 300, 600, 1200];

export async function eventually<T>(look: () => Promise<T>, isDone: (seen: T) => boolean): Promise<T> {
  let seen = await look();
  for (const milliseconds of PATIENCE) {
    if (isDone(seen)) break;
    await pause(milliseconds);
    seen = await look();
  }
  return seen;
}

export function untraced({ content, marker }: Draft): string {
  return `possibly a ${content.resourceType} with the identifier or tag ${MARKER_SYSTEM}|${marker}`;
}

/** Where a server drops both identifier and tag, the template's own words still tell test data from real. */
export function hasMarker(resource: Element | undefined, { marker }: Draft): boolean {
  const content = JSON.stringify(resource ?? {});
  return content.includes(marker) || (content.includes(LABEL) && !content.includes(MARKER_SYSTEM));
}

/** The server wants the version that is to be replaced. */
export function wantsVersion({ status }: Reply): boolean {
  return [400, 409, 412, 422, 428].includes(status);
}

export function ifMatch(version: string | undefined): Record<string, string> {
  return version === undefined ? {} : { 'if-match': `W/"${version}"` };
}

/** What a reply to a write says, or the first entry of a reply to a Bundle. */
function outcomeOf(reply: Reply): { status: number; location?: string; body?: Element } {
  const { status, headers, resource } = reply;
  if (!reply.ok || resource?.resourceType !== 'Bundle')
    return { status, location: headers.location ?? headers['content-location'], body: resource };
  const [entry] = elements(resource.entry);
  const [response] = elements(entry?.response);
  return {
    status: Number.parseInt(text(response?.status) ?? '', 10) || 400,
    location: text(response?.location),
    body: elements(entry?.resource)[0],
  };
}

/** Records each resource that write probes make, and removes them by those ids, never by search. */
export class TestRecords {
  private readonly open = new Map<string, string | undefined>();
  private halted?: string;
  /** Left behind though delete is declared, or in an unknown state. */
  readonly unexpected: string[] = [];
  /** Left behind where delete is not declared, by --allow-leftovers. */
  readonly expected: string[] = [];

  constructor(
    private readonly client: ProbeClient,
    private readonly searcher: Searcher,
    private readonly declares: (interaction: string, type: string) => boolean,
    private readonly allowLeftovers: boolean,
  ) {}

  get isHalted(): boolean {
    return this.halted !== undefined;
  }

  mayWrite(type: string): boolean {
    return this.allowLeftovers || this.declares('delete', type);
  }

  /** A new test resource, if one of this type may be made. */
  draft(type: string, marker: string = randomUUID()): Draft {
    const content = testResource(type, this.client.release, marker);
    if (this.halted) throw new Untried(this.halted);
    if (!content) throw new Untried(`probes write no ${type}`);
    if (!this.mayWrite(type))
      throw new Untried(`delete is not declared for ${type}, so nothing was created (--allow-leftovers)`);
    return { content, marker };
  }

  /** Whether a reply to a read tells what is stored. A server with no read answers 404 to anything. */
  isTelling(reply: Reply, path: string): boolean {
    return isFhirAnswer(reply) || (isGone(reply) && this.declares('read', path.split('/')[0] as string));
  }

  /** Reads one, again and again for a while if it is not yet as expected. */
  readUntil(path: string, isDone: (reply: Reply) => boolean, sending: Sending = { isFleeting: true }): Promise<Reply> {
    return eventually(
      () => this.client.send('GET', path, sending),
      (reply) => isDone(reply) || !this.isTelling(reply, path),
    );
  }

  /** Sends a request that may make a resource, and records whichever one it made. */
  async write(
    method: string,
    path: string,
    draft: Draft,
    sending: Sending = {},
  ): Promise<{ reply: Reply; made?: Made }> {
    const headers = { prefer: 'return=representation', ...sending.headers };
    const reply = await this.client.send(method, path, { body: draft.content, ...sending, headers, writes: true });
    const { status, location, body } = outcomeOf(reply);
    const isInDoubt =
      reply.status === 0 || (reply.status >= 500 && ![501, 503].includes(reply.status) && !reply.step.unsupported);
    if (status >= 300 && !isInDoubt) return { reply };

    const type = String(draft.content.resourceType);
    const [, id, version] =
      new RegExp(`(?:^|/)${type}/(\\w[\\w.-]*)(?:/_history/([\\w.-]+))?`).exec(location ?? '') ?? [];
    const addressed = method === 'PUT' && !path.includes('?') ? path.split('/')[1] : undefined;
    const ids = [...new Set([id, body?.resourceType === type ? text(body.id) : undefined, addressed])].filter(
      (each) => each !== undefined,
    );
    const made = isInDoubt ? undefined : await this.adopt(draft, ids, body, status === 201);
    if (made) {
      made.version = /"(.*)"/.exec(reply.headers.etag ?? '')?.[1] ?? version ?? versionOf(body);
      this.open.set(made.path, made.version);
      return { reply, made };
    }

    // A POST that was taken, or may have been, has made something, whether or not the reply says what.
    const isPlainPost = method === 'POST' && !sending.headers?.['if-none-exist'];
    const mayHaveMade = isPlainPost
      ? isInDoubt || reply.status !== 200 || reply.syntax !== 'html'
      : reply.status === 201;
    const named = ids[0] === undefined ? '' : `, which the server named ${type}/${ids[0]}`;
    if (mayHaveMade) this.lose(untraced(draft) + named);
    return { reply };
  }

  /** A broken server may name someone else's resource, so what is there must carry our marker, if it can be seen at all. */
  private async adopt(
    draft: Draft,
    ids: string[],
    body: Element | undefined,
    isNew: boolean,
  ): Promise<Made | undefined> {
    for (const id of ids.filter((each) => /\w/.test(each))) {
      const path = pathOf({ resourceType: draft.content.resourceType, id });
      const seen = this.open.has(path)
        ? draft.content
        : ((await this.lookAt(path)) ?? (body?.id === id ? body : undefined));
      const isOurs = seen ? hasMarker(seen, draft) : isNew;
      if (isOurs) return { ...draft, path, content: { ...draft.content, id } };
    }
    return undefined;
  }

  private async lookAt(path: string): Promise<Element | undefined> {
    const stored = await this.readUntil(path, isFhirAnswer, CLEANS_UP);
    if (this.isTelling(stored, path)) return isFhirAnswer(stored) ? stored.resource : undefined;
    const [type = '', id = ''] = path.split('/');
    const { matches } = await this.searcher.search(type, [['_id', id]], {
      isFresh: true,
      cleansUp: true,
      isEnough: () => true,
    });
    return matches.find((record) => record.id === id);
  }

  /** For an id that the probe chose, or one that it has seen to be its own. */
  record(path: string): void {
    this.open.set(path, undefined);
  }

  forget(path: string): void {
    this.open.delete(path);
  }

  /** Lists something that is, or may be, on the server and cannot be removed. Nothing more is written after that. */
  lose(what: string): void {
    this.unexpected.push(what);
    this.halted ??= 'writing had stopped, since earlier test data could not be removed';
  }

  /** Deletes one, and looks whether it is gone. */
  async remove(path: string): Promise<{ deleted: Reply; after: Reply }> {
    const known = this.open.get(path);
    this.open.delete(path);
    let deleted = await this.client.send('DELETE', path, CLEANS_UP);
    if (wantsVersion(deleted)) {
      const version = versionOf((await this.client.send('GET', path, CLEANS_UP)).resource) ?? known;
      if (version) deleted = await this.client.send('DELETE', path, { ...CLEANS_UP, headers: ifMatch(version) });
    }

    const after = await this.readUntil(path, (reply) => isGone(reply) || !deleted.ok, CLEANS_UP);
    const isRemoved =
      deleted.ok && deleted.status !== 202 ? !isFhirAnswer(after) : isGone(after) && this.isTelling(after, path);
    if (isRemoved) return { deleted, after };
    if (!this.allowLeftovers || this.declares('delete', path.split('/')[0] as string)) this.lose(path);
    else this.expected.push(path);
    return { deleted, after };
  }

  /** The latest first, since it may refer to an earlier one. */
  async cleanUp(): Promise<void> {
    for (const path of [...this.open.keys()].reverse()) await this.remove(path);
  }
}
