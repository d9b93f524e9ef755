import { randomUUID } from 'node:crypto';
import { type Element, text } from '../../fhir/elements.js';
import { isFhirAnswer, type ProbeClient, pathOf, type Reply, type Sending, Undecided } from '../client.js';
import { MARKER_SYSTEM, testResource } from './templates.js';

/** A resource that the probes made. */
export interface Made {
  path: string;
  marker: string;
  /** What was sent, with the id that it got. */
  content: Element;
}

const WRITES: Sending = { writes: true };
const CLEANS_UP: Sending = { cleansUp: true };

export function untraced({ content, marker }: Omit<Made, 'path'>): string {
  return `possibly a ${content.resourceType} with the identifier ${MARKER_SYSTEM}|${marker}`;
}

export function isGone({ status }: Reply): boolean {
  return status === 404 || status === 410;
}

/** Records each resource that write probes make, and removes them by those ids, never by search. */
export class TestRecords {
  private readonly open = new Set<string>();
  private halted?: string;
  /** Left behind though delete is declared, or in an unknown state. */
  readonly unexpected: string[] = [];
  /** Left behind where delete is not declared, by --allow-leftovers. */
  readonly expected: string[] = [];

  constructor(
    private readonly client: ProbeClient,
    private readonly canDelete: (type: string) => boolean,
    private readonly allowLeftovers: boolean,
  ) {}

  get isHalted(): boolean {
    return this.halted !== undefined;
  }

  mayWrite(type: string): boolean {
    return this.allowLeftovers || this.canDelete(type);
  }

  /** A new test resource, if one of this type may be made. */
  draft(type: string, marker: string = randomUUID()): Omit<Made, 'path'> {
    const content = testResource(type, this.client.release, marker);
    if (this.halted) throw new Undecided(this.halted);
    if (!content) throw new Undecided(`probes write no ${type}`);
    if (!this.mayWrite(type))
      throw new Undecided(`delete is not declared for ${type}, so nothing was created (--allow-leftovers)`);
    return { content, marker };
  }

  /** Sends a request that may make a resource, and records whichever one it made. */
  async write(
    method: string,
    path: string,
    draft: Omit<Made, 'path'>,
    sending: Sending = {},
  ): Promise<{ reply: Reply; made?: Made }> {
    const reply = await this.client.send(method, path, { body: draft.content, ...sending, ...WRITES });
    const isBundle = reply.resource?.resourceType === 'Bundle';
    const [entry] =
      isBundle && Array.isArray(reply.resource?.entry)
        ? (reply.resource.entry as { resource?: Element; response?: Element }[])
        : [];
    const hasFailed = !reply.ok || (isBundle && !/^2/.test(text(entry?.response?.status) ?? ''));
    const isInDoubt =
      reply.status === 0 ||
      (reply.status >= 500 && reply.status !== 501 && reply.status !== 503 && !reply.step.unsupported);
    if (hasFailed && !isInDoubt) return { reply };
    const location = isBundle
      ? text(entry?.response?.location)
      : (reply.headers.location ?? reply.headers['content-location']);
    const made = hasFailed
      ? undefined
      : await this.adopt(
          draft,
          location,
          isBundle ? entry?.resource : reply.resource,
          method === 'PUT' && !path.includes('?') ? path : undefined,
        );
    // A POST that was taken, or may have been, has made something, whether or not the reply says what.
    const mayHaveMade =
      method === 'POST' && !sending.headers?.['if-none-exist']
        ? isInDoubt || reply.status !== 200 || reply.syntax !== 'html'
        : reply.status === 201;
    if (!made && mayHaveMade) this.lose(untraced(draft));
    return { reply, made };
  }

  /** An id is taken for ours only if the resource there carries our marker. A broken server may name someone else's. */
  private async adopt(
    draft: Omit<Made, 'path'>,
    location: string | undefined,
    body: Element | undefined,
    addressed?: string,
  ): Promise<Made | undefined> {
    const type = String(draft.content.resourceType);
    const named = new RegExp(`(?:^|/)${type}/([\\w.-]+)`).exec(location ?? '')?.[1];
    const ids = [named, body?.resourceType === type ? text(body.id) : undefined, addressed?.split('/')[1]];
    for (const id of new Set(ids.filter((each) => each !== undefined && /\w/.test(each)))) {
      const path = pathOf({ resourceType: type, id });
      const stored = await this.client.send('GET', path, CLEANS_UP);
      const witness = isFhirAnswer(stored) ? stored.resource : body?.id === id ? body : undefined;
      if (!this.open.has(path) && !JSON.stringify(witness ?? '').includes(draft.marker)) continue;
      this.open.add(path);
      return { ...draft, path, content: { ...draft.content, id } };
    }
    return undefined;
  }

  /** For an id that the probe chose, or one that it has seen to be its own. */
  record(path: string): void {
    this.open.add(path);
  }

  forget(path: string): void {
    this.open.delete(path);
  }

  /** Lists something that is, or may be, on the server and cannot be removed by an id. Nothing more is written after that. */
  lose(what: string): void {
    this.unexpected.push(what);
    this.halted ??= 'writing had stopped, since earlier test data could not be removed';
  }

  /** Deletes one, and looks whether it is gone. */
  async remove(path: string): Promise<{ deleted: Reply; after: Reply }> {
    this.open.delete(path);
    const deleted = await this.client.send('DELETE', path, CLEANS_UP);
    const after = await this.client.send('GET', path, CLEANS_UP);
    const isRemoved = deleted.ok && deleted.status !== 202 ? !isFhirAnswer(after) : isGone(after);
    if (!isRemoved && (!this.allowLeftovers || this.canDelete(path.split('/')[0] as string))) this.lose(path);
    else if (!isRemoved) this.expected.push(path);
    return { deleted, after };
  }

  /** The latest first, since it may refer to an earlier one. */
  async cleanUp(): Promise<void> {
    for (const path of [...this.open].reverse()) await this.remove(path);
  }
}
