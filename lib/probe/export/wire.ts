import { once } from '../../base/collections.js';
import { AssayError, orFault } from '../../base/errors.js';
import { type Client, connect } from '../../http/client.js';
import type { NetworkOptions } from '../../http/connection.js';
import { hasCredentials, NoToken } from '../../http/credentials.js';
import type { HttpReply, HttpRequest } from '../../http/exchange.js';
import { maskUrl } from '../../http/mask.js';
import { waitForTurn } from '../../http/pace.js';
import { Reach } from '../../http/reach.js';
import { type Target, withoutToken } from '../../http/target.js';
import { bodyOf, fetchSmartConfiguration } from '../../http/token-endpoint.js';
import type { Step } from '../observation.js';
import { saysUnsupported } from '../refusal.js';
import { DEFAULT_RATE } from '../settings.js';
import { Halted, Troubled } from '../undecided.js';

/** An export's requests. Its addresses are the server's to choose, so each is checked before it is asked or given a token. */

export interface Sending extends Pick<HttpRequest, 'method' | 'url' | 'headers' | 'streams' | 'uninterruptible'> {
  /** Stands for the address in every output. */
  label?: string;
  withToken: boolean;
}

export interface Exchange extends HttpReply {
  step: Step;
  /** Where it ended, after any redirect. */
  url: string;
  /** The origin that was not given the token which was meant to go along. */
  untrusted?: string;
  /** Why no reply came. */
  fault?: string;
}

const MOST_REDIRECTS = 5;

export class Wire {
  readonly base: string;
  readonly hasCredentials: boolean;
  private readonly signed: Client;
  private readonly bare: Client;
  private readonly reach: Reach;
  private readonly tokenOrigin = once(() => this.findTokenOrigin());

  constructor(
    private readonly target: Target,
    private readonly network: NetworkOptions,
    /** Requests a second. */
    private readonly rate = DEFAULT_RATE,
  ) {
    this.base = target.location;
    this.hasCredentials = hasCredentials(target);
    this.signed = connect(target, network);
    this.bare = connect(withoutToken(target), network);
    this.reach = new Reach(target);
  }

  get halted(): string | undefined {
    return this.signed.halted();
  }

  async close(): Promise<void> {
    await Promise.all([this.signed.close(), this.bare.close()]);
  }

  /** Throws for an address that may not be asked. */
  async send(sending: Sending): Promise<Exchange> {
    const { method, label } = sending;
    const step = (status: number): Step => ({
      method,
      url: label ? '' : maskUrl(this.base, sending.url),
      label,
      status,
    });
    let [url, from] = [sending.url, this.base];
    for (let followed = 0; ; followed++) {
      const objection = await this.reach.objection(url, from);
      if (objection) throw new Troubled(`${label ?? 'the kick-off'} ${objection}`);
      const isSigned = sending.withToken && (await this.mayHaveToken(url));
      const request = {
        ...sending,
        url,
        isTrusted: isSigned,
        private: true,
        once: true,
        keepsRedirect: true,
        unmasked: true,
      };
      await waitForTurn(url, this.rate, sending.uninterruptible ? undefined : this.network.signal);
      const reply = await orFault((isSigned ? this.signed : this.bare).send(request));
      if (reply instanceof NoToken) throw new Halted();
      if (reply instanceof AssayError)
        return { status: 0, headers: {}, body: Buffer.alloc(0), step: step(0), url, fault: reply.message };

      const next = redirectOf(reply, method, url);
      if (next && followed < MOST_REDIRECTS) {
        [url, from] = [next, url];
        continue;
      }
      const unsupported =
        reply.status >= 400 && saysUnsupported({ status: reply.status, resource: await bodyOf(reply) });
      const untrusted = sending.withToken && this.hasCredentials && !isSigned ? new URL(url).origin : undefined;
      return {
        ...reply,
        url,
        untrusted,
        step: { ...step(reply.status), unsupported: unsupported || undefined, curlFlags: reply.curlFlags || undefined },
      };
    }
  }

  private async mayHaveToken(url: string): Promise<boolean> {
    return this.reach.trusts(url) || new URL(url).origin === (await this.tokenOrigin());
  }

  private async findTokenOrigin(): Promise<string | undefined> {
    const { auth } = this.target;
    if (!auth || !('clientId' in auth)) return undefined;
    const configuration = auth.tokenUrl ? undefined : await orFault(fetchSmartConfiguration(this.bare.send, this.base));
    const url = auth.tokenUrl ?? (configuration instanceof AssayError ? undefined : configuration?.token_endpoint);
    return typeof url === 'string' && URL.canParse(url) ? new URL(url).origin : undefined;
  }
}

function redirectOf({ status, headers: { location } }: HttpReply, method: string, from: string): string | undefined {
  const isFollowed = [307, 308].includes(status) || (method === 'GET' && [301, 302, 303].includes(status));
  return isFollowed && location !== undefined && URL.canParse(location, from)
    ? new URL(location, from).href
    : undefined;
}
