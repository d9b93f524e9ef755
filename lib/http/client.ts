import { AssayError } from '../base/errors.js';
import { type Connection, type NetworkOptions, openConnection } from './connection.js';
import { NoToken, withCredentials } from './credentials.js';
import type { Send } from './exchange.js';
import { withRedirects } from './redirects.js';
import { withRetries } from './retries.js';
import { Secrets } from './secrets.js';
import type { Target } from './target.js';

export interface Client extends Connection {
  /** Why the server can no longer be asked all that it should be, if that has come about. */
  halted(): string | undefined;
}

/** Everything that reaches one server goes through here: redirects, credentials, retries, and the masking of secrets. */
export function connect(target: Target, options: NetworkOptions = {}): Client {
  let halted: string | undefined;
  const secrets = new Secrets();
  const { tls = {}, auth } = target;
  const own = [
    target.location,
    auth && 'tokenUrl' in auth ? auth.tokenUrl : undefined,
    ...(target.trustedOrigins ?? []),
  ].flatMap((url) => (url ? new URL(url).origin : []));
  // A client certificate is a credential too.
  const connection = openConnection(options, (url) =>
    own.includes(url.origin) ? tls : { ca: tls.ca, extraCa: tls.extraCa, insecure: tls.insecure },
  );
  const follow = withRedirects(withCredentials(withRetries(connection.send, options), target, secrets, options));
  const send: Send = async (request) => {
    try {
      const reply = await follow(request);
      return request.unmasked ? reply : secrets.maskReply(reply);
    } catch (error) {
      if (error instanceof AssayError) error.message = secrets.mask(error.message, false);
      if (error instanceof NoToken)
        halted ??= `No token could be had, so all that needs one went unasked. ${error.message}`;
      throw error;
    }
  };
  return { send, close: connection.close, halted: () => halted };
}
