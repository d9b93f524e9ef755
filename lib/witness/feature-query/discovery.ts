import { cached } from '../../base/collections.js';
import { AssayError, orFault } from '../../base/errors.js';
import { type Entry, IDENTITY_PARTS, isProcessed, type Query, queryExpression } from '../../feature/query-protocol.js';
import { isSuccess } from '../../http/exchange.js';
import { acceptFor, FHIR_JSON, refusesMediaType } from '../../http/media-types.js';
import { BUSY_STATUSES } from '../../http/retries.js';
import type { Server } from '../../http/server.js';
import { TOO_LARGE } from './batches.js';
import { canCarry, type Exchange, exchange, type Route } from './route.js';

const MAX_ROUTES = 6;
const MISUNDERSTOOD = [400, 422, 500];

/** No server can have this feature, so its answer shows whether the others mean anything. Fixed, so that a run replays. */
export const MADE_UP: Query = {
  feature: 'http://example.org/fhir/FeatureDefinition/no-such-feature-7c1e94',
  value: true,
};
const MADE_UP_CODE: Query = { feature: 'no-such-feature-7c1e94', value: true };
/** Every dialect knows this one, so its reply shows the dialect. */
const FAMILIAR: Query = { feature: 'read', context: 'Patient', value: true };

export interface Dialect {
  name: '1.0.0' | 'ballot' | 'fhir-candle';
  route: Route;
  /** What it said to the made-up feature, if it gave a plain answer. */
  madeUp?: boolean;
  /** The exchange that found it, and the queries that went along. */
  opening: Exchange;
  asked: Query[];
}

/** One try of a route: the made-up question, and the others that went along. */
interface Opening {
  exchange: Exchange;
  asked: Query[];
  /** The replies to the made-up question. */
  madeUp: Entry[];
}

/** A server that finds the request too large gets the two fixed questions alone, and then one at a time. */
async function open(server: Server, route: Route, first: Query[]): Promise<Opening> {
  const madeUp = route.shortCodesOnly ? MADE_UP_CODE : MADE_UP;
  const own = first.filter((query) => canCarry(route, query));
  const asked = own.some((query) => queryExpression(query) === queryExpression(FAMILIAR)) ? own : [FAMILIAR, ...own];
  const together = await exchange(server, route, [madeUp, ...asked]);
  if (!TOO_LARGE.includes(together.reply.status)) return { exchange: together, asked, madeUp: together.echoes(madeUp) };
  if (asked.length > 1) return open(server, route, []);
  const alone = await exchange(server, route, asked);
  return {
    exchange: alone,
    asked,
    madeUp: alone.entries ? (await exchange(server, route, [madeUp])).echoes(madeUp) : [],
  };
}

function dialectOf(route: Route, { exchange: opening, asked, madeUp }: Opening): Dialect | undefined {
  const echoed = asked.flatMap(opening.echoes);
  if (echoed.length === 0) return undefined;
  const isCandle = echoed.some((entry) => entry.matches || entry.status?.startsWith('invalid-'));
  const published = echoed[0]?.identityParts.includes('definition') ? '1.0.0' : 'ballot';
  const said = madeUp.filter(isProcessed).map((entry) => entry.answer);
  return { name: isCandle ? 'fhir-candle' : published, route, madeUp: said.includes(true) || said[0], opening, asked };
}

/** The routes to try after one that failed, given those that were to come. */
function routesAfter(route: Route, { reply, entries }: Exchange, later: Route[]): Route[] {
  if (BUSY_STATUSES.includes(reply.status)) return [];
  if (refusesMediaType(reply) && route.accept !== FHIR_JSON)
    return [route, ...later].map((each) => ({ ...each, accept: FHIR_JSON }));
  if (![...MISUNDERSTOOD, ...TOO_LARGE].includes(reply.status) && entries === undefined) return later;
  if (route.identities.length > 1)
    return [...IDENTITY_PARTS.map((part) => ({ ...route, identities: [part] })), ...later];
  return route.method === 'GET' && !route.shortCodesOnly ? [{ ...route, shortCodesOnly: true }, ...later] : later;
}

/** Finds how a server takes `$feature-query`, or says why it does not. `eager` sends the likely tries at once. */
export async function discover(server: Server, first: Query[], eager = false): Promise<Dialect | string> {
  const accept = acceptFor(server.fhirVersion);
  let routes: Route[] = [
    { method: 'POST', path: '$feature-query', accept, identities: IDENTITY_PARTS },
    { method: 'GET', path: '$feature-query', accept, identities: [] },
    { method: 'GET', path: 'feature-query', accept, identities: [] },
  ];
  const sent = new Map<Route, Promise<Opening | AssayError>>();
  const send = (route: Route): Promise<Opening | AssayError> =>
    // It may be their number that the server did not take, so a second try goes without the run's own questions.
    cached(sent, route, () =>
      orFault(open(server, route, route.identities.length === 1 || route.shortCodesOnly ? [] : first)),
    );
  // A try sent ahead may never be awaited.
  if (eager) for (const route of routes) send(route).catch(() => {});

  let cause: string | undefined;
  for (let tried = 0; tried < MAX_ROUTES && routes.length; tried++) {
    const [route, ...later] = routes as [Route, ...Route[]];
    const opening = await send(route);
    if (opening instanceof AssayError) return opening.message.replace(/\.$/, '');
    const dialect = dialectOf(route, opening);
    if (dialect) return dialect;
    const { status } = opening.exchange.reply;
    cause ??= isSuccess(status) ? `HTTP ${status} with no answers in it` : `HTTP ${status}`;
    routes = routesAfter(route, opening.exchange, later);
  }
  return cause as string;
}
