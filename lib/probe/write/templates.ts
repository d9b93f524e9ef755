import { randomUUID } from 'node:crypto';
import { type Element, elements } from '../../fhir/elements.js';
import { isBeforeR4, type Release } from '../../fhir/releases.js';

export const MARKER_SYSTEM = 'urn:fhir-assay:probe';

export const LABEL = 'fhir-assay test data';
const concept = { text: LABEL };
/** A reference that refers to nothing. */
const nobody = { display: LABEL };
const active = (system: string): Element => ({
  coding: [{ system: `http://terminology.hl7.org/CodeSystem/${system}`, code: 'active' }],
});

/**
 * The least that R4 requires of each type that probes may write. Others are never written: AuditEvent, Provenance
 * and Subscription leave traces or act, and conformance resources change how a server behaves.
 */
const TEMPLATES: Record<string, Element> = {
  AllergyIntolerance: { clinicalStatus: active('allergyintolerance-clinical'), code: concept, patient: nobody },
  Basic: { code: concept },
  CarePlan: { status: 'draft', intent: 'proposal', subject: nobody },
  CareTeam: { status: 'proposed', name: LABEL },
  Condition: { clinicalStatus: active('condition-clinical'), code: concept, subject: nobody },
  Coverage: { status: 'draft', beneficiary: nobody, payor: [nobody] },
  Device: { status: 'inactive' },
  DiagnosticReport: { status: 'registered', code: concept },
  DocumentReference: {
    status: 'current',
    content: [{ attachment: { contentType: 'text/plain', data: Buffer.from(LABEL).toString('base64') } }],
  },
  Encounter: { status: 'planned', class: { system: 'http://terminology.hl7.org/CodeSystem/v3-ActCode', code: 'AMB' } },
  Goal: { lifecycleStatus: 'proposed', description: concept, subject: nobody },
  Group: { type: 'person', actual: true, name: LABEL },
  HealthcareService: { active: false, name: LABEL },
  Immunization: { status: 'not-done', vaccineCode: concept, patient: nobody, occurrenceString: LABEL },
  Location: { status: 'inactive', name: LABEL },
  Medication: { code: concept },
  MedicationDispense: { status: 'cancelled', medicationCodeableConcept: concept },
  MedicationRequest: { status: 'draft', intent: 'proposal', medicationCodeableConcept: concept, subject: nobody },
  MedicationStatement: { status: 'not-taken', medicationCodeableConcept: concept, subject: nobody },
  Observation: { status: 'registered', code: concept },
  Organization: { active: false, name: LABEL },
  Patient: { active: false, name: [{ text: LABEL, family: 'Test', given: ['Assay'] }], gender: 'unknown' },
  PlanDefinition: { status: 'draft', title: LABEL },
  Practitioner: { active: false, name: [{ text: LABEL, family: 'Test' }] },
  PractitionerRole: { active: false },
  Procedure: { status: 'not-done', code: concept, subject: nobody },
  Questionnaire: { status: 'draft', title: LABEL },
  RelatedPerson: { active: false, patient: nobody },
  ServiceRequest: { status: 'draft', intent: 'proposal', code: concept, subject: nobody },
  Specimen: { status: 'unavailable' },
};

export const WRITABLE_TYPES: readonly string[] = Object.keys(TEMPLATES);

/** A resource tagged as test data, and known by a marker of its own. It stands twice, since a server may drop either. */
export function testResource(type: string, release: Release, marker: string = randomUUID()): Element | undefined {
  const actReason = isBeforeR4(release)
    ? 'http://hl7.org/fhir/v3/ActReason'
    : 'http://terminology.hl7.org/CodeSystem/v3-ActReason';
  const meta = {
    security: [{ system: actReason, code: 'HTEST' }],
    tag: ['test-data', marker].map((code) => ({ system: MARKER_SYSTEM, code })),
  };
  return (
    TEMPLATES[type] && {
      resourceType: type,
      meta,
      identifier: [{ system: MARKER_SYSTEM, value: marker }],
      ...TEMPLATES[type],
    }
  );
}

/** Plain elements that even a thin facade stores, and the other values that they get. */
const CHANGES: Record<string, Record<string, string>> = {
  Device: { status: 'unknown' },
  Encounter: { status: 'cancelled' },
  Observation: { status: 'cancelled' },
  Patient: { gender: 'other' },
  Practitioner: { gender: 'other' },
  Specimen: { status: 'unsatisfactory' },
};

export function plainChanges(type: unknown): Record<string, string> {
  return { language: 'en-NZ', ...CHANGES[String(type)] };
}

/** The same resource, changed in several ways, since a server may keep some elements fixed. */
export function changed(content: Element, marker: string, label: string, withIdentifier: boolean): Element {
  const relabelled = JSON.parse(JSON.stringify(content).replaceAll(LABEL, `${LABEL} ${marker}-${label}`)) as Element;
  const identifier = [
    ...elements(content.identifier),
    ...(withIdentifier ? [{ system: MARKER_SYSTEM, value: `${marker}-${label}` }] : []),
  ];
  return { ...relabelled, identifier, ...plainChanges(content.resourceType) };
}

export function showsChange(resource: Element | undefined, marker: string): boolean {
  const isPlain = Object.entries(plainChanges(resource?.resourceType)).some(
    ([name, value]) => resource?.[name] === value,
  );
  return isPlain || JSON.stringify(resource ?? {}).includes(`${marker}-changed`);
}
