import { isAboutRecords, readSubject } from '../lib/feature/records.js';
import { type Check, isQuestion, partsOf, questionsOf, type Requirement, subjectOf } from '../lib/suite/model.js';
import { printSuite } from '../lib/suite/print.js';
import { resolveSuite } from '../lib/suite/resolve.js';
import type { CheckEntry, RequirementEntry } from '../lib/suite/schema.js';

// The part of US Core 6.1.0 that §170.315(g)(10) requires. The lists are model-read from ONC's test kit 8.0.

const SEARCHED = `AllergyIntolerance CarePlan CareTeam Condition Coverage Device DiagnosticReport DocumentReference
  Encounter Goal Immunization MedicationDispense MedicationRequest Observation Patient Procedure ServiceRequest`.split(
  /\s+/,
);
/** The kit reaches these through references, and searches for none. */
const READ = ['Organization', 'Practitioner', 'Provenance', 'RelatedPerson', 'Specimen'];
const NOT_REQUIRED = ['us-core-simple-observation', 'us-core-observation-sexual-orientation', 'us-core-vital-signs'];

const KIT = 'kit:g10_single_patient_us_core_6_api';
const RULE = 'https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)';

/** The paragraph of the rule that asks for it, if one does. */
function paragraphOf({ check }: Requirement): string | undefined {
  const [first] = questionsOf(check);
  const { feature = '', context: { type = '' } = {}, value } = first ?? {};
  const isOwn = SEARCHED.includes(type) || READ.includes(type);
  if (first && isAboutRecords(first))
    return isOwn && !NOT_REQUIRED.includes(readSubject(value).profile) ? '(i)(A)' : undefined;
  if (feature === 'resource' || feature === 'read') return isOwn ? '(ii)(A)' : undefined;
  return feature.startsWith('search') && SEARCHED.includes(type) ? '(ii)(A)' : undefined;
}

function written(check: Check): CheckEntry {
  if (isQuestion(check)) return check.text;
  const parts = partsOf(check).map(written);
  return 'anyOf' in check ? { anyOf: parts } : { allOf: parts };
}

export async function deriveG10(): Promise<string> {
  const { requirements, searchParameters, profileRules = [] } = await resolveSuite('us-core-6.1.0', {});
  const members = new Set(
    requirements.flatMap(({ check }) => (isQuestion(check) ? [] : questionsOf(check).map(({ text }) => text))),
  );
  // A member of an either-or set stays optional, and so does a reference in it.
  const isMember = ({ id }: Requirement): boolean => members.has(id.replace(/^resolves/, 'mustSupport'));
  const isRequired = (each: Requirement): boolean =>
    each.expectation === 'SHALL' || (each.tags?.includes('uscdi') === true && !isMember(each));

  const entries = new Map<string, RequirementEntry>();
  for (const each of requirements.filter(isRequired)) {
    const paragraph = paragraphOf(each);
    if (!paragraph) continue;
    const { feature, context } = subjectOf(each.check);
    const key = each.when ? each.id : `${context} ${paragraph} ${feature === 'resource'}`;
    const entry = entries.get(key) ?? {
      shall: [],
      when: each.when && written(each.when),
      // The statement must list each type.
      tried: feature === 'resource' || paragraph === '(i)(A)' ? undefined : true,
      tags: [`(g)(10)${paragraph}`, KIT],
      link: RULE + paragraph,
      since: '0.2.0',
    };
    (entry.shall as CheckEntry[]).push(written(each.check));
    entries.set(key, entry);
  }

  return printSuite(
    {
      formatVersion: 1,
      packages: 'hl7.fhir.us.core#6.1.0',
      searchParameters,
      profiles: profileRules,
      requirements: [...entries.values()],
    },
    'Made by scripts/derive-g10.ts from the suite us-core-6.1.0. Do not edit.',
  );
}
