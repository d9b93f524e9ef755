name: fhir-rest
title: Basics of the RESTful API
source: { url: "http://hl7.org/fhir/R4/http.html", version: 4.0.1, publisher: HL7 International }
notes: FHIR demands little of every server. The SHOULDs on formats, read, search and lint are what clients commonly expect.
requirements:
  - shall: mode(server)
    link: http://hl7.org/fhir/R4/http.html#capabilities
  - shall: [fhirVersion, { anyOf: [format(json), format(xml), format(ttl)] }]
    link: http://hl7.org/fhir/R4/capabilitystatement.html
  - should: [kind(instance), lint.clean, format(json), metadata.public]
    link: http://hl7.org/fhir/R4/http.html#capabilities
  - should: [tls.version(>=1.2), security.cors]
    may: security.service
    link: http://hl7.org/fhir/R4/security.html#http
  - may: [format(xml), batch, transaction, search-system, history-system]
  - should: [read, search-type]
    for: "*"
  - should: searchParam(_id)
    for: "*"
    when: search-type
    link: http://hl7.org/fhir/R4/search.html#all
  - should: versioning(versioned)
    for: "*"
    when: vread
    link: http://hl7.org/fhir/R4/http.html#versions
