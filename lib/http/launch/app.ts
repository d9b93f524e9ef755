import { AssayError, orFault } from '../../base/errors.js';
import type { Element } from '../../fhir/elements.js';
import { assertionFields, basicHeader, signAssertion } from '../assertion.js';
import type { Send } from '../exchange.js';
import type { AppAuth, Target } from '../target.js';
import { fetchSmartConfiguration, findEndpoint } from '../token-endpoint.js';

/** How a client proves who it is: form fields, and perhaps a header. */
export interface Proof {
  fields: Record<string, string>;
  headers?: Record<string, string>;
}

/** One app's registration with one server. Connections come and go, so each call brings its own. */
export class App {
  /** OAuth requires servers to take Basic, but some take the secret only in the body. */
  private takesSecretInBody = false;
  private configuration?: Promise<Element | undefined>;

  constructor(
    readonly auth: AppAuth,
    readonly target: Target,
  ) {}

  async endpoint(kind: 'token' | 'authorize', send: Send): Promise<string> {
    const { auth, target } = this;
    const given = kind === 'token' ? auth.tokenUrl : auth.type === 'smart-launch' && auth.authorizeUrl;
    if (given) return given;
    this.configuration ??= orFault(fetchSmartConfiguration(send, target.location)).then((found) =>
      found instanceof AssayError ? undefined : found,
    );
    return findEndpoint(kind, send, target, await this.configuration);
  }

  async prove(audience: string): Promise<Proof> {
    const { clientId, clientSecret, privateKey, keyId } = this.auth;
    if (privateKey) return { fields: assertionFields(await signAssertion({ clientId, privateKey, keyId }, audience)) };
    if (!clientSecret) return { fields: { client_id: clientId } };
    if (this.takesSecretInBody) return { fields: { client_id: clientId, client_secret: clientSecret } };
    return { fields: {}, headers: { authorization: basicHeader(clientId, clientSecret) } };
  }

  /** After `invalid_client`. Tells whether there is another way to send the secret. */
  trySecretInBody(): boolean {
    if (this.takesSecretInBody || !this.auth.clientSecret || this.auth.privateKey) return false;
    this.takesSecretInBody = true;
    return true;
  }
}
