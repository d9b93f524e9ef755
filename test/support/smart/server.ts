import { createPublicKey, randomUUID, verify } from 'node:crypto';
import { clinicServer } from '../clinic/server.js';
import { guarded } from './guard.js';
import { KEYS } from './keys.js';

/** A FHIR server with its own authorization server. Each of its `quirks` is a legal variation or a bug, by name. */

const JSON_HEADERS = { 'content-type': 'application/json', 'cache-control': 'no-store', pragma: 'no-cache' };
export const said = (body, status = 200, headers = JSON_HEADERS) => ({ status, headers, body });
export const refused = (error, status = 400) => said({ error }, status);
const decoded = (part) => JSON.parse(Buffer.from(part, 'base64url').toString());

export class Issuer {
  grants = new Map();
  seen = new Set();
  failures = 0;

  constructor(readonly has) {}

  /** The client that an assertion proves. */
  asserted(assertion, audience) {
    const { has } = this;
    const [header, payload, signature] = assertion.split('.');
    const { iss, aud, exp, jti } = decoded(payload);
    const key = { key: createPublicKey(KEYS[decoded(header).alg].privateKey), dsaEncoding: 'ieee-p1363' };
    const checks = {
      'bad-signature': verify('sha384', Buffer.from(`${header}.${payload}`), key, Buffer.from(signature, 'base64url')),
      'wrong-audience': aud === audience,
      expired: exp > Date.now() / 1000,
      replay: !this.seen.has(jti),
      'unknown-client': ['machine', 'signing-app'].includes(iss),
    };
    this.seen.add(jti);
    const isSound = Object.entries(checks).every(([defect, holds]) => holds || has(`takes ${defect}`));
    this.failures += Number(!isSound);
    return isSound && !(has('locks a client out') && this.failures > 0) ? iss : undefined;
  }

  grant(grant, more = {}) {
    const { has } = this;
    const isRefused =
      (has('refuses v1') && /\.read/.test(grant.scope)) || (has('refuses granular') && grant.scope.includes('?'));
    if (isRefused) return refused('invalid_scope');
    const split = has('splits scopes') ? grant.scope.replace(/(\S+)\.rs(?!\?)/g, '$1.s $1.r') : grant.scope;
    const scope = has('grants all that is registered') ? split.replace(/\/\w+\.\S+/, '/*.rs') : split;
    const token = `Zebulon-${randomUUID()}`;
    this.grants.set(token, { ...grant, scope });
    return said({
      access_token: token,
      token_type: has('lacks token_type') ? undefined : has('writes BEARER') ? 'BEARER' : 'Bearer',
      expires_in: has('has a text for expires_in') ? '300' : 300,
      scope: has('lacks scope') ? undefined : scope,
      ...more,
    });
  }

  introspect(form, grantOfCaller) {
    if (!grantOfCaller) return refused('invalid_client', 401);
    const grant = this.grants.get(form.get('token'));
    if (!grant) return said({ active: this.has('calls junk active') });
    const { scope, client, patient, encounter, identity } = grant;
    const exp = this.has('introspects without exp') ? undefined : Math.floor(Date.now() / 1000) + 300;
    return said({ active: true, scope, client_id: client, exp, patient, encounter, ...identity });
  }
}

/** `more` serves what it knows first: `(request, issuer, grant) => reply`. */
export async function smartServer({ quirks = [], more = [], configuration = {}, ...options } = {}) {
  const has = (quirk) => quirks.includes(quirk);
  const issuer = new Issuer(has);
  const around = async (request, next) => {
    const { path, headers, body } = request;
    const [origin, form] = [`http://${headers.host}`, new URLSearchParams(body)];
    const grant = issuer.grants.get(headers.authorization?.replace(/^Bearer /, ''));
    for (const handle of more) {
      const reply = await handle(request, issuer, grant);
      if (reply !== undefined) return reply;
    }

    if (path === '/.well-known/smart-configuration')
      return said({
        token_endpoint: `${origin}/token`,
        introspection_endpoint: `${origin}/introspect`,
        grant_types_supported: ['client_credentials'],
        code_challenge_methods_supported: ['S256'],
        capabilities: [
          'client-confidential-asymmetric',
          'permission-v2',
          ...(has('does not advertise v1') ? [] : ['permission-v1']),
        ],
        ...(typeof configuration === 'function' ? configuration(origin) : configuration),
      });
    if (path === '/introspect') return issuer.introspect(form, grant);
    if (path !== '/token') return guarded(request, next, grant, has);
    const client = form.has('client_assertion') && issuer.asserted(form.get('client_assertion'), `${origin}/token`);
    if (!client)
      return has('fails on a defect')
        ? refused('server_error', 500)
        : refused('invalid_client', has('refuses with 401') ? 401 : 400);
    return issuer.grant({ client, scope: form.get('scope') });
  };
  return { ...(await clinicServer({ ...options, around })), issuer };
}
