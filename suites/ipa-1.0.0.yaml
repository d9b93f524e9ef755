# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: ipa-1.0.0
title: International Patient Access 1.0.0, server
extends: imported/ipa-1.0.0.yaml
notes:
  - IPA's statement marks $docref SHALL, and this suite follows it, though the text beside it says SHOULD.
requirements:
  - shall:
      {
        anyOf:
          [
            "instantiates(http://hl7.org/fhir/uv/ipa/CapabilityStatement/ipa-server)",
            "instantiates(http://hl7.org/fhir/uv/ipa/CapabilityStatement/ipa)",
          ],
      }
    id: instantiates(http://hl7.org/fhir/uv/ipa/CapabilityStatement/ipa-server)
    note: The guide's own example has the shorter URL, so either counts.
    link: http://hl7.org/fhir/uv/ipa/STU1/conformance.html#declaring-conformance
  - shall:
      - smart.capability(launch-standalone)
      - smart.capability(context-standalone-patient)
      - smart.capability(permission-patient)
      - smart.capability(permission-offline)
      - smart.capability(sso-openid-connect)
      - smart.capability(client-public)
      - smart.capability(client-confidential-asymmetric)
    link: http://hl7.org/fhir/uv/ipa/STU1/access.html#smart-on-fhir-server-capabilities
