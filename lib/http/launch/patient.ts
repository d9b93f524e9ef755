import { orFault } from '../../base/errors.js';
import { connect } from '../client.js';
import type { NetworkOptions } from '../connection.js';
import { isApp, type Target, withoutToken } from '../target.js';
import { sessionOf } from './sessions.js';

/** Launches now, if the target has an app. A failure is told when the first request needs the token. */
export async function launchedPatient(target: Target, options: NetworkOptions): Promise<string | undefined> {
  if (!isApp(target.auth)) return undefined;
  const session = await sessionOf(target.auth, target);
  const client = connect(withoutToken(target), options);
  await orFault(session.tokens(client.send, options)).finally(client.close);
  return session.patient?.replace(/^Patient\//, '');
}
