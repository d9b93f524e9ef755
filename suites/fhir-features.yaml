name: fhir-features
title: Survey of every feature on every listed type
source: { url: "http://hl7.org/fhir/R4/capabilitystatement.html", version: 4.0.1, publisher: HL7 International }
notes: A survey. Everything in it is a MAY, so nothing can fail. A feature with no value passes where the server lists any.
requirements:
  - may:
      [
        format(json),
        format(xml),
        format(ttl),
        patchFormat,
        acceptLanguage,
        instantiates,
        implementationGuide,
        message,
        document,
        FeatureSupport,
      ]
  - may:
      [
        security.cors,
        security.service,
        feature-header,
        compartment,
        transaction,
        batch,
        search-system,
        history-system,
        searchParam@rest,
        operation@rest,
      ]
  - may:
      - resource
      - read
      - vread
      - update
      - patch
      - delete
      - history-instance
      - history-type
      - create
      - search-type
      - versioning(versioned)
      - versioning(versioned-update)
      - readHistory
      - updateCreate
      - conditionalCreate
      - conditionalRead(modified-since)
      - conditionalRead(not-match)
      - conditionalUpdate
      - conditionalPatch
      - conditionalDelete(single)
      - conditionalDelete(multiple)
      - referencePolicy
      - searchParam
      - searchInclude
      - searchRevInclude
      - searchCombination
      - operation
      - profile
    for: "*"
