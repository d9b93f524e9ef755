import { AssayError, orFault } from '../base/errors.js';
import { documentText, readDocument, syntaxOf } from '../fhir/document.js';
import type { Release } from '../fhir/releases.js';
import { NoToken } from '../http/credentials.js';
import { type HttpReply, type HttpRequest, Interrupted, isSuccess } from '../http/exchange.js';
import { maskQuery, maskUrl } from '../http/mask.js';
import { FHIR_JSON } from '../http/media-types.js';
import { hold, waitForTurn } from '../http/pace.js';
import { LONGEST_WAIT, retryAfter } from '../http/retries.js';
import type { Server } from '../http/server.js';
import { encodeQuery, type Query } from '../search/query.js';
import { requestOf, type Step } from './observation.js';
import { saysUnsupported } from './refusal.js';
import type { Reply } from './reply.js';
import { DEFAULT_RATE, type ProbeSettings } from './settings.js';
import { Halted, Untried } from './undecided.js';

export interface Request extends Pick<HttpRequest, 'method' | 'url' | 'headers' | 'anonymous'> {
  body?: unknown;
  /** A search, sent as a form. */
  form?: Query;
  /** Once sent it must be seen through, Ctrl-C or not. */
  writes?: boolean;
  /** Is sent whatever the budget, after Ctrl-C, and to a server that has failed. */
  cleansUp?: boolean;
}

const AT_ONCE = 4;
const MOST_WAITS = 6;
/** A server that asks for pauses is asked more slowly, down to this share of the rate. */
const SLOWEST = 1 / 8;

/** Carries probes' requests: a few at a time, paced and counted, through rate limits, and out of every record. */
export class Transport {
  /** Why the target can be asked no more. */
  halted?: string;
  private spent = 0;
  private free = AT_ONCE;
  private readonly waiting: (() => void)[] = [];
  private slowing = 1;
  /** Requests that were under way when a pause began count as one. */
  private pausedAt = 0;

  constructor(
    private readonly server: Server,
    private readonly settings: ProbeSettings,
    private readonly release: Release,
  ) {}

  halt(cause: string, last: Step, remedy: string): void {
    this.halted ??= `${cause} The last request was ${requestOf(last, this.server.base)}. ${remedy}`;
  }

  async send(request: Request): Promise<Reply> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await this.sendPatiently(request);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.free++;
    }
  }

  /** A 429 means that nothing was done, so even a write may be sent again. */
  private async sendPatiently(request: Request): Promise<Reply> {
    const { timeout = 30, onWait } = this.settings;
    for (let [waits, unasked] = [0, 0]; ; waits++) {
      const sentAt = await this.takeTurn(request);
      const reply = await this.exchange(request);
      if (reply.status !== 429) return reply;

      const asked = retryAfter(reply.headers['retry-after']);
      const wait =
        reply.headers['retry-after'] === undefined ? Math.min(1000 * 2 ** waits, timeout * 1000 - unasked) : asked;
      const isOutOfTime = reply.headers['retry-after'] === undefined && wait <= 0;
      if (waits === MOST_WAITS || asked > LONGEST_WAIT || isOutOfTime) return this.giveUp(request, reply, asked);

      unasked += asked ? 0 : wait;
      if (sentAt > this.pausedAt) {
        this.pausedAt = performance.now();
        this.slowing = Math.max(SLOWEST, this.slowing * 0.75);
        onWait?.(new URL(request.url).origin, wait / 1000);
      }
      hold(request.url, wait);
    }
  }

  private giveUp({ writes, cleansUp }: Request, reply: Reply, asked: number): Reply {
    const wanted = asked > LONGEST_WAIT ? ` It asked for a pause of ${Math.round(asked / 1000)} s.` : '';
    this.halt(
      `The server's rate limit (HTTP 429) outlasted the waiting.${wanted}`,
      reply.step,
      'Lower --probe-rate, or try later.',
    );
    if (writes || cleansUp) return reply;
    throw new Halted();
  }

  private async takeTurn({ url, cleansUp }: Request): Promise<number> {
    const { budget = 3000, rate = DEFAULT_RATE, signal } = this.settings;
    const refuseIfOver = (): void => {
      if (signal?.aborted) throw new Interrupted();
      if (this.halted) throw new Halted();
    };
    if (!cleansUp) refuseIfOver();
    if (!cleansUp && ++this.spent > budget)
      throw new Untried(`the budget of ${budget} requests was spent (--probe-budget)`);
    await waitForTurn(url, rate * this.slowing, cleansUp ? undefined : signal);
    if (!cleansUp) refuseIfOver();
    return performance.now();
  }

  private async exchange(request: Request): Promise<Reply> {
    const { method, url, form } = request;
    const { keepBodies } = this.settings;
    const step: Step = { method, url: keepBodies ? url : maskUrl(this.server.base, url), status: 0 };
    if (form) step.form = keepBodies ? encodeQuery(form) : maskQuery(form);

    const reply = await orFault(this.server.send(this.toHttp(request)));
    if (!(reply instanceof AssayError)) return this.read(reply, step);
    if (reply instanceof NoToken) this.halt('No token could be had.', step, reply.message);
    return { status: 0, ok: false, headers: {}, step };
  }

  private toHttp({ method, url, headers, anonymous, body, form, writes, cleansUp }: Request): HttpRequest {
    const json = this.release === 'DSTU2' ? 'application/json+fhir' : FHIR_JSON;
    const accept = this.server.fhirVersion ? `${json}; fhirVersion=${this.server.fhirVersion}` : json;
    const contentType = form ? 'application/x-www-form-urlencoded' : body !== undefined && json;
    return {
      method,
      url,
      anonymous,
      headers: { accept, ...(contentType && { 'content-type': contentType }), ...headers },
      body: form ? encodeQuery(form) : JSON.stringify(body),
      repeatable: form !== undefined,
      private: true,
      waitsItself: true,
      uninterruptible: writes || cleansUp,
    };
  }

  private async read({ status, headers, body, curlFlags, redirectedTo }: HttpReply, step: Step): Promise<Reply> {
    const content = documentText(body);
    const read = this.settings.readReply?.(content) ?? (await orFault(readDocument(body, 'The reply', this.release)));
    const resource = read instanceof AssayError ? undefined : read;
    return {
      status,
      ok: isSuccess(status),
      headers,
      syntax: syntaxOf(content),
      resource,
      wasRedirected: redirectedTo !== undefined,
      step: {
        ...step,
        status,
        unsupported: saysUnsupported({ resource, status }) || undefined,
        curlFlags: curlFlags || undefined,
        body: this.settings.keepBodies ? content : undefined,
      },
    };
  }
}
