# Model-read from the guide, and kept by hand.
name: bulk-data-3.0.0
title: Bulk Data Access 3.0.0, server
source: { url: "http://hl7.org/fhir/uv/bulkdata/STU3/", version: 3.0.0, publisher: HL7 International }
requirements:
  - shall: { anyOf: [operation@rest(export), operation@Group(export), operation@Patient(export)] }
    id: one-export
    note: Requiring one of the three is this suite's own rule.
    since: 0.2.0
  - shall: tls.version(>=1.2)
    when: connection.remote
    since: 0.2.0
  - shall: { anyOf: [export.level(group), export.level(patient), export.level(system)] }
    id: one-working-export
    needs: export
    since: 0.2.0
    link: &kick-off http://hl7.org/fhir/uv/bulkdata/STU3/export.html#bulk-data-kick-off-request
  - should: [export.level(group), export.level(patient), export.level(system)]
    needs: export
    since: 0.2.0
    link: *kick-off
  - shall: [export.parameter(_outputFormat), export.parameter(_since)]
    may: [export.parameter(_type), export.parameter(_typeFilter), export.parameter(_elements)]
    needs: export
    since: 0.2.0
    link: http://hl7.org/fhir/uv/bulkdata/STU3/export.html#query-parameters
  - shall: export.manifest
    needs: export
    since: 0.2.0
    link: http://hl7.org/fhir/uv/bulkdata/STU3/export.html#response---complete-status
  - shall: [export.files, export.valid, export.protected(files)]
    needs: export
    since: 0.2.0
    link: http://hl7.org/fhir/uv/bulkdata/STU3/export.html#bulk-data-output-file-request
  - shall: export.cancel
    needs: export
    since: 0.2.0
    link: http://hl7.org/fhir/uv/bulkdata/STU3/export.html#bulk-data-delete-request
  - should: export.protected(kick-off)
    needs: export
    since: 0.2.0
    link: &security http://hl7.org/fhir/uv/bulkdata/STU3/export.html#privacy-and-security-considerations
  - shall: export.protected(status)
    when: export.protected(kick-off)
    needs: export
    since: 0.2.0
    link: *security
  - should: auth.backend
    needs: auth
    since: 0.2.0
    link: &backend http://hl7.org/fhir/uv/bulkdata/STU3/authorization.html
  - shall:
      - auth.tokenReply
      - auth.refuses(bad-signature)
      - auth.refuses(wrong-audience)
      - auth.refuses(expired)
      - auth.refuses(replay)
      - auth.refuses(unknown-client)
    when: auth.backend
    needs: auth
    since: 0.2.0
    link: *backend
