import { createHash, randomBytes } from 'node:crypto';
import type { NetworkOptions } from '../connection.js';
import type { Send } from '../exchange.js';
import { Reach } from '../reach.js';
import type { LaunchAuth, LoginStep } from '../target.js';
import type { App } from './app.js';
import { type Arrival, LaunchFault } from './arrival.js';
import { isLoopbackUri, Listener } from './listener.js';
import { oneAtATime, within } from './patience.js';
import { Follower } from './redirects.js';

/** The first half of a launch: from the authorization request to its code. */

export type LaunchKind = 'standalone' | 'ehr';

export interface Request {
  kind: LaunchKind;
  scope: string;
  /** What a probe changes to make it defective. */
  change?(verifier: string): Record<string, string>;
}

export interface Visit {
  arrival: Arrival;
  /** What a sound exchange of the code sends along. */
  fields: { redirect_uri: string; code_verifier: string };
  nonce?: string;
  /** The status of the page at which a person took over. */
  met?: number;
}

type Ending = Pick<Visit, 'arrival' | 'met'>;

const REDIRECT_URI = 'http://127.0.0.1:8976/callback';
const SCOPE = 'launch/patient patient/*.rs offline_access openid fhirUser';
const PERSON_SECONDS = 300;

export const randomText = (): string => randomBytes(32).toString('base64url');

/** The launch that earns a run its token. */
export function usualLaunch({ scope = SCOPE, ehrLaunch }: LaunchAuth): Request {
  return { kind: ehrLaunch && scope.split(/\s+/).includes('launch') ? 'ehr' : 'standalone', scope };
}

/** The same scopes, with the one that brings this kind of launch its context. */
export function scopeFor(kind: LaunchKind, scope: string): string {
  const scopes = scope.split(/\s+/).filter((each) => each !== 'launch' && each !== 'launch/patient');
  const needsPatient = /(?:^|\s)(?:launch\/patient|patient\/)/.test(scope);
  return [...(kind === 'ehr' ? ['launch'] : needsPatient ? ['launch/patient'] : []), ...scopes].join(' ');
}

export class Authorizer {
  constructor(
    private readonly app: App,
    private readonly auth: LaunchAuth,
    private readonly send: Send,
    private readonly options: NetworkOptions,
  ) {}

  async authorize({ kind, scope, change }: Request): Promise<Visit> {
    const { clientId, redirectUri = REDIRECT_URI, ehrLaunch } = this.auth;
    if (!isLoopbackUri(redirectUri))
      throw new LaunchFault(`The redirectUri must be on loopback, like ${REDIRECT_URI}. Register one that is.`);
    const launchUri = new URL(ehrLaunch?.launchUri ?? '/launch', redirectUri);
    if (launchUri.origin !== new URL(redirectUri).origin)
      throw new LaunchFault('The launchUri must have the host and port of the redirectUri. Register one that has.');

    const endpoint = await this.app.endpoint('authorize', this.send);
    const [state, verifier, iss] = [randomText(), randomText(), this.app.target.location];
    const nonce = scope.split(/\s+/).includes('openid') ? randomText() : undefined;
    const authorizeUrl = (launch?: string): string => {
      const url = new URL(endpoint);
      const query = {
        ...{ response_type: 'code', client_id: clientId, redirect_uri: redirectUri, scope, state, aud: iss },
        code_challenge: createHash('sha256').update(verifier).digest('base64url'),
        code_challenge_method: 'S256',
        ...{ nonce, launch, ...change?.(verifier) },
      };
      for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, value);
      return url.href;
    };

    const ehr = kind === 'ehr' ? { launchUri: launchUri.href, iss, authorizeUrl } : undefined;
    const ended = await oneAtATime(`port ${launchUri.port}`, async () => {
      const listener = new Listener({ redirectUri, state, ehr });
      await listener.open();
      const visit = ehr
        ? this.fromEhr(listener, ehr.launchUri, !change)
        : this.visit(authorizeUrl(), listener, !change);
      return visit.finally(() => listener.close());
    });
    return { ...ended, nonce, fields: { redirect_uri: redirectUri, code_verifier: verifier } };
  }

  private async fromEhr(listener: Listener, launchUri: string, isSound: boolean): Promise<Ending> {
    const { ehrLaunch: { trigger, login } = {} } = this.auth;
    const { person, timeout = 30, signal } = this.options;
    if (!trigger) {
      if (!person) throw new LaunchFault('An EHR launch needs a trigger, or a person at a terminal. Give a trigger.');
      person.tell(`Launch the app from the EHR of ${this.app.target.name} now. Its launch URI is ${launchUri}.`);
      return { arrival: await this.fromPerson(listener) };
    }
    if (login) return this.inHeadless(trigger, login, listener);

    // A trigger may lead here by redirects, or call the launch URI itself.
    const follower = this.follower(listener);
    const status = await follower.follow(trigger);
    if (listener.hasArrived) return { arrival: await listener.arrival };
    const seconds = status < 400 ? timeout : 0;
    const next = await within(Promise.race([listener.launched, listener.arrival]), { seconds, signal });
    if (next === undefined)
      throw new LaunchFault(
        `The trigger got HTTP ${status}, and no launch came to ${launchUri}. Check it, or give it login steps.`,
      );
    if (typeof next !== 'string') return { arrival: next };
    // A launch value may be good for one request, which must then be the browser's.
    if (person && isSound && !this.auth.login) return { arrival: await this.inBrowser(next, listener, person) };
    return this.visit(next, listener, isSound, follower);
  }

  private async visit(
    url: string,
    listener: Listener,
    isSound: boolean,
    follower = this.follower(listener),
  ): Promise<Ending> {
    const [{ login }, { person }] = [this.auth, this.options];
    if (login) return this.inHeadless(url, login, listener);
    const status = await follower.follow(url);
    if (listener.hasArrived) return { arrival: await listener.arrival };
    // Some login pages turn away all but a browser.
    const mayBeLogin = status < 400 || status === 401 || (isSound && status === 403);
    if (!person || !mayBeLogin) return { arrival: { kind: 'page', status } };
    return { arrival: await this.inBrowser(url, listener, person), met: status };
  }

  private async inHeadless(url: string, steps: LoginStep[], listener: Listener): Promise<Ending> {
    const { timeout: seconds = 30, signal } = this.options;
    const { logIn } = await import('./headless.js');
    return { arrival: await logIn({ url, steps, seconds, signal, insecure: this.app.target.tls?.insecure }, listener) };
  }

  private inBrowser(url: string, listener: Listener, person: NonNullable<NetworkOptions['person']>): Promise<Arrival> {
    person.tell(`Log in to ${this.app.target.name} in your browser. If none opens, go to:\n${url}`);
    person.open(url);
    return this.fromPerson(listener);
  }

  private async fromPerson(listener: Listener): Promise<Arrival> {
    listener.ignoresStrangers = true;
    const arrival = await within(listener.arrival, { seconds: PERSON_SECONDS, signal: this.options.signal });
    if (arrival) return arrival;
    throw new LaunchFault(`Nobody finished the launch within ${PERSON_SECONDS / 60} minutes. Run it again.`);
  }

  private follower(listener: Listener): Follower {
    return new Follower(this.send, new Reach(this.app.target), listener);
  }
}
