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
