import { AssayError } from '../../base/errors.js';
import { type Element, text } from '../../fhir/elements.js';
import type { NetworkOptions } from '../connection.js';
import { type HttpReply, isSuccess, type Send } from '../exchange.js';
import { LONGEST_WAIT, pause, retryAfter } from '../retries.js';
import type { AppAuth, LaunchAuth, RefreshAuth, Target } from '../target.js';
import { bodyOf } from '../token-endpoint.js';
import { App } from './app.js';
import { type Arrival, describeArrival, knownError, LaunchFault } from './arrival.js';
import { Authorizer, usualLaunch } from './authorize.js';
import { oneAtATime } from './patience.js';
import { TokenFile } from './token-file.js';

export interface Tokens {
  token: string;
  reply: Pick<HttpReply, 'status' | 'headers'> & { body: Element };
}

type Fields = Record<string, string>;

const MOST_WAITS = 4;

/** A run's one grant for one app. All connections to the target share it, so that a person logs in once. */
export class Session {
  readonly app: App;
  /** The first patient that a token came with. */
  patient?: string;
  /** How the launch ended, where that was with no code. */
  failure?: Arrival;
  private current?: Promise<Tokens>;
  private staleAt = Number.POSITIVE_INFINITY;
  private hasWorked = false;
  private token?: string;
  private refreshToken?: string;

  constructor(auth: AppAuth, target: Target) {
    this.app = new App(auth, target);
  }

  /** `refused` is a token that the server no longer takes. A failure is kept too, so a bad password locks no account. */
  tokens(send: Send, options: NetworkOptions, refused?: string): Promise<Tokens> {
    if (!this.current || Date.now() >= this.staleAt || (refused !== undefined && refused === this.token)) {
      [this.staleAt, this.token] = [Number.POSITIVE_INFINITY, undefined];
      this.current = this.renew(send, options);
    }
    return this.current;
  }

  private async renew(send: Send, options: NetworkOptions): Promise<Tokens> {
    const { auth } = this.app;
    const tokens = await (auth.type === 'refresh-token'
      ? this.fromFile(auth, send, options)
      : this.fromLaunch(auth, send, options));
    const { patient, expires_in: life } = tokens.reply.body;
    const seconds = Number(life) || 3600;
    this.patient ??= text(patient);
    this.token = tokens.token;
    this.staleAt = Date.now() + Math.max(seconds * 0.8, seconds - 30) * 1000;
    return tokens;
  }

  private fromFile({ refreshToken }: RefreshAuth, send: Send, options: NetworkOptions): Promise<Tokens> {
    const file = new TokenFile(refreshToken.file);
    return oneAtATime(file.path, async () => {
      const used = file.read();
      const reply = await this.post({ grant_type: 'refresh_token', refresh_token: used }, send, options);
      const next = isSuccess(reply.status) ? text(reply.body.refresh_token) : undefined;
      if (next && next !== used) file.replace(next);
      return tokensIn(reply, 'refresh token', `Check the client, or put a new refresh token in ${refreshToken.file}`);
    });
  }

  private async fromLaunch(auth: LaunchAuth, send: Send, options: NetworkOptions): Promise<Tokens> {
    let reply = this.refreshToken
      ? await this.post({ grant_type: 'refresh_token', refresh_token: this.refreshToken }, send, options)
      : undefined;
    if (!reply || !isSuccess(reply.status)) {
      this.refreshToken = undefined;
      const { arrival, fields } = await new Authorizer(this.app, auth, send, options).authorize(usualLaunch(auth));
      if (arrival.kind !== 'code') {
        this.failure = arrival;
        throw new LaunchFault(describeArrival(arrival));
      }
      reply = await this.post({ grant_type: 'authorization_code', code: arrival.code, ...fields }, send, options);
    }
    const tokens = tokensIn(reply, "launch's code", 'Check the client id, and its secret or key');
    const patient = text(reply.body.patient);
    if (this.patient && patient && patient !== this.patient)
      throw new LaunchFault('A later launch gave another patient than the first. Choose the same one each time.');
    this.refreshToken = text(reply.body.refresh_token) ?? this.refreshToken;
    return tokens;
  }

  /** A code or a refresh token may be good only once, so it is sent again only where it cannot have been taken. */
  private async post(grant: Fields, send: Send, { signal }: NetworkOptions): Promise<Tokens['reply']> {
    const url = await this.app.endpoint('token', send);
    for (let waits = 0; ; waits++) {
      const { fields, headers } = await this.app.prove(url);
      const reply = await send({
        method: 'POST',
        url,
        headers: { accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded', ...headers },
        body: new URLSearchParams({ ...grant, ...fields }).toString(),
        ...{ private: true, unmasked: true, keepsRedirect: true, uninterruptible: true },
      });
      const body = (await bodyOf(reply)) ?? {};
      const isClientRefused =
        body.error === 'invalid_client' || (reply.status === 401 && body.error !== 'invalid_grant');
      if (isClientRefused && !this.hasWorked && this.app.trySecretInBody()) continue;
      this.hasWorked ||= isSuccess(reply.status);
      const wait = retryAfter(reply.headers['retry-after']) || 1000 * 2 ** waits;
      if (![429, 503].includes(reply.status) || waits >= MOST_WAITS || wait > LONGEST_WAIT) return { ...reply, body };
      await pause(wait, signal);
    }
  }
}

function tokensIn(reply: Tokens['reply'], what: string, remedy: string): Tokens {
  const token = isSuccess(reply.status) ? text(reply.body.access_token) : undefined;
  if (token !== undefined && /^[ -~]+$/.test(token)) return { token, reply };
  const error = knownError(reply.body.error);
  throw new AssayError(
    `The token endpoint answered the ${what} with HTTP ${reply.status}${error ? ` (${error})` : ''}, and gave no token. ${reply.status >= 429 ? 'It is busy or failing: try again later' : remedy}.`,
  );
}
