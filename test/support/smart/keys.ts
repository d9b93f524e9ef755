import { createPublicKey, generateKeyPairSync } from 'node:crypto';

const pairOf = (kind, options) => {
  const privateKey = generateKeyPairSync(kind, options).privateKey.export({ type: 'pkcs8', format: 'pem' });
  return { privateKey, jwk: { ...createPublicKey(privateKey).export({ format: 'jwk' }), kid: 'k1' } };
};

export const KEYS = { RS384: pairOf('rsa', { modulusLength: 2048 }), ES384: pairOf('ec', { namedCurve: 'P-384' }) };
export const backendClient = (algorithm = 'ES384', more = {}) => ({
  type: 'smart-backend',
  clientId: 'machine',
  privateKey: KEYS[algorithm].privateKey,
  keyId: 'k1',
  scope: 'system/*.rs',
  ...more,
});
