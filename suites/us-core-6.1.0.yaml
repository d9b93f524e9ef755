# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: us-core-6.1.0
title: US Core 6.1.0, server
extends: imported/us-core-6.1.0.yaml
notes:
  - US Core's statement marks 27 types SHALL, as certification does, and this suite follows it. Its prose asks other servers only for Patient, one more profile, and what those must refer to.
requirements:
  - shall: instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server)
    link: http://hl7.org/fhir/us/core/STU6.1/general-requirements.html#profile-support--interaction-support
