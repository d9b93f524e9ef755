import { createServer } from 'node:http';
import { clinicServer } from '../clinic/server.js';
import { closeLater } from '../servers.js';
import { guarded } from './guard.js';
import { KEYS } from './keys.js';
import { said } from './server.js';

/** oidc-provider as the authorization server, in front of the tests' FHIR server. */

const CATEGORY = 'http://terminology.hl7.org/CodeSystem';
const DATA_SCOPES = [
  '*.rs',
  'Patient.rs',
  'Observation.read',
  'Observation.rs',
  'Observation.r',
  `Observation.rs?category=${CATEGORY}/observation-category|laboratory`,
  `Condition.rs?category=${CATEGORY}/condition-category|problem-list-item`,
];

export const PASSWORD = 'Zebulon-password-42';

const form = (fields, buttons = '<button type="submit">Go on</button>') =>
  `<!doctype html><title>Log in</title><form method="post">${fields}${buttons}</form>`;
const PAGES = {
  login: form('<input name="user"><input name="password" type="password">'),
  consent: form('', '<button id="allow">Allow</button><button id="deny" name="deny" value="1">Deny</button>'),
};

/** The login and consent pages, which oidc-provider leaves to its host. */
async function interact(provider, request, response) {
  const { prompt, params, session } = await provider.interactionDetails(request, response);
  const sent = new URLSearchParams(Buffer.concat(await request.toArray()).toString());
  const finish = (result) => provider.interactionFinished(request, response, result);
  if (prompt.name === 'login' && sent.get('password') === PASSWORD)
    return finish({ login: { accountId: sent.get('user') } });
  if (prompt.name === 'login' || request.method === 'GET')
    return response.writeHead(200, { 'content-type': 'text/html' }).end(PAGES[prompt.name]);
  if (sent.has('deny')) return finish({ error: 'access_denied' });
  const grant = new provider.Grant({ accountId: session.accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  return finish({ consent: { grantId: await grant.save() } });
}

/** With a `redirectUri`, it has an app too. */
export async function behindOidcProvider(redirectUri?) {
  const { default: Provider } = await import('oidc-provider');
  const server = closeLater(createServer());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const machines = Object.entries(KEYS).map(([algorithm, { jwk }]) => ({
    client_id: algorithm,
    grant_types: ['client_credentials'],
    response_types: [],
    redirect_uris: [],
    token_endpoint_auth_method: 'private_key_jwt',
    token_endpoint_auth_signing_alg: algorithm,
    jwks: { keys: [jwk] },
  }));
  const app = {
    client_id: 'app',
    application_type: 'native',
    grant_types: ['authorization_code', 'refresh_token'],
    redirect_uris: [redirectUri],
    token_endpoint_auth_method: 'none',
  };
  const provider = new Provider(issuer, {
    clients: [...machines, ...(redirectUri ? [app] : [])],
    scopes: [
      ...['openid', 'offline_access', 'launch/patient', 'fhirUser'],
      ...DATA_SCOPES.flatMap((scope) => [`system/${scope}`, `patient/${scope}`]),
    ],
    claims: { openid: ['sub'], fhirUser: ['fhirUser'] },
    conformIdTokenClaims: false,
    findAccount: (_, accountId) => ({
      accountId,
      claims: () => ({ sub: accountId, fhirUser: `Patient/${accountId}` }),
    }),
    issueRefreshToken: () => true,
    features: {
      revocation: { enabled: true },
      clientCredentials: { enabled: true },
      introspection: { enabled: true, allowedPolicy: () => true },
      devInteractions: { enabled: false },
    },
    enabledJWA: { clientAuthSigningAlgValues: ['RS384', 'ES384'] },
    ttl: { ClientCredentials: 300 },
  });
  // SMART's launch context.
  provider.use(async (context, next) => {
    await next();
    const token = context.oidc?.entities.AccessToken;
    if (context.path === '/token' && token) context.body.patient = token.accountId;
    context.set('pragma', 'no-cache');
  });
  const callback = provider.callback();
  server.on('request', (request, response) =>
    request.url.startsWith('/interaction/') ? interact(provider, request, response) : callback(request, response),
  );

  const around = async (request, next) => {
    if (request.path.endsWith('smart-configuration'))
      return said({
        token_endpoint: `${issuer}/token`,
        introspection_endpoint: `${issuer}/token/introspection`,
        issuer,
        authorization_endpoint: `${issuer}/auth`,
        revocation_endpoint: `${issuer}/token/revocation`,
        capabilities: ['permission-v1', 'permission-v2'],
      });
    const value = request.headers.authorization?.slice(7) ?? 'none';
    const token = (await provider.ClientCredentials.find(value)) ?? (await provider.AccessToken.find(value));
    return guarded(request, next, token && { scope: token.scope, patient: token.accountId }, () => false);
  };
  return clinicServer({ around });
}
