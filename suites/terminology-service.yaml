# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: terminology-service
title: Terminology service of FHIR R4
extends: imported/terminology-service.yaml
requirements:
  - may:
      - security.cors
      - security.service(Certificates)
    note: The statement lists these with no strength, and FHIR demands no particular kind of security.
    link: http://hl7.org/fhir/R4/terminology-service.html#security
