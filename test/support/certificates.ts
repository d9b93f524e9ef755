import { generateKeyPairSync } from 'node:crypto';
import forge from 'node-forge';

export function keyPair(kind, options = {}) {
  return generateKeyPairSync(kind, {
    ...options,
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    publicKeyEncoding: { type: 'spki', format: 'pem' },
  });
}

const DAY = 86_400_000;

/** A certificate for 127.0.0.1, self-signed unless an issuer is given. */
export function certificate(name, { issuer = undefined, ip = '127.0.0.1', days = 2, isAuthority = false } = {}) {
  const { privateKey: key, publicKey } = keyPair('rsa', { modulusLength: 2048 });
  const made = forge.pki.createCertificate();
  made.publicKey = forge.pki.publicKeyFromPem(publicKey);
  made.serialNumber = '01';
  Object.assign(made.validity, {
    notBefore: new Date(Date.now() - 9 * DAY),
    notAfter: new Date(Date.now() + days * DAY),
  });
  made.setSubject([{ name: 'commonName', value: name }]);
  made.setIssuer([{ name: 'commonName', value: issuer?.name ?? name }]);
  made.setExtensions([
    { name: 'basicConstraints', cA: isAuthority },
    { name: 'subjectAltName', altNames: [{ type: 7, ip }] },
  ]);
  made.sign(forge.pki.privateKeyFromPem(issuer?.key ?? key), forge.md.sha256.create());
  return { name, key, cert: forge.pki.certificateToPem(made) };
}
