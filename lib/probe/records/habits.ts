import type { SearchParameters } from '../../search/parameters.js';

/** What is known beforehand of where records are, and of what servers insist on. */

const SHARED_TYPES = new Set([
  'DeviceDefinition',
  'Endpoint',
  'HealthcareService',
  'InsurancePlan',
  'Location',
  'Medication',
  'MedicationKnowledge',
  'NamingSystem',
  'ObservationDefinition',
  'Organization',
  'OrganizationAffiliation',
  'Practitioner',
  'PractitionerRole',
  'Slot',
  'SpecimenDefinition',
  'Substance',
]);

/** The parameter by which a type's records are kept to one patient. */
export function patientKeyOf(type: string, parameters: SearchParameters): string | undefined {
  if (parameters.definition(type, 'patient')) return 'patient';
  const hasSubject = parameters.definition(type, 'subject')?.type === 'reference';
  return hasSubject && !parameters.definition(type, 'url') ? 'subject' : undefined;
}

/** Its records are about no patient, so it may be searched as a whole. */
export function isShared(type: string, parameters: SearchParameters): boolean {
  return (
    SHARED_TYPES.has(type) || (!patientKeyOf(type, parameters) && parameters.definition(type, 'url') !== undefined)
  );
}

/** Where to look for references to a type that no search gives. No type may lead back to itself. */
export const USUAL_REFERRERS: Record<string, string[]> = {
  Binary: ['DocumentReference', 'DiagnosticReport'],
  Encounter: ['Condition', 'Observation'],
  Endpoint: ['PractitionerRole', 'Organization'],
  Location: ['Encounter', 'Immunization'],
  Media: ['DiagnosticReport'],
  Medication: ['MedicationRequest', 'MedicationDispense', 'MedicationStatement'],
  Organization: ['Patient', 'Encounter', 'DiagnosticReport', 'Provenance'],
  Practitioner: ['Patient', 'Encounter', 'CareTeam', 'MedicationRequest'],
  PractitionerRole: ['CareTeam', 'Encounter'],
  Questionnaire: ['QuestionnaireResponse'],
  RelatedPerson: ['CareTeam'],
  Specimen: ['Observation'],
};

/** Guides let a server demand one of these in any search. */
export const STATUS_KEYS = ['status', 'clinical-status', 'lifecycle-status'];
export const INSISTED_KEYS = ['category', 'intent', ...STATUS_KEYS];

/** Codes that US Core adds to those of FHIR's own value sets, or that servers are likeliest to know. */
const USUAL_CODES: Record<string, string[]> = {
  'CarePlan.category': ['assess-plan'],
  'Condition.category': ['problem-list-item', 'encounter-diagnosis', 'health-concern'],
  'DiagnosticReport.category': ['LAB', 'RAD', 'LP29684-5', 'LP29708-2', 'LP7839-6'],
  'DocumentReference.category': ['clinical-note'],
  'MedicationRequest.intent': ['order', 'plan'],
  'Observation.category': ['laboratory', 'vital-signs'],
  'Observation.status': ['final'],
};

/** Codes to search by where no record has given any, the likeliest first. */
export function knownCodes(type: string, key: string, parameters: SearchParameters): string[] {
  const usual = USUAL_CODES[`${type}.${key}`] ?? [];
  const defined = type === 'DiagnosticReport' && key === 'category' ? [] : parameters.definition(type, key)?.codes;
  return [...new Set([...usual, ...(defined ?? [])])];
}
