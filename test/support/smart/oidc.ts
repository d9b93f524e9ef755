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

export async function behindOidcProvider() {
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
  const provider = new Provider(issuer, {
    clients: machines,
    scopes: DATA_SCOPES.map((scope) => `system/${scope}`),
    features: {
      clientCredentials: { enabled: true },
      introspection: { enabled: true, allowedPolicy: () => true },
      devInteractions: { enabled: false },
    },
    enabledJWA: { clientAuthSigningAlgValues: ['RS384', 'ES384'] },
    ttl: { ClientCredentials: 300 },
  });
  server.on('request', provider.callback());

  const around = async (request, next) => {
    if (request.path.endsWith('smart-configuration'))
      return said({
        token_endpoint: `${issuer}/token`,
        introspection_endpoint: `${issuer}/token/introspection`,
        capabilities: ['permission-v1', 'permission-v2'],
      });
    const token = await provider.ClientCredentials.find(request.headers.authorization?.slice(7) ?? 'none');
    return guarded(request, next, token && { scope: token.scope }, () => false);
  };
  return clinicServer({ around });
}
