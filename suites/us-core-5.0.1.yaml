# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: us-core-5.0.1
title: US Core 5.0.1, server
extends: [imported/us-core-5.0.1.yaml, imported/data/us-core-5.0.1.yaml]
profiles: [layers/us-core.yaml]
notes:
  - US Core's statement marks 22 types SHALL, and this suite follows it, but for entries whose own text asks less. The guide's prose lets a server offer only Patient and one more profile. This is not certification.
requirements:
  - shall: instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server|5.0.1)
    id: instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server)
    link: http://hl7.org/fhir/us/core/STU5.0.1/general-requirements.html#profile-support--interaction-support
  - shall: tls.version(>=1.2)
    when: connection.remote
    since: 0.2.0
    note: The guide exempts a secure network connection. Waive this where one is used.
    link: http://hl7.org/fhir/us/core/STU5.0.1/security.html
  # Where an entry's own text differs from its mark.
  - shall: [resource, read, profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-medication|5.0.1)]
    should: [vread, history-instance, referencePolicy(resolves)]
    for: Medication
    when: refersTo@MedicationRequest(Medication)
    note: A server that codes or contains its medications needs no Medication.
    link: http://hl7.org/fhir/us/core/STU5.0.1/CapabilityStatement-us-core-server.html
  - shall: searchInclude@MedicationRequest(MedicationRequest:medication)
    id: external-medication-include@MedicationRequest
    when: [resource@MedicationRequest, refersTo@MedicationRequest(Medication)]
    since: 0.2.0
    link: http://hl7.org/fhir/us/core/STU5.0.1/CapabilityStatement-us-core-server.html
  - should: searchInclude@MedicationRequest(MedicationRequest:medication)
  - may: profile(http://hl7.org/fhir/us/core/StructureDefinition/us-core-questionnaireresponse|5.0.1)
    for: QuestionnaireResponse
    when: resource
    note: The entry marks it SHALL, and its text says MAY.
    link: http://hl7.org/fhir/us/core/STU5.0.1/CapabilityStatement-us-core-server.html
