import { X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { AssayError } from '../base/errors.js';
import type { TlsSettings } from '../http/dispatcher.js';

/** Node ignores an authority that it cannot read, and reports a bad key only as a failed connection. */
export function checkTls({ ca, cert, key, passphrase }: TlsSettings, owner: string): void {
  const refuseUnless = (message: string, work: () => unknown): void => {
    try {
      work();
    } catch {
      throw new AssayError(message);
    }
  };
  if (ca !== undefined)
    refuseUnless(
      `The certificate authority of ${owner} is not a PEM certificate. Convert it with: openssl x509 -inform der`,
      () => new X509Certificate(ca),
    );
  if ((cert === undefined) !== (key === undefined))
    throw new AssayError(`${owner} needs both a client certificate and its key for mutual TLS.`);
  if (cert !== undefined) {
    refuseUnless(
      `The client certificate and key of ${owner} cannot be used. Check that both are PEM, that they belong together, and any passphrase.`,
      () => createSecureContext({ cert, key, passphrase }),
    );
  }
}
