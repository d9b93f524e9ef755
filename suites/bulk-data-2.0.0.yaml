# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: bulk-data-2.0.0
title: Bulk Data Access 2.0.0, server
extends: imported/bulk-data-2.0.0.yaml
requirements:
  - shall:
      anyOf:
        - operation@rest(export)
        - operation@rest(http://hl7.org/fhir/uv/bulkdata/OperationDefinition/export)
        - operation@Group(export)
        - operation@Group(http://hl7.org/fhir/uv/bulkdata/OperationDefinition/group-export)
        - operation@Patient(export)
        - operation@Patient(http://hl7.org/fhir/uv/bulkdata/OperationDefinition/patient-export)
    id: one-export
    note: The guide marks each export SHOULD, by which a server with none would pass. Requiring one is this suite's own rule.
    link: http://hl7.org/fhir/uv/bulkdata/STU2/export.html#server-capability-documentation
  - should:
      - read
      - search-type
    for: Group
    when: operation@Group(export)
    link: http://hl7.org/fhir/uv/bulkdata/STU2/export.html#endpoint---group-of-patients
  - shall: tls.version(>=1.2)
    when: connection.remote
    since: 0.2.0
    link: http://hl7.org/fhir/uv/bulkdata/STU2/export.html#privacy-and-security-considerations
  - shall: { anyOf: [export.level(group), export.level(patient), export.level(system)] }
    id: one-working-export
    needs: export
    since: 0.2.0
    link: &kick-off http://hl7.org/fhir/uv/bulkdata/STU2/export.html#bulk-data-kick-off-request
  - should: [export.level(group), export.level(patient), export.level(system)]
    needs: export
    since: 0.2.0
    link: *kick-off
  - shall: [export.parameter(_outputFormat), export.parameter(_since)]
    may: [export.parameter(_type), export.parameter(_typeFilter), export.parameter(_elements)]
    needs: export
    since: 0.2.0
    link: http://hl7.org/fhir/uv/bulkdata/STU2/export.html#query-parameters
  - shall: export.manifest
    needs: export
    since: 0.2.0
    link: http://hl7.org/fhir/uv/bulkdata/STU2/export.html#response---complete-status
  - shall: [export.files, export.valid, export.protected(files)]
    needs: export
    since: 0.2.0
    link: http://hl7.org/fhir/uv/bulkdata/STU2/export.html#bulk-data-output-file-request
  - shall: export.cancel
    needs: export
    since: 0.2.0
    link: http://hl7.org/fhir/uv/bulkdata/STU2/export.html#bulk-data-delete-request
  - should: export.protected(kick-off)
    needs: export
    since: 0.2.0
    link: &security http://hl7.org/fhir/uv/bulkdata/STU2/export.html#privacy-and-security-considerations
  - shall: export.protected(status)
    when: export.protected(kick-off)
    needs: export
    since: 0.2.0
    link: *security
  - should: auth.backend
    needs: auth
    since: 0.2.0
    link: &backend http://hl7.org/fhir/uv/bulkdata/STU2/authorization.html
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
