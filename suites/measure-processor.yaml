# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: measure-processor
title: Measure processor of FHIR R4
extends: imported/measure-processor.yaml
requirements:
  - may:
      - security.cors
      - security.service(Certificates)
    note: The statement lists these with no strength, and FHIR demands no particular kind of security.
    link: http://hl7.org/fhir/R4/security.html
