import { clip } from '../../base/text.js';
import { issuesOf } from '../../fhir/outcome.js';
import { isSuccess } from '../../http/exchange.js';
import { bodyOf } from '../../http/token-endpoint.js';
import { isForbidden, isGone, statusOf } from '../reply.js';
import { Troubled, Untried } from '../undecided.js';
import type { Clock } from './clock.js';
import type { Exchange, Wire } from './wire.js';

/** One export that a server has accepted. */

const STATUS_URL = 'the status URL';

const TRANSIENT = ['transient', 'lock-error', 'no-store', 'timeout', 'throttled', 'incomplete'];
const MOST_SLIPS = 6;

async function isTransient(reply: Exchange): Promise<boolean> {
  if ([0, 408, 502, 503, 504].includes(reply.status)) return true;
  return issuesOf(await bodyOf(reply)).some(({ code }) => TRANSIENT.includes(String(code)));
}

export function untrustedRemark({ untrusted }: Exchange): string | undefined {
  return untrusted && `it is on ${untrusted}, which gets no token. If it should, list it under trustedOrigins`;
}

export class Job {
  /** It is known to take no more of the server's time. */
  isOver = false;
  /** A poll with the token: one that was served, if any was. */
  control?: Exchange;
  private wasCancelled = false;
  /** The latest reply that may have asked for a pause. */
  private latest?: Exchange;

  constructor(
    private readonly wire: Wire,
    private readonly url: string,
    readonly kickOff: Exchange,
    readonly clock: Clock,
    private readonly tell: (status: string) => void,
  ) {
    if (kickOff.headers['retry-after'] !== undefined) this.latest = kickOff;
  }

  /** One look, after any pause that is due. */
  async poll(withToken = true): Promise<Exchange> {
    if (this.latest) await this.clock.waitAfter(this.latest);
    const headers = { accept: 'application/json' };
    const reply = await this.wire.send({ method: 'GET', url: this.url, label: STATUS_URL, headers, withToken });
    const isPending = withToken ? reply.status !== 200 : reply.status === 202 || reply.status === 429;
    this.latest = isPending ? reply : undefined;
    if (reply.status === 202) this.tell(clip(reply.headers['x-progress'] ?? 'in progress', 100));
    return reply;
  }

  /** The reply that holds the manifest, or an error that has lasted. */
  async complete(): Promise<Exchange> {
    for (let [slips, errors] = [0, 0]; ; ) {
      const reply = await this.poll();
      if (!this.control || isSuccess(reply.status)) this.control = reply;
      if (isForbidden(reply))
        throw new Troubled(
          `${STATUS_URL} got ${statusOf(reply)}${reply.untrusted ? `: ${untrustedRemark(reply)}` : ''}`,
        );
      if (reply.status === 202) [slips, errors] = [0, 0];
      if (reply.status === 202 || reply.status === 429) continue;

      const isSlip = !isSuccess(reply.status) && (await isTransient(reply));
      if (isSlip && ++slips === MOST_SLIPS) throw new Troubled(`${STATUS_URL} got ${statusOf(reply)}, ${slips} times`);
      this.isOver = isSuccess(reply.status) || (!isSlip && ++errors === 2);
      if (this.isOver) return reply;
    }
  }

  async cancel(): Promise<Exchange> {
    this.wasCancelled = true;
    this.latest = undefined;
    const sending = { method: 'DELETE', url: this.url, label: STATUS_URL, withToken: true, uninterruptible: true };
    let reply = await this.wire.send(sending);
    if (reply.status === 0 || reply.status === 429 || (reply.status >= 500 && reply.status !== 501)) {
      // Time may be up, or the user may have pressed Ctrl-C. It is still worth another try.
      await this.clock.waitAfter(reply).catch(() => {});
      const first = reply;
      reply = await this.wire.send(sending);
      reply.step.repeated = (first.status >= 500 && reply.status >= 500) || undefined;
    }
    this.isOver ||= isSuccess(reply.status);
    return reply;
  }

  /** Deletes it, which also frees its files. Where that is refused, it is polled to its end. Tells whether it is over. */
  async end(): Promise<boolean> {
    try {
      if (!this.wasCancelled) await this.cancel();
      if (!this.isOver && !isGone(await this.poll())) await this.complete();
      else this.isOver = true;
    } catch (error) {
      if (!(error instanceof Untried)) throw error;
    }
    return this.isOver;
  }
}
