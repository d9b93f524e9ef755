# Made by scripts/import-suites.ts from the statement under "source". Do not edit.

formatVersion: 1
name: terminology-service
title: Terminology Service Capability Statement
source:
  url: http://hl7.org/fhir/terminology-server
  version: 4.0.1
  publisher: HL7, Inc
fhirVersion: "4.0"
unconverted:
  - "extension[0]: no feature stands for the extension http://hl7.org/fhir/StructureDefinition/capabilitystatement-supported-system"
  - "5 passages of prose (documentation, description): read them in the guide"
requirements:
  - shall: [fhirVersion(4.0), format(json), security.cors, security.service(Certificates)]
    assumed: true
  - shall:
      anyOf: [operation(expand), operation(OperationDefinition/ValueSet-expand)]
    id: operation(expand)
  - shall:
      anyOf: [operation(lookup), operation(OperationDefinition/CodeSystem-lookup)]
    id: operation(lookup)
  - shall:
      anyOf: [operation(validate-code), operation(OperationDefinition/ValueSet-validate-code)]
    id: operation(validate-code)
  - shall:
      anyOf: [operation(translate), operation(OperationDefinition/ConceptMap-translate)]
    id: operation(translate)
  - should: format(xml)
    assumed: true
  - should:
      anyOf: [operation(closure), operation(OperationDefinition/ConceptMap-closure)]
    id: operation(closure)
  - shall:
      - resource
      - searchParam(date)
      - searchParam(name)
      - searchParam(reference)
      - searchParam(status)
      - searchParam(url)
      - searchParam(version)
    for: ValueSet
    assumed: true
  - shall: [read, search-type]
    for: ValueSet
  - shall:
      - resource
      - searchParam(date)
      - searchParam(name)
      - searchParam(status)
      - searchParam(source)
      - searchParam(target)
      - searchParam(url)
      - searchParam(version)
    for: ConceptMap
    assumed: true
  - shall: [read, search-type]
    for: ConceptMap
