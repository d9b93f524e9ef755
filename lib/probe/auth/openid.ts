import type { JWK, JWTPayload } from 'jose';
import { listOf } from '../../base/text.js';
import { elements, text } from '../../fhir/elements.js';
import type { Notes } from '../trial.js';
import { Troubled, Untried } from '../undecided.js';
import type { Authority, Said } from './authority.js';
import type { Launch } from './launch.js';
import type { Grant } from './way.js';

const USER = /(?:^|\/)(?:Patient|Practitioner|PractitionerRole|RelatedPerson|Person)\/[^/]+/;
/** Clocks differ. */
const LEEWAY_SECONDS = 300;

async function fetchJson(authority: Authority, url: string, label: string): Promise<Said['body']> {
  const objection = await authority.reach.objection(url);
  if (objection) throw new Troubled(`${label} ${objection}`);
  const reply = await authority.send(label, async () => ({
    method: 'GET',
    url,
    headers: { accept: 'application/json' },
  }));
  if (reply.status !== 200) throw new Troubled(`${label} could not be had, so the signature cannot be checked`);
  return reply.body;
}

/** From the SMART configuration, or else from the issuer's own. The token's word for its issuer counts only on a known origin. */
async function keysOf(authority: Authority, claimed: string | undefined): Promise<JWK[]> {
  const configuration = await authority.configuration();
  const known = [authority.setup.target.location, configuration.token_endpoint, configuration.authorization_endpoint];
  const isKnown = (url: string): boolean =>
    URL.canParse(url) &&
    (authority.reach.trusts(url) || known.some((each) => `${each}/`.startsWith(`${new URL(url).origin}/`)));
  const issuer = text(configuration.issuer) ?? (claimed && isKnown(claimed) ? claimed : undefined);
  const discover = async (base: string): Promise<unknown> =>
    (
      await fetchJson(
        authority,
        `${base.replace(/\/$/, '')}/.well-known/openid-configuration`,
        "the issuer's configuration",
      )
    ).jwks_uri;
  const url = text(configuration.jwks_uri) ?? (issuer && text(await discover(issuer)));
  if (!url) throw new Troubled('no discovery document names a jwks_uri, so the signature cannot be checked');
  const { keys } = await fetchJson(authority, url, "the issuer's key set");
  if (!Array.isArray(keys)) throw new Troubled('the jwks_uri gave no key set, so the signature cannot be checked');
  return elements(keys);
}

function faultsInClaims(claims: JWTPayload, { nonce, scopes }: Grant, clientId: string, issuer?: string): string[] {
  const rules: [fault: string, holds: boolean][] = [
    [
      'iss is not the issuer',
      typeof claims.iss === 'string' && claims.iss.replace(/\/$/, '') === (issuer ?? claims.iss).replace(/\/$/, ''),
    ],
    ['sub is missing', text(claims.sub) !== undefined],
    ['aud is not the client', [claims.aud].flat().includes(clientId)],
    ['exp is missing or past', typeof claims.exp === 'number' && claims.exp > Date.now() / 1000 - LEEWAY_SECONDS],
    ['iat is missing', typeof claims.iat === 'number'],
    ['nonce is not the one sent', claims.nonce === nonce],
    ['fhirUser names no user', !scopes.includes('fhirUser') || USER.test(text(claims.fhirUser) ?? '')],
  ];
  return rules.filter(([, holds]) => !holds).map(([fault]) => fault);
}

async function faultsIn(idToken: string, grant: Grant, { clientId }: Launch, authority: Authority): Promise<string[]> {
  const { compactVerify, decodeJwt, decodeProtectedHeader, importJWK } = await import('jose');
  let [claims, alg]: [JWTPayload, string | undefined] = [{}, undefined];
  try {
    [claims, alg] = [decodeJwt(idToken), decodeProtectedHeader(idToken).alg];
  } catch {
    return ['it is no signed JWT'];
  }
  const faults = faultsInClaims(claims, grant, clientId, text((await authority.configuration()).issuer));
  if (alg === 'none') return [...faults, 'it is not signed'];
  if (faults.length) return faults;
  // A server must be able to sign with RS256, but a client may be registered for another algorithm.
  if (alg !== 'RS256') throw new Untried('it is not signed with RS256. Register the client for that');

  const tries = (await keysOf(authority, claims.iss)).map(async (key) =>
    compactVerify(idToken, await importJWK(key, alg)),
  );
  const isSigned = (await Promise.allSettled(tries)).some(({ status }) => status === 'fulfilled');
  if (isSigned && claims.fhirUser === undefined)
    throw new Untried("the scope fhirUser was not granted. Check the client's registration");
  return isSigned ? [] : ['no published key verifies its signature'];
}

export async function judgeOpenId(authority: Authority, launch: Launch, notes: Notes): Promise<void> {
  const asked = launch.usual.scope.split(/\s+/);
  const isAsked = asked.includes('openid') && asked.includes('fhirUser');
  const grant = await (isAsked ? launch.sound() : launch.withAlso('openid', 'fhirUser'));
  const idToken = text(grant.reply.body.id_token);
  if (!idToken && !grant.scopes.includes('openid'))
    throw new Untried("the scope openid was not granted. Check the client's registration");
  const faults = idToken ? await faultsIn(idToken, grant, launch, authority) : ['the scope openid came with none'];
  notes.keep(grant.reply, { isIdToken: faults.length === 0 });
  notes.remark(faults.length > 0 && `As to the ID token, ${listOf(faults, 7)}.`);
}
