# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: us-core-8.0.0
title: US Core 8.0.0, server
extends: [imported/us-core-8.0.0.yaml, imported/data/us-core-8.0.0.yaml]
profiles: [layers/us-core.yaml]
notes:
  - US Core's statement marks 27 types SHALL, and this suite follows it, but for entries whose own text asks less. The guide's prose lets a server offer only Patient, one more profile, and what those must refer to. This is not certification.
  - Run smart-app-launch-2.2.0 beside it for the rest of SMART discovery.
requirements:
  - should: instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server|8.0.0)
    id: instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server)
    link: http://hl7.org/fhir/us/core/STU8/general-requirements.html#claiming-conformance-to-a-us-core-profile
  - shall:
      - smart.field(scopes_supported)
      - smart.introspectionEndpoint
    link: http://hl7.org/fhir/us/core/STU8/scopes.html#additional-us-core-requirements
  - shall: tls.version(>=1.2)
    when: connection.remote
    since: 0.2.0
    note: The guide exempts a secure network connection. Waive this where one is used.
    link: http://hl7.org/fhir/us/core/STU8/security.html
  # Where an entry's own text differs from its mark.
  - shall: [resource, read, profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-medication|8.0.0)]
    should: [vread, history-instance]
    for: Medication
    when: { anyOf: [refersTo@MedicationRequest(Medication), refersTo@MedicationDispense(Medication)] }
    note: A server that codes or contains its medications needs no Medication.
    link: http://hl7.org/fhir/us/core/STU8/CapabilityStatement-us-core-server.html
  - shall: searchInclude@MedicationRequest(MedicationRequest:medication)
    id: external-medication-include@MedicationRequest
    when: [resource@MedicationRequest, refersTo@MedicationRequest(Medication)]
    since: 0.2.0
    link: http://hl7.org/fhir/us/core/STU8/CapabilityStatement-us-core-server.html
  - should: searchInclude@MedicationRequest(MedicationRequest:medication)
  - shall: searchInclude@MedicationDispense(MedicationDispense:medication)
    id: external-medication-include@MedicationDispense
    when: [resource@MedicationDispense, refersTo@MedicationDispense(Medication)]
    since: 0.2.0
    link: http://hl7.org/fhir/us/core/STU8/CapabilityStatement-us-core-server.html
  - should: searchInclude@MedicationDispense(MedicationDispense:medication)
  - should: profile(http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire)
    for: Questionnaire
    when: resource
    note: The entry marks it SHALL, and its text says SHOULD.
    link: http://hl7.org/fhir/us/core/STU8/CapabilityStatement-us-core-server.html
  - should: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-questionnaireresponse|8.0.0)
    for: QuestionnaireResponse
    when: resource
    note: The entry marks it SHALL, and its text says SHOULD.
    link: http://hl7.org/fhir/us/core/STU8/CapabilityStatement-us-core-server.html
  - shall: resource@Endpoint
    when: resource@PractitionerRole
    note: The entry asks for it as what PractitionerRole refers to.
    link: http://hl7.org/fhir/us/core/STU8/CapabilityStatement-us-core-server.html
  - shall: resource@Media
    when: resource@DiagnosticReport
    note: The entry asks for it as what DiagnosticReport refers to.
    link: http://hl7.org/fhir/us/core/STU8/CapabilityStatement-us-core-server.html
  # SMART discovery.
  - shall: smart.configuration
    since: 0.2.0
    link: &fields http://hl7.org/fhir/us/core/STU8/scopes.html#required-smart-app-launch-metadata
  - shall:
      - smart.tokenEndpoint
      - smart.field(grant_types_supported)
      - smart.field(capabilities)
      - smart.field(code_challenge_methods_supported)
    when: smart.configuration
    since: 0.2.0
    link: *fields
  - shall: smart.authorizationEndpoint
    when: [smart.configuration, smart.backendOnly(false)]
    since: 0.2.0
    link: *fields
  - shall: [smart.issuer, smart.jwksUri]
    when: [smart.configuration, smart.capability(sso-openid-connect)]
    since: 0.2.0
    link: *fields
  # The scopes of what the server offers must be listed, at any level.
  - shall: smart.listedScope(*/AllergyIntolerance.rs)
    when: [smart.field(scopes_supported), resource@AllergyIntolerance]
    since: 0.2.0
    link: &scopes http://hl7.org/fhir/us/core/STU8/scopes.html#additional-us-core-requirements
  - shall: smart.listedScope(*/CarePlan.rs)
    when: [smart.field(scopes_supported), resource@CarePlan]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/CareTeam.rs)
    when: [smart.field(scopes_supported), resource@CareTeam]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Condition.rs)
    when: [smart.field(scopes_supported), resource@Condition]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Coverage.rs)
    when: [smart.field(scopes_supported), resource@Coverage]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Device.rs)
    when: [smart.field(scopes_supported), resource@Device]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/DiagnosticReport.rs)
    when: [smart.field(scopes_supported), resource@DiagnosticReport]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/DocumentReference.rs)
    when: [smart.field(scopes_supported), resource@DocumentReference]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Encounter.rs)
    when: [smart.field(scopes_supported), resource@Encounter]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Goal.rs)
    when: [smart.field(scopes_supported), resource@Goal]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Immunization.rs)
    when: [smart.field(scopes_supported), resource@Immunization]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/MedicationDispense.rs)
    when: [smart.field(scopes_supported), resource@MedicationDispense]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/MedicationRequest.rs)
    when: [smart.field(scopes_supported), resource@MedicationRequest]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Observation.rs)
    when: [smart.field(scopes_supported), resource@Observation]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Organization.rs)
    when: [smart.field(scopes_supported), resource@Organization]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Patient.rs)
    when: [smart.field(scopes_supported), resource@Patient]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Practitioner.rs)
    when: [smart.field(scopes_supported), resource@Practitioner]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/PractitionerRole.rs)
    when: [smart.field(scopes_supported), resource@PractitionerRole]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Procedure.rs)
    when: [smart.field(scopes_supported), resource@Procedure]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Provenance.rs)
    when: [smart.field(scopes_supported), resource@Provenance]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/QuestionnaireResponse.rs)
    when: [smart.field(scopes_supported), resource@QuestionnaireResponse]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/RelatedPerson.rs)
    when: [smart.field(scopes_supported), resource@RelatedPerson]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/ServiceRequest.rs)
    when: [smart.field(scopes_supported), resource@ServiceRequest]
    since: 0.2.0
    link: *scopes
  - shall: smart.listedScope(*/Specimen.rs)
    when: [smart.field(scopes_supported), resource@Specimen]
    since: 0.2.0
    link: *scopes
  - shall:
      - smart.listedScope(*/Condition.rs?category=http://terminology.hl7.org/CodeSystem/condition-category|encounter-diagnosis)
    when: [smart.field(scopes_supported), profile@Condition(http://hl7.org/fhir/us/core/StructureDefinition/us-core-condition-encounter-diagnosis)]
    since: 0.2.0
    link: *scopes
  - shall:
      - smart.listedScope(*/Condition.rs?category=http://terminology.hl7.org/CodeSystem/condition-category|problem-list-item)
      - smart.listedScope(*/Condition.rs?category=http://hl7.org/fhir/us/core/CodeSystem/condition-category|health-concern)
    when: [smart.field(scopes_supported), profile@Condition(http://hl7.org/fhir/us/core/StructureDefinition/us-core-condition-problems-health-concerns)]
    since: 0.2.0
    link: *scopes
  - shall:
      - smart.listedScope(*/Observation.rs?category=http://terminology.hl7.org/CodeSystem/observation-category|laboratory)
    when: [smart.field(scopes_supported), profile@Observation(http://hl7.org/fhir/us/core/StructureDefinition/us-core-observation-lab)]
    since: 0.2.0
    link: *scopes
  - shall:
      - smart.listedScope(*/Observation.rs?category=http://terminology.hl7.org/CodeSystem/observation-category|vital-signs)
    when: [smart.field(scopes_supported), profile@Observation(http://hl7.org/fhir/us/core/StructureDefinition/us-core-vital-signs)]
    since: 0.2.0
    link: *scopes
  - shall:
      - smart.listedScope(*/Observation.rs?category=http://terminology.hl7.org/CodeSystem/observation-category|survey)
      - smart.listedScope(*/Observation.rs?category=http://hl7.org/fhir/us/core/CodeSystem/us-core-category|sdoh)
    when: [smart.field(scopes_supported), profile@Observation(http://hl7.org/fhir/us/core/StructureDefinition/us-core-observation-screening-assessment)]
    since: 0.2.0
    link: *scopes
  - shall:
      anyOf:
        - smart.listedScope(*/Observation.rs?category=http://terminology.hl7.org/CodeSystem/observation-category|social-history)
        - smart.listedScope(*/Observation.rs?category=http://terminology.hl7.org//CodeSystem-observation-category|social-history)
    id: smart.listedScope(*/Observation.rs?category=http://terminology.hl7.org/CodeSystem/observation-category|social-history)
    note: The guide misspells this system, so its spelling counts too.
    when: [smart.field(scopes_supported), profile@Observation(http://hl7.org/fhir/us/core/StructureDefinition/us-core-smokingstatus)]
    since: 0.2.0
    link: *scopes
