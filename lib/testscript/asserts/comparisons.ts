import { splitList } from '../../base/text.js';
import { choiceText } from '../../fhir/elements.js';
import { RESOURCE_TYPES } from '../../fhir/resource-types.js';
import { extensionsEnding } from '../extensions.js';
import { Unmet, Unsupported } from '../faults.js';
import type { Message } from '../message.js';
import { mediaTypeOf } from '../requests.js';
import { evaluateExpression } from '../values/expressions.js';
import { maskLiterals } from '../values/literals.js';
import { evaluatePath } from '../values/paths.js';
import { operatorNamed } from './operators.js';
import { STATUSES } from './statuses.js';
import type { Subject } from './subject.js';

/** Where each kind of assert takes its values from. */

export interface Comparison {
  what: string;
  /** With `--keep-bodies`. */
  whatInFull?: string;
  /** One list of values, or one for each entry of a Bundle. */
  found: unknown[][];
  wanted?: unknown[];
  /** Where the assert names none. Default `equals`. */
  operator?: string;
  mayEval?: boolean;
  /** `plain` values cannot be patient data, and `secret` ones are never shown. */
  values?: 'plain' | 'secret';
}

interface Selector {
  expression?: string;
  path?: string;
}

export function select({ state, field }: Subject, { expression, path }: Selector, from: Message): unknown[][] {
  if (!from.resource && from.status !== undefined && from.syntax !== 'empty')
    throw new Unmet('The response is not a FHIR resource, so nothing can be read from it.');
  const { fill } = state.variables;
  if (expression !== undefined) return [evaluateExpression(expression, fill, from.resource, state.release)];
  // As in XPath, a path that finds several nodes stands for the first.
  const { takesAll } = operatorNamed(field('operator') ?? 'equals');
  return evaluatePath(path as string, fill, from.resource).map((nodes) => (takesAll ? nodes : nodes.slice(0, 1)));
}

function content(subject: Subject): Comparison | undefined {
  const { field, state } = subject;
  const [own, theirs] = [
    { expression: field('expression'), path: field('path') },
    { expression: field('compareToSourceExpression'), path: field('compareToSourcePath') },
  ].filter(({ expression, path }) => expression ?? path);
  const other = field('compareToSourceId');
  if (!own && other) throw new Unsupported('script', `The assert does not say what to compare with ${other}.`);
  if (!own) return undefined;
  if (theirs && !other) throw new Unsupported('script', 'The assert does not name the source to compare with.');
  if (other && field('value') !== undefined)
    throw new Unsupported('script', `The assert compares both with a value and with ${other}.`);

  const wanted = other ? select(subject, theirs ?? own, state.filled(other))[0] : subject.value();
  const found = select(subject, own, subject.message);
  const isLacking = other && wanted?.length === 0 && !field('operator')?.endsWith('mpty');
  if (isLacking && (state.source(other).isFixture || (found.flat().length === 0 && !state.isDry)))
    throw new Unsupported('script', `${other} has nothing to compare with at that path.`);
  const written = (own.expression ?? own.path) as string;
  return {
    what: maskLiterals(written),
    whatInFull: written,
    found,
    wanted,
    operator: own.expression && !wanted ? 'eval' : 'equals',
    mayEval: true,
  };
}

function status({ response, state }: Subject, wanted: string): Comparison {
  if (response.isFixture) throw new Unsupported('script', 'The assert wants a status of a fixture, which has none.');
  if (!/^[\d,\s]+$/.test(wanted) && !state.isDry) throw new Unsupported('script', 'The response code is no number.');
  const operator = wanted.includes(',') ? 'in' : 'equals';
  return { what: 'the status', found: [[response.status]], wanted: [wanted], operator, values: 'plain' };
}

function statusNamed(subject: Subject, name: string): Comparison {
  if (!Object.hasOwn(STATUSES, name)) throw new Unsupported('script', `There is no response code named ${name}.`);
  return status(subject, String(STATUSES[name]));
}

function resourceType({ message }: Subject, wanted: string): Comparison {
  const type = String(message.resource?.resourceType);
  return {
    what: 'the resource type',
    found: [RESOURCE_TYPES.has(type) ? [type] : []],
    wanted: [wanted],
    values: 'plain',
  };
}

function contentType({ message, field }: Subject, wanted: string): Comparison {
  const [what, given] = ['the content type', message.headers['content-type'] ?? 'none'];
  if (/ontains/.test(field('operator') ?? '')) return { what, found: [[given]], wanted: [wanted] };
  const bare = (mediaType: string): string =>
    (/^[\w.+/-]{0,60}/.exec(mediaTypeOf(mediaType))?.[0] ?? '').toLowerCase().replace(/(json|xml)\+fhir/, 'fhir+$1');
  return { what, found: [[bare(given)]], wanted: [splitList(wanted).map(bare).join()], values: 'plain' };
}

const ADDED_IN_SENDING = /^(?:authorization|user-agent|host|connection|content-length|accept-encoding)$/i;

function header({ message, value }: Subject, name: string): Comparison {
  if (message.method && ADDED_IN_SENDING.test(name) && !Object.hasOwn(message.headers, name.toLowerCase()))
    throw new Unsupported('client', `A request's header ${name} is added as it is sent, where no assert sees it.`);
  // A media type's letter case, and the spaces between its parameters, mean nothing.
  const spell = (each: string | undefined): string | undefined =>
    /^content-type$/i.test(name) ? each?.toLowerCase().replace(/\s*;\s*/g, ';') : each;
  const wanted = value()?.map(spell);
  return {
    what: `the header ${name}`,
    found: [[spell(message.headers[name.toLowerCase()])]],
    wanted,
    operator: wanted ? 'equals' : 'notEmpty',
    values: /authorization|cookie|key|token|secret/i.test(name) ? 'secret' : undefined,
  };
}

function method({ request }: Subject, wanted: string): Comparison {
  return {
    what: 'the method',
    found: [[request.method?.toLowerCase()]],
    wanted: [wanted.toLowerCase()],
    values: 'plain',
  };
}

function url({ request }: Subject, wanted: string): Comparison {
  return { what: 'the URL', found: [[request.url]], wanted: [wanted] };
}

function queryParameter({ assert, request, value }: Subject): Comparison | undefined {
  const name = choiceText(extensionsEnding(assert, 'assert-query-parameter')[0]);
  if (name === undefined) return undefined;
  const given = new URLSearchParams(request.url?.split('?')[1]).getAll(name);
  return { what: `the parameter ${name}`, found: given.length ? given.map((each) => [each]) : [[]], wanted: value() };
}

const BY_ELEMENT: Record<string, (subject: Subject, given: string) => Comparison> = {
  response: statusNamed,
  responseCode: status,
  resource: resourceType,
  contentType,
  headerField: header,
  requestMethod: method,
  requestURL: url,
};

export function comparisonsOf(subject: Subject): Comparison[] {
  const byElement = Object.entries(BY_ELEMENT).map(([name, read]) => {
    const given = subject.field(name);
    return given === undefined ? undefined : read(subject, subject.state.variables.fill(given));
  });
  return [content(subject), ...byElement, queryParameter(subject)].filter((each) => each !== undefined);
}
