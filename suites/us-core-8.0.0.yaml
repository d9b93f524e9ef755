# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: us-core-8.0.0
title: US Core 8.0.0, server
extends: imported/us-core-8.0.0.yaml
notes:
  - US Core's statement marks 27 types SHALL, as certification does, and this suite follows it. Its prose asks other servers only for Patient, one more profile, and what those must refer to.
  - Its SMART scopes are not judged. Run smart-app-launch-2.2.0 beside it for the rest of SMART discovery.
requirements:
  - should: instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server)
    link: http://hl7.org/fhir/us/core/STU8/general-requirements.html#claiming-conformance-to-a-us-core-profile
  - shall:
      - smart.field(scopes_supported)
      - smart.introspectionEndpoint
    link: http://hl7.org/fhir/us/core/STU8/scopes.html#additional-us-core-requirements
