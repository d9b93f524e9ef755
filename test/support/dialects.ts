import { serve } from './servers.js';
import { statement, type } from './statements.js';

export const valueIn = (part) => part && Object.entries(part).find(([key]) => key.startsWith('value'))?.[1];

export function questionsIn({ method, query, body }, identities) {
  if (method === 'GET') {
    return query.getAll('param').map((text) => {
      const [, feature, context, value] = /^([^@(]+)(?:@([^(]+))?(?:\((.*)\))?$/.exec(text);
      return { feature, context, value: { true: true, false: false }[value] ?? value };
    });
  }
  return JSON.parse(body).parameter.map(({ part }) => {
    const named = (name) => valueIn(part.find((each) => each.name === name));
    return {
      feature: identities.map(named).find(Boolean),
      context: named('context'),
      value: named('value'),
      parts: part.map(({ name }) => name),
    };
  });
}

/**
 * A stand-in for a server with $feature-query, written from the description of its dialect.
 * `decide` gives true, false, or { status, answer }. Replies come in reverse order.
 */
export function featureServer({
  reads = 'definition',
  writes = reads,
  answerPart = 'answer',
  coded = false,
  statuses = true,
  refuse = () => undefined,
  decide,
  path = '/$feature-query',
  metadata = statement([type('Patient', 'read', 'name')]),
  wrap = (each) => each,
}) {
  return serve((request) => {
    if (request.path === '/metadata') return metadata;
    if (request.path !== path) return 404;
    const questions = questionsIn(request, [reads]);
    const refusal = refuse(request, questions) ?? (questions.some(({ feature }) => !feature) ? 400 : undefined);
    if (refusal) return refusal;
    const parameter = questions.reverse().map((question) => {
      const decided = decide(question);
      const {
        status,
        answer,
        values = [],
      } = typeof decided === 'boolean' ? { status: 'all-ok', answer: decided } : decided;
      const typed = (value) =>
        coded
          ? { valueCoding: { code: String(value) } }
          : typeof value === 'boolean'
            ? { valueBoolean: value }
            : { valueString: value };
      const part = [
        { name: writes, valueUri: question.feature },
        question.context && { name: 'context', ...(coded ? typed(question.context) : { valueUri: question.context }) },
        ...(question.value === undefined ? values : [question.value]).map((value) => ({
          name: 'value',
          ...typed(value),
        })),
        answer !== undefined && { name: answerPart, valueBoolean: answer },
        statuses && { name: 'processing-status', valueCode: status },
      ];
      return { name: 'feature', part: part.filter(Boolean) };
    });
    return wrap({ resourceType: 'Parameters', parameter });
  });
}

export const isMadeUp = ({ feature }) => feature.includes('no-such-feature');
