# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: au-core-2.0.0
title: AU Core 2.0.0, responder
extends: [imported/au-core-2.0.0.yaml, imported/data/au-core-2.0.0.yaml]
requirements:
  - shall: instantiates(http://hl7.org.au/fhir/core/CapabilityStatement/au-core-responder|2.0.0)
    id: instantiates(http://hl7.org.au/fhir/core/CapabilityStatement/au-core-responder)
    link: http://hl7.org.au/fhir/core/2.0.0/general-requirements.html#profile-support--interaction-support
  - shall: tls.version(>=1.2)
    when: connection.remote
    since: 0.2.0
    link: http://hl7.org.au/fhir/core/2.0.0/security.html#security-and-privacy
  - shall: metadata.public
    since: 0.2.0
    link: http://hl7.org.au/fhir/core/2.0.0/declaring-conformance.html#profile-support--interaction-support
  - shall:
      anyOf:
        - resource@AllergyIntolerance
        - resource@Condition
        - resource@DiagnosticReport
        - resource@Encounter
        - resource@HealthcareService
        - resource@Immunization
        - resource@Location
        - resource@Medication
        - resource@MedicationRequest
        - resource@MedicationStatement
        - resource@Observation
        - resource@Organization
        - resource@Practitioner
        - resource@PractitionerRole
        - resource@Procedure
        - resource@RelatedPerson
        - resource@Specimen
    id: one-more-type
    note: The statement asks for one profile besides Patient, which takes a type that has one.
    since: 0.2.0
    link: http://hl7.org.au/fhir/core/2.0.0/CapabilityStatement-au-core-responder.html
  - shall: searchInclude@MedicationRequest(MedicationRequest:medication)
    id: external-medication-include@MedicationRequest
    when: [resource@MedicationRequest, refersTo@MedicationRequest(Medication)]
    since: 0.2.0
    link: http://hl7.org.au/fhir/core/2.0.0/CapabilityStatement-au-core-responder.html
  - should: searchInclude@MedicationRequest(MedicationRequest:medication)
    when: resource@MedicationRequest
  - shall: searchInclude@MedicationStatement(MedicationStatement:medication)
    id: external-medication-include@MedicationStatement
    when: [resource@MedicationStatement, refersTo@MedicationStatement(Medication)]
    since: 0.2.0
    link: http://hl7.org.au/fhir/core/2.0.0/CapabilityStatement-au-core-responder.html
  - should: searchInclude@MedicationStatement(MedicationStatement:medication)
    when: resource@MedicationStatement
