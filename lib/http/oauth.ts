import { once } from '../base/collections.js';
import { AssayError, orFault } from '../base/errors.js';
import { clip } from '../base/text.js';
import { text } from '../fhir/elements.js';
import { assertionFields, basicHeader, signAssertion } from './assertion.js';
import type { NetworkOptions } from './connection.js';
import { type HttpReply, isSuccess, type Send } from './exchange.js';
import { withRetries } from './retries.js';
import type { Secrets } from './secrets.js';
import type { Auth, Target } from './target.js';
import { bodyOf, defaultScope, fetchSmartConfiguration, findEndpoint } from './token-endpoint.js';

type OAuth = Extract<Auth, { type: 'client-credentials' | 'smart-backend' }>;

/** How a client proves who it is: form fields, and perhaps a header. */
interface Proof {
  fields?: Record<string, string>;
  headers?: Record<string, string>;
}

/** Gets, keeps and renews one target's access token. */
export class TokenSource {
  private current?: { token: Promise<string>; generation: number; staleAt: number };
  private readonly discover = once(() => this.findEndpointAndScope());

  constructor(
    private readonly auth: OAuth,
    private readonly target: Target,
    private readonly send: Send,
    private readonly secrets: Secrets,
    private readonly options: NetworkOptions,
  ) {
    if (auth.type === 'client-credentials') {
      secrets.add(auth.clientSecret);
      secrets.addWhole(this.basicPair(auth.clientSecret));
    }
  }

  /** A higher `generation` than last time discards the kept token. A refusal is kept too, so a bad secret locks no account. */
  token(generation: number): Promise<string> {
    if (!this.current || this.current.generation < generation || Date.now() >= this.current.staleAt) {
      const asked = Date.now();
      const entry = { generation, staleAt: Number.POSITIVE_INFINITY, token: Promise.resolve('') };
      entry.token = this.request().then(({ token, seconds }) => {
        entry.staleAt = asked + Math.max(seconds * 0.8, seconds - 30) * 1000;
        return token;
      });
      this.current = entry;
    }
    return this.current.token;
  }

  private basicPair(secret: string): string {
    return [this.auth.clientId, secret].map(encodeURIComponent).join(':');
  }

  private async findEndpointAndScope(): Promise<{ url: string; scope?: string }> {
    const { auth, send, target } = this;
    const needsScope = auth.type === 'smart-backend' && auth.scope === undefined;
    if (auth.tokenUrl && !needsScope) return { url: auth.tokenUrl, scope: auth.scope };
    const fetched = await orFault(fetchSmartConfiguration(send, target.location));
    if (fetched instanceof AssayError && !auth.tokenUrl) throw fetched;
    const configuration = fetched instanceof AssayError ? undefined : fetched;
    return {
      url: auth.tokenUrl ?? (await findEndpoint('token', send, target, configuration)),
      scope: needsScope ? defaultScope(configuration) : auth.scope,
    };
  }

  /** Each try gets a proof of its own, since a server may remember an assertion that it answered with 503. */
  private async post(prove: () => Promise<Proof>): Promise<HttpReply> {
    const { url, scope } = await this.discover();
    const sendProved: Send = async () => {
      const { fields, headers } = await prove();
      return this.send({
        method: 'POST',
        url,
        headers: { accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded', ...headers },
        body: new URLSearchParams({ grant_type: 'client_credentials', ...(scope && { scope }), ...fields }).toString(),
      });
    };
    return withRetries(sendProved, this.options)({ method: 'POST', url, repeatable: true });
  }

  private async ask(url: string): Promise<HttpReply> {
    const { auth } = this;
    if (auth.type === 'smart-backend') {
      return this.post(async () => {
        const assertion = await signAssertion(auth, url);
        this.secrets.add(assertion);
        return { fields: assertionFields(assertion) };
      });
    }
    const authorization = basicHeader(auth.clientId, auth.clientSecret);
    const reply = await this.post(async () => ({ headers: { authorization } }));
    if (reply.status !== 400 && reply.status !== 401) return reply;
    // OAuth requires servers to take Basic, but some take the secret only in the body.
    return this.post(async () => ({ fields: { client_id: auth.clientId, client_secret: auth.clientSecret } }));
  }

  private async request(): Promise<{ token: string; seconds: number }> {
    const { url, scope } = await this.discover();
    const reply = await this.ask(url);
    const granted = isSuccess(reply.status) ? await bodyOf(reply) : undefined;
    const token = text(granted?.access_token);
    if (token === undefined || /[^ -~]/.test(token)) {
      const refusal = await bodyOf(this.secrets.maskReply({ ...reply, status: 400 }));
      const said = [text(refusal?.error), text(refusal?.error_description)].filter(Boolean).join(': ');
      throw new AssayError(
        `The token endpoint ${url.split('?')[0]} answered ${reply.status}${said && ` ("${clip(said, 200)}")`} and gave no token. ${remedyFor(reply.status, text(refusal?.error), scope)}.`,
      );
    }
    for (const secret of [token, text(granted?.refresh_token)]) this.secrets.add(secret);
    return { token, seconds: Number(granted?.expires_in) || 300 };
  }
}

function remedyFor(status: number, error: string | undefined, scope: string | undefined): string {
  if (status === 429 || status >= 500) return 'It is busy or failing: try again later, or tell its owner';
  if (error === 'invalid_scope')
    return `It was asked for ${scope ?? 'no scope'}: give the scope that the client is registered for`;
  return 'Check the client id, its secret or key, and the scope';
}
