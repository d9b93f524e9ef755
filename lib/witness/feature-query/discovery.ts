import { AssayError, orFault } from '../../base/errors.js';
import { isSuccess } from '../../http/exchange.js';
import { acceptFor, FHIR_JSON, refusesMediaType } from '../../http/media-types.js';
import { BUSY_STATUSES } from '../../http/retries.js';
import type { Server } from '../witness.js';
import { IDENTITY_PARTS, isProcessed, type Query } from './protocol.js';
import { canCarry, type Exchange, exchange, type Route } from './route.js';

const MAX_REQUESTS = 6;

/** No server can have this feature, so its answer shows whether the others mean anything. Fixed, so that a run replays. */
export const MADE_UP: Query = {
  feature: 'http://example.org/fhir/FeatureDefinition/no-such-feature-7c1e94',
  value: true,
};
const MADE_UP_CODE: Query = { feature: 'no-such-feature-7c1e94', value: true };
/** Every dialect knows this one, so its reply shows the dialect. */
export const FAMILIAR: Query = { feature: 'read', context: 'Patient', value: true };

export interface Dialect {
  name: '1.0.0' | 'ballot' | 'fhir-candle';
  route: Route;
  /** What it said to the made-up feature, if it gave a plain answer. */
  madeUp?: boolean;
  /** The exchange that found it, and the queries that went along. */
  opening: Exchange;
  asked: Query[];
}

/** Finds how a server takes `$feature-query`, or says why it does not. `eager` sends the likely tries at once. */
export async function discover(server: Server, first: Query[], eager = false): Promise<Dialect | string> {
  let accept = acceptFor(server.fhirVersion);
  const post = (identities: Route['identities']): Route => ({
    method: 'POST',
    path: '$feature-query',
    accept,
    identities,
  });
  const get = (path: Route['path'], shortCodesOnly?: boolean): Route => ({
    method: 'GET',
    path,
    accept,
    identities: [],
    shortCodesOnly,
  });
  const questionsFor = (route: Route): Query[] => {
    const own = first.filter((query) => canCarry(route, query));
    const isFamiliar = own.some(
      ({ feature, context, value }) => feature === 'read' && context === 'Patient' && value === true,
    );
    return [route.shortCodesOnly ? MADE_UP_CODE : MADE_UP, ...(isFamiliar ? [] : [FAMILIAR]), ...own];
  };
  const sent = new Map<string, Promise<Exchange | AssayError>>();
  const send = (route: Route): Promise<Exchange | AssayError> => {
    const key = JSON.stringify(route);
    const pending = sent.get(key) ?? orFault(exchange(server, route, questionsFor(route)));
    // A try sent ahead may never be awaited.
    pending.catch(() => {});
    sent.set(key, pending);
    return pending;
  };

  let queue = [post(IDENTITY_PARTS), get('$feature-query'), get('feature-query')];
  if (eager) queue.forEach(send);
  let cause: string | undefined;
  for (let tried = 0; tried < MAX_REQUESTS && queue.length; tried++) {
    const route = queue.shift() as Route;
    const result = await send(route);
    if (result instanceof AssayError) return result.message.replace(/\.$/, '');
    const [madeUp, ...others] = questionsFor(route) as [Query, ...Query[]];
    const echoed = others.flatMap(result.echoes);
    if (echoed.length) {
      const name = echoed.some((entry) => entry.matches || entry.status?.startsWith('invalid-'))
        ? 'fhir-candle'
        : echoed[0]?.identityParts.includes('definition')
          ? '1.0.0'
          : 'ballot';
      const said = result
        .echoes(madeUp)
        .filter(isProcessed)
        .map((entry) => entry.answer);
      return { name, route, madeUp: said.includes(true) || said[0], opening: result, asked: others };
    }
    const { status } = result.reply;
    cause ??= isSuccess(status) ? `HTTP ${status} with no answers in it` : `HTTP ${status}`;
    if (BUSY_STATUSES.includes(status)) break;
    const misunderstood = [400, 413, 422, 500].includes(status) || result.entries !== undefined;
    if (refusesMediaType(result.reply) && accept !== FHIR_JSON) {
      accept = FHIR_JSON;
      queue = [route, ...queue].map((each) => ({ ...each, accept }));
    } else if (misunderstood && route.identities.length > 1) {
      queue.unshift(...IDENTITY_PARTS.map((part) => post([part])));
    } else if (misunderstood && route.method === 'GET' && !route.shortCodesOnly) {
      queue.unshift(get(route.path, true));
    }
  }
  return cause as string;
}
