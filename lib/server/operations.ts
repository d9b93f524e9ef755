import { AssayError } from '../base/errors.js';
import { canonicalsMatch } from '../feature/canonical.js';
import { featureOf } from '../feature/catalogue.js';
import { makeQuestion } from '../feature/question.js';
import { findResource, readDocument } from '../fhir/document.js';
import { child, choiceText, type Element, elements, isElement, text } from '../fhir/elements.js';
import { type Issue, operationOutcome } from '../fhir/outcome.js';
import { ABSTRACT_TYPES, RESOURCE_TYPES } from '../fhir/resource-types.js';
import { answerFromStatement } from '../statement/answer.js';
import { compareStatements } from '../statement/compare.js';
import { type Fact, factsOf, hasClientEntry } from '../statement/facts.js';
import { listedIn, type Statement } from '../statement/model.js';
import { indexStatement, STATEMENT_TYPES } from '../statement/read.js';
import { unionAndIntersection } from '../statement/write.js';
import type { Incoming, Outgoing } from './http.js';

type Operation = (own: Statement, parameters: Element[]) => Outgoing;

/** From the query string and the body. A bare statement as the body is the parameter `resource`. */
export async function parametersOf({ method, query, body }: Incoming): Promise<Element[]> {
  const inUrl = [...query].map(([name, valueString]) => ({ name, valueString }));
  if (method !== 'POST' || body.length === 0) return inUrl;
  const resource = findResource(
    await readDocument(body, 'The request'),
    ['Parameters', ...STATEMENT_TYPES],
    'The request',
  );
  return [
    ...inUrl,
    ...(resource.resourceType === 'Parameters' ? elements(resource.parameter) : [{ name: 'resource', resource }]),
  ];
}

/** A statement sent along, or this server's own by its URL. No other is ever fetched. */
function statementIn(own: Statement, parameters: Element[], ...names: string[]): Statement | undefined {
  const parameter = parameters.find(({ name }) => names.includes(name as string));
  if (!parameter) return undefined;
  if (isElement(parameter.resource))
    return indexStatement(findResource(parameter.resource, STATEMENT_TYPES, `The parameter ${parameter.name}`));
  const url = choiceText(parameter) ?? '';
  if (canonicalsMatch(url, `${text(own.resource.url)}|${text(own.resource.version) ?? ''}`)) return own;
  throw new AssayError(
    `This server does not hold "${url}". Send the statement itself as the resource of the parameter ${parameter.name}.`,
  );
}

function shortfall(server: Statement, { question, item }: Fact): string | undefined {
  const { feature, context, value } = question;
  const { answer, reason } = answerFromStatement(
    server,
    feature === 'operation' && item.definition ? makeQuestion({ ...question, value: item.definition }) : question,
  );
  if (answer !== 'yes')
    return `${question.text} ${answer === 'no' ? 'is not offered' : 'cannot be confirmed'}. ${reason}`;
  const offered =
    feature === 'searchParam'
      ? listedIn(server.server.types.get(context?.type ?? ''), feature).find((each) => each.value === value)?.definition
      : undefined;
  return offered && item.definition && !canonicalsMatch(item.definition, offered)
    ? `${question.text} is defined by ${offered}, not by ${item.definition}.`
    : undefined;
}

const implementsClient: Operation = (own, parameters) => {
  const client = statementIn(own, parameters, 'resource', 'client');
  if (!client) throw new AssayError("$implements needs the client's statement as the parameter resource.");
  const server = statementIn(own, parameters, 'server') ?? own;
  const needs = factsOf(client, hasClientEntry(client) ? 'client' : 'server').filter(
    ({ question: { feature } }) =>
      featureOf(feature).scope !== 'none' && !/^(?:profile|searchCombination|security\.)/.test(feature),
  );
  const issues = needs
    .flatMap((need) => shortfall(server, need) ?? [])
    .map((diagnostics): Issue => ({ severity: 'error', code: 'not-supported', diagnostics }));
  if (issues.length) return { status: 422, resource: operationOutcome(issues) };
  return {
    status: 200,
    resource: operationOutcome([
      {
        severity: 'information',
        code: 'informational',
        diagnostics: `The server offers all ${needs.length} things that the client uses.`,
      },
    ]),
  };
};

const conforms: Operation = (own, parameters) => {
  const [left = own, right] = [statementIn(own, parameters, 'left'), statementIn(own, parameters, 'right', 'resource')];
  if (!right) throw new AssayError('$conforms needs the parameter right, and takes left.');
  const comparison = compareStatements(left, right);
  const issues = (
    [
      ['left', comparison.onlyLeft],
      ['right', comparison.onlyRight],
    ] as const
  ).flatMap(([side, differences]) =>
    differences.map(
      ({ question, reason }): Issue => ({
        severity: 'warning',
        code: 'not-supported',
        diagnostics: `Only ${side} offers ${question.text}. ${reason}`,
      }),
    ),
  );
  const outcome = operationOutcome(
    issues.length
      ? issues
      : [{ severity: 'information', code: 'informational', diagnostics: 'The two offer the same.' }],
  );
  const parts = { issues: outcome, ...unionAndIntersection(comparison, left) };
  return {
    status: 200,
    resource: {
      resourceType: 'Parameters',
      parameter: Object.entries(parts).map(([name, resource]) => ({ name, resource })),
    },
  };
};

const subset: Operation = (own, parameters) => {
  const statement = statementIn(own, parameters, 'server') ?? own;
  const types = parameters.flatMap((each) => (each.name === 'resource' && choiceText(each)?.split(',')) || []);
  const unknown = types.find((type) => !RESOURCE_TYPES.has(type) && !statement.server.types.has(type));
  if (types.length === 0 || unknown !== undefined)
    throw new AssayError(
      `$subset needs resource types in the parameter resource${unknown === undefined ? '' : `, and "${unknown}" is none`}.`,
    );
  const { resource } = statement;
  const rest = elements(resource.rest).map((entry) => {
    const kept = elements(entry.resource).filter(
      ({ type }) => types.includes(type as string) || ABSTRACT_TYPES.has(type as string),
    );
    return { ...entry, resource: kept.length ? kept : undefined };
  });
  const tag = [
    ...elements(child(resource, 'meta', 'tag')).filter(({ code }) => code !== 'SUBSETTED'),
    { system: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue', code: 'SUBSETTED' },
  ];
  return {
    status: 200,
    resource: { ...resource, meta: { ...(resource.meta as Element), tag }, text: undefined, rest },
  };
};

export const STATEMENT_OPERATIONS: ReadonlyMap<string, Operation> = new Map([
  ['implements', implementsClient],
  ['conforms', conforms],
  ['subset', subset],
]);
