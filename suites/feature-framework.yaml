name: feature-framework
title: A server's own $feature-query
source: { url: "http://hl7.org/fhir/uv/application-feature", version: 1.0.0, publisher: HL7 International }
requirements:
  - shall: [framework.get, framework.post]
    link: &text http://hl7.org/fhir/uv/application-feature/specification.html
  - shall:
      - framework.pattern(feature)
      - framework.pattern(feature-context)
      - framework.pattern(feature-value)
      - framework.pattern(feature-context-value)
      - framework.several
      - framework.replyShape
      - framework.unknownFeature
      - framework.unauthorized
      - framework.agreement
    should: [framework.dialect(1.0.0), framework.featureSupport, framework.declaresHeader]
    when: &answers { anyOf: [framework.get, framework.post] }
    link: *text
  - shall: framework.header
    when: [*answers, framework.declaresHeader]
    note: Only a server that declares feature-header is bound to check Required-Features.
    link: *text
