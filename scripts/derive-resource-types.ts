import { writeFileSync } from 'node:fs';
import { modelOf } from '../lib/fhir/models.js';

// Remakes data/resource-types.json from fhirpath's models.

/** Types that no fhirpath model has: those of R4B, the R5 drafts and the R6 ballots. */
const WITHOUT_A_MODEL = [
  'CapabilityStatement2',
  'ClinicalAssessment',
  'ClinicalUseIssue',
  'DeviceAlert',
  'InsuranceProduct',
  'MolecularDefinition',
  'PersonalRelationship',
  'MedicationUsage',
  'ConceptMap2',
];
const ABSTRACT = ['DomainResource', 'CanonicalResource', 'MetadataResource'];

const types = new Set(WITHOUT_A_MODEL);
for (const release of ['DSTU2', 'STU3', 'R4', 'R5'] as const) {
  for (const [type, parent] of Object.entries(modelOf(release).type2Parent)) {
    if (['Resource', ...ABSTRACT].includes(parent) && !ABSTRACT.includes(type)) types.add(type);
  }
}
writeFileSync('data/resource-types.json', `${JSON.stringify([...types].sort(), null, 1)}\n`);
