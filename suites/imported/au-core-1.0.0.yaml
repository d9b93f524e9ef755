# Made by scripts/import-suites.ts from the statement under "source". Do not edit.

formatVersion: 1
name: au-core-1.0.0
title: AU Core Responder CapabilityStatement
source:
  url: http://hl7.org.au/fhir/core/CapabilityStatement/au-core-responder
  version: 1.0.0
  publisher: HL7 Australia
fhirVersion: "4.0"
unconverted: ["60 passages of prose (documentation, description): read them in the guide"]
requirements:
  - shall: fhirVersion(4.0)
    assumed: true
  - shall: [format(json), implementationGuide(http://hl7.org.au/fhir/ImplementationGuide/hl7.fhir.au.base)]
  - should:
      - format(xml)
      - patchFormat(application/json-patch+json)
      - implementationGuide(http://hl7.org/fhir/smart-app-launch/ImplementationGuide/hl7.fhir.uv.smart-app-launch|2.2.0)
      - implementationGuide(http://hl7.org/fhir/uv/ipa/ImplementationGuide/hl7.fhir.uv.ipa)
  - may: [transaction, batch]
  - should: resource
    for: AllergyIntolerance
  - shall: [read, search-type, searchParam(patient)]
    for: AllergyIntolerance
    when: resource@AllergyIntolerance
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-allergyintolerance|1.0.0)
    for: AllergyIntolerance
    when: resource@AllergyIntolerance
    assumed: true
  - should: [referencePolicy(resolves), searchCombination(patient+clinical-status)]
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
      - searchCombination(patient+category)
      - searchCombination(patient+clinical-status)
    for: Condition
    when: resource@Condition
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-condition|1.0.0)
    for: Condition
    when: resource@Condition
    assumed: true
  - should:
      - referencePolicy(resolves)
      - searchCombination(patient+category+clinical-status)
      - searchCombination(patient+code)
      - searchCombination(patient+onset-date)
    for: Condition
    when: resource@Condition
  - may: [searchParam(category), searchParam(clinical-status), searchParam(code), searchParam(onset-date)]
    for: Condition
    when: resource@Condition
  - should: resource
    for: DocumentReference
  - should: resource
    for: Encounter
  - shall: [read, search-type, searchParam(patient), searchCombination(date+patient)]
    for: Encounter
    when: resource@Encounter
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-encounter|1.0.0)
    for: Encounter
    when: resource@Encounter
    assumed: true
  - should:
      - referencePolicy(resolves)
      - searchCombination(class+patient)
      - searchCombination(patient+location)
      - searchCombination(patient+status)
    for: Encounter
    when: resource@Encounter
  - may: [searchParam(class), searchParam(date), searchParam(location), searchParam(status)]
    for: Encounter
    when: resource@Encounter
  - should: resource
    for: Immunization
  - shall: [read, search-type, searchParam(patient), searchCombination(patient+status)]
    for: Immunization
    when: resource@Immunization
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-immunization|1.0.0)
    for: Immunization
    when: resource@Immunization
    assumed: true
  - should: [referencePolicy(resolves), searchCombination(patient+date)]
    for: Immunization
    when: resource@Immunization
  - may:
      - searchParam(date)
      - searchParam(status)
      - searchParam(vaccine-code)
      - searchCombination(patient+vaccine-code)
    for: Immunization
    when: resource@Immunization
  - should: resource
    for: Location
  - shall: [read, search-type, searchParam(name)]
    for: Location
    when: resource@Location
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-location|1.0.0)
    for: Location
    when: resource@Location
    assumed: true
  - should:
      - searchParam(address)
      - searchParam(address-city)
      - searchParam(address-state)
      - searchParam(address-postalcode)
      - referencePolicy(resolves)
    for: Location
    when: resource@Location
  - should: resource
    for: Medication
  - shall: read
    for: Medication
    when: resource@Medication
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-medication|1.0.0)
    for: Medication
    when: resource@Medication
    assumed: true
  - should: referencePolicy(resolves)
    for: Medication
    when: resource@Medication
  - should: resource
    for: MedicationRequest
  - shall: [read, search-type, searchParam(patient), searchCombination(patient+status)]
    for: MedicationRequest
    when: resource@MedicationRequest
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-medicationrequest|1.0.0)
    for: MedicationRequest
    when: resource@MedicationRequest
    assumed: true
  - should:
      - searchParam(_id)
      - referencePolicy(resolves)
      - searchInclude(MedicationRequest:medication)
      - searchCombination(patient+intent)
      - searchCombination(patient+intent+status)
      - searchCombination(patient+intent+authoredon)
    for: MedicationRequest
    when: resource@MedicationRequest
  - may: [searchParam(authoredon), searchParam(intent), searchParam(status)]
    for: MedicationRequest
    when: resource@MedicationRequest
  - should: resource
    for: Observation
  - shall:
      - read
      - search-type
      - profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-bodyweight|1.0.0)
      - profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-bloodpressure|1.0.0)
      - profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-bodyheight|1.0.0)
      - profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-diagnosticresult-path|1.0.0)
      - profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-bodytemp|1.0.0)
      - profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-heartrate|1.0.0)
      - profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-waistcircum|1.0.0)
      - profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-resprate|1.0.0)
      - profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-diagnosticresult|1.0.0)
      - profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-smokingstatus|1.0.0)
      - searchCombination(patient+category)
      - searchCombination(patient+category+date)
      - searchCombination(patient+code)
    for: Observation
    when: resource@Observation
  - should:
      - referencePolicy(resolves)
      - searchCombination(patient+category+status)
      - searchCombination(patient+code+date)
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
  - should: resource
    for: Organization
  - shall: [read, search-type, searchParam(identifier), searchParam(name)]
    for: Organization
    when: resource@Organization
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-organization|1.0.0)
    for: Organization
    when: resource@Organization
    assumed: true
  - should: [searchParam(address), searchParam(_id), referencePolicy(resolves)]
    for: Organization
    when: resource@Organization
  - shall: [resource, read, search-type, searchParam(_id), searchParam(identifier)]
    for: Patient
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-patient|1.0.0)
    for: Patient
    assumed: true
  - should:
      - searchParam(family)
      - searchParam(name)
      - referencePolicy(resolves)
      - searchCombination(birthdate+family)
      - searchCombination(birthdate+name)
      - searchCombination(family+gender)
      - searchCombination(gender+name)
    for: Patient
  - may:
      - searchParam(birthdate)
      - searchParam(gender)
      - searchParam(indigenous-status)
      - searchParam(gender-identity)
    for: Patient
  - should: resource
    for: Practitioner
  - shall: [read, search-type, searchParam(identifier)]
    for: Practitioner
    when: resource@Practitioner
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-practitioner|1.0.0)
    for: Practitioner
    when: resource@Practitioner
    assumed: true
  - should: [searchParam(_id), searchParam(name), referencePolicy(resolves)]
    for: Practitioner
    when: resource@Practitioner
  - should: resource
    for: PractitionerRole
  - shall: [read, search-type, searchParam(identifier), searchParam(practitioner)]
    for: PractitionerRole
    when: resource@PractitionerRole
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-practitionerrole|1.0.0)
    for: PractitionerRole
    when: resource@PractitionerRole
    assumed: true
  - should:
      - searchParam(_id)
      - searchParam(specialty)
      - searchParam(role)
      - referencePolicy(resolves)
      - searchInclude(PractitionerRole:practitioner)
    for: PractitionerRole
    when: resource@PractitionerRole
  - may: searchParam(organization)
    for: PractitionerRole
    when: resource@PractitionerRole
  - should: resource
    for: Procedure
  - shall: [read, search-type, searchParam(patient), searchCombination(patient+date)]
    for: Procedure
    when: resource@Procedure
  - shall: profile(http://hl7.org.au/fhir/core/StructureDefinition/au-core-procedure|1.0.0)
    for: Procedure
    when: resource@Procedure
    assumed: true
  - should:
      - referencePolicy(resolves)
      - searchCombination(patient+code+date)
      - searchCombination(patient+status)
    for: Procedure
    when: resource@Procedure
  - may: [searchParam(code), searchParam(date), searchParam(status)]
    for: Procedure
    when: resource@Procedure
  - should: resource
    for: RelatedPerson
  - shall: profile(http://hl7.org.au/fhir/StructureDefinition/au-relatedperson)
    for: RelatedPerson
    when: resource@RelatedPerson
    assumed: true
  - should: resource
    for: Specimen
  - shall: profile(http://hl7.org.au/fhir/StructureDefinition/au-specimen)
    for: Specimen
    when: resource@Specimen
    assumed: true
