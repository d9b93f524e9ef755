import { AssayError, orFault } from '../base/errors.js';
import { text } from '../fhir/elements.js';
import type { NetworkOptions } from './connection.js';
import { type HttpReply, quoteForShell, type Send } from './exchange.js';
import { sessionOf } from './launch/sessions.js';
import type { Secrets } from './secrets.js';
import type { AppAuth, Target } from './target.js';

interface Credentials {
  /** A higher `generation` than last time gets a new token. */
  headers(generation: number): Promise<Record<string, string>>;
  isRenewable?: boolean;
  curlFlag: string;
}

const BEARER_FLAG = '-H "Authorization: Bearer $FHIR_TOKEN"';

/** The target has credentials, but no token could be had for them. */
export class NoToken extends AssayError {}

function appCredentials(
  auth: AppAuth,
  target: Target,
  send: Send,
  secrets: Secrets,
  options: NetworkOptions,
): Credentials {
  secrets.add(auth.clientSecret);
  let latest = { generation: 0, token: '' };
  return {
    async headers(generation) {
      const refused = generation > latest.generation ? latest.token : undefined;
      const tokens = await orFault((await sessionOf(auth, target)).tokens(send, options, refused));
      if (tokens instanceof AssayError) throw new NoToken(tokens.message);
      const { token, reply } = tokens;
      if (token !== latest.token) for (const secret of [token, text(reply.body.refresh_token)]) secrets.add(secret);
      latest = { generation: Math.max(generation, latest.generation), token };
      return { authorization: `Bearer ${token}` };
    },
    isRenewable: true,
    curlFlag: BEARER_FLAG,
  };
}

function credentialsOf(target: Target, send: Send, secrets: Secrets, options: NetworkOptions): Credentials | undefined {
  const { auth } = target;
  const fixed = (name: string, value: string, curlFlag: string): Credentials => ({
    headers: async () => ({ [name.toLowerCase()]: value }),
    curlFlag,
  });
  if (!auth) return undefined;
  switch (auth.type) {
    case 'bearer':
      secrets.add(auth.token);
      secrets.addWhole(`Bearer ${auth.token}`);
      return fixed('authorization', `Bearer ${auth.token}`, BEARER_FLAG);
    case 'basic': {
      const pair = `${auth.username}:${auth.password}`;
      secrets.add(auth.password);
      secrets.addWhole(pair);
      return fixed('authorization', `Basic ${Buffer.from(pair).toString('base64')}`, '-u "$FHIR_USER:$FHIR_PASSWORD"');
    }
    case 'api-key': {
      const header = auth.header ?? 'X-API-Key';
      secrets.add(auth.key);
      return fixed(header, auth.key, `-H ${quoteForShell(`${header}: `)}"$FHIR_API_KEY"`);
    }
    case 'smart-launch':
    case 'refresh-token':
      return appCredentials(auth, target, send, secrets, options);
    default: {
      const tokens = import('./oauth.js').then(
        ({ TokenSource }) => new TokenSource(auth, target, send, secrets, options),
      );
      return {
        async headers(generation) {
          const token = await orFault((await tokens).token(generation));
          if (token instanceof AssayError) throw new NoToken(token.message);
          return { authorization: `Bearer ${token}` };
        },
        isRenewable: true,
        curlFlag: BEARER_FLAG,
      };
    }
  }
}

function lowerCased(headers: Record<string, string> = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}

export function hasCredentials(target: Target): boolean {
  return target.auth !== undefined || Object.keys(target.secretHeaders ?? {}).length > 0;
}

const MOST_TRIES = 5;

/** Sends again after a 401: with the token that another request has fetched since, or else once with a new one. */
function renewing(isRenewable: boolean): (send: (generation: number) => Promise<HttpReply>) => Promise<HttpReply> {
  let current = 0;
  // A fresh token that was never taken is not renewed: a server may answer 401 to all that is outside its scope.
  let latestTaken = 0;
  return async (send) => {
    let hasRenewed = false;
    for (let tries = 1; ; tries++) {
      const used = current;
      const reply = await send(used);
      if (reply.status !== 401) latestTaken = Math.max(latestTaken, used);
      if (reply.status !== 401 || !isRenewable || tries === MOST_TRIES) return reply;
      if (used < current) continue;
      if (hasRenewed || latestTaken < used) return reply;
      hasRenewed = true;
      current++;
    }
  };
}

/** Adds a target's headers and credentials to requests for its own origin, and to no others. */
export function withCredentials(send: Send, target: Target, secrets: Secrets, options: NetworkOptions): Send {
  const { origin } = new URL(target.location);
  const [plain, secret] = [lowerCased(target.headers), lowerCased(target.secretHeaders)];
  // A gateway may need the target's headers before it lets discovery or a token request through.
  const sendForToken: Send = (request) =>
    send(
      new URL(request.url).origin === origin
        ? { ...request, headers: { ...plain, ...(!request.anonymous && secret), ...request.headers } }
        : request,
    );
  const credentials = credentialsOf(target, sendForToken, secrets, options);
  for (const value of Object.values(secret)) for (const part of [value, value.replace(/^\w+ /, '')]) secrets.add(part);
  const headerFlags = (headers: Record<string, string>): string[] =>
    Object.keys(headers).map((name) => `-H ${quoteForShell(`${name}: `)}"$${name.toUpperCase().replace(/\W/g, '_')}"`);
  const { insecure, ca, cert } = target.tls ?? {};
  const openFlags = [
    insecure && '--insecure',
    ca && '--cacert "$CA_FILE"',
    cert && '--cert "$CERT_FILE" --key "$KEY_FILE"',
    ...headerFlags(plain),
  ].filter(Boolean);

  const withRenewal = renewing(credentials?.isRenewable === true);

  return async (request) => {
    if (new URL(request.url).origin !== origin && !request.isTrusted) return send(request);
    if (request.anonymous || !hasCredentials(target)) {
      return {
        ...(await send({ ...request, headers: { ...plain, ...request.headers } })),
        curlFlags: openFlags.join(' '),
      };
    }
    const reply = await withRenewal(async (generation) => {
      const signed = await credentials?.headers(generation);
      return send({ ...request, headers: { ...plain, ...secret, ...signed, ...request.headers } });
    });
    return {
      ...reply,
      authenticated: true,
      curlFlags: [...openFlags, credentials?.curlFlag, ...headerFlags(secret)].filter(Boolean).join(' '),
    };
  };
}
