import { AssayError, orFault } from '../../base/errors.js';
import type { Note, Server } from '../witness.js';
import { getParameter, type Query } from './protocol.js';
import { type Exchange, exchange, type Route } from './route.js';

const BATCH_SIZE = 250;
/** Under the 8 kB that most web servers allow for a request line. */
const URL_LENGTH = 7000;
const TOO_LARGE = [413, 414, 431];
/** These may mean "too many", or one question that the server chokes on. */
const REFUSED = [400, 422, 500];
const MAX_REFUSALS = 24;

/** Asks in as few requests as the server takes, halving a batch that it refuses. */
export async function askInBatches(
  server: Server,
  route: Route,
  queries: Query[],
  note: Note,
): Promise<Map<Query, Exchange>> {
  const answered = new Map<Query, Exchange>();
  let [ceiling, size, refusals] = [BATCH_SIZE, BATCH_SIZE, 0];
  for (let at = 0; at < queries.length; ) {
    const batch = fit(route, queries.slice(at, at + size));
    const result = await orFault(exchange(server, route, batch));
    if (result instanceof AssayError) {
      note(`$feature-query stopped answering, so the statement decides the rest. ${result.message}`);
      break;
    }
    const { status } = result.reply;
    if (result.entries) {
      for (const query of batch) answered.set(query, result);
      at += batch.length;
    } else if (![...TOO_LARGE, ...REFUSED].includes(status) || ++refusals > MAX_REFUSALS) {
      note(`$feature-query stopped answering (HTTP ${status}), so the statement decides the rest.`);
      break;
    } else if (batch.length > 1) {
      size = Math.ceil(batch.length / 2);
      if (TOO_LARGE.includes(status)) ceiling = size;
    } else {
      at++;
      size = ceiling;
    }
  }
  return answered;
}

function fit(route: Route, batch: Query[]): Query[] {
  if (route.method === 'POST') return batch;
  let length = 0;
  return batch.filter((query, index) => {
    length += getParameter(query).length + 1;
    return index === 0 || length <= URL_LENGTH;
  });
}
