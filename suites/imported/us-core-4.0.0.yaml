# Made by scripts/import-suites.ts from the statement under "source". Do not edit.

formatVersion: 1
name: us-core-4.0.0
title: US Core Server CapabilityStatement
source:
  url: http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server
  version: 4.0.0
  publisher: HL7 International - US Realm Steering Committee
fhirVersion: "4.0"
unconverted: ["77 passages of prose (documentation, description): read them in the guide"]
requirements:
  - shall: fhirVersion(4.0)
    assumed: true
  - shall: [format(json), instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server)]
  - should:
      - format(xml)
      - patchFormat(application/json-patch+json)
      - implementationGuide(http://fhir-registry.smarthealthit.org)
      - implementationGuide(http://hl7.org/fhir/uv/bulkdata/ImplementationGuide/hl7.fhir.uv.bulkdata)
  - may: [transaction, batch, search-system, history-system]
  - shall:
      - resource
      - search-type
      - read
      - searchParam(patient)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-allergyintolerance|4.0.0)
    for: AllergyIntolerance
  - should: [vread, history-instance, searchCombination(patient+clinical-status)]
    for: AllergyIntolerance
  - should: referencePolicy(resolves)
    for: AllergyIntolerance
    assumed: true
  - may: [create, update, patch, delete, history-type, searchParam(clinical-status)]
    for: AllergyIntolerance
  - shall:
      - resource
      - search-type
      - read
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-careplan|4.0.0)
      - searchCombination(patient+category)
    for: CarePlan
  - should:
      - vread
      - history-instance
      - searchCombination(patient+category+status+date)
      - searchCombination(patient+category+status)
      - searchCombination(patient+category+date)
    for: CarePlan
  - should: referencePolicy(resolves)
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
  - shall:
      - resource
      - search-type
      - read
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-careteam|4.0.0)
      - searchCombination(patient+status)
    for: CareTeam
  - should: [vread, history-instance]
    for: CareTeam
  - should: referencePolicy(resolves)
    for: CareTeam
    assumed: true
  - may: [create, update, patch, delete, history-type, searchParam(patient), searchParam(status)]
    for: CareTeam
  - shall:
      - resource
      - search-type
      - read
      - searchParam(patient)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-condition|4.0.0)
    for: Condition
  - should:
      - vread
      - history-instance
      - searchCombination(patient+code)
      - searchCombination(patient+onset-date)
      - searchCombination(patient+clinical-status)
      - searchCombination(patient+category)
    for: Condition
  - should: referencePolicy(resolves)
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
  - shall:
      - resource
      - search-type
      - read
      - searchParam(patient)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-implantable-device|4.0.0)
    for: Device
  - should: [vread, history-instance, searchCombination(patient+type)]
    for: Device
  - should: referencePolicy(resolves)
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
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-diagnosticreport-lab|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-diagnosticreport-note|4.0.0)
      - searchCombination(patient+category)
      - searchCombination(patient+category+date)
      - searchCombination(patient+code)
    for: DiagnosticReport
  - should: [vread, history-instance, searchCombination(patient+code+date), searchCombination(patient+status)]
    for: DiagnosticReport
  - should: referencePolicy(resolves)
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
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-documentreference|4.0.0)
      - searchCombination(patient+category)
      - searchCombination(patient+type)
      - searchCombination(patient+category+date)
    for: DocumentReference
  - shall:
      anyOf: [operation(docref), operation(http://hl7.org/fhir/us/core/OperationDefinition/docref)]
    for: DocumentReference
    id: operation@DocumentReference(docref)
  - should:
      - vread
      - history-instance
      - searchCombination(patient+status)
      - searchCombination(patient+type+period)
    for: DocumentReference
  - should: referencePolicy(resolves)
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
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-encounter|4.0.0)
      - searchCombination(date+patient)
    for: Encounter
  - should:
      - vread
      - history-instance
      - searchParam(identifier)
      - searchCombination(patient+status)
      - searchCombination(class+patient)
      - searchCombination(patient+type)
    for: Encounter
  - should: referencePolicy(resolves)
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
  - shall:
      - resource
      - search-type
      - read
      - searchParam(patient)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-goal|4.0.0)
    for: Goal
  - should:
      - vread
      - history-instance
      - searchCombination(patient+lifecycle-status)
      - searchCombination(patient+target-date)
    for: Goal
  - should: referencePolicy(resolves)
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
  - shall:
      - resource
      - search-type
      - read
      - searchParam(patient)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-immunization|4.0.0)
    for: Immunization
  - should: [vread, history-instance, searchCombination(patient+status), searchCombination(patient+date)]
    for: Immunization
  - should: referencePolicy(resolves)
    for: Immunization
    assumed: true
  - may: [create, update, patch, delete, history-type, searchParam(status), searchParam(date)]
    for: Immunization
  - shall:
      - resource
      - search-type
      - read
      - searchParam(name)
      - searchParam(address)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-location|4.0.0)
    for: Location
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
  - shall:
      - resource
      - read
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-medication|4.0.0)
    for: Medication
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
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-medicationrequest|4.0.0)
      - searchCombination(patient+intent)
      - searchCombination(patient+intent+status)
    for: MedicationRequest
  - should:
      - vread
      - history-instance
      - searchInclude(MedicationRequest:medication)
      - searchCombination(patient+intent+authoredon)
      - searchCombination(patient+intent+encounter)
    for: MedicationRequest
  - should: referencePolicy(resolves)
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
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-observation-lab|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-vital-signs|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-blood-pressure|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-bmi|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-head-circumference|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-body-height|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-body-weight|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-body-temperature|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-heart-rate|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/pediatric-bmi-for-age|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/head-occipital-frontal-circumference-percentile|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/pediatric-weight-for-height|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-pulse-oximetry|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-respiratory-rate|4.0.0)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-smokingstatus|4.0.0)
      - searchCombination(patient+category)
      - searchCombination(patient+category+date)
      - searchCombination(patient+code)
    for: Observation
  - should:
      - vread
      - history-instance
      - searchCombination(patient+category+status)
      - searchCombination(patient+code+date)
    for: Observation
  - should: referencePolicy(resolves)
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
  - shall:
      - resource
      - search-type
      - read
      - searchParam(name)
      - searchParam(address)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-organization|4.0.0)
    for: Organization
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
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-patient|4.0.0)
      - searchCombination(birthdate+name)
      - searchCombination(gender+name)
    for: Patient
  - should: [vread, history-instance, searchCombination(family+gender), searchCombination(birthdate+family)]
    for: Patient
  - should: referencePolicy(resolves)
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
  - shall:
      - resource
      - search-type
      - read
      - searchParam(name)
      - searchParam(identifier)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-practitioner|4.0.0)
    for: Practitioner
  - should: [vread, history-instance]
    for: Practitioner
  - should: referencePolicy(resolves)
    for: Practitioner
    assumed: true
  - may: [create, update, patch, delete, history-type]
    for: Practitioner
  - shall:
      - resource
      - search-type
      - read
      - searchParam(specialty)
      - searchParam(practitioner)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-practitionerrole|4.0.0)
    for: PractitionerRole
  - should:
      - vread
      - history-instance
      - searchInclude(PractitionerRole:endpoint)
      - searchInclude(PractitionerRole:practitioner)
    for: PractitionerRole
  - should: referencePolicy(resolves)
    for: PractitionerRole
    assumed: true
  - may: [create, update, patch, delete, history-type]
    for: PractitionerRole
  - shall:
      - resource
      - search-type
      - read
      - searchParam(patient)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-procedure|4.0.0)
      - searchCombination(patient+date)
    for: Procedure
  - should: [vread, history-instance, searchCombination(patient+code+date), searchCombination(patient+status)]
    for: Procedure
  - should: referencePolicy(resolves)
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
  - shall:
      - resource
      - read
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-provenance|4.0.0)
    for: Provenance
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
