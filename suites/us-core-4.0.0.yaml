# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: us-core-4.0.0
title: US Core 4.0.0, server
extends: imported/us-core-4.0.0.yaml
notes:
  - US Core's statement marks 20 types SHALL, as certification does, and this suite follows it. Its prose asks other servers only for Patient, one more profile.
requirements:
  - shall: instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server)
    link: http://hl7.org/fhir/us/core/STU4/conformance-expectations.html#profile-support--interaction-support
