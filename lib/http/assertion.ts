import { createPrivateKey, type JsonWebKey, type KeyObject, randomUUID } from 'node:crypto';
import { AssayError } from '../base/errors.js';
import { text } from '../fhir/elements.js';
import type { Auth } from './target.js';

/** SMART Backend Services allows an assertion five minutes at most; one is left for clock drift. */
const ASSERTION_SECONDS = 240;

/** Takes PEM, a JWK, or a JWK set with one private key. */
function readSigningKey(material: string): { key: KeyObject; keyId?: string } {
  try {
    if (!material.trimStart().startsWith('{')) return { key: createPrivateKey(material) };
    const parsed = JSON.parse(material) as JsonWebKey & { keys?: JsonWebKey[] };
    const jwk = parsed.keys?.find((each) => each.d) ?? parsed;
    return { key: createPrivateKey({ key: jwk, format: 'jwk' }), keyId: text(jwk.kid) };
  } catch {
    throw new AssayError('The SMART private key cannot be read. Give an unencrypted PEM or a JWK.');
  }
}

function algorithmFor({ asymmetricKeyType, asymmetricKeyDetails }: KeyObject): string {
  if (asymmetricKeyType === 'rsa' && (asymmetricKeyDetails?.modulusLength ?? 0) >= 2048) return 'RS384';
  if (asymmetricKeyDetails?.namedCurve === 'secp384r1') return 'ES384';
  throw new AssayError(
    'SMART Backend Services signs with RS384 or ES384. Give an RSA key of 2048 bits or more, or an EC key on P-384.',
  );
}

export async function signAssertion(auth: Extract<Auth, { type: 'smart-backend' }>, audience: string): Promise<string> {
  const { SignJWT, calculateJwkThumbprint } = await import('jose');
  const { key, keyId } = readSigningKey(auth.privateKey);
  const alg = algorithmFor(key);
  const kid = auth.keyId ?? keyId ?? (await calculateJwkThumbprint(key.export({ format: 'jwk' })));
  return new SignJWT({ jti: randomUUID() })
    .setProtectedHeader({ alg, kid, typ: 'JWT' })
    .setIssuer(auth.clientId)
    .setSubject(auth.clientId)
    .setAudience(audience)
    .setIssuedAt()
    .setExpirationTime(`${ASSERTION_SECONDS}s`)
    .sign(key);
}
