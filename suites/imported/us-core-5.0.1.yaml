# Made by scripts/import-suites.ts from the statement under "source". Do not edit.

formatVersion: 1
name: us-core-5.0.1
title: US Core Server CapabilityStatement
source:
  url: http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server
  version: 5.0.1
  publisher: HL7 International - Cross-Group Projects
fhirVersion: "4.0"
unconverted: ["99 passages of prose (documentation, description): read them in the guide"]
requirements:
  - shall: fhirVersion(4.0)
    assumed: true
  - shall: [format(json), instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server)]
  - should:
      - format(xml)
      - patchFormat(application/json-patch+json)
      - implementationGuide(http://hl7.org/fhir/smart-app-launch/ImplementationGuide/hl7.fhir.uv.smart-app-launch)
      - implementationGuide(http://hl7.org/fhir/uv/bulkdata/ImplementationGuide/hl7.fhir.uv.bulkdata)
  - may: [transaction, batch, search-system, history-system]
  - shall:
      - resource
      - search-type
      - read
      - searchParam(patient)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-allergyintolerance|5.0.1)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-careplan|5.0.1)
      - searchCombination(patient+category)
    for: CarePlan
  - should:
      - vread
      - history-instance
      - searchCombination(patient+category+status+date)
      - searchCombination(patient+category+date)
      - searchCombination(patient+category+status)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-careteam|5.0.1)
      - searchCombination(patient+status)
    for: CareTeam
  - should:
      - vread
      - history-instance
      - searchParam(role)
      - searchInclude(CareTeam:participant:PractitionerRole)
      - searchInclude(CareTeam:participant:Practitioner)
      - searchInclude(CareTeam:participant:Patient)
      - searchInclude(CareTeam:participant:RelatedPerson)
      - searchCombination(patient+role)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-condition-encounter-diagnosis|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-condition-problems-health-concerns|5.0.1)
    for: Condition
  - should:
      - vread
      - history-instance
      - searchCombination(patient+abatement-date)
      - searchCombination(patient+asserted-date)
      - searchCombination(patient+code)
      - searchCombination(patient+category+encounter)
      - searchCombination(patient+category)
      - searchCombination(patient+recorded-date)
      - searchCombination(patient+onset-date)
      - searchCombination(patient+clinical-status)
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
      - searchParam(asserted-date)
      - searchParam(recorded-date)
      - searchParam(abatement-date)
      - searchParam(code)
      - searchParam(encounter)
    for: Condition
  - shall:
      - resource
      - search-type
      - read
      - searchParam(patient)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-implantable-device|5.0.1)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-diagnosticreport-note|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-diagnosticreport-lab|5.0.1)
      - searchCombination(patient+category+date)
      - searchCombination(patient+code)
      - searchCombination(patient+category)
    for: DiagnosticReport
  - should: [vread, history-instance, searchCombination(patient+status), searchCombination(patient+code+date)]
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-documentreference|5.0.1)
      - searchCombination(patient+category+date)
      - searchCombination(patient+category)
      - searchCombination(patient+type)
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
      - searchCombination(date+patient)
    for: Encounter
  - should:
      - vread
      - history-instance
      - searchParam(identifier)
      - searchCombination(patient+discharge-disposition)
      - searchCombination(class+patient)
      - searchCombination(patient+location)
      - searchCombination(patient+status)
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
      - searchParam(location)
      - searchParam(status)
      - searchParam(type)
      - searchParam(discharge-disposition)
    for: Encounter
  - shall:
      - resource
      - search-type
      - read
      - searchParam(patient)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-goal|5.0.1)
    for: Goal
  - should:
      - vread
      - history-instance
      - searchCombination(patient+target-date)
      - searchCombination(patient+lifecycle-status)
      - searchCombination(patient+description)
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
      - searchParam(description)
    for: Goal
  - shall:
      - resource
      - search-type
      - read
      - searchParam(patient)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-immunization|5.0.1)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-location|5.0.1)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-medication|5.0.1)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-medicationrequest|5.0.1)
      - searchCombination(patient+intent+status)
      - searchCombination(patient+intent)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-observation-lab|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-observation-sdoh-assessment|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-respiratory-rate|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-observation-social-history|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-heart-rate|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-body-temperature|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/pediatric-weight-for-height|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-pulse-oximetry|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-smokingstatus|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-observation-sexual-orientation|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-head-circumference|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-body-height|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-bmi|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-observation-survey|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-blood-pressure|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-observation-imaging|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-observation-clinical-test|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/pediatric-bmi-for-age|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/head-occipital-frontal-circumference-percentile|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-body-weight|5.0.1)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-vital-signs|5.0.1)
      - searchCombination(patient+category+date)
      - searchCombination(patient+code)
      - searchCombination(patient+category)
    for: Observation
  - should:
      - vread
      - history-instance
      - searchCombination(patient+code+date)
      - searchCombination(patient+category+status)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-organization|5.0.1)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-patient|5.0.1)
      - searchCombination(birthdate+name)
      - searchCombination(gender+name)
    for: Patient
  - should: [vread, history-instance, searchCombination(birthdate+family), searchCombination(family+gender)]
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-practitioner|5.0.1)
    for: Practitioner
  - should: [vread, history-instance, searchParam(_id)]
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-practitionerrole|5.0.1)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-procedure|5.0.1)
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
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-provenance|5.0.1)
    for: Provenance
  - should: [vread, history-instance]
    for: Provenance
  - should: referencePolicy(resolves)
    for: Provenance
    assumed: true
  - may: [create, search-type, update, patch, delete, history-type]
    for: Provenance
  - should: resource
    for: QuestionnaireResponse
  - shall:
      - search-type
      - read
      - searchParam(_id)
      - searchParam(patient)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-questionnaireresponse|5.0.1)
    for: QuestionnaireResponse
    when: resource@QuestionnaireResponse
  - should:
      - vread
      - history-instance
      - searchCombination(patient+authored)
      - searchCombination(patient+_tag+authored)
      - searchCombination(patient+status)
      - searchCombination(patient+_tag)
      - searchCombination(patient+questionnaire)
    for: QuestionnaireResponse
    when: resource@QuestionnaireResponse
  - should: referencePolicy(resolves)
    for: QuestionnaireResponse
    when: resource@QuestionnaireResponse
    assumed: true
  - may:
      - create
      - update
      - patch
      - delete
      - history-type
      - searchParam(status)
      - searchParam(_tag)
      - searchParam(authored)
      - searchParam(questionnaire)
    for: QuestionnaireResponse
    when: resource@QuestionnaireResponse
  - shall:
      - resource
      - search-type
      - read
      - searchParam(_id)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-relatedperson|5.0.1)
    for: RelatedPerson
  - should: [vread, history-instance, searchParam(patient)]
    for: RelatedPerson
  - should: referencePolicy(resolves)
    for: RelatedPerson
    assumed: true
  - may: [create, update, patch, delete, history-type]
    for: RelatedPerson
  - shall:
      - resource
      - read
      - searchParam(patient)
      - searchParam(_id)
      - searchRevInclude(Provenance:target)
      - profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-servicerequest|5.0.1)
      - searchCombination(patient+category+authored)
      - searchCombination(patient+code)
      - searchCombination(patient+category)
    for: ServiceRequest
  - should:
      - vread
      - history-instance
      - searchCombination(patient+status)
      - searchCombination(patient+code+authored)
    for: ServiceRequest
  - should: referencePolicy(resolves)
    for: ServiceRequest
    assumed: true
  - may:
      - create
      - search-type
      - update
      - patch
      - delete
      - history-type
      - searchParam(status)
      - searchParam(category)
      - searchParam(code)
      - searchParam(authored)
    for: ServiceRequest
  - should: resource
    for: ValueSet
  - should:
      anyOf: [operation(expand), operation(http://hl7.org/fhir/OperationDefinition/ValueSet-expand)]
    for: ValueSet
    when: resource@ValueSet
    id: operation@ValueSet(expand)
searchParameters:
  CareTeam.role:
    type: token
    expression: CareTeam.participant.role
  Condition.asserted-date:
    type: date
    expression: Condition.extension.where(url = 'http://hl7.org/fhir/StructureDefinition/condition-assertedDate').valueDateTime
  Encounter.discharge-disposition:
    type: token
    expression: Encounter.hospitalization.dischargeDisposition
  Goal.description:
    type: token
    expression: Goal.description
