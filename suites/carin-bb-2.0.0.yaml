# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: carin-bb-2.0.0
title: CARIN Blue Button 2.0.0, server
extends: [imported/carin-bb-2.0.0.yaml, imported/data/carin-bb-2.0.0.yaml]
notes:
  - Its SMART scopes are not judged.
requirements:
  - shall: instantiates(http://hl7.org/fhir/us/carin-bb/CapabilityStatement/c4bb|2.0.0)
    id: instantiates(http://hl7.org/fhir/us/carin-bb/CapabilityStatement/c4bb)
    link: http://hl7.org/fhir/us/carin-bb/STU2/Conformance_Requirements.html#capabilitystatement-server-requirement
  - shall:
      - searchInclude@Coverage(Coverage:payor)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:patient)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:provider)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:care-team)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:coverage)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:insurer)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:payee)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:*)
    link: http://hl7.org/fhir/us/carin-bb/STU2/searchparameters.html#_include-support
  - shall:
      - smart.capability(launch-standalone)
      - smart.capability(client-public)
      - smart.capability(client-confidential-symmetric)
      - smart.capability(sso-openid-connect)
      - smart.capability(context-standalone-patient)
      - smart.capability(permission-offline)
      - smart.capability(permission-patient)
      - smart.capability(permission-user)
      - smart.authorizationEndpoint
      - smart.tokenEndpoint
      - smart.field(scopes_supported)
    link: http://hl7.org/fhir/us/carin-bb/STU2/Security_And_Privacy_Considerations.html#authentication-and-authorization-requirements
  - shall: tls.version(>=1.2)
    when: connection.remote
    since: 0.2.0
    note: The guide asks for the current version of TLS or the one before it.
    link: http://hl7.org/fhir/us/carin-bb/STU2/Security_And_Privacy_Considerations.html#exchange-security
