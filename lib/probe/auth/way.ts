import { text } from '../../fhir/elements.js';
import { Troubled } from '../undecided.js';
import { type Form, type Said, tokenIn } from './authority.js';

/** One way to earn a token, with one client. */
export interface Way {
  name: 'backend' | 'launch' | 'refresh';
  clientId: string;
  /** The grant for the user's own scope. It is asked for once, and is the control for all else. */
  sound(): Promise<Grant>;
  /** A new grant. Throws where the way cannot be gone. */
  obtain(scope: string): Promise<Said>;
  /** What tells the authorization server who the client is. */
  prove(audience?: string): Promise<Form>;
}

/** The user's own client got no token. */
export class NoGrant extends Troubled {}

export interface Grant {
  /** Of a launch that asked for an ID token. */
  nonce?: string;
  token: string;
  /** As granted; or, where the reply does not say, as asked. */
  scopes: string[];
  reply: Said;
}

export function grantOf(reply: Said, asked: string | undefined): Grant | undefined {
  const token = tokenIn(reply);
  return token === undefined
    ? undefined
    : { token, reply, scopes: (text(reply.body.scope) ?? asked ?? '').split(/\s+/) };
}

/** In the syntax that these scopes use. */
export function readRights(scopes: string[]): 'read' | 'rs' {
  return scopes.some((each) => /\.(?:read|\*)$/.test(each)) ? 'read' : 'rs';
}

/** `patient`, `user` or `system`: the first that its scopes have. */
export function levelOf({ scopes }: Grant, way: Way): string {
  const levels = ['patient', 'user', 'system'].filter((level) => scopes.some((scope) => scope.startsWith(`${level}/`)));
  return levels[0] ?? (way.name === 'backend' ? 'system' : 'patient');
}
