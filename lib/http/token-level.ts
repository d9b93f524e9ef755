import { attempt } from '../base/errors.js';
import { parseJson } from '../base/json.js';
import { child } from '../fhir/elements.js';
import { type Auth, isApp } from './target.js';

/** Whether credentials are known to be a patient's or a user's: by the scope that is asked for, or by a token's own claims. */
export function isPersonal(auth: Auth | undefined): boolean {
  if (isApp(auth)) return true;
  const payload = auth?.type === 'bearer' ? Buffer.from(auth.token.split('.')[1] ?? '', 'base64url').toString() : '{}';
  const claims = attempt(() => parseJson(payload, 'The token'));
  const scopes = [child(auth, 'scope'), child(claims, 'scope'), child(claims, 'scp')].flat().join(' ');
  return /(?:^|\s)(?:patient|user)\//.test(scopes) || child(claims, 'patient') !== undefined;
}
