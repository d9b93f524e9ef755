import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { CompactSign, compactVerify, decodeProtectedHeader } from 'jose';
import { AssayError } from '../base/errors.js';
import { readText } from '../base/files.js';

const CURVES: Record<string, string> = { prime256v1: 'ES256', secp384r1: 'ES384', secp521r1: 'ES512' };

function algorithmOf({ asymmetricKeyType, asymmetricKeyDetails }: KeyObject): string | undefined {
  if (asymmetricKeyType === 'rsa') return (asymmetricKeyDetails?.modulusLength ?? 0) >= 2048 ? 'RS256' : undefined;
  return asymmetricKeyType === 'ed25519' ? 'EdDSA' : CURVES[asymmetricKeyDetails?.namedCurve ?? ''];
}

/** From a file's path, or from PEM text, which no message may quote. */
export function readKey(given: string, kind: 'private' | 'public'): KeyObject {
  const isText = /-----(?:BEGIN|END)|\n/.test(given);
  const [pem, path] = isText ? [given, 'The key'] : [readText(given), given];
  let key: KeyObject;
  try {
    // An empty passphrase, or OpenSSL would stop to ask for one.
    key = kind === 'private' ? createPrivateKey({ key: pem, passphrase: '' }) : createPublicKey(pem);
  } catch {
    throw new AssayError(
      `${path} is not an unencrypted ${kind} key in PEM form. Make a pair with: openssl genpkey -algorithm ed25519 -out key.pem; openssl pkey -in key.pem -pubout -out key.pub`,
    );
  }
  if (!algorithmOf(key))
    throw new AssayError(
      `${path} is of a kind that cannot sign evidence. Use Ed25519, EC on P-256, P-384 or P-521, or RSA of 2048 bits or more.`,
    );
  return key;
}

/** A compact JWS whose payload is the manifest. Its header carries the public key, by which damage shows even without `--key`. */
export function sign(manifest: string, key: KeyObject): Promise<string> {
  const jwk = createPublicKey(key).export({ format: 'jwk' });
  return new CompactSign(Buffer.from(manifest)).setProtectedHeader({ alg: algorithmOf(key) as string, jwk }).sign(key);
}

/** The bytes that were signed, or undefined if the signature is not sound or not by that key. */
export async function signedContent(jws: string, key: KeyObject | undefined): Promise<Buffer | undefined> {
  try {
    const isCanonical = jws.split('.').every((part) => Buffer.from(part, 'base64url').toString('base64url') === part);
    const verifier = key ?? createPublicKey({ key: decodeProtectedHeader(jws).jwk as never, format: 'jwk' });
    return isCanonical
      ? Buffer.from((await compactVerify(jws, verifier, { algorithms: [algorithmOf(verifier) as string] })).payload)
      : undefined;
  } catch {
    return undefined;
  }
}
