import { AssayError, attempt } from '../../base/errors.js';
import { clip, listOf, matchesWildcard, plural } from '../../base/text.js';
import { decisiveForAny, type Finding, truth } from '../../feature/answer.js';
import { splitCanonical } from '../../feature/canonical.js';
import { type Feature, featureOf } from '../../feature/catalogue.js';
import type { Question } from '../../feature/question.js';
import { observed } from '../../feature/values.js';
import { findResource } from '../../fhir/document.js';
import { isElement, type Scalar } from '../../fhir/elements.js';
import { REDACTED } from '../../http/secrets.js';
import { answerFromStatement } from '../../statement/answer.js';
import type { Statement } from '../../statement/model.js';
import { STATEMENT_TYPES } from '../../statement/read.js';
import { answerFromSmart, isSmartConfiguration } from '../../statement/smart.js';
import { terminologyAnswers } from '../../statement/terminology.js';
import { answerFromTls } from '../connection.js';
import type { Documents, PublishedStatement } from './documents.js';
import { HttpStatusError, type Published } from './fetch.js';

/** A document that was read, and how it answers; or why there is none. */
export type Reading = { published?: Published; answer(question: Question): Finding } | AssayError;

type Reader = (documents: Documents, questions: Question[]) => Promise<Reading>;

function onStatement(
  make: (published: PublishedStatement, questions: Question[]) => Promise<(question: Question) => Finding>,
): Reader {
  return async (documents, questions) => {
    const published = await documents.statement();
    return published instanceof AssayError ? published : { published, answer: await make(published, questions) };
  };
}

/** The statement's values that hold a masked secret beside other text, as wildcard patterns. */
function maskedTexts({ resource }: Statement): string[] {
  const texts = JSON.stringify(resource)
    .split('"')
    .filter((each) => each.includes(REDACTED) && each !== REDACTED);
  return texts.map((each) => splitCanonical(each).url.replaceAll(REDACTED, '*'));
}

async function fhirPathOn({ resource, release }: Statement): Promise<(expression: string) => unknown[] | AssayError> {
  const { compileFhirPath } = await import('../../fhir/fhirpath.js');
  return (expression) => attempt(() => compileFhirPath(expression, release)(resource));
}

const NOT_WHOLE = 'The statement is tagged SUBSETTED';

/** The elements that an expression names and that stand nowhere in the statement. */
function absentElements(expression: string, { resource }: Statement): string[] {
  const json = JSON.stringify(resource);
  const names = expression.replace(/'(?:[^'\\]|\\.)*'/g, '').match(/(?<![%$\w])[a-z]\w*\b(?!\s*\()/g) ?? [];
  return names.filter(
    (name) => !/^(?:and|or|xor|implies|in|contains|is|as|div|mod|true|false)$/.test(name) && !json.includes(`"${name}`),
  );
}

/** Where each kind of feature is answered from. */
export const READERS: Partial<Record<NonNullable<Feature['from']> | 'statement', Reader>> = {
  statement: onStatement(async ({ statement, bytes }, questions) => {
    const masked = bytes.includes(REDACTED) ? maskedTexts(statement) : [];
    const evaluate = questions.some(({ fallback }) => fallback) ? await fhirPathOn(statement) : undefined;
    return (question) => {
      const finding = answerFromStatement(statement, question);
      if (
        finding.answer === 'no' &&
        masked.some((pattern) => matchesWildcard(pattern, splitCanonical(String(question.value)).url))
      ) {
        return {
          ...finding,
          answer: 'unknown',
          reason: `${finding.reason} But a part of the statement equals a secret and was masked, which may hide it.`,
        };
      }
      if (finding.answer !== 'unknown' || !question.fallback || !evaluate || question.context?.type) return finding;
      const result = evaluate(question.fallback);
      if (result instanceof AssayError) return { answer: 'unknown', reason: result.message };
      const values = result.filter((value) => !isElement(value)) as Scalar[];
      const reason = `It is not declared, and the suite's fallback ${question.fallback} gives ${listOf(values) || 'nothing'}.`;
      return values.length
        ? decisiveForAny(values.map((value) => observed(question, value, reason)))
        : { ...finding, reason };
    };
  }),

  fhirpath: onStatement(async ({ statement }) => {
    const evaluate = await fhirPathOn(statement);
    return ({ value }) => {
      const result = evaluate(String(value));
      if (result instanceof AssayError) return { answer: 'unknown', reason: result.message };
      const absent = statement.subsetted ? absentElements(String(value), statement) : [];
      if (absent.length) return { answer: 'unknown', reason: `${NOT_WHOLE}, and leaves out ${listOf(absent)}.` };
      const excerpt = clip(JSON.stringify(result), 400);
      if (result.length === 1 && typeof result[0] === 'boolean')
        return { answer: truth(result[0]), reason: `On the statement, ${value} is ${result[0]}.`, excerpt };
      return {
        answer: 'unknown',
        reason: `On the statement, ${value} gives ${result.length ? clip(excerpt, 80) : 'nothing'}, not true or false.`,
        excerpt,
      };
    };
  }),

  lint: onStatement(async ({ statement, bytes, connection }) => {
    if (statement.subsetted)
      return () => ({ answer: 'unknown', reason: `${NOT_WHOLE}, so lint sees only a part of it.` });
    const { lint } = await import('../../statement/lint/lint.js');
    const errors = lint(statement.resource, { bytes, isLive: connection !== undefined }).filter(
      ({ severity }) => severity === 'error',
    );
    const reason = errors.length
      ? `Lint finds ${plural(errors.length, 'error')}: ${listOf(
          errors.map(({ key, path }) => `${key} at ${path}`),
          3,
        )}.`
      : 'Lint finds no error in the statement.';
    return (question) =>
      observed(question, errors.length === 0, reason, {
        path: errors[0]?.path,
        excerpt: JSON.stringify(errors.slice(0, 3)),
      });
  }),

  connection: onStatement(async ({ connection, origin }) => (question) => {
    if (!connection)
      return { answer: 'unknown', reason: 'The statement came from a file, which says nothing about a connection.' };
    if (question.feature === 'metadata.public') {
      if (connection.public === undefined)
        return {
          answer: 'unknown',
          reason: `${origin} answered without a token, but a client certificate went with the request.`,
        };
      return observed(
        question,
        connection.public,
        `${origin} ${connection.public ? 'answered without' : 'answered only with'} credentials.`,
      );
    }
    return answerFromTls(question, connection.tls);
  }),

  records: async () => ({
    answer: () => ({ answer: 'unknown', reason: "Only the server's records can show it: add --probe read." }),
  }),

  async terminology(documents) {
    const published = await documents.terminology();
    if (published instanceof AssayError) return published;
    const { document, origin, connection } = published;
    if (STATEMENT_TYPES.includes(document.resourceType as string)) {
      const cause = connection
        ? 'The server ignored mode=terminology and sent its ordinary statement'
        : `${origin} is an ordinary statement`;
      return {
        published,
        answer: () => ({ answer: 'unknown', reason: `${cause}, which says nothing about terminology.` }),
      };
    }
    return attempt(() => ({
      published,
      answer: terminologyAnswers(findResource(document, ['TerminologyCapabilities'], origin)),
    }));
  },

  async smart(documents, questions) {
    const published = await documents.smart();
    if (!(published instanceof AssayError)) {
      if (isSmartConfiguration(published.document))
        return { published, answer: (question) => answerFromSmart(published.document, question) };
      return new AssayError(`${published.origin} is not a SMART configuration, so it says nothing about SMART.`);
    }
    // A 404 shows that there is none only if the base URL is right, which a readable statement proves.
    const isAbsent = published instanceof HttpStatusError && [404, 410].includes(published.status);
    const asksForIt = (question: Question): boolean => featureOf(question.feature).code === 'smart.configuration';
    if (!isAbsent || !questions.some(asksForIt) || (await documents.statement()) instanceof AssayError)
      return published;
    const reason = `The server publishes no .well-known/smart-configuration (HTTP ${published.status}).`;
    return {
      answer: (question) => (asksForIt(question) ? observed(question, false, reason) : { answer: 'unknown', reason }),
    };
  },
};
