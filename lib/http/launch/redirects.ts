import { CookieJar } from 'tough-cookie';
import { AssayError, orFault } from '../../base/errors.js';
import type { Send } from '../exchange.js';
import type { Reach } from '../reach.js';
import { LaunchFault } from './arrival.js';
import type { Listener } from './listener.js';

const MOST_HOPS = 20;
/** Repeated headers come joined by commas, which a cookie's date has too. */
const NEXT_COOKIE = /,\s*(?=[^;,=\s]+=)/;

/** Follows redirects, with cookies, which is enough for a server that approves by itself. */
export class Follower {
  private readonly jar = new CookieJar();

  constructor(
    private readonly send: Send,
    private readonly reach: Reach,
    private readonly listener: Listener,
  ) {}

  /** Gives the status of the reply at which it ends. That is the listener's, at the latest. */
  async follow(start: string): Promise<number> {
    let url = start;
    for (let hops = 0; hops < MOST_HOPS; hops++) {
      if (this.listener.owns(url)) return this.listener.receive(url).status;
      const { status, location } = await this.get(url);
      if (status < 300 || status >= 400 || !location || !URL.canParse(location, url)) return status;
      const next = new URL(location, url).href;
      const isKnown = this.listener.owns(next) || new URL(next).origin === new URL(start).origin;
      const objection = isKnown ? undefined : await this.reach.objection(next, url);
      if (objection) throw new LaunchFault(`A redirect in the launch ${objection}.`);
      url = next;
    }
    throw new LaunchFault(`The launch was redirected ${MOST_HOPS} times, without an end. Try login steps.`);
  }

  private async get(url: string): Promise<{ status: number; location?: string }> {
    const cookie = await this.jar.getCookieString(url);
    const headers = { accept: 'text/html, */*', ...(cookie && { cookie }) };
    const reply = await orFault(
      this.send({ method: 'GET', url, headers, private: true, unmasked: true, keepsRedirect: true }),
    );
    if (reply instanceof AssayError) throw new LaunchFault(`The launch got no reply. ${reply.message}`);
    for (const each of reply.headers['set-cookie']?.split(NEXT_COOKIE) ?? [])
      await this.jar.setCookie(each, url, { ignoreError: true });
    return { status: reply.status, location: reply.headers.location };
  }
}
