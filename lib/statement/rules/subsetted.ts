import type { Finding } from '../../feature/answer.js';
import { SYSTEM_INTERACTIONS, TYPE_INTERACTIONS } from '../../feature/catalogue.js';
import { offersSomething } from '../../feature/values.js';
import { isBeforeR4 } from '../../fhir/releases.js';
import { listedIn } from '../model.js';
import type { Lookup } from './listed.js';

/** The element whose list a no rests on. */
export function listBehind(feature: string): string {
  if (TYPE_INTERACTIONS.includes(feature) || SYSTEM_INTERACTIONS.includes(feature)) return 'interaction';
  return feature === 'searchCombination' ? 'searchParam' : feature;
}

function isWhollyAbsent({ statement, question, place, type }: Lookup): boolean {
  const items = listedIn(place, listBehind(question.feature));
  const hasTwoProfileLists = type !== undefined && !isBeforeR4(statement.release);
  if (question.feature === 'profile' && hasTwoProfileLists)
    return !items.some(({ path }) => path.includes('supportedProfile'));
  return items.length === 0;
}

/** A statement tagged SUBSETTED may have lost whole elements, so their absence shows nothing. */
export function weighSubsetted(lookup: Lookup, finding: Finding): Finding {
  const { feature, value } = lookup.question;
  const answerOfAbsence = value === undefined || offersSomething(value) ? 'no' : 'yes';
  if (finding.answer !== answerOfAbsence || !isWhollyAbsent(lookup)) return finding;
  return {
    answer: 'unknown',
    reason: `The statement is tagged SUBSETTED, and leaves out what would tell of ${feature}${lookup.type ? ` on ${lookup.type}` : ''}. Give the whole statement.`,
    path: finding.path,
    values: finding.values && [],
  };
}
