import type { Finding } from '../feature/answer.js';
import { featureOf } from '../feature/catalogue.js';
import type { Question } from '../feature/question.js';
import { type Element, texts } from '../fhir/elements.js';
import { matchListed } from './rules/listed.js';

export function isSmartConfiguration(document: Element): boolean {
  return (
    document.resourceType === undefined &&
    ['capabilities', 'token_endpoint', 'authorization_endpoint', 'grant_types_supported'].some(
      (field) => field in document,
    )
  );
}

/** Answers the `smart.*` features from `.well-known/smart-configuration`. */
export function answerFromSmart(configuration: Element, question: Question): Finding {
  const feature = featureOf(question.feature);
  const path = feature.element ?? '';
  const finding = matchListed(question, feature, {
    items: valuesOf(configuration, feature.code, path, feature.type === 'boolean').map((value) => ({ value, path })),
    subject: 'The SMART configuration',
    path,
  });
  return feature.code === 'smart.scope' && finding.answer === 'no'
    ? {
        ...finding,
        answer: 'unknown',
        reason: `${finding.reason} But SMART lets a server support scopes that it does not list.`,
      }
    : finding;
}

function valuesOf(configuration: Element, code: string, field: string, isFlag: boolean): (string | boolean)[] {
  if (code === 'smart.configuration') return [true];
  if (code === 'smart.field')
    return Object.keys(configuration).filter(
      (key) =>
        texts(configuration[key]).length > 0 || (Array.isArray(configuration[key]) && configuration[key].length > 0),
    );
  const values = texts(configuration[field]);
  // Some servers give a list as one text.
  return isFlag
    ? values.map(() => true)
    : typeof configuration[field] === 'string'
      ? values.flatMap((value) => value.split(/[\s,]+/))
      : values;
}
