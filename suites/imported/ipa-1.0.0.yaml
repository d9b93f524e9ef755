# Made by scripts/import-suites.ts from the statement under "source". Do not edit.

formatVersion: 1
name: ipa-1.0.0
title: International Patient Access Server CapabilityStatement
source:
  url: http://hl7.org/fhir/uv/ipa/CapabilityStatement/ipa-server
  version: 1.0.0
  publisher: HL7 International - Patient Care Work Group
fhirVersion: "4.0"
unconverted: ["42 passages of prose (documentation, description): read them in the guide"]
requirements:
  - shall: fhirVersion(4.0)
    assumed: true
  - shall:
      - format(json)
      - implementationGuide(http://hl7.org/fhir/smart-app-launch/ImplementationGuide/hl7.fhir.uv.smart-app-launch)
  - should: [format(xml), patchFormat(application/json-patch+json)]
  - may: [transaction, batch, search-system, history-system]
  - should: resource
    for: AllergyIntolerance
  - shall: [read, search-type, searchParam(patient)]
    for: AllergyIntolerance
    when: resource@AllergyIntolerance
  - shall: profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-allergyintolerance|1.0.0)
    for: AllergyIntolerance
    when: resource@AllergyIntolerance
    assumed: true
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: AllergyIntolerance
    when: resource@AllergyIntolerance
    assumed: true
  - should: searchCombination(patient+clinical-status)
    for: AllergyIntolerance
    when: resource@AllergyIntolerance
  - may: searchParam(clinical-status)
    for: AllergyIntolerance
    when: resource@AllergyIntolerance
  - should: resource
    for: Condition
  - shall:
      - read
      - search-type
      - searchParam(patient)
      - profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-problem-list-item|1.0.0)
    for: Condition
    when: resource@Condition
  - shall: profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-condition|1.0.0)
    for: Condition
    when: resource@Condition
    assumed: true
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Condition
    when: resource@Condition
    assumed: true
  - should:
      - searchCombination(patient+clinical-status)
      - searchCombination(patient+category)
      - searchCombination(patient+category+clinical-status)
      - searchCombination(patient+code)
      - searchCombination(patient+onset-date)
    for: Condition
    when: resource@Condition
  - may:
      - searchParam(category)
      - searchParam(clinical-status)
      - searchParam(verification-status)
      - searchParam(code)
      - searchParam(onset-date)
    for: Condition
    when: resource@Condition
  - should: resource
    for: DocumentReference
  - shall:
      - read
      - search-type
      - searchParam(_id)
      - searchParam(patient)
      - searchCombination(patient+category)
      - searchCombination(patient+category+date)
      - searchCombination(patient+type)
    for: DocumentReference
    when: resource@DocumentReference
  - shall:
      anyOf: [operation(docref), operation(http://hl7.org/fhir/uv/ipa/OperationDefinition/docref)]
    for: DocumentReference
    when: resource@DocumentReference
    id: operation@DocumentReference(docref)
  - shall: profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-documentreference|1.0.0)
    for: DocumentReference
    when: resource@DocumentReference
    assumed: true
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: DocumentReference
    when: resource@DocumentReference
    assumed: true
  - should:
      - searchCombination(patient+contenttype)
      - searchCombination(patient+status)
      - searchCombination(patient+type+date)
      - searchCombination(patient+type+period)
    for: DocumentReference
    when: resource@DocumentReference
  - may:
      - searchParam(category)
      - searchParam(contenttype)
      - searchParam(date)
      - searchParam(period)
      - searchParam(status)
      - searchParam(type)
    for: DocumentReference
    when: resource@DocumentReference
  - should: resource
    for: Immunization
  - shall: [read, search-type, searchParam(patient)]
    for: Immunization
    when: resource@Immunization
  - shall: profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-immunization|1.0.0)
    for: Immunization
    when: resource@Immunization
    assumed: true
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Immunization
    when: resource@Immunization
    assumed: true
  - should: [searchCombination(patient+date), searchCombination(patient+status)]
    for: Immunization
    when: resource@Immunization
  - may: [searchParam(date), searchParam(status)]
    for: Immunization
    when: resource@Immunization
  - should: resource
    for: Medication
  - shall: read
    for: Medication
    when: resource@Medication
  - shall: profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-medication|1.0.0)
    for: Medication
    when: resource@Medication
    assumed: true
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Medication
    when: resource@Medication
    assumed: true
  - should: resource
    for: MedicationRequest
  - shall: [read, search-type, searchParam(patient)]
    for: MedicationRequest
    when: resource@MedicationRequest
  - shall: profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-medicationrequest|1.0.0)
    for: MedicationRequest
    when: resource@MedicationRequest
    assumed: true
  - should:
      - searchParam(category)
      - searchParam(code)
      - searchCombination(patient+intent)
      - searchCombination(patient+intent+authoredon)
      - searchCombination(patient+intent+status)
    for: MedicationRequest
    when: resource@MedicationRequest
  - should:
      - referencePolicy(resolves)
      - searchInclude(MedicationRequest:medication)
      - searchRevInclude(Provenance:target)
    for: MedicationRequest
    when: resource@MedicationRequest
    assumed: true
  - may: [searchParam(authoredon), searchParam(intent), searchParam(status)]
    for: MedicationRequest
    when: resource@MedicationRequest
  - should: resource
    for: MedicationStatement
  - shall: [read, search-type, searchParam(patient)]
    for: MedicationStatement
    when: resource@MedicationStatement
  - shall: profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-medicationstatement|1.0.0)
    for: MedicationStatement
    when: resource@MedicationStatement
    assumed: true
  - should:
      - referencePolicy(resolves)
      - searchInclude(MedicationStatement:medication)
      - searchRevInclude(Provenance:target)
    for: MedicationStatement
    when: resource@MedicationStatement
    assumed: true
  - should: searchCombination(patient+status)
    for: MedicationStatement
    when: resource@MedicationStatement
  - may: searchParam(status)
    for: MedicationStatement
    when: resource@MedicationStatement
  - should: resource
    for: Observation
  - shall:
      - read
      - search-type
      - profile(http://hl7.org/fhir/StructureDefinition/vitalsigns)
      - searchCombination(patient+category)
      - searchCombination(patient+code)
      - searchCombination(patient+category+date)
    for: Observation
    when: resource@Observation
  - shall: profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-observation|1.0.0)
    for: Observation
    when: resource@Observation
    assumed: true
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Observation
    when: resource@Observation
    assumed: true
  - should: [searchCombination(patient+category+status), searchCombination(patient+code+date)]
    for: Observation
    when: resource@Observation
  - may:
      - searchParam(category)
      - searchParam(code)
      - searchParam(date)
      - searchParam(status)
      - searchParam(patient)
    for: Observation
    when: resource@Observation
  - shall: [resource, read, search-type, searchParam(_id), searchParam(identifier)]
    for: Patient
  - shall: profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-patient|1.0.0)
    for: Patient
    assumed: true
  - should:
      - searchParam(birthdate)
      - searchParam(family)
      - searchParam(gender)
      - searchParam(given)
      - searchParam(name)
      - searchCombination(family+gender)
      - searchCombination(birthdate+family)
      - searchCombination(birthdate+name)
      - searchCombination(gender+name)
    for: Patient
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Patient
    assumed: true
  - should: resource
    for: Practitioner
  - shall: read
    for: Practitioner
    when: resource@Practitioner
  - shall: profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-practitioner|1.0.0)
    for: Practitioner
    when: resource@Practitioner
    assumed: true
  - should: [referencePolicy(resolves), searchRevInclude(Provenance:target)]
    for: Practitioner
    when: resource@Practitioner
    assumed: true
  - should: resource
    for: PractitionerRole
  - shall: read
    for: PractitionerRole
    when: resource@PractitionerRole
  - shall: profile(http://hl7.org/fhir/uv/ipa/StructureDefinition/ipa-practitionerrole|1.0.0)
    for: PractitionerRole
    when: resource@PractitionerRole
    assumed: true
  - should:
      - referencePolicy(resolves)
      - searchInclude(PractitionerRole:endpoint)
      - searchInclude(PractitionerRole:practitioner)
      - searchRevInclude(Provenance:target)
    for: PractitionerRole
    when: resource@PractitionerRole
    assumed: true
