# Made by scripts/import-suites.ts from the statement under "source". Do not edit.

formatVersion: 1
name: measure-processor
title: Measure Processor Service Conformance Statement
source:
  url: http://hl7.org/fhir/measure-processor
  publisher: HL7, Inc
fhirVersion: "4.0"
unconverted: ["3 passages of prose (documentation, description): read them in the guide"]
requirements:
  - shall: [fhirVersion(4.0), format(json), format(xml), security.cors, security.service(Certificates)]
    assumed: true
  - shall:
      anyOf: [operation(evaluate-measure), operation(OperationDefinition/Measure-evaluate-measure)]
    id: operation(evaluate-measure)
    assumed: true
  - shall:
      anyOf: [operation(data-requirements), operation(OperationDefinition/Measure-data-requirements)]
    id: operation(data-requirements)
    assumed: true
  - shall: [resource, read, search-type, searchParam(identifier), searchParam(status), searchParam(version)]
    for: Measure
    assumed: true
