import { AssayError } from '../../base/errors.js';

/** How a visit to the authorization server ends. */
export type Arrival =
  | { kind: 'code'; code: string }
  /** The server sent the browser back with an error. */
  | { kind: 'error'; error: string }
  | { kind: 'other-state' }
  /** An EHR came to the launch URI without `iss` or `launch`. */
  | { kind: 'bare-launch' }
  /** It led no further than a page. */
  | { kind: 'page'; status: number };

/** A launch could not go on. The message names the step and the way out, and holds no secret. */
export class LaunchFault extends AssayError {}

const OAUTH_ERRORS = [
  'access_denied',
  'consent_required',
  'interaction_required',
  'invalid_client',
  'invalid_grant',
  'invalid_request',
  'invalid_scope',
  'invalid_token',
  'login_required',
  'server_error',
  'temporarily_unavailable',
  'unauthorized_client',
  'unsupported_grant_type',
  'unsupported_response_type',
];

/** Any other text is the server's own, and may hold anything. */
export function knownError(error: unknown): string | undefined {
  return OAUTH_ERRORS.find((known) => known === error);
}

const REMEDIES: Record<string, string> = {
  access_denied: 'Access was denied at the login or the consent. Approve it, or check the login steps',
  invalid_scope: 'Give the scope that the client is registered for',
};
const REGISTRATION = 'Check the client id, the scope, and that the redirect URI is registered';

/** Why a visit gave no code, and the way out. */
export function describeArrival(arrival: Exclude<Arrival, { kind: 'code' }>): string {
  switch (arrival.kind) {
    case 'error':
      return `The authorization was refused, with ${knownError(arrival.error) ?? 'an error'}. ${REMEDIES[arrival.error] ?? REGISTRATION}.`;
    case 'other-state':
      return "The authorization came back with another state than was sent, so its code was not used. Tell the server's owner.";
    case 'bare-launch':
      return "The EHR opened the launch URI without iss or launch. Check the trigger, or tell the server's owner.";
    default:
      return arrival.status < 400 || arrival.status === 401
        ? 'The authorization stopped at a page that needs a person. Give login steps in the targets file, or run on a terminal.'
        : `The authorization stopped at a page with HTTP ${arrival.status}. ${REGISTRATION}.`;
  }
}
