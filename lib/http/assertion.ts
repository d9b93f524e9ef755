import { createPrivateKey, generateKeyPairSync, type JsonWebKey, type KeyObject, randomUUID } from 'node:crypto';
import { AssayError } from '../base/errors.js';
import { text } from '../fhir/elements.js';

/** SMART Backend Services allows an assertion five minutes at most; one is left for clock drift. */
const ASSERTION_SECONDS = 240;

/** Takes PEM, a JWK, or a JWK set with one private key. */
export function readSigningKey(material: string): { key: KeyObject; keyId?: string } {
  try {
    if (!material.trimStart().startsWith('{')) return { key: createPrivateKey(material) };
    const parsed = JSON.parse(material) as JsonWebKey & { keys?: JsonWebKey[] };
    const jwk = parsed.keys?.find((each) => each.d) ?? parsed;
    return { key: createPrivateKey({ key: jwk, format: 'jwk' }), keyId: text(jwk.kid) };
  } catch {
    throw new AssayError('The SMART private key cannot be read. Give an unencrypted PEM or a JWK.');
  }
}

export function algorithmFor({ asymmetricKeyType, asymmetricKeyDetails }: KeyObject): string {
  if (asymmetricKeyType === 'rsa' && (asymmetricKeyDetails?.modulusLength ?? 0) >= 2048) return 'RS384';
  if (asymmetricKeyDetails?.namedCurve === 'secp384r1') return 'ES384';
  throw new AssayError(
    'SMART Backend Services signs with RS384 or ES384. Give an RSA key of 2048 bits or more, or an EC key on P-384.',
  );
}

export interface Signer {
  clientId: string;
  privateKey: string;
  keyId?: string;
}

/** What a probe changes to make an assertion defective. */
export interface Defect {
  /** Signs, under the id of the client's own key. */
  key?: KeyObject;
  secondsAgo?: number;
}

export async function signAssertion(signer: Signer, audience: string, defect: Defect = {}): Promise<string> {
  const { SignJWT, calculateJwkThumbprint } = await import('jose');
  const { key, keyId } = readSigningKey(signer.privateKey);
  const alg = algorithmFor(key);
  const kid = signer.keyId ?? keyId ?? (await calculateJwkThumbprint(key.export({ format: 'jwk' })));
  const now = Math.floor(Date.now() / 1000) - (defect.secondsAgo ?? 0);
  return new SignJWT({ jti: randomUUID() })
    .setProtectedHeader({ alg, kid, typ: 'JWT' })
    .setIssuer(signer.clientId)
    .setSubject(signer.clientId)
    .setAudience(audience)
    .setIssuedAt(now)
    .setExpirationTime(now + ASSERTION_SECONDS)
    .sign(defect.key ?? key);
}

export function assertionFields(assertion: string): Record<string, string> {
  return {
    client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
    client_assertion: assertion,
  };
}

export function basicHeader(clientId: string, secret: string): string {
  return `Basic ${Buffer.from([clientId, secret].map(encodeURIComponent).join(':')).toString('base64')}`;
}

export function newKey(algorithm: string): KeyObject {
  const pair =
    algorithm === 'ES384'
      ? generateKeyPairSync('ec', { namedCurve: 'P-384' })
      : generateKeyPairSync('rsa', { modulusLength: 2048 });
  return pair.privateKey;
}
