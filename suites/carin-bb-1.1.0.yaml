# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: carin-bb-1.1.0
title: CARIN Blue Button 1.1.0, server
extends: [imported/carin-bb-1.1.0.yaml, imported/data/carin-bb-1.1.0.yaml]
requirements:
  - shall:
      - searchInclude@Coverage(Coverage:payor)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:patient)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:provider)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:care-team)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:coverage)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:insurer)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:*)
    link: http://hl7.org/fhir/us/carin-bb/STU1.1/CapabilityStatement-c4bb.html
  - shall:
      anyOf:
        - allOf: [smart.configuration, smart.authorizationEndpoint]
        - fhirpath: rest.security.extension.where(url = 'http://fhir-registry.smarthealthit.org/StructureDefinition/oauth-uris').extension.where(url = 'authorize').exists()
    id: authorization-endpoint
    note: SMART's configuration and the statement's oauth-uris extension both count.
    since: 0.2.0
    link: http://hl7.org/fhir/us/carin-bb/STU1.1/7_Authorization_Authentication_and_Registration.html#smart-on-fhir-application-launch
  - shall:
      anyOf:
        - allOf: [smart.configuration, smart.tokenEndpoint]
        - fhirpath: rest.security.extension.where(url = 'http://fhir-registry.smarthealthit.org/StructureDefinition/oauth-uris').extension.where(url = 'token').exists()
    id: token-endpoint
    note: SMART's configuration and the statement's oauth-uris extension both count.
    since: 0.2.0
    link: http://hl7.org/fhir/us/carin-bb/STU1.1/7_Authorization_Authentication_and_Registration.html#smart-on-fhir-application-launch
