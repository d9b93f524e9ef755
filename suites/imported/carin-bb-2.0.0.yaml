# Made by scripts/import-suites.ts from the statement under "source". Do not edit.

formatVersion: 1
name: carin-bb-2.0.0
title: C4BB CapabilityStatement
source:
  url: http://hl7.org/fhir/us/carin-bb/CapabilityStatement/c4bb
  version: 2.0.0
  publisher: HL7 Financial Management Working Group
fhirVersion: "4.0"
unconverted: ["16 passages of prose (documentation, description): read them in the guide"]
requirements:
  - shall: [fhirVersion(4.0), format(json)]
    assumed: true
  - should:
      - format(xml)
      - implementationGuide(http://hl7.org/fhir/us/carin-bb/ImplementationGuide/hl7.fhir.us.carin-bb)
    assumed: true
  - shall: [resource, search-type, read, searchParam(_id)]
    for: Coverage
  - shall: profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-Coverage|2.0.0)
    for: Coverage
    assumed: true
  - should: [vread, searchParam(_lastUpdated)]
    for: Coverage
  - should: [referencePolicy(resolves), searchInclude(Coverage:payor)]
    for: Coverage
    assumed: true
  - shall:
      - resource
      - search-type
      - read
      - searchParam(_id)
      - searchParam(patient)
      - searchParam(_lastUpdated)
      - searchParam(type)
      - searchParam(identifier)
      - searchParam(service-date)
      - searchParam(service-start-date)
      - searchParam(billable-period-start)
    for: ExplanationOfBenefit
  - shall:
      - profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-ExplanationOfBenefit|2.0.0)
      - profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-ExplanationOfBenefit-Inpatient-Institutional|2.0.0)
      - profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-ExplanationOfBenefit-Outpatient-Institutional|2.0.0)
      - profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-ExplanationOfBenefit-Oral|2.0.0)
      - profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-ExplanationOfBenefit-Pharmacy|2.0.0)
      - profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-ExplanationOfBenefit-Professional-NonClinician|2.0.0)
    for: ExplanationOfBenefit
    assumed: true
  - should: vread
    for: ExplanationOfBenefit
  - should:
      - referencePolicy(resolves)
      - searchInclude(ExplanationOfBenefit:patient)
      - searchInclude(ExplanationOfBenefit:provider)
      - searchInclude(ExplanationOfBenefit:care-team)
      - searchInclude(ExplanationOfBenefit:coverage)
      - searchInclude(ExplanationOfBenefit:insurer)
      - searchInclude(ExplanationOfBenefit:payee)
      - searchInclude(ExplanationOfBenefit:*)
    for: ExplanationOfBenefit
    assumed: true
  - should: resource
    for: Organization
  - shall: [read, searchParam(_id)]
    for: Organization
    when: resource@Organization
  - shall: profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-Organization|2.0.0)
    for: Organization
    when: resource@Organization
    assumed: true
  - should: [vread, searchParam(_lastUpdated)]
    for: Organization
    when: resource@Organization
  - should: referencePolicy(resolves)
    for: Organization
    when: resource@Organization
    assumed: true
  - may: search-type
    for: Organization
    when: resource@Organization
  - shall: [resource, read, searchParam(_id)]
    for: Patient
  - shall: profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-Patient|2.0.0)
    for: Patient
    assumed: true
  - should: [vread, searchParam(_lastUpdated)]
    for: Patient
  - should: referencePolicy(resolves)
    for: Patient
    assumed: true
  - may: search-type
    for: Patient
  - should: resource
    for: Practitioner
  - shall: [read, searchParam(_id)]
    for: Practitioner
    when: resource@Practitioner
  - shall: profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-Practitioner|2.0.0)
    for: Practitioner
    when: resource@Practitioner
    assumed: true
  - should: [vread, searchParam(_lastUpdated)]
    for: Practitioner
    when: resource@Practitioner
  - should: referencePolicy(resolves)
    for: Practitioner
    when: resource@Practitioner
    assumed: true
  - may: search-type
    for: Practitioner
    when: resource@Practitioner
  - should: resource
    for: RelatedPerson
  - shall: [read, searchParam(_id)]
    for: RelatedPerson
    when: resource@RelatedPerson
  - shall: profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-RelatedPerson|2.0.0)
    for: RelatedPerson
    when: resource@RelatedPerson
    assumed: true
  - should: [vread, searchParam(_lastUpdated)]
    for: RelatedPerson
    when: resource@RelatedPerson
  - should: referencePolicy(resolves)
    for: RelatedPerson
    when: resource@RelatedPerson
    assumed: true
  - may: search-type
    for: RelatedPerson
    when: resource@RelatedPerson
