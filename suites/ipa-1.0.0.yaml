# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: ipa-1.0.0
title: International Patient Access 1.0.0, server
extends: [imported/ipa-1.0.0.yaml, imported/data/ipa-1.0.0.yaml]
requirements:
  - shall:
      anyOf:
        - instantiates(http://hl7.org/fhir/uv/ipa/CapabilityStatement/ipa-server|1.0.0)
        - instantiates(http://hl7.org/fhir/uv/ipa/CapabilityStatement/ipa|1.0.0)
    id: instantiates(http://hl7.org/fhir/uv/ipa/CapabilityStatement/ipa-server)
    note: The guide's own example has the shorter URL, so either counts.
    link: http://hl7.org/fhir/uv/ipa/STU1/conformance.html#declaring-conformance
  - shall:
      - smart.capability(launch-standalone)
      - smart.capability(context-standalone-patient)
      - smart.capability(permission-patient)
      - smart.capability(permission-offline)
      - smart.capability(sso-openid-connect)
      - smart.capability(client-public)
      - smart.capability(client-confidential-asymmetric)
    link: http://hl7.org/fhir/uv/ipa/STU1/access.html#smart-on-fhir-server-capabilities
  - shall: metadata.public
    since: 0.2.0
    link: http://hl7.org/fhir/uv/ipa/STU1/conformance.html#declaring-conformance
  - shall: smart.configuration
    since: 0.2.0
    link: http://hl7.org/fhir/uv/ipa/STU1/access.html#smart-on-fhir-server-obligations
  - shall:
      anyOf:
        - resource@AllergyIntolerance
        - resource@Condition
        - resource@DocumentReference
        - resource@Immunization
        - resource@Medication
        - resource@MedicationRequest
        - resource@MedicationStatement
        - resource@Observation
        - resource@Practitioner
        - resource@PractitionerRole
    id: one-more-type
    note: The statement asks for one profile besides Patient, which takes a type that has one.
    since: 0.2.0
    link: http://hl7.org/fhir/uv/ipa/STU1/CapabilityStatement-ipa-server.html
  # Where an entry's own text differs from its mark.
  - should:
      anyOf:
        - operation@DocumentReference(docref)
        - operation@DocumentReference(http://hl7.org/fhir/uv/ipa/OperationDefinition/docref)
    id: operation@DocumentReference(docref)
    when: resource@DocumentReference
    note: The entry marks it SHALL, and its text says SHOULD.
    link: http://hl7.org/fhir/uv/ipa/STU1/CapabilityStatement-ipa-server.html
  - shall: searchInclude@MedicationRequest(MedicationRequest:medication)
    id: external-medication-include@MedicationRequest
    when: [resource@MedicationRequest, refersTo@MedicationRequest(Medication)]
    since: 0.2.0
    link: http://hl7.org/fhir/uv/ipa/STU1/CapabilityStatement-ipa-server.html
  - should: searchInclude@MedicationRequest(MedicationRequest:medication)
    when: resource@MedicationRequest
  - shall: searchInclude@MedicationStatement(MedicationStatement:medication)
    id: external-medication-include@MedicationStatement
    when: [resource@MedicationStatement, refersTo@MedicationStatement(Medication)]
    since: 0.2.0
    link: http://hl7.org/fhir/uv/ipa/STU1/CapabilityStatement-ipa-server.html
  - should: searchInclude@MedicationStatement(MedicationStatement:medication)
    when: resource@MedicationStatement
profiles:
  - for: [ipa-condition, ipa-observation]
    counts: all
    note: Each is the guide's profile for its whole type, beside a narrower one.
    link: http://hl7.org/fhir/uv/ipa/STU1/artifacts.html
