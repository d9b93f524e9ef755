import { AssayError, attempt } from '../base/errors.js';
import type { Finding } from '../feature/answer.js';
import { CATALOGUE, featureCode, featureOf } from '../feature/catalogue.js';
import { parseAnyContext } from '../feature/context.js';
import { parseExpression, splitExpression } from '../feature/expression.js';
import {
  type IdentityPart,
  identityPart,
  type Query,
  queryExpression,
  readEntries,
  valuePart,
} from '../feature/query-protocol.js';
import { findResource, readDocument } from '../fhir/document.js';
import { type Element, elements } from '../fhir/elements.js';
import { answerFromStatement } from '../statement/answer.js';
import type { Statement } from '../statement/model.js';
import { type Incoming, type Outgoing, refusal } from './http.js';

const MAX_QUESTIONS = 1000;
/** True of this server itself, wherever the statement that it serves is silent. */
const OWN_FEATURES = new Map<string, string | boolean>([
  ['FeatureSupport', '1.0.0'],
  ['feature-header', true],
]);

type Reply = Partial<Finding> & { status: string };

/** Answers feature queries from a statement. `knows` limits it to some features. */
export class FeatureQueryResponder {
  private readonly statement: Statement;

  constructor(
    statement: Statement,
    private readonly knows: (feature: string) => boolean = () => true,
  ) {
    const declarations = new Map(statement.declarations);
    for (const [feature, value] of OWN_FEATURES)
      if (!declarations.has(feature)) declarations.set(feature, [{ value, path: 'extension' }]);
    this.statement = { ...statement, declarations };
  }

  private answer(query: Query): Reply {
    const { feature, context } = query;
    const isKnown = CATALOGUE.has(feature) ? !featureOf(feature).from : this.statement.declarations.has(feature);
    if (!isKnown || !this.knows(feature)) return { status: 'feature' };
    const isPlaceWrong =
      context !== undefined &&
      (context === '*' ||
        attempt(() => parseExpression(feature, { context: parseAnyContext(context) })) instanceof AssayError);
    if (isPlaceWrong) return { status: 'context' };
    const question = attempt(() => parseExpression(queryExpression(query)));
    const finding = question instanceof AssayError ? undefined : answerFromStatement(this.statement, question);
    return finding && finding.answer !== 'unknown' ? { ...finding, status: 'all-ok' } : { status: 'unknown' };
  }

  async handle(request: Incoming): Promise<Outgoing> {
    // The ballot's GET has no "$".
    const asked =
      request.method === 'POST'
        ? await fromBody(request.body)
        : request.query
            .getAll('param')
            .map((each) => fromExpression(each, request.path.includes('$') ? 'definition' : 'name'));
    if (asked.length === 0)
      return refusal(
        400,
        'required',
        'There is no question. Ask with ?param=read@Patient(true), or POST a Parameters resource.',
      );
    if (asked.length > MAX_QUESTIONS)
      return refusal(413, 'too-costly', `Ask at most ${MAX_QUESTIONS} questions at once.`);
    const parameter = asked.map(({ query, echo }) => {
      const { status, answer, values = [] } = this.answer(query);
      const valueType = featureOf(query.feature).type;
      const said =
        query.value === undefined
          ? values.map((value) => valuePart({ value, valueType }))
          : answer
            ? [{ name: 'answer', valueBoolean: answer === 'yes' }]
            : [];
      return { name: 'feature', part: [...echo, ...said, { name: 'processing-status', valueCode: status }] };
    });
    return { status: 200, resource: { resourceType: 'Parameters', parameter } };
  }

  /** The expressions in a Required-Features header that this server cannot vouch for. */
  unmet(header: string): string[] {
    const expressions = header
      .split(/[&;,]\s*(?=param=)|(?<=\))\s*[&;,]/)
      .map((each) => each.trim().replace(/^param=/, ''))
      .filter(Boolean);
    return expressions.filter(
      (each) =>
        this.answer(fromExpression(each.includes('(') ? each : decodeURIComponent(each), 'definition').query).answer !==
        'yes',
    );
  }
}

interface Asked {
  query: Query;
  /** The parts that the reply repeats. */
  echo: Element[];
}

function fromExpression(expression: string, identity: IdentityPart): Asked {
  const { code, context, value: written } = splitExpression(expression);
  const feature = featureCode(code);
  const value = written === 'true' || written === 'false' ? written === 'true' : written;
  const { type } = featureOf(feature);
  const echo = [
    identityPart(identity, code),
    ...(context === undefined ? [] : [{ name: 'context', valueString: context }]),
    ...(value === undefined ? [] : [valuePart({ value, valueType: type === 'boolean' ? 'string' : type })]),
  ];
  return { query: { feature, context, value }, echo };
}

async function fromBody(body: Buffer): Promise<Asked[]> {
  const parameters = findResource(await readDocument(body, 'The request'), ['Parameters'], 'The request');
  const entries = readEntries(parameters);
  if (entries.length < elements(parameters.parameter).length)
    throw new AssayError('Each parameter must be named "feature" and have a "definition" part.');
  return entries.map(({ feature, context, values, identityParts, raw }) => ({
    query: {
      feature,
      context,
      value: values[0]?.aliases?.[0]?.includes('|') ? values[0].aliases[0] : values[0]?.value,
    },
    echo: elements(raw.part).filter(({ name }) => [identityParts[0], 'context', 'value'].includes(name as string)),
  }));
}
