# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: au-core-2.0.0
title: AU Core 2.0.0, responder
extends: imported/au-core-2.0.0.yaml
requirements:
  - shall: instantiates(http://hl7.org.au/fhir/core/CapabilityStatement/au-core-responder)
    link: http://hl7.org.au/fhir/core/2.0.0/general-requirements.html#profile-support--interaction-support
