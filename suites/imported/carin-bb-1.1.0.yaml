# Made by scripts/import-suites.ts from the statement under "source". Do not edit.

formatVersion: 1
name: carin-bb-1.1.0
title: C4BB CapabilityStatement
source:
  url: http://hl7.org/fhir/us/carin-bb/CapabilityStatement/c4bb
  version: 1.1.0
  publisher: HL7 Financial Management Working Group
fhirVersion: "4.0"
unconverted: ["4 passages of prose (documentation, description): read them in the guide"]
requirements:
  - shall: [fhirVersion(4.0), format(json)]
    assumed: true
  - should:
      - format(xml)
      - patchFormat(application/json-patch+json)
      - implementationGuide(http://hl7.org/fhir/us/carin-bb/ImplementationGuide/hl7.fhir.us.carin-bb)
    assumed: true
  - shall: [resource, read]
    for: Coverage
  - shall: profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-Coverage|1.1.0)
    for: Coverage
    assumed: true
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
    for: ExplanationOfBenefit
  - shall:
      - profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-ExplanationOfBenefit|1.1.0)
      - profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-ExplanationOfBenefit-Inpatient-Institutional|1.1.0)
      - profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-ExplanationOfBenefit-Outpatient-Institutional|1.1.0)
      - profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-ExplanationOfBenefit-Pharmacy|1.1.0)
      - profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-ExplanationOfBenefit-Professional-NonClinician|1.1.0)
    for: ExplanationOfBenefit
    assumed: true
  - should:
      - referencePolicy(resolves)
      - searchInclude(ExplanationOfBenefit:patient)
      - searchInclude(ExplanationOfBenefit:provider)
      - searchInclude(ExplanationOfBenefit:care-team)
      - searchInclude(ExplanationOfBenefit:coverage)
      - searchInclude(ExplanationOfBenefit:insurer)
      - searchInclude(ExplanationOfBenefit:*)
    for: ExplanationOfBenefit
    assumed: true
  - shall: [resource, read]
    for: Organization
  - shall: profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-Organization|1.1.0)
    for: Organization
    assumed: true
  - should: vread
    for: Organization
  - should: referencePolicy(resolves)
    for: Organization
    assumed: true
  - shall: [resource, read]
    for: Patient
  - shall: profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-Patient|1.1.0)
    for: Patient
    assumed: true
  - should: vread
    for: Patient
  - should: referencePolicy(resolves)
    for: Patient
    assumed: true
  - shall: [resource, read]
    for: Practitioner
  - shall: profile(http://hl7.org/fhir/us/carin-bb/StructureDefinition/C4BB-Practitioner|1.1.0)
    for: Practitioner
    assumed: true
  - should: vread
    for: Practitioner
  - should: referencePolicy(resolves)
    for: Practitioner
    assumed: true
