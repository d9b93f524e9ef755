# Made by scripts/import-suites.ts from the statement under "source". Do not edit.

formatVersion: 1
name: us-core-3.1.1
title: US Core Server CapabilityStatement
source:
  url: http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server
  version: 3.1.1
  publisher: HL7 International - US Realm Steering Committee
fhirVersion: "4.0"
unconverted: ["9 passages of prose (documentation, description): read them in the guide"]
requirements:
  - shall: [fhirVersion(4.0), format(json)]
    assumed: true
  - should:
      - format(xml)
      - patchFormat(application/json-patch+json)
      - implementationGuide(http://hl7.org/fhir/us/core/ImplementationGuide/hl7.fhir.us.core|3.1.1)
    assumed: true
  - may: [transaction, batch, search-system, history-system]
  - shall: [resource, search-type, read, searchParam(patient)]
    for: AllergyIntolerance
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-allergyintolerance|3.1.1)
    for: AllergyIntolerance
    assumed: true
  - should: [vread, history-instance, searchCombination(patient+clinical-status)]
    for: AllergyIntolerance
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: AllergyIntolerance
    assumed: true
  - may: [create, update, patch, delete, history-type, searchParam(clinical-status)]
    for: AllergyIntolerance
  - shall: [resource, search-type, read, searchCombination(patient+category)]
    for: CarePlan
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-careplan|3.1.1)
    for: CarePlan
    assumed: true
  - should:
      - vread
      - history-instance
      - searchCombination(patient+category+status+date)
      - searchCombination(patient+category+status)
      - searchCombination(patient+category+date)
    for: CarePlan
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: CarePlan
    assumed: true
  - may:
      - create
      - update
      - patch
      - delete
      - history-type
      - searchParam(category)
      - searchParam(date)
      - searchParam(patient)
      - searchParam(status)
    for: CarePlan
  - shall: [resource, search-type, read, searchCombination(patient+status)]
    for: CareTeam
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-careteam|3.1.1)
    for: CareTeam
    assumed: true
  - should: [vread, history-instance]
    for: CareTeam
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: CareTeam
    assumed: true
  - may: [create, update, patch, delete, history-type, searchParam(patient), searchParam(status)]
    for: CareTeam
  - shall: [resource, search-type, read, searchParam(patient)]
    for: Condition
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-condition|3.1.1)
    for: Condition
    assumed: true
  - should:
      - vread
      - history-instance
      - searchCombination(patient+onset-date)
      - searchCombination(patient+category)
      - searchCombination(patient+clinical-status)
      - searchCombination(patient+code)
    for: Condition
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Condition
    assumed: true
  - may:
      - create
      - update
      - patch
      - delete
      - history-type
      - searchParam(category)
      - searchParam(clinical-status)
      - searchParam(onset-date)
      - searchParam(code)
    for: Condition
  - shall: [resource, search-type, read, searchParam(patient)]
    for: Device
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-implantable-device|3.1.1)
    for: Device
    assumed: true
  - should: [vread, history-instance, searchCombination(patient+type)]
    for: Device
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Device
    assumed: true
  - may: [create, update, patch, delete, history-type, searchParam(type)]
    for: Device
  - shall:
      - resource
      - create
      - search-type
      - read
      - searchParam(patient)
      - searchCombination(patient+category+date)
      - searchCombination(patient+code)
      - searchCombination(patient+category)
    for: DiagnosticReport
  - shall:
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-diagnosticreport-note|3.1.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-diagnosticreport-lab|3.1.1)
    for: DiagnosticReport
    assumed: true
  - should: [vread, history-instance, searchCombination(patient+status), searchCombination(patient+code+date)]
    for: DiagnosticReport
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: DiagnosticReport
    assumed: true
  - may:
      - update
      - patch
      - delete
      - history-type
      - searchParam(status)
      - searchParam(category)
      - searchParam(code)
      - searchParam(date)
    for: DiagnosticReport
  - shall:
      - resource
      - create
      - search-type
      - read
      - searchParam(_id)
      - searchParam(patient)
      - searchCombination(patient+type)
      - searchCombination(patient+category+date)
      - searchCombination(patient+category)
    for: DocumentReference
  - shall:
      anyOf: [operation(docref), operation(http://hl7.org/fhir/us/core/OperationDefinition/docref)]
    for: DocumentReference
    id: operation@DocumentReference(docref)
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-documentreference|3.1.1)
    for: DocumentReference
    assumed: true
  - should:
      - vread
      - history-instance
      - searchCombination(patient+type+period)
      - searchCombination(patient+status)
    for: DocumentReference
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: DocumentReference
    assumed: true
  - may:
      - update
      - patch
      - delete
      - history-type
      - searchParam(status)
      - searchParam(category)
      - searchParam(type)
      - searchParam(date)
      - searchParam(period)
    for: DocumentReference
  - shall:
      - resource
      - search-type
      - read
      - searchParam(_id)
      - searchParam(patient)
      - searchCombination(date+patient)
    for: Encounter
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-encounter|3.1.1)
    for: Encounter
    assumed: true
  - should:
      - vread
      - history-instance
      - searchParam(identifier)
      - searchCombination(class+patient)
      - searchCombination(patient+status)
      - searchCombination(patient+type)
    for: Encounter
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Encounter
    assumed: true
  - may:
      - create
      - update
      - patch
      - delete
      - history-type
      - searchParam(class)
      - searchParam(date)
      - searchParam(status)
      - searchParam(type)
    for: Encounter
  - shall: [resource, search-type, read, searchParam(patient)]
    for: Goal
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-goal|3.1.1)
    for: Goal
    assumed: true
  - should:
      - vread
      - history-instance
      - searchCombination(patient+lifecycle-status)
      - searchCombination(patient+target-date)
    for: Goal
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Goal
    assumed: true
  - may:
      - create
      - update
      - patch
      - delete
      - history-type
      - searchParam(lifecycle-status)
      - searchParam(target-date)
    for: Goal
  - shall: [resource, search-type, read, searchParam(patient)]
    for: Immunization
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-immunization|3.1.1)
    for: Immunization
    assumed: true
  - should: [vread, history-instance, searchCombination(patient+date), searchCombination(patient+status)]
    for: Immunization
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Immunization
    assumed: true
  - may: [create, update, patch, delete, history-type, searchParam(status), searchParam(date)]
    for: Immunization
  - shall: [resource, search-type, read, searchParam(name), searchParam(address)]
    for: Location
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-location|3.1.1)
    for: Location
    assumed: true
  - should:
      - vread
      - history-instance
      - searchParam(address-city)
      - searchParam(address-state)
      - searchParam(address-postalcode)
    for: Location
  - should: referencePolicy(resolves)
    for: Location
    assumed: true
  - may: [create, update, patch, delete, history-type]
    for: Location
  - shall: [resource, read]
    for: Medication
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-medication|3.1.1)
    for: Medication
    assumed: true
  - should: [vread, history-instance]
    for: Medication
  - should: referencePolicy(resolves)
    for: Medication
    assumed: true
  - may: [create, search-type, update, patch, delete, history-type]
    for: Medication
  - shall:
      - resource
      - search-type
      - read
      - searchCombination(patient+intent)
      - searchCombination(patient+intent+status)
    for: MedicationRequest
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-medicationrequest|3.1.1)
    for: MedicationRequest
    assumed: true
  - should:
      - vread
      - history-instance
      - searchCombination(patient+intent+encounter)
      - searchCombination(patient+intent+authoredon)
    for: MedicationRequest
  - should:
      - referencePolicy(resolves)
      - searchInclude(MedicationRequest:medication)
      - searchRevInclude(Provenance:target)
    for: MedicationRequest
    assumed: true
  - may:
      - create
      - update
      - patch
      - delete
      - history-type
      - searchParam(status)
      - searchParam(intent)
      - searchParam(patient)
      - searchParam(encounter)
      - searchParam(authoredon)
    for: MedicationRequest
  - shall:
      - resource
      - search-type
      - read
      - searchCombination(patient+category+date)
      - searchCombination(patient+code)
      - searchCombination(patient+category)
    for: Observation
  - shall:
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-smokingstatus|3.1.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/pediatric-weight-for-height|3.1.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-observation-lab|3.1.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/pediatric-bmi-for-age|3.1.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-pulse-oximetry|3.1.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/head-occipital-frontal-circumference-percentile|3.1.1)
    for: Observation
    assumed: true
  - should:
      - vread
      - history-instance
      - searchCombination(patient+category+status)
      - searchCombination(patient+code+date)
    for: Observation
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Observation
    assumed: true
  - may:
      - create
      - update
      - patch
      - delete
      - history-type
      - searchParam(status)
      - searchParam(category)
      - searchParam(code)
      - searchParam(date)
      - searchParam(patient)
    for: Observation
  - shall: [resource, search-type, read, searchParam(name), searchParam(address)]
    for: Organization
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-organization|3.1.1)
    for: Organization
    assumed: true
  - should: [vread, history-instance]
    for: Organization
  - should: referencePolicy(resolves)
    for: Organization
    assumed: true
  - may: [create, update, patch, delete, history-type]
    for: Organization
  - shall:
      - resource
      - search-type
      - read
      - searchParam(_id)
      - searchParam(identifier)
      - searchParam(name)
      - searchCombination(birthdate+name)
      - searchCombination(gender+name)
    for: Patient
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-patient|3.1.1)
    for: Patient
    assumed: true
  - should: [vread, history-instance, searchCombination(birthdate+family), searchCombination(family+gender)]
    for: Patient
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Patient
    assumed: true
  - may:
      - create
      - update
      - patch
      - delete
      - history-type
      - searchParam(birthdate)
      - searchParam(family)
      - searchParam(gender)
      - searchParam(given)
    for: Patient
  - shall: [resource, search-type, read, searchParam(name), searchParam(identifier)]
    for: Practitioner
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-practitioner|3.1.1)
    for: Practitioner
    assumed: true
  - should: [vread, history-instance]
    for: Practitioner
  - should: referencePolicy(resolves)
    for: Practitioner
    assumed: true
  - may: [create, update, patch, delete, history-type]
    for: Practitioner
  - shall: [resource, search-type, read, searchParam(specialty), searchParam(practitioner)]
    for: PractitionerRole
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-practitionerrole|3.1.1)
    for: PractitionerRole
    assumed: true
  - should: [vread, history-instance]
    for: PractitionerRole
  - should:
      - referencePolicy(resolves)
      - searchInclude(PractitionerRole:endpoint)
      - searchInclude(PractitionerRole:practitioner)
    for: PractitionerRole
    assumed: true
  - may: [create, update, patch, delete, history-type]
    for: PractitionerRole
  - shall: [resource, search-type, read, searchParam(patient), searchCombination(patient+date)]
    for: Procedure
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-procedure|3.1.1)
    for: Procedure
    assumed: true
  - should: [vread, history-instance, searchCombination(patient+status), searchCombination(patient+code+date)]
    for: Procedure
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Procedure
    assumed: true
  - may:
      - create
      - update
      - patch
      - delete
      - history-type
      - searchParam(status)
      - searchParam(date)
      - searchParam(code)
    for: Procedure
  - shall: [resource, read]
    for: Provenance
  - shall: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-provenance|3.1.1)
    for: Provenance
    assumed: true
  - should: [vread, history-instance]
    for: Provenance
  - should: referencePolicy(resolves)
    for: Provenance
    assumed: true
  - may: [create, search-type, update, patch, delete, history-type]
    for: Provenance
  - should: resource
    for: ValueSet
  - should:
      anyOf: [operation(expand), operation(http://hl7.org/fhir/OperationDefinition/ValueSet-expand)]
    for: ValueSet
    when: resource@ValueSet
    id: operation@ValueSet(expand)
