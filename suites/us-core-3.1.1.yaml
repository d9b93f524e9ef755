# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: us-core-3.1.1
title: US Core 3.1.1, server
extends: imported/us-core-3.1.1.yaml
notes:
  - US Core's statement marks 20 types SHALL, as certification does, and this suite follows it. Its prose asks other servers only for Patient, one more profile.
requirements:
  - shall: searchRevInclude(Provenance:target)
    for:
      [
        AllergyIntolerance,
        CarePlan,
        CareTeam,
        Condition,
        Device,
        DiagnosticReport,
        DocumentReference,
        Encounter,
        Goal,
        Immunization,
        MedicationRequest,
        Observation,
        Patient,
        Procedure,
      ]
    link: http://hl7.org/fhir/us/core/STU3.1.1/StructureDefinition-us-core-provenance.html#prov-white-list
