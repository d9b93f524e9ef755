import { listOf, plural } from '../../base/text.js';
import { type Finding, truth } from '../../feature/answer.js';
import { TYPE_INTERACTIONS } from '../../feature/catalogue.js';
import { type Entry, isProcessed, type Query, queryExpression } from '../../feature/query-protocol.js';
import { makeQuestion } from '../../feature/question.js';
import { offersSomething } from '../../feature/values.js';
import { elements } from '../../fhir/elements.js';
import { isSuccess } from '../../http/exchange.js';
import { FHIR_JSON } from '../../http/media-types.js';
import type { Server } from '../../http/server.js';
import { answerFromStatement } from '../../statement/answer.js';
import type { Statement } from '../../statement/model.js';
import { Batcher } from '../feature-query/batches.js';
import { type Dialect, MADE_UP } from '../feature-query/discovery.js';
import { type Exchange, exchange, type Route } from '../feature-query/route.js';

/** What a check of the server's own `$feature-query` has to work with. */
export interface CheckContext {
  server: Server;
  statement?: Statement;
  dialect: Dialect;
  /** A question that every server with the operation can answer. */
  known: Query;
}

const STATUSES = ['all-ok', 'unknown', 'feature', 'context', 'unauthorized'];
const MOST_COMPARED = 400;

const say = (holds: boolean, yes: string, no: string): Finding => ({ answer: truth(holds), reason: holds ? yes : no });
const unknown = (reason: string): Finding => ({ answer: 'unknown', reason });

async function askOne({ server, dialect }: CheckContext, query: Query): Promise<Entry | undefined> {
  return (await exchange(server, dialect.route, [query])).echoes(query)[0];
}

/** Does the operation work by this route? A status that may mean "not for you" or "not now" proves nothing. */
export async function checkRoute(server: Server, route: Route, known: Query): Promise<Finding> {
  const { reply, echoes } = await exchange(server, route, [known]);
  if (echoes(known).length)
    return say(true, `${route.method} $feature-query gave a reply that echoes the question.`, '');
  const reason = `${route.method} $feature-query gave HTTP ${reply.status} and no answer.`;
  return [401, 403, 408, 429, 502, 503, 504].includes(reply.status) ? unknown(reason) : { answer: 'no', reason };
}

function statementSays({ statement }: CheckContext, { feature, context, value }: Query): Finding['answer'] {
  return statement
    ? answerFromStatement(
        statement,
        makeQuestion({ feature, value, context: context ? { mode: 'server', type: context } : undefined }),
      ).answer
    : 'unknown';
}

async function checkPattern(given: CheckContext, query: Query): Promise<Finding> {
  const [entry, asked] = [await askOne(given, query), queryExpression(query)];
  if (!entry) return { answer: 'no', reason: `${asked} got no reply that echoes it.` };
  if (!isProcessed(entry)) {
    // The framework lets a server decline to list a feature's values across all contexts.
    return query.context === undefined && query.value === undefined
      ? say(true, `${asked} was declined with the status ${entry.status}, as is allowed.`, '')
      : unknown(`${asked} was declined with the status ${entry.status}.`);
  }
  if (query.value !== undefined)
    return say(
      entry.answer !== undefined,
      `${asked} got an answer.`,
      `${asked} got neither an answer nor a status that says why.`,
    );
  const values = entry.values.map(({ value }) => value);
  if (query.context !== undefined && values.length > 1)
    return { answer: 'no', reason: `${asked} listed ${listOf(values)}: the allowed values, not the server's own.` };
  return say(values.length > 0, `${asked} listed ${listOf(values)}.`, `${asked} listed no value.`);
}

/** Best shown by an interaction that the server itself says it has on one type and lacks on another. */
async function checkEveryContext(given: CheckContext): Promise<Finding> {
  const types = [...(given.statement?.server.types.keys() ?? [])];
  const lacking = TYPE_INTERACTIONS.flatMap((feature) => {
    const context = types.find((type) => statementSays(given, { feature, context: type, value: true }) === 'no');
    return context && types.some((type) => statementSays(given, { feature, context: type, value: true }) === 'yes')
      ? { feature, context, value: true }
      : [];
  })[0];
  const query = { feature: lacking?.feature ?? 'read', value: true };
  const form = await checkPattern(given, query);
  if (form.answer !== 'yes' || !lacking) return form;
  const [everywhere, there] = [await askOne(given, query), await askOne(given, lacking)];
  return everywhere?.answer === true && there?.answer === false
    ? {
        answer: 'no',
        reason: `${queryExpression(query)} is true, though ${queryExpression(lacking)} is false. It must be true only where every context has the value.`,
      }
    : form;
}

function severalOf({ known }: CheckContext): Query[] {
  return ['read', 'create', 'update'].map((feature) => ({ ...known, feature }));
}

function shapeFaults({ raw, status, answer, values, context, matches }: Entry): (string | false)[] {
  const part = elements(raw.part).find(({ name }) => name === 'answer');
  const processed = status === undefined || status === 'all-ok';
  return [
    context === undefined && 'the context is not echoed',
    values.length === 0 && 'the value is not echoed',
    matches && 'the answer is in a part named "matches"',
    part !== undefined && typeof part.valueBoolean !== 'boolean' && 'the answer is not a boolean',
    processed && answer === undefined && 'there is no answer',
    !processed && answer !== undefined && `there is an answer beside the status ${status}`,
    status !== undefined && !STATUSES.includes(status) && `"${status}" is not one of the framework's statuses`,
  ];
}

/** Declared through the query, or else in the statement. */
async function declares(given: CheckContext, query: Query): Promise<Finding> {
  const entry = await askOne(given, query);
  const isTrusted = entry !== undefined && isProcessed(entry) && given.dialect.madeUp !== true;
  const byQuery =
    isTrusted &&
    (query.value === undefined ? entry.values.some(({ value }) => offersSomething(value)) : entry.answer === true);
  if (byQuery) return say(true, `$feature-query confirms ${query.feature}.`, '');
  if (!given.statement)
    return unknown(`$feature-query does not confirm ${query.feature}, and the statement cannot be read.`);
  return say(
    statementSays(given, { ...query, context: undefined }) === 'yes',
    `The statement declares ${query.feature}.`,
    `Neither $feature-query nor the statement declares ${query.feature}.`,
  );
}

/** By feature code, or by `code(value)`. */
export const CHECKS: Record<string, (given: CheckContext) => Promise<Finding>> = {
  'framework.pattern(feature)': (given) => checkPattern(given, { feature: 'read' }),
  'framework.pattern(feature-context)': (given) => checkPattern(given, { ...given.known, value: undefined }),
  'framework.pattern(feature-value)': checkEveryContext,
  'framework.pattern(feature-context-value)': (given) => checkPattern(given, given.known),
  'framework.featureSupport': (given) => declares(given, { feature: 'FeatureSupport' }),
  'framework.declaresHeader': (given) => declares(given, { feature: 'feature-header', context: 'rest', value: true }),

  async 'framework.several'(given) {
    const queries = severalOf(given);
    const { echoes } = await exchange(given.server, given.dialect.route, queries);
    const counts = queries.map((query) => echoes(query).length);
    return say(
      counts.every((count) => count === 1),
      'Three questions in one request got one reply each.',
      `Three questions in one request got ${counts.join(', ')} replies.`,
    );
  },

  async 'framework.replyShape'(given) {
    const { entries = [] } = await exchange(given.server, given.dialect.route, [given.known]);
    const faults =
      entries.length === 1
        ? shapeFaults(entries[0] as Entry).filter(Boolean)
        : [`one question got ${plural(entries.length, 'feature parameter')}`];
    return {
      ...say(
        faults.length === 0,
        'The reply has the parts that the framework defines.',
        `In the reply, ${faults.join('; ')}.`,
      ),
      excerpt: JSON.stringify(entries[0]?.raw)?.slice(0, 700),
    };
  },

  async 'framework.unknownFeature'(given) {
    const entry = await askOne(
      given,
      given.dialect.route.shortCodesOnly ? { feature: 'no-such-feature', value: true } : MADE_UP,
    );
    if (!entry) return { answer: 'no', reason: 'A made-up feature got no reply that echoes it.' };
    return say(
      !isProcessed(entry) && entry.answer === undefined,
      `A made-up feature got the status ${entry.status}, and no answer.`,
      `A made-up feature got the answer ${entry.answer ?? 'none'} and the status ${entry.status ?? 'none'}. It must get a status that says why, and no answer.`,
    );
  },

  async 'framework.unauthorized'({ server, dialect, known }) {
    const { reply, echoes } = await exchange(server, dialect.route, [known], { anonymous: true });
    const [entry] = echoes(known);
    if (entry?.status === 'unauthorized')
      return say(
        entry.answer === undefined,
        'Without credentials, the status is unauthorized.',
        'Without credentials, the status is unauthorized, but an answer comes with it.',
      );
    if (entry && isProcessed(entry) && entry.answer !== undefined)
      return say(true, 'It answers without credentials, so it has no need of the status unauthorized.', '');
    const signedIn = server.hasCredentials
      ? (await exchange(server, dialect.route, [known])).echoes(known)[0]
      : undefined;
    if (signedIn?.answer === undefined || reply.status >= 429)
      return unknown(
        'It tells an anonymous client nothing, but there is no answer with credentials to compare that with.',
      );
    return {
      answer: 'no',
      reason: `Without credentials it gave ${entry ? `the status ${entry.status}` : `HTTP ${reply.status} and no reply to the question`}, where the status unauthorized is due.`,
    };
  },

  async 'framework.agreement'(given) {
    const types = [...(given.statement?.server.types.keys() ?? [])];
    const all = types.flatMap((context) =>
      [...TYPE_INTERACTIONS, 'updateCreate', 'readHistory', 'conditionalCreate', 'conditionalUpdate'].map(
        (feature) => ({ feature, context, value: true }),
      ),
    );
    const queries = all.filter((query) => statementSays(given, query) !== 'unknown').slice(0, MOST_COMPARED);
    const exchanges: Map<Query, Exchange> = await new Batcher(given.server, given.dialect.route).ask(queries);
    const answered = queries.flatMap((query) =>
      (exchanges.get(query)?.echoes(query) ?? [])
        .filter((entry) => isProcessed(entry) && entry.answer !== undefined)
        .map(({ answer }) => ({ query, answer })),
    );
    if (answered.length === 0)
      return unknown('There is no question that both $feature-query and the statement answer.');
    const contrary = answered
      .filter(({ query, answer }) => truth(answer === true) !== statementSays(given, query))
      .map(({ query }) => queryExpression(query));
    return say(
      contrary.length === 0,
      `$feature-query and the statement agree on ${plural(answered.length, 'question')}.`,
      `$feature-query contradicts the statement on ${listOf(contrary, 5)}.`,
    );
  },

  async 'framework.header'(given) {
    const has = (await askOne(given, given.known))?.answer;
    if (has === undefined)
      return unknown(`It does not answer ${queryExpression(given.known)}, so no header is known to be met or unmet.`);
    const statusWith = async (value: boolean): Promise<number> => {
      const headers = { accept: FHIR_JSON, 'required-features': `param=${queryExpression({ ...given.known, value })}` };
      return (await given.server.send({ method: 'GET', url: `${given.server.base}/metadata?_summary=true`, headers }))
        .status;
    };
    const [unmet, met] = [await statusWith(!has), await statusWith(has)];
    const reason = `An unmet Required-Features header got HTTP ${unmet}, and a met one ${met}.`;
    return isSuccess(met) || met === 501 ? { answer: truth(unmet === 501 && met !== 501), reason } : unknown(reason);
  },
};
