import { isDeepStrictEqual } from 'node:util';
import { clip, splitList } from '../base/text.js';
import { bundled, type Element, elements, flag, text } from '../fhir/elements.js';
import { issuesOf, issueText } from '../fhir/outcome.js';
import { RESOURCE_TYPES } from '../fhir/resource-types.js';
import { Unmet, Unsupported } from './faults.js';
import { firstMissing } from './minimum.js';
import { evaluateExpression, evaluatePath, maskLiterals } from './paths.js';
import { mediaTypeOf } from './requests.js';
import { profileOf } from './script.js';
import type { Message, ScriptState } from './state.js';

export interface Checked {
  holds: boolean;
  message: string;
}

export interface AssertTools {
  state: ScriptState;
  keepBodies: boolean;
  validate(resource: Element, profile: string, destination: number): Promise<Message>;
}

/** The names of STU3, R4 and R5. */
const STATUSES: Record<string, number> = {
  continue: 100,
  switchingProtocols: 101,
  okay: 200,
  created: 201,
  accepted: 202,
  nonAuthoritativeInformation: 203,
  noContent: 204,
  resetContent: 205,
  partialContent: 206,
  multipleChoices: 300,
  movedPermanently: 301,
  found: 302,
  seeOther: 303,
  notModified: 304,
  useProxy: 305,
  temporaryRedirect: 307,
  permanentRedirect: 308,
  bad: 400,
  badRequest: 400,
  unauthorized: 401,
  paymentRequired: 402,
  forbidden: 403,
  notFound: 404,
  methodNotAllowed: 405,
  notAcceptable: 406,
  proxyAuthenticationRequired: 407,
  requestTimeout: 408,
  conflict: 409,
  gone: 410,
  lengthRequired: 411,
  preconditionFailed: 412,
  contentTooLarge: 413,
  uriTooLong: 414,
  unsupportedMediaType: 415,
  rangeNotSatisfiable: 416,
  expectationFailed: 417,
  misdirectedRequest: 421,
  unprocessable: 422,
  unprocessableContent: 422,
  upgradeRequired: 426,
  internalServerError: 500,
  notImplemented: 501,
  badGateway: 502,
  serviceUnavailable: 503,
  gatewayTimeout: 504,
  httpVersionNotSupported: 505,
};

const spell = (value: unknown): string => (typeof value === 'object' ? JSON.stringify(value) : String(value));
const isNumber = (value: unknown): boolean => /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(spell(value));

function isEqual(actual: unknown, wanted: unknown): boolean {
  if (typeof actual === 'object' && typeof wanted === 'object')
    return isDeepStrictEqual(JSON.parse(spell(actual)), JSON.parse(spell(wanted)));
  // "6.30" is the decimal 6.3, but "007" is not the identifier 7.
  const areDecimals =
    isNumber(actual) &&
    isNumber(wanted) &&
    (typeof actual === 'number' || (spell(wanted).includes('.') && spell(actual) === String(Number(wanted))));
  return areDecimals ? Number(actual) === Number(wanted) : spell(actual) === spell(wanted);
}

function order(actual: unknown, wanted: unknown): number {
  if (actual === undefined || wanted === undefined) return Number.NaN;
  if (isNumber(actual) && isNumber(wanted)) return Number(actual) - Number(wanted);
  const [left, right] = [spell(actual), spell(wanted)];
  const areDates = [left, right].every((each) => /^\d{4}-\d\d|GMT$/.test(each));
  return areDates
    ? Date.parse(left) - Date.parse(right)
    : isNumber(actual) || isNumber(wanted)
      ? Number.NaN
      : Number(left > right) - Number(left < right);
}

type Operator = (actual: unknown[], wanted: unknown[]) => boolean;
const equals: Operator = (actual, wanted) =>
  actual.length > 0 && actual.length === wanted.length && actual.every((each, at) => isEqual(each, wanted[at]));
const isIn: Operator = (actual, wanted) =>
  actual.length > 0 &&
  actual.every((each) => wanted.flatMap((list) => splitList(spell(list))).some((option) => isEqual(each, option)));
const contains: Operator = (actual, wanted) =>
  wanted.length > 0 && actual.some((each) => spell(each).includes(spell(wanted[0])));
const isEmpty: Operator = (actual) => actual.every((each) => each === '');

const OPERATORS: Record<string, Operator> = {
  equals,
  notEquals: (actual, wanted) => !equals(actual, wanted),
  in: isIn,
  notIn: (actual, wanted) => !actual.some((each) => isIn([each], wanted)),
  contains,
  notContains: (actual, wanted) => !contains(actual, wanted),
  empty: isEmpty,
  notEmpty: (actual, wanted) => !isEmpty(actual, wanted),
  greaterThan: ([actual], [wanted]) => order(actual, wanted) > 0,
  lessThan: ([actual], [wanted]) => order(actual, wanted) < 0,
  eval: (actual) => actual.length === 1 && actual[0] === true,
};

/** Every check that one assert holds. Values are shown only where they cannot be patient data. */
export async function checkAssert(assert: Element, tools: AssertTools): Promise<Checked> {
  const { state, keepBodies } = tools;
  if (assert.rule || assert.ruleset || elements(assert.extension).some(({ url }) => /assert-rule/.test(String(url))))
    throw new Unsupported('Rules and rulesets need a rules engine, which this one is not.');
  if (assert.modifierExtension)
    throw new Unsupported('The assert has a modifier extension that this engine does not know.');
  const field = (name: string): string | undefined => text(assert[name]);
  const response = state.source(field('sourceId'));
  const subject = field('direction') === 'request' ? (response.request ?? response) : response;
  const request = response.request ?? response;
  const value = typeof assert.value === 'string' || field('value') ? [state.fill(String(assert.value))] : undefined;

  function compare(
    what: string,
    actual: unknown[],
    wanted: unknown[] | undefined,
    isPlain = false,
    fallback = 'equals',
  ): Checked {
    const name = field('operator') ?? fallback;
    const operator = Object.hasOwn(OPERATORS, name) ? OPERATORS[name] : undefined;
    if (!operator)
      throw new Unsupported(
        name === 'manualEval' ? 'The assert needs a person to judge it.' : `There is no operator ${name}.`,
      );
    const isUnary = ['empty', 'notEmpty', 'eval'].includes(name);
    if (!isUnary && !wanted) throw new Unsupported(`The assert on ${what} has no value to compare with.`);
    const holds = operator(
      actual.filter((each) => each !== undefined && each !== null),
      wanted ?? [],
    );
    const show = (values: unknown[]): string =>
      isPlain || keepBodies ? clip(values.map(spell).join(', '), 200) || 'nothing' : '{value}';
    const came =
      actual[0] === undefined ? 'there is none' : isPlain || keepBodies ? `it is ${show(actual)}` : 'it is not so';
    return {
      holds,
      message: `${what} ${name === 'eval' ? 'is true' : name}${isUnary ? '' : ` ${show(wanted ?? [])}`}${holds ? '' : `, but ${came}`}`,
    };
  }

  const select = (expression: string | undefined, path: string | undefined, from: Message): unknown[] => {
    if (!from.resource?.resourceType && from.status !== undefined && from.syntax !== 'empty')
      throw new Unmet('The response is not a FHIR resource, so nothing can be read from it.');
    if (expression !== undefined)
      return evaluateExpression(state.fill(expression), from.resource, state.script.release);
    const found = evaluatePath(state.fill(path as string), from.resource);
    // As in XPath, a path that finds several nodes stands for the first.
    return /ontains|mpty/.test(field('operator') ?? '') ? found : found.slice(0, 1);
  };
  const checks: Checked[] = [];
  const [expression, path] =
    field('expression') || field('path')
      ? [field('expression'), field('path')]
      : [field('compareToSourceExpression'), field('compareToSourcePath')];
  if (expression ?? path) {
    const [theirExpression, theirPath] =
      field('compareToSourceExpression') || field('compareToSourcePath')
        ? [field('compareToSourceExpression'), field('compareToSourcePath')]
        : [expression, path];
    const wanted = field('compareToSourceId')
      ? select(theirExpression, theirPath, state.source(field('compareToSourceId')))
      : value;
    const shown = (expression ?? path) as string;
    checks.push(
      compare(
        keepBodies ? shown : clip(maskLiterals(shown), 200),
        select(expression, path, subject),
        wanted,
        false,
        expression && !wanted ? 'eval' : 'equals',
      ),
    );
  }
  const named = field('response');
  if (named !== undefined && !Object.hasOwn(STATUSES, named))
    throw new Unsupported(`There is no response code named ${named}.`);
  for (const wanted of [named && String(STATUSES[named]), field('responseCode')])
    if (wanted) checks.push(compare('The status', [response.status], [wanted], true));
  if (field('resource')) {
    const type = String(subject.resource?.resourceType);
    checks.push(compare('The resource type', RESOURCE_TYPES.has(type) ? [type] : [], [field('resource')], true));
  }
  if (field('contentType')) {
    const [given, wanted] = [subject.headers['content-type'] ?? 'none', field('contentType') as string];
    const bare = (mediaType: string): string =>
      (/^[\w.+/-]{0,60}/.exec(mediaTypeOf(mediaType))?.[0] ?? '').toLowerCase().replace(/(json|xml)\+fhir/, 'fhir+$1');
    const isPartial = /ontains/.test(field('operator') ?? '');
    checks.push(
      isPartial
        ? compare('The content type', [given], [wanted])
        : compare('The content type', [bare(given)], [splitList(wanted).map(bare).join()], true),
    );
  }
  if (field('headerField'))
    checks.push(
      compare(
        `The header ${field('headerField')}`,
        [subject.headers[(field('headerField') as string).toLowerCase()]],
        value,
        false,
        value ? 'equals' : 'notEmpty',
      ),
    );
  if (field('requestMethod'))
    checks.push(compare('The method', [request.method?.toLowerCase()], [field('requestMethod')?.toLowerCase()], true));
  if (field('requestURL')) checks.push(compare('The URL', [request.url], [state.fill(field('requestURL') as string)]));
  if (field('minimumId')) checks.push(checkMinimum(field('minimumId') as string, subject, state));
  if (flag(assert.navigationLinks) !== undefined)
    checks.push(
      flag(assert.navigationLinks)
        ? checkLinks(subject.resource)
        : { holds: true, message: 'Navigation links are not asked for' },
    );
  if (field('validateProfileId')) checks.push(await checkProfile(field('validateProfileId') as string, subject, tools));
  if (checks.length === 0) throw new Unsupported('The assert checks nothing that this engine knows.');
  const failed = checks.filter(({ holds }) => !holds);
  return {
    holds: failed.length === 0,
    message: `${failed.length ? 'Expected' : 'Confirmed'}: ${(failed.length ? failed : checks).map(({ message }) => message.replace(/^The /, 'the ')).join('; ')}.`,
  };
}

function checkMinimum(id: string, subject: Message, state: ScriptState): Checked {
  const minimum = state.source(id).resource;
  if (!minimum) throw new Unsupported(`${id} holds no resource to compare with.`);
  const lacking = firstMissing(state.fillResource(minimum), subject.resource);
  return {
    holds: lacking === undefined,
    message: `The resource holds all of ${id}${lacking ? `, but it differs at ${lacking}` : ''}`,
  };
}

/** The testing page names first, last and next, but a single page rightly has none of them. */
function checkLinks(bundle: Element | undefined): Checked {
  const relations = elements(bundle?.link)
    .filter(({ url }) => text(url))
    .map(({ relation }) => relation);
  const isPartial = bundle !== undefined && Number(bundle.total) > bundled(bundle).length;
  const holds =
    bundle?.resourceType === 'Bundle' &&
    (isPartial
      ? relations.some((each) => ['next', 'previous', 'prev'].includes(each as string))
      : relations.length > 0);
  return {
    holds,
    message: `The Bundle has navigation links${holds ? '' : `, but ${isPartial ? 'none leads to its other pages' : 'there are none'}`}`,
  };
}

async function checkProfile(id: string, subject: Message, { state, validate }: AssertTools): Promise<Checked> {
  const profile = profileOf(state.script, id);
  if (profile === undefined) throw new Unsupported(`The script has no profile named ${id}.`);
  if (!subject.resource) return { holds: false, message: `The resource conforms to ${profile}, but there is none` };
  const { status = 0, resource } = await validate(subject.resource, profile, subject.destination ?? 0);
  const issues = issuesOf(resource);
  const errors = issues.filter(({ severity }) => severity === 'error' || severity === 'fatal');
  const lacksProfile = issues.some(
    (issue) =>
      issue.code === 'not-supported' ||
      /(?:profile|StructureDefinition)\b.*(?:not (?:be )?(?:found|resolved|checked)|unknown)|(?:unknown|unable to resolve|could not find).*profile/i.test(
        issueText(issue),
      ),
  );
  const hasValidated =
    resource?.resourceType === 'OperationOutcome' &&
    (status === 200 || ((status === 412 || status === 422) && errors.length > 0));
  if (!hasValidated || lacksProfile)
    throw new Unsupported(
      `Profiles are checked by the server's $validate, which did not check this one (HTTP ${status}).`,
    );
  return {
    holds: errors.length === 0,
    message: `The resource conforms to ${profile}${errors.length ? `, but $validate reports ${errors.length} error(s)` : ''}`,
  };
}
