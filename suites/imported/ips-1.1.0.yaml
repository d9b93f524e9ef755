# Made by scripts/import-suites.ts from the statement under "source". Do not edit.

formatVersion: 1
name: ips-1.1.0
title: IPS Server Capability Statement
source:
  url: http://hl7.org/fhir/uv/ips/CapabilityStatement/ips-server
  version: 1.1.0
  publisher: Health Level Seven International - Patient Care Work Group
fhirVersion: "4.0"
requirements:
  - shall: [fhirVersion(4.0), format(json)]
    assumed: true
  - should: format(xml)
    assumed: true
  - shall: resource
    for: Bundle
    assumed: true
  - shall: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Bundle-uv-ips|1.1.0)
    for: Bundle
  - shall: resource
    for: Composition
    assumed: true
  - shall: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Composition-uv-ips|1.1.0)
    for: Composition
  - shall: resource
    for: Patient
    assumed: true
  - shall: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Patient-uv-ips|1.1.0)
    for: Patient
  - should:
      anyOf: [operation(summary), operation(http://hl7.org/fhir/uv/ips/OperationDefinition/summary)]
    for: Patient
    id: operation@Patient(summary)
  - should: resource
    for: AllergyIntolerance
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/AllergyIntolerance-uv-ips|1.1.0)
    for: AllergyIntolerance
    when: resource@AllergyIntolerance
  - should: resource
    for: Condition
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Condition-uv-ips|1.1.0)
    for: Condition
    when: resource@Condition
  - should: resource
    for: Device
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Device-uv-ips|1.1.0)
    for: Device
    when: resource@Device
  - should: resource
    for: DeviceUseStatement
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/DeviceUseStatement-uv-ips|1.1.0)
    for: DeviceUseStatement
    when: resource@DeviceUseStatement
  - should: resource
    for: DiagnosticReport
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/DiagnosticReport-uv-ips|1.1.0)
    for: DiagnosticReport
    when: resource@DiagnosticReport
  - should: resource
    for: ImagingStudy
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/ImagingStudy-uv-ips|1.1.0)
    for: ImagingStudy
    when: resource@ImagingStudy
  - should: resource
    for: Immunization
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Immunization-uv-ips|1.1.0)
    for: Immunization
    when: resource@Immunization
  - should: resource
    for: Media
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Media-observation-uv-ips|1.1.0)
    for: Media
    when: resource@Media
  - should: resource
    for: Medication
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Medication-uv-ips|1.1.0)
    for: Medication
    when: resource@Medication
  - should: resource
    for: MedicationRequest
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/MedicationRequest-uv-ips|1.1.0)
    for: MedicationRequest
    when: resource@MedicationRequest
  - should: resource
    for: MedicationStatement
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/MedicationStatement-uv-ips|1.1.0)
    for: MedicationStatement
    when: resource@MedicationStatement
  - should: resource
    for: Observation
    assumed: true
  - should:
      - profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Observation-pregnancy-edd-uv-ips|1.1.0)
      - profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Observation-pregnancy-status-uv-ips|1.1.0)
      - profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Observation-alcoholuse-uv-ips|1.1.0)
      - profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Observation-tobaccouse-uv-ips|1.1.0)
      - profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Observation-results-uv-ips|1.1.0)
      - profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Observation-results-laboratory-uv-ips|1.1.0)
      - profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Observation-results-pathology-uv-ips|1.1.0)
    for: Observation
    when: resource@Observation
  - should: resource
    for: Organization
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Organization-uv-ips|1.1.0)
    for: Organization
    when: resource@Organization
  - should: resource
    for: Practitioner
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Practitioner-uv-ips|1.1.0)
    for: Practitioner
    when: resource@Practitioner
  - should: resource
    for: PractitionerRole
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/PractitionerRole-uv-ips|1.1.0)
    for: PractitionerRole
    when: resource@PractitionerRole
  - should: resource
    for: Procedure
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Procedure-uv-ips|1.1.0)
    for: Procedure
    when: resource@Procedure
  - should: resource
    for: Specimen
    assumed: true
  - should: profile(http://hl7.org/fhir/uv/ips/StructureDefinition/Specimen-uv-ips|1.1.0)
    for: Specimen
    when: resource@Specimen
  - should: resource
    for: DocumentReference
  - should:
      anyOf: [operation(docref), operation(http://build.fhir.org/ig/HL7/fhir-ipa/OperationDefinition-docref)]
    for: DocumentReference
    when: resource@DocumentReference
    id: operation@DocumentReference(docref)
  - should: resource
    for: OperationDefinition
