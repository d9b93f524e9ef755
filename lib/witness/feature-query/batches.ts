import { AssayError, orFault } from '../../base/errors.js';
import { getParameter, type Query } from '../../feature/query-protocol.js';
import type { Server } from '../../http/server.js';
import type { Note } from '../witness.js';
import { type Exchange, exchange, type Route } from './route.js';

const BATCH_SIZE = 250;
/** Under the 8 kB that most web servers allow for a request line. */
const URL_LENGTH = 7000;
export const TOO_LARGE: readonly number[] = [413, 414, 431];
/** These may mean "too many", or one question that the server chokes on. */
const REFUSED = [400, 422, 500];
const MAX_REFUSALS = 24;

/** Asks in as few requests as the server takes, halving a batch that it refuses. */
export class Batcher {
  private ceiling = BATCH_SIZE;
  private size = BATCH_SIZE;
  private refusals = 0;
  private hasStopped = false;

  constructor(
    private readonly server: Server,
    private readonly route: Route,
    private readonly note: Note = () => {},
  ) {}

  async ask(queries: Query[]): Promise<Map<Query, Exchange>> {
    const answered = new Map<Query, Exchange>();
    for (let at = 0; at < queries.length && !this.hasStopped; ) {
      const batch = fit(this.route, queries.slice(at, at + this.size));
      const result = await orFault(exchange(this.server, this.route, batch));
      if (result instanceof AssayError) this.stop(`, so the statement decides the rest. ${result.message}`);
      else if (result.entries) {
        for (const query of batch) answered.set(query, result);
        at += batch.length;
      } else at += this.backOff(result.reply.status, batch.length);
    }
    return answered;
  }

  private stop(how: string): void {
    this.hasStopped = true;
    this.note(`$feature-query stopped answering${how}`);
  }

  /** Gives how many questions to pass over: one that is refused on its own. */
  private backOff(status: number, refused: number): number {
    if (![...TOO_LARGE, ...REFUSED].includes(status) || ++this.refusals > MAX_REFUSALS) {
      this.stop(` (HTTP ${status}), so the statement decides the rest.`);
      return 0;
    }
    if (refused === 1) {
      this.size = this.ceiling;
      return 1;
    }
    this.size = Math.ceil(refused / 2);
    if (TOO_LARGE.includes(status)) this.ceiling = this.size;
    return 0;
  }
}

function fit(route: Route, batch: Query[]): Query[] {
  if (route.method === 'POST') return batch;
  let length = 0;
  return batch.filter((query, index) => {
    length += getParameter(query).length + 1;
    return index === 0 || length <= URL_LENGTH;
  });
}
