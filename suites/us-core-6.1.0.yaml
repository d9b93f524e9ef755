# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: us-core-6.1.0
title: US Core 6.1.0, server
extends: [imported/us-core-6.1.0.yaml, imported/data/us-core-6.1.0.yaml]
profiles: [layers/us-core.yaml]
notes:
  - US Core's statement marks 27 types SHALL, and this suite follows it, but for entries whose own text asks less. The guide's prose lets a server offer only Patient, one more profile, and what those must refer to. This is not certification, whose kit requires 22 types and tests no create or $docref.
requirements:
  - shall: instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server|6.1.0)
    id: instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server)
    link: http://hl7.org/fhir/us/core/STU6.1/general-requirements.html#profile-support--interaction-support
  - shall: tls.version(>=1.2)
    when: connection.remote
    since: 0.2.0
    note: The guide exempts a secure network connection. Waive this where one is used.
    link: http://hl7.org/fhir/us/core/STU6.1/security.html
  # Where an entry's own text differs from its mark.
  - shall: [resource, read, profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-medication|6.1.0)]
    should: [vread, history-instance, referencePolicy(resolves)]
    for: Medication
    when: { anyOf: [refersTo@MedicationRequest(Medication), refersTo@MedicationDispense(Medication)] }
    note: A server that codes or contains its medications needs no Medication.
    link: http://hl7.org/fhir/us/core/STU6.1/CapabilityStatement-us-core-server.html
  - shall: searchInclude@MedicationRequest(MedicationRequest:medication)
    id: external-medication-include@MedicationRequest
    when: [resource@MedicationRequest, refersTo@MedicationRequest(Medication)]
    since: 0.2.0
    link: http://hl7.org/fhir/us/core/STU6.1/CapabilityStatement-us-core-server.html
  - should: searchInclude@MedicationRequest(MedicationRequest:medication)
  - shall: searchInclude@MedicationDispense(MedicationDispense:medication)
    id: external-medication-include@MedicationDispense
    when: [resource@MedicationDispense, refersTo@MedicationDispense(Medication)]
    since: 0.2.0
    link: http://hl7.org/fhir/us/core/STU6.1/CapabilityStatement-us-core-server.html
  - should: searchInclude@MedicationDispense(MedicationDispense:medication)
  - should: profile(http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire)
    for: Questionnaire
    when: resource
    note: The entry marks it SHALL, and its text says SHOULD.
    link: http://hl7.org/fhir/us/core/STU6.1/CapabilityStatement-us-core-server.html
  - should: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-questionnaireresponse|6.1.0)
    for: QuestionnaireResponse
    when: resource
    note: The entry marks it SHALL, and its text says SHOULD.
    link: http://hl7.org/fhir/us/core/STU6.1/CapabilityStatement-us-core-server.html
  - shall: resource@Endpoint
    when: resource@PractitionerRole
    note: The entry asks for it as what PractitionerRole refers to.
    link: http://hl7.org/fhir/us/core/STU6.1/CapabilityStatement-us-core-server.html
  - shall: resource@Media
    when: resource@DiagnosticReport
    note: The entry asks for it as what DiagnosticReport refers to.
    link: http://hl7.org/fhir/us/core/STU6.1/CapabilityStatement-us-core-server.html
