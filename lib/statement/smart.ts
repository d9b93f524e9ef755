import { listOf } from '../base/text.js';
import type { Finding } from '../feature/answer.js';
import { type Feature, featureOf } from '../feature/catalogue.js';
import type { Question } from '../feature/question.js';
import { observed } from '../feature/values.js';
import { type Element, elements, texts } from '../fhir/elements.js';
import { type Listing, matchListed, notDeclared } from './rules/listed.js';
import { scopesCovering } from './scopes.js';

const SUBJECT = 'The SMART configuration';

export function isSmartConfiguration(document: Element): boolean {
  return (
    document.resourceType === undefined &&
    ['capabilities', 'token_endpoint', 'authorization_endpoint', 'grant_types_supported'].some(
      (field) => field in document,
    )
  );
}

/** Some servers give a list as one text. */
function listIn(configuration: Element, field: string): string[] {
  const values = texts(configuration[field]);
  return typeof configuration[field] === 'string' ? values.flatMap((value) => value.split(/[\s,]+/)) : values;
}

function filledFields(configuration: Element): string[] {
  return Object.entries(configuration).flatMap(([field, value]) =>
    texts(value).length > 0 || (Array.isArray(value) && value.length > 0) ? field : [],
  );
}

function listingOf(configuration: Element, { code, element = '' }: Feature): Listing {
  const values = code === 'smart.field' ? filledFields(configuration) : listIn(configuration, element);
  return { items: values.map((value) => ({ value, path: element })), subject: SUBJECT, path: element };
}

type Rule = (configuration: Element, question: Question, feature: Feature) => Finding;

const inList: Rule = (configuration, question, feature) =>
  matchListed(question, feature, listingOf(configuration, feature));

const namesField: Rule = (configuration, question, { element = '' }) => {
  const isNamed = texts(configuration[element]).length > 0;
  return observed(question, isNamed, `${SUBJECT} has ${isNamed ? 'the field' : 'no'} ${element}.`, { path: element });
};

const RULES: Record<string, Rule> = {
  'smart.configuration': (_, question) => observed(question, true, 'The server publishes a SMART configuration.'),

  'smart.scope'(configuration, question, feature) {
    const finding = inList(configuration, question, feature);
    if (finding.answer !== 'no') return finding;
    const reason = `${finding.reason} But SMART lets a server support scopes that it does not list.`;
    return { ...finding, answer: 'unknown', reason };
  },

  'smart.listedScope'(configuration, question, feature) {
    if (question.value === undefined) return inList(configuration, question, feature);
    const covering = scopesCovering(String(question.value), listIn(configuration, 'scopes_supported'));
    if (covering.length === 0) return notDeclared(String(question.value), 'scope', listingOf(configuration, feature));
    const said = `${SUBJECT} lists ${listOf(covering)}`;
    // A scope for a whole type does not show that the server can narrow one.
    const isOnlyWider = String(question.value).includes('?') && !covering.every((scope) => scope.includes('?'));
    return isOnlyWider
      ? { answer: 'unknown', reason: `${said}, which is wider, and not this scope itself.`, path: 'scopes_supported' }
      : { answer: 'yes', reason: `${said}.`, path: 'scopes_supported' };
  },

  'smart.absoluteUrls'(configuration, question) {
    const endpoints = [
      ...Object.entries(configuration).filter(([field]) => field.endsWith('_endpoint')),
      ...elements(configuration.associated_endpoints).map(({ url }) => ['associated_endpoints', url] as const),
    ];
    const relative = endpoints.flatMap(([field, urls]) =>
      texts(urls).some((url) => !/^[a-z][a-z\d+.-]*:\/\/[^/\s]/i.test(url)) ? field : [],
    );
    const reason = relative.length
      ? `In the SMART configuration, ${listOf(relative)} is not an absolute URL.`
      : 'Every endpoint in the SMART configuration is an absolute URL.';
    return observed(question, relative.length === 0, reason, { path: relative[0] });
  },

  'smart.backendOnly'(configuration, question) {
    const [capabilities, grants] = [
      listIn(configuration, 'capabilities'),
      listIn(configuration, 'grant_types_supported'),
    ];
    const launches = grants.includes('authorization_code') || capabilities.some((each) => each.startsWith('launch-'));
    const hasBackend = grants.includes('client_credentials') || capabilities.includes('client-confidential-asymmetric');
    const isAlone = hasBackend && !launches;
    const reason = `${SUBJECT} ${isAlone ? 'offers' : 'does not offer'} Backend Services alone, with no launch.`;
    return observed(question, isAlone, reason, { path: 'capabilities' });
  },
};

/** Answers the `smart.*` features from `.well-known/smart-configuration`. */
export function answerFromSmart(configuration: Element, question: Question): Finding {
  const feature = featureOf(question.feature);
  const rule = RULES[feature.code] ?? (feature.type === 'boolean' ? namesField : inList);
  return rule(configuration, question, feature);
}
