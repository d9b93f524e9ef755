import { createHash, randomUUID, sign } from 'node:crypto';
import { PATIENT_IDS } from '../clinic/records.js';
import { deadAddress } from '../servers.js';
import { KEYS } from './keys.js';
import { refused, said, smartServer } from './server.js';

/** Adds SMART App Launch to the tests' authorization server. It approves by itself, after a round with a cookie. */

export const APP_SECRET = 'Zebulon-app-secret-0123';
const encoded = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const redirect = (location, headers = {}) => ({ status: 302, headers: { location, ...headers } });
const page = (status) => ({ status, headers: { 'content-type': 'text/html' }, body: '<form><input></form>' });

export const freeRedirectUri = async () => `${await deadAddress()}/callback`;

class Launcher {
  codes = new Map();
  refreshTokens = new Map();
  launches = 0;
  launchValues = 0;

  constructor(
    readonly has,
    readonly patient,
  ) {}

  authorize({ query, headers, url }, origin) {
    const { has } = this;
    if (has('has a login page')) return page(200);
    if (!headers.cookie?.includes('seen=1'))
      return redirect(url, { 'set-cookie': ['other=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT', 'seen=1; Path=/'] });
    const back = (fields) =>
      redirect(`${query.get('redirect_uri')}?${new URLSearchParams({ state: query.get('state'), ...fields })}`);
    if (has('takes a launch once') && query.has('launch') && !this.launchValues--) return page(400);
    const isPlain = query.get('code_challenge_method') === 'plain';
    const isFaulty =
      (isPlain && !has('takes plain-pkce') && !has('refuses plain at the exchange')) ||
      (query.get('aud') !== origin && !has('takes launch-audience')) ||
      query.get('scope').split(' ').includes('launch') !== (query.get('launch') === 'Zebulon-launch');
    if (isFaulty && has('stalls on a defect')) return page(200);
    if (isFaulty) return has('shows an error page') ? page(400) : back({ error: 'invalid_request' });
    if (has('is denied')) return back({ error: 'access_denied', error_description: 'Zebulon' });

    const code = `Zebulon-${randomUUID()}`;
    this.launches++;
    this.codes.set(code, Object.fromEntries(query));
    return back(has('changes the state') ? { code, state: 'other' } : { code });
  }

  clientOf(form, { authorization = '' }, issuer, origin) {
    if (form.has('client_assertion')) return issuer.asserted(form.get('client_assertion'), `${origin}/token`);
    const basic = Buffer.from(authorization.slice(6), 'base64').toString().split(':');
    const [id, secret] =
      authorization && !this.has('takes the secret in the body')
        ? basic
        : [form.get('client_id'), form.get('client_secret')];
    return id === 'public-app' || (id === 'secret-app' && secret === APP_SECRET) ? id : undefined;
  }

  exchange(form, client, issuer, origin) {
    const { has } = this;
    const asked = this.codes.get(form.get('code'));
    if (!asked) return refused('invalid_grant');
    if (!has('takes reused-code')) this.codes.delete(form.get('code'));
    const verifier = form.get('code_verifier');
    const hashed = createHash('sha256').update(String(verifier)).digest('base64url');
    const isPlain = asked.code_challenge_method === 'plain' && has('takes plain-pkce');
    const isVerified = (isPlain ? verifier : hashed) === asked.code_challenge;
    if (!isVerified && !has(verifier === null ? 'takes no-verifier' : 'takes wrong-verifier'))
      return refused('invalid_grant');
    if (form.get('redirect_uri') !== asked.redirect_uri && !has('takes wrong-redirect'))
      return refused('invalid_grant');

    if (has('ends a grant at the next launch'))
      for (const [token, grant] of issuer.grants) if (grant.client === client) issuer.grants.delete(token);
    const identity = asked.scope.includes('openid') ? { iss: origin, sub: 'Zebulon' } : undefined;
    const scope = has('withholds fhirUser') ? asked.scope.replace(' fhirUser', '') : asked.scope;
    const grant = { client, scope, patient: this.patient, identity };
    return this.issue(grant, issuer, {
      patient: has('lacks the patient') ? undefined : this.patient,
      id_token: identity && !has('gives no ID token') ? this.idToken(identity, asked) : undefined,
    });
  }

  idToken(identity, { client_id, nonce }) {
    const { has } = this;
    const now = Math.floor(Date.now() / 1000);
    const claims = {
      ...identity,
      aud: has('has an ID token for another') ? 'other' : [client_id],
      exp: now + 300,
      iat: now,
      nonce: has('drops the nonce') ? undefined : nonce,
      fhirUser: has('lacks fhirUser') || has('withholds fhirUser') ? undefined : `Patient/${this.patient}`,
    };
    const content = `${encoded({ alg: 'RS256' })}.${encoded(claims)}`;
    const signed = has('signs badly') ? 'something else' : content;
    return `${content}.${sign('sha256', Buffer.from(signed), KEYS.RS384.privateKey).toString('base64url')}`;
  }

  issue(grant, issuer, more = {}) {
    const { has } = this;
    const isOffline = grant.scope.includes('offline_access') && !has('gives no refresh token');
    const token = isOffline && !more.isKept ? `Zebulon-${randomUUID()}` : undefined;
    if (token) this.refreshTokens.set(token, grant);
    const reply = issuer.grant(grant, { ...more, isKept: undefined, refresh_token: token });
    return has('lets tokens be cached') ? { ...reply, headers: { 'content-type': 'application/json' } } : reply;
  }

  refresh(form, issuer) {
    const { has } = this;
    const grant = this.refreshTokens.get(form.get('refresh_token'));
    if (!grant || has('refuses to refresh')) return refused('invalid_grant');
    if (has('breaks at a refresh')) return page(500);
    const scope = (!has('ignores the scope of a refresh') && form.get('scope')) || grant.scope;
    if (scope !== grant.scope && !has('widens on refresh')) return refused('invalid_scope');
    if (!has('keeps its refresh tokens')) this.refreshTokens.delete(form.get('refresh_token'));
    const reply = this.issue({ ...grant, scope }, issuer, { isKept: has('keeps its refresh tokens') });
    if (has('refreshes to a dead token')) issuer.grants.delete(reply.body.access_token);
    return reply;
  }

  handle(request, issuer) {
    const { path, headers, body, query } = request;
    const [origin, form] = [`http://${headers.host}`, new URLSearchParams(body)];
    const launch = this.has('launches without a value') ? {} : { launch: 'Zebulon-launch' };
    const launchUrl = `${query.get('to')}?${new URLSearchParams({ iss: origin, ...launch })}`;
    if (path === '/ehr' && this.has('calls the launch URI itself'))
      return fetch(launchUrl, { redirect: 'manual' }).then(() => 204);
    if (path === '/ehr') this.launchValues = 1;
    if (path === '/ehr') return redirect(launchUrl);
    if (path === '/authorize') return this.authorize(request, origin);
    if (path === '/jwks' && this.has('has a page for its keys')) return page(200);
    if (path === '/jwks') return said({ keys: [KEYS.ES384.jwk, KEYS.RS384.jwk] });
    if (path === '/revoke') {
      if (!this.has('ignores revocation')) this.refreshTokens.delete(form.get('token'));
      return said({});
    }
    if (path !== '/token' || form.get('grant_type') === 'client_credentials') return undefined;
    const client = this.clientOf(form, headers, issuer, origin);
    if (!client) return refused('invalid_client', 401);
    return form.has('code') ? this.exchange(form, client, issuer, origin) : this.refresh(form, issuer);
  }
}

export const CAPABILITIES = `launch-standalone launch-ehr client-public client-confidential-symmetric
  client-confidential-asymmetric sso-openid-connect context-standalone-patient context-ehr-patient context-banner
  context-style permission-offline permission-patient permission-user authorize-post permission-v1 permission-v2`.split(
  /\s+/,
);

export async function launchServer({ quirks = [], patient = PATIENT_IDS[0], more = [], ...options } = {}) {
  const launcher = new Launcher((quirk) => quirks.includes(quirk), patient);
  const configuration = (origin) => ({
    issuer: origin,
    jwks_uri: `${origin}/jwks`,
    authorization_endpoint: `${origin}/authorize`,
    revocation_endpoint: `${origin}/revoke`,
    capabilities: CAPABILITIES,
  });
  const handle = (request, issuer) => launcher.handle(request, issuer);
  const server = await smartServer({ ...options, quirks, configuration, more: [...more, handle] });
  const redirectUri = await freeRedirectUri();
  const ehrLaunch = { trigger: `${server.base}/ehr?to=${new URL('/launch', redirectUri)}` };
  return { ...server, launcher, app: { type: 'smart-launch', clientId: 'public-app', redirectUri, ehrLaunch } };
}
