import { createServer, type Server } from 'node:http';
import { codeOf } from '../../base/errors.js';
import { type Arrival, LaunchFault } from './arrival.js';

export interface Expected {
  redirectUri: string;
  state: string;
  /** For an EHR launch: where it arrives, from which server, and where the browser is then sent. */
  ehr?: { launchUri: string; iss: string; authorizeUrl(launch: string): string };
}

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;
const withoutSlash = (url: string): string => url.replace(/\/+$/, '');

export function isLoopbackUri(uri: string): boolean {
  return URL.canParse(uri) && new URL(uri).protocol === 'http:' && LOOPBACK.test(new URL(uri).hostname);
}

/** The app's side of one launch, on loopback. */
export class Listener {
  readonly arrival: Promise<Arrival>;
  /** Where an EHR launch leads on to, once it has come. */
  readonly launched: Promise<string>;
  hasArrived = false;
  /** While a person logs in, a stale tab must not end the wait. */
  ignoresStrangers = false;
  private readonly server: Server;
  private readonly own: URL;
  private settle!: (arrival: Arrival | Promise<never>) => void;
  private launch!: (url: string) => void;

  constructor(private readonly expected: Expected) {
    this.own = new URL(expected.redirectUri);
    this.arrival = new Promise((resolve) => {
      this.settle = resolve;
    });
    // It may fail before anyone waits for it.
    this.arrival.catch(() => {});
    this.launched = new Promise((resolve) => {
      this.launch = resolve;
    });
    this.server = createServer(({ url = '/' }, response) => {
      const address = this.own.origin + url;
      const { status, location } = URL.canParse(address) ? this.receive(address) : { status: 400, location: undefined };
      const headers = { 'content-type': 'text/plain', 'cache-control': 'no-store', connection: 'close' };
      response.writeHead(status, { ...headers, ...(location && { location }) });
      response.end(status === 200 ? 'fhir-assay has the answer. You can close this page.' : 'This was not expected.');
    });
  }

  open(): Promise<void> {
    const { hostname, port, host } = this.own;
    return new Promise((resolve, reject) => {
      this.server.once('error', (error) => {
        const cause = codeOf(error) === 'EADDRINUSE' ? 'the port is in use' : `it got ${codeOf(error)}`;
        reject(
          new LaunchFault(
            `The launch cannot listen on ${host}: ${cause}. Free that port, or register and give another redirectUri.`,
          ),
        );
      });
      this.server.listen(Number(port || 80), hostname.replace('localhost', '127.0.0.1').replace(/[[\]]/g, ''), resolve);
    });
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.server.closeAllConnections();
    await closed;
  }

  owns(address: string): boolean {
    return new URL(address).origin === this.own.origin;
  }

  receive(address: string): { status: number; location?: string } {
    const { pathname, searchParams: query } = new URL(address);
    const { ehr, state } = this.expected;
    const isAnswer = query.has('code') || query.has('error');
    if (ehr && !isAnswer && pathname === new URL(ehr.launchUri).pathname) return this.receiveLaunch(query, ehr);
    if (pathname !== this.own.pathname || !isAnswer) return { status: 404 };

    const isOwn = query.get('state') === state;
    if (!isOwn && this.ignoresStrangers) return { status: 400 };
    const error = query.get('error');
    if (error !== null) this.end({ kind: 'error', error });
    else this.end(isOwn ? { kind: 'code', code: query.get('code') ?? '' } : { kind: 'other-state' });
    return { status: isOwn ? 200 : 400 };
  }

  private receiveLaunch(query: URLSearchParams, ehr: NonNullable<Expected['ehr']>): ReturnType<Listener['receive']> {
    const [iss, launch] = [query.get('iss'), query.get('launch')];
    if (iss && launch && withoutSlash(iss) === withoutSlash(ehr.iss)) {
      const location = ehr.authorizeUrl(launch);
      this.launch(location);
      return { status: 302, location };
    }
    const foreign =
      "The EHR launch names another server as its iss than the target's url. Check both, and the trigger.";
    if (!this.ignoresStrangers) this.end(iss && launch ? new LaunchFault(foreign) : { kind: 'bare-launch' });
    return { status: 400 };
  }

  private end(outcome: Arrival | LaunchFault): void {
    if (!this.hasArrived) this.settle(outcome instanceof LaunchFault ? Promise.reject(outcome) : outcome);
    this.hasArrived = true;
  }
}
