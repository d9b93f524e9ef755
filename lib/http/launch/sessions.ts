import { cached } from '../../base/collections.js';
import { type AppAuth, isApp, type Target } from '../target.js';
import type { Session } from './session.js';

const sessions = new WeakMap<AppAuth, Map<string, Promise<Session>>>();

export function sessionOf(auth: AppAuth, target: Target): Promise<Session> {
  const open = async (): Promise<Session> => new (await import('./session.js')).Session(auth, target);
  return cached(
    cached(sessions, auth, () => new Map()),
    target.location,
    open,
  );
}

/** A later run with the same credentials starts anew. */
export function forgetSessions({ auth, backendAuth, location }: Target): void {
  for (const each of [auth, backendAuth].filter(isApp)) sessions.get(each)?.delete(location);
}
