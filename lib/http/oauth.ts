import { createPrivateKey, type JsonWebKey, type KeyObject, randomUUID } from 'node:crypto';
import { AssayError, orFault } from '../base/errors.js';
import { clip } from '../base/text.js';
import { readDocument } from '../fhir/document.js';
import { child, choiceText, type Element, elements, extensions, text } from '../fhir/elements.js';
import { type HttpReply, isSuccess, type Send } from './exchange.js';
import { withRedirects } from './redirects.js';
import type { Secrets } from './secrets.js';
import type { Auth } from './target.js';

type OAuth = Extract<Auth, { clientId: string }>;

const OAUTH_URIS = 'http://fhir-registry.smarthealthit.org/StructureDefinition/oauth-uris';
/** SMART Backend Services allows an assertion five minutes at most; one is left for clock drift. */
const ASSERTION_SECONDS = 240;

/** Gets, keeps and renews one target's access token. */
export class TokenSource {
  private current?: { token: Promise<string>; generation: number; staleAt: number };
  private endpoint?: Promise<string>;

  constructor(
    private readonly auth: OAuth,
    private readonly base: string,
    private readonly send: Send,
    private readonly secrets: Secrets,
  ) {
    if (auth.type === 'client-credentials') {
      secrets.add(auth.clientSecret);
      secrets.add(this.basicPair(auth.clientSecret));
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

  private async request(): Promise<{ token: string; seconds: number }> {
    const { auth } = this;
    this.endpoint ??= this.findEndpoint();
    const url = await this.endpoint;
    const scope = auth.scope ?? (auth.type === 'smart-backend' ? 'system/*.read' : undefined);
    const post = (fields: Record<string, string>, headers = {}): Promise<HttpReply> =>
      this.send({
        method: 'POST',
        url,
        headers: { accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded', ...headers },
        body: new URLSearchParams({ grant_type: 'client_credentials', ...(scope && { scope }), ...fields }).toString(),
      });
    let reply: HttpReply;
    if (auth.type === 'smart-backend') {
      const assertion = await signAssertion(auth, url);
      this.secrets.add(assertion);
      reply = await post({
        client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
        client_assertion: assertion,
      });
    } else {
      reply = await post(
        {},
        { authorization: `Basic ${Buffer.from(this.basicPair(auth.clientSecret)).toString('base64')}` },
      );
      // OAuth requires servers to take Basic, but some take the secret only in the body.
      if (reply.status === 400 || reply.status === 401)
        reply = await post({ client_id: auth.clientId, client_secret: auth.clientSecret });
    }
    const granted = isSuccess(reply.status) ? await bodyOf(reply) : undefined;
    const token = text(granted?.access_token);
    if (token === undefined || /[^ -~]/.test(token)) {
      const refusal = await bodyOf(this.secrets.maskReply({ ...reply, status: 400 }));
      const said = [text(refusal?.error), text(refusal?.error_description)].filter(Boolean).join(': ');
      throw new AssayError(
        `The token endpoint ${url.split('?')[0]} answered ${reply.status}${said && ` ("${clip(said, 200)}")`} and gave no token. Check the client id, its secret or key, and the scope.`,
      );
    }
    for (const secret of [token, text(granted?.refresh_token)]) this.secrets.add(secret);
    return { token, seconds: Number(granted?.expires_in) || 300 };
  }

  private async findEndpoint(): Promise<string> {
    if (this.auth.tokenUrl) return this.auth.tokenUrl;
    const get = async (path: string, accept: string): Promise<Element | undefined> => {
      const reply = await withRedirects(this.send)({ method: 'GET', url: `${this.base}/${path}`, headers: { accept } });
      return isSuccess(reply.status) ? bodyOf(reply) : undefined;
    };
    const fromStatement = (statement: Element | undefined): string | undefined =>
      choiceText(
        elements(statement?.rest)
          .flatMap((rest) => extensions(child(rest, 'security'), OAUTH_URIS))
          .flatMap((uris) => extensions(uris, 'token'))[0],
      );
    const found =
      text((await get('.well-known/smart-configuration', 'application/json'))?.token_endpoint) ??
      fromStatement(await get('metadata', 'application/fhir+json'));
    const url = found && URL.canParse(found, `${this.base}/`) ? new URL(found, `${this.base}/`) : undefined;
    if (!url || !/^https?:$/.test(url.protocol)) {
      throw new AssayError(
        `${this.base} gave no token endpoint, from .well-known/smart-configuration or from its statement. Give tokenUrl in the targets file.`,
      );
    }
    if (url.protocol === 'http:' && /^https:/i.test(this.base)) {
      throw new AssayError(
        `${this.base} names a token endpoint on plain http, where credentials would travel unencrypted. Give an https tokenUrl in the targets file.`,
      );
    }
    return url.href;
  }
}

async function bodyOf(reply: HttpReply): Promise<Element | undefined> {
  const body = await orFault(readDocument(reply.body, 'The reply'));
  return body instanceof AssayError ? undefined : body;
}

/** Takes PEM, a JWK, or a JWK set with one private key. */
function readSigningKey(material: string): { key: KeyObject; keyId?: string } {
  try {
    if (!material.trimStart().startsWith('{')) return { key: createPrivateKey(material) };
    const parsed = JSON.parse(material) as JsonWebKey & { keys?: JsonWebKey[] };
    const jwk = parsed.keys?.find((each) => each.d) ?? parsed;
    return { key: createPrivateKey({ key: jwk, format: 'jwk' }), keyId: text(jwk.kid) };
  } catch {
    throw new AssayError('The SMART private key cannot be read. Give an unencrypted PEM or a JWK.');
  }
}

async function signAssertion(auth: Extract<OAuth, { type: 'smart-backend' }>, audience: string): Promise<string> {
  const { SignJWT, calculateJwkThumbprint } = await import('jose');
  const { key, keyId } = readSigningKey(auth.privateKey);
  const { namedCurve, modulusLength = 0 } = key.asymmetricKeyDetails ?? {};
  const alg =
    key.asymmetricKeyType === 'rsa' && modulusLength >= 2048
      ? 'RS384'
      : namedCurve === 'secp384r1'
        ? 'ES384'
        : undefined;
  if (!alg)
    throw new AssayError(
      'SMART Backend Services signs with RS384 or ES384. Give an RSA key of 2048 bits or more, or an EC key on P-384.',
    );
  const kid = auth.keyId ?? keyId ?? (await calculateJwkThumbprint(key.export({ format: 'jwk' })));
  return new SignJWT({ jti: randomUUID() })
    .setProtectedHeader({ alg, kid, typ: 'JWT' })
    .setIssuer(auth.clientId)
    .setSubject(auth.clientId)
    .setAudience(audience)
    .setIssuedAt()
    .setExpirationTime(`${ASSERTION_SECONDS}s`)
    .sign(key);
}
