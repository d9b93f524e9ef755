import { AssayError, attempt } from '../base/errors.js';
import { capitalised } from '../base/text.js';
import { splitCanonical } from '../feature/canonical.js';
import { featureOf } from '../feature/catalogue.js';
import { splitExpression } from '../feature/expression.js';
import { readSubject } from '../feature/records.js';
import type { Result } from '../run/results.js';
import { isProhibition } from '../suite/model.js';
import { resourceTypeOf, WHOLE_SERVER } from './grouping.js';

/** Requirements in plain words. */

const CANONICAL =
  /https?:\/\/[^\s,()]*\/(?:StructureDefinition|CapabilityStatement|ImplementationGuide|OperationDefinition|SearchParameter|CompartmentDefinition|MessageDefinition)\/(?=[\w-])/g;

/** A canonical is told by its last segment and its version. */
export function withShortNames(text: string): string {
  return text.replace(CANONICAL, '');
}

function nameOf(canonical: string): string {
  const { url, version } = splitCanonical(withShortNames(canonical));
  return version ? `${url} ${version}` : url;
}

/** `type` is empty for the whole server. */
type Wording = (type: string, value: string) => string;

const on = (type: string): string => (type ? ` on ${type}` : '');
const offer: Wording = (type, value) => `Offer $${nameOf(value).replace(/^\$/, '')}${on(type)}`;
const subject = (value: string): string => readSubject(value).element ?? '';
const profile = (value: string): string => nameOf(readSubject(value).profile);
const detail = (value: string): [string, string] => [
  value.slice(0, value.lastIndexOf(':')),
  value.slice(value.lastIndexOf(':') + 1),
];

const WORDINGS: Record<string, Wording> = {
  resource: (type) => `Serve ${type}`,
  read: (type) => `Read ${type} by id`,
  vread: (type) => `Read a version of ${type}`,
  create: (type) => `Create ${type}`,
  update: (type) => `Update ${type}`,
  patch: (type) => `Patch ${type}`,
  delete: (type) => `Delete ${type}`,
  'history-instance': (type) => `Give the history of one ${type}`,
  'history-type': (type) => `Give the history of all ${type}`,
  'search-type': (type) => `Search ${type}`,
  searchParam: (type, value) => `Search ${type} by ${value}`,
  searchCombination: (type, value) => `Search ${type} by ${value.replaceAll('+', ' + ')}`,
  searchInclude: (type, value) => `Include ${value} in searches of ${type}`,
  searchRevInclude: (type, value) => `Include referring ${value} in searches of ${type}`,
  searchForm: (type, value) => `Search ${type} by ${detail(value).join(', written as ')}`,
  searchComparator: (type, value) => `Search ${type} by ${detail(value).join(', with the prefix ')}`,
  searchMultipleOr: (type, value) => `Search ${type} by any of several ${value} values`,
  searchMultipleAnd: (type, value) => `Search ${type} by ${value}, repeated`,
  searchPost: (type) => `Search ${type} by POST`,
  searchPaging: (type) => `Page through searches of ${type}`,
  operation: offer,
  profile: (type, value) => `Declare the profile ${nameOf(value)}${on(type)}`,
  instantiates: (_, value) => `Declare that it implements ${nameOf(value)}`,
  implementationGuide: (_, value) => `Declare the guide ${nameOf(value)}`,
  fhirVersion: (_, value) => `State FHIR version ${value}`,
  format: (_, value) => `Support the format ${value}`,
  kind: (_, value) => `Publish a statement of the kind ${value}`,
  mode: (_, value) => `Publish a ${value} entry in the statement`,
  versioning: (type, value) => `Have the versioning policy "${value}"${on(type)}`,
  conditionalRead: (type, value) => `Take conditional reads (${value})${on(type)}`,
  conditionalDelete: (type, value) => `Take conditional deletes (${value})${on(type)}`,
  batch: () => 'Take batch Bundles',
  transaction: () => 'Take transaction Bundles',
  'security.cors': () => 'Send CORS headers',
  readHistory: (type) => `Give past versions of ${type}`,
  patchFormat: (_, value) => `Take patches as ${value}`,
  referencePolicy: (type, value) => `Have the reference policy "${value}"${on(type)}`,
  'security.service': (_, value) => `Name the security service ${value}`,
  'tls.version': (_, value) => `Use TLS ${value}`,
  refersTo: (type, value) => `Refer from ${type} to a separate ${value}`,
  valid: (type, value) => `Hold ${type} records that meet ${profile(value)}`,
  mustSupport: (_, value) => `Fill in ${subject(value)} (${profile(value)})`,
  resolves: (_, value) => `Serve what ${subject(value)} refers to (${profile(value)})`,
  'export.level': (_, value) => `Export at the ${value} level`,
  'export.parameter': (_, value) => `Honour ${value} in an export`,
  'export.protected': (_, value) => `Refuse an export's ${value} without a token`,
  'export.manifest': () => 'Give a sound export manifest',
  'export.files': () => 'Give sound export files',
  'export.cancel': () => 'Cancel an export',
  'export.valid': () => 'Export valid records',
  'auth.launch': (_, value) => `Grant a token by ${value} launch`,
  'auth.scopes': (_, value) => `Grant and keep to ${value} scopes`,
  'auth.refuses': (_, value) => `Refuse a request with the defect ${value}`,
  'auth.enforces': (_, value) => `Refuse data without the right ${value}`,
  'smart.capability': (_, value) => `Advertise the SMART capability ${value}`,
  'smart.field': (_, value) => `Publish ${value} in the SMART configuration`,
  'smart.grantType': (_, value) => `Advertise the grant type ${value}`,
  'smart.codeChallengeMethod': (_, value) => `Advertise the PKCE method ${value}`,
  'smart.authMethod': (_, value) => `Advertise client authentication by ${value}`,
  'smart.signingAlgorithm': (_, value) => `Advertise the signing algorithm ${value}`,
  'smart.listedScope': (_, value) => `Advertise the scope ${value}`,
  attest: (_, value) => value.replace(/\.$/, ''),
};

type Named = Pick<Result, 'id' | 'expression' | 'feature' | 'context' | 'value' | 'expectation'>;

const MOST_PARTS = 3;

/** Of `a(x, y), b` they are `a(x, y)` and `b`. */
function partsOf(list: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const piece of list.split(/([()]|, )/)) {
    depth += Number(piece === '(') - Number(piece === ')');
    if (piece === ', ' && depth === 0) parts.push('');
    else parts[parts.length - 1] += piece;
  }
  return parts;
}

/** Nothing for a text that is no expression of a known feature. */
function wordsOfExpression(expression: string): string | undefined {
  const [, mode, list] = /^(any|all)Of\((.*)\)$/s.exec(expression) ?? [];
  if (list) {
    const parts = partsOf(list).map((part) => wordsOfExpression(part) ?? withShortNames(part));
    const more = parts.length > MOST_PARTS ? `; and ${parts.length - MOST_PARTS} more` : '';
    return `${mode === 'any' ? 'One' : 'All'} of: ${parts.slice(0, MOST_PARTS).join('; ')}${more}`;
  }
  const parts = attempt(() => splitExpression(expression));
  if (parts instanceof AssayError || !featureOf(parts.code).type || parts.value === 'false') return undefined;
  const value = parts.value === 'true' ? true : parts.value;
  return wordsOfQuestion({ expression, feature: parts.code, context: parts.context, value });
}

/** What a requirement is about, whether it demands it or rules it out. */
export function plainTitle(result: Named): string {
  const { id, expression, feature } = result;
  if (/^a(?:ny|ll)Of\(.*a(?:ny|ll)Of\(/.test(expression) && /^[a-z-]+$/.test(id))
    return capitalised(id.replaceAll('-', ' '));
  // A guide may accept several names or spellings, of which the id has the first.
  if (/^a(?:ny|ll)Of\(/.test(expression)) return wordsOfExpression(id) ?? wordsOfExpression(expression) ?? id;
  const isOwn = /^fhirpath|^testscript/.test(expression) || feature === 'testscript';
  // A requirement of a suite's own making is best told by the id that its author gave it.
  if (isOwn || !(featureOf(feature).type || feature === 'attest')) return withShortNames(id);
  return (feature === 'operation' && wordsOfExpression(id)) || wordsOfQuestion(result);
}

function wordsOfQuestion(question: Omit<Named, 'id' | 'expectation'>): string {
  const { expression, feature, value } = question;
  const place = resourceTypeOf(question);
  const type = place === WHOLE_SERVER ? '' : place;
  const { scope, summary, type: valueType } = featureOf(feature);
  const given = typeof value === 'boolean' || value === undefined || value === null ? '' : String(value);
  const comparison = /\((>=|<=|>|<)/.exec(expression)?.[1] ?? '';
  const spelled = given.startsWith(comparison) ? given : comparison + given;
  if (Object.hasOwn(WORDINGS, feature) && (given || valueType === 'boolean'))
    return (WORDINGS[feature] as Wording)(
      type || (scope === 'type' || feature === 'searchParam' ? 'every type' : ''),
      spelled,
    );
  return `${type && `${type}: `}${summary.replace(/[:;] .*|, such as.*/, '')}${spelled && `: ${nameOf(spelled)}`}`;
}

export function isRuledOut({ expectation, value }: Named): boolean {
  return isProhibition(expectation) !== (value === false);
}

export function requirementTitle(result: Named): string {
  const words = plainTitle(result);
  if (!isRuledOut(result)) return words;
  return Object.hasOwn(WORDINGS, result.feature) && !words.includes('(')
    ? `Do not ${words.replace(/^./, (first) => first.toLowerCase())}`
    : `Not: ${words}`;
}
