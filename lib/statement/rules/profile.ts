import type { Finding } from '../../feature/answer.js';
import { splitCanonical } from '../../feature/canonical.js';
import { isCoreProfile } from '../../feature/spelling.js';
import { type Declared, listedIn } from '../model.js';
import { found, type Listing, type Lookup, matchListed } from './listed.js';

/** A type's profiles, with the top-level list of DSTU2 and STU3; or every profile in the statement. */
export function profilesOf({ statement, api, place, type }: Lookup): Declared[] {
  const places = type === undefined ? [...api.types.values(), api.everyType] : [place];
  return [...places, statement.root].flatMap((each) => listedIn(each, 'profile'));
}

export function matchProfile({ question, feature, api, type }: Lookup, listing: Listing): Finding {
  const asked = String(question.value);
  const coreOf = (type === undefined ? [...api.types.keys()] : [type]).find((each) => isCoreProfile(asked, each));
  const entry = coreOf && listedIn(api.types.get(coreOf), 'resource')[0];
  if (entry)
    return found('yes', `${coreOf} is listed, which implies its core StructureDefinition.`, {
      ...entry,
      value: coreOf,
    });
  const finding = matchListed(question, feature, listing);
  if (finding.answer !== 'no') return finding;
  const elsewhere = api.typeOfProfile.get(splitCanonical(asked).url);
  return elsewhere && type && elsewhere !== type
    ? { ...finding, reason: `${finding.reason} It is listed under ${elsewhere}, which does not count.` }
    : finding;
}
