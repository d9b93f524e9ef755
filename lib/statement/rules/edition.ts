import { append, asArray, cached, unique } from '../../base/collections.js';
import { listOf } from '../../base/text.js';
import type { Finding } from '../../feature/answer.js';
import { guideOf, normalVersion, splitCanonical } from '../../feature/canonical.js';
import type { Question } from '../../feature/question.js';
import { elements, link } from '../../fhir/elements.js';
import type { Statement } from '../model.js';

const editionsByStatement = new WeakMap<Statement, Map<string, string[]>>();

/** The versions to which a statement pins each guide's canonicals. */
function pinnedEditions({ resource }: Statement): Map<string, string[]> {
  const types = elements(resource.rest)
    .filter(({ mode }) => mode !== 'client')
    .flatMap((rest) => elements(rest.resource));
  const lists = [
    resource.instantiates,
    resource.implementationGuide,
    ...[resource, ...types].flatMap(({ profile, supportedProfile }) => [profile, supportedProfile]),
  ];
  const editions = new Map<string, string[]>();
  for (const item of lists.flatMap((list) => asArray(list))) {
    const { url, version } = splitCanonical(link(item) ?? '');
    if (version) append(editions, guideOf(url), version);
  }
  return editions;
}

/** A canonical with no version stands for any edition, unless the statement shows elsewhere which ones it means. */
export function weighUnpinned(statement: Statement, question: Question, finding: Finding): Finding {
  const { url, version = '' } = splitCanonical(String(question.value));
  const editions = unique(
    cached(editionsByStatement, statement, () => pinnedEditions(statement)).get(guideOf(url)) ?? [],
  );
  if (editions.length === 0 || editions.some((each) => normalVersion(each) === normalVersion(version))) return finding;
  return {
    answer: 'unknown',
    reason: `${url} is declared without a version, and the statement pins that guide only to ${listOf(editions)}, so it may not mean ${version}.`,
    path: finding.path,
    excerpt: finding.excerpt,
  };
}
