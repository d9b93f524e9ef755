# Made by scripts/import-suites.ts from the statement under "source". Do not edit.

formatVersion: 1
name: bulk-data-2.0.0
title: FHIR Bulk Data Access Implementation Guide
source:
  url: http://hl7.org/fhir/uv/bulkdata/CapabilityStatement/bulk-data
  version: 2.0.0
fhirVersion: "4.0"
unconverted: ["5 passages of prose (documentation, description): read them in the guide"]
requirements:
  - shall: [fhirVersion(4.0), format(json)]
    assumed: true
  - should:
      - instantiates(http://hl7.org/fhir/uv/bulkdata/CapabilityStatement/bulk-data)
      - implementationGuide(http://hl7.org/fhir/uv/bulkdata/ImplementationGuide/hl7.fhir.uv.bulkdata)
    assumed: true
  - should:
      anyOf:
        - operation@rest(export)
        - operation@rest(http://hl7.org/fhir/uv/bulkdata/OperationDefinition/export)
    id: operation@rest(export)
  - should: resource
    for: Group
    assumed: true
  - should:
      anyOf: [operation(export), operation(http://hl7.org/fhir/uv/bulkdata/OperationDefinition/group-export)]
    for: Group
    when: resource@Group
    id: operation@Group(export)
  - should: resource
    for: Patient
    assumed: true
  - should:
      anyOf: [operation(export), operation(http://hl7.org/fhir/uv/bulkdata/OperationDefinition/patient-export)]
    for: Patient
    when: resource@Patient
    id: operation@Patient(export)
