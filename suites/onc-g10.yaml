# Model-read from ONC's test kit 8.0, and kept by hand. Tags name the rule's paragraph, and the kit's group or test.
name: onc-g10
title: A rehearsal of §170.315(g)(10), on US Core 6.1.0. It confers no certification.
source:
  { url: "https://www.ecfr.gov/current/title-45/section-170.315", publisher: ONC }
fhirVersion: "4.0"
bulkData: 1
extends: imported/onc-g10.yaml
notes:
  - This is a rehearsal, and confers nothing. Only an accredited lab and certification body can certify a product.
requirements:
  # The API
  - shall:
      - fhirVersion(4.0)
    tags: ["(g)(10)(ii)(A)", kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - format(json)
      - search-type@ServiceRequest
      - searchPost@ServiceRequest
    tried: true
    tags: ["(g)(10)(ii)(A)", kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: tls.version(>=1.2)
    when: connection.remote
    tags: ["(g)(10)(iv)", kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(iv)
    since: 0.2.0
  - shall:
      - mustSupport(us-core-documentreference#DocumentReference.type=11488-4)
      - mustSupport(us-core-documentreference#DocumentReference.type=18842-5)
      - mustSupport(us-core-documentreference#DocumentReference.type=34117-2)
      - mustSupport(us-core-documentreference#DocumentReference.type=28570-0)
      - mustSupport(us-core-documentreference#DocumentReference.type=11506-3)
      - mustSupport(us-core-documentreference#DocumentReference.type=18748-4)
      - mustSupport(us-core-documentreference#DocumentReference.type=11502-2)
      - mustSupport(us-core-documentreference#DocumentReference.type=11526-1)
    for: DocumentReference
    tags: ["(g)(10)(i)(A)", kit:us_core_clinical_note_types]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - mustSupport(us-core-diagnosticreport-note#DiagnosticReport.category=LP29708-2)
      - mustSupport(us-core-diagnosticreport-note#DiagnosticReport.category=LP7839-6)
      - mustSupport(us-core-diagnosticreport-note#DiagnosticReport.category=LP29684-5)
    for: DiagnosticReport
    tags: ["(g)(10)(i)(A)", kit:us_core_clinical_note_types]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - mustSupport(us-core-observation-screening-assessment#Observation.category=sdoh)
      - mustSupport(us-core-observation-screening-assessment#Observation.category=functional-status)
      - mustSupport(us-core-observation-screening-assessment#Observation.category=disability-status)
      - mustSupport(us-core-observation-screening-assessment#Observation.category=cognitive-status)
    for: Observation
    tags: ["(g)(10)(i)(A)", kit:us_core_v610_screening_assessment]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall: mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.category=sdoh)
    tags: ["(g)(10)(i)(A)", kit:us_core_v610_screening_assessment]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0

  # Launches
  - shall:
      - smart.configuration
      - smart.authorizationEndpoint
      - smart.tokenEndpoint
      - smart.codeChallengeMethod(S256)
      - smart.capability(launch-standalone)
      - smart.capability(client-public)
      - smart.capability(client-confidential-symmetric)
      - smart.capability(client-confidential-asymmetric)
      - smart.capability(sso-openid-connect)
      - smart.capability(context-standalone-patient)
      - smart.capability(permission-offline)
      - smart.capability(permission-patient)
      - smart.capability(authorize-post)
      - smart.capability(permission-v1)
      - smart.capability(permission-v2)
    tags: ["(g)(10)(v)(A)", kit:g10_smart_standalone_patient_app]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      - auth.launch(standalone)
      - auth.tokenReply
      - auth.openid
      - auth.refresh
      - auth.scopes(v2)
      - auth.enforces(token)
    tags: ["(g)(10)(v)(A)", kit:g10_smart_standalone_patient_app]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      - smart.capability(launch-ehr)
      - smart.capability(context-banner)
      - smart.capability(context-style)
      - smart.capability(context-ehr-patient)
      - smart.capability(permission-user)
      - auth.launch(ehr)
    tags: ["(g)(10)(v)(A)", kit:g10_smart_ehr_practitioner_app]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall: auth.enforces(scope)
    tags: ["(g)(10)(v)(A)", kit:g10_smart_limited_app]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall: auth.scopes(v1)
    tags: ["(g)(10)(v)(A)", kit:g10_smart_v1_scopes]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall: auth.scopes(granular)
    tags: ["(g)(10)(v)(A)", kit:g10_smart_fine_grained_scopes]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall: auth.refuses(launch-audience)
    tags: ["(g)(10)(v)(A)", kit:g10_smart_invalid_aud]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      - auth.refuses(wrong-verifier)
      - auth.refuses(no-verifier)
    tags: ["(g)(10)(v)(A)", kit:g10_smart_invalid_pkce_code_verifier_group]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall: auth.introspection
    tags: ["(g)(10)(vii)", kit:g10_token_introspection]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(vii)
    since: 0.2.0

  # Backend Services and Group export
  - shall:
      - auth.backend
      - auth.refuses(bad-signature)
      - auth.refuses(unknown-client)
    tags: ["(g)(10)(v)(B)", kit:bulk_data_authorization]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(B)
    since: 0.2.0
  - shall:
      - export.level(group)
      - export.protected(kick-off)
      - export.manifest
    tags: ["(g)(10)(i)(B)", kit:bulk_data_group_export]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(B)
    since: 0.2.0
  - shall:
      - export.files
      - export.valid
      - export.protected(files)
    tags: ["(g)(10)(i)(B)", kit:g10_bulk_data_group_export_validation]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(B)
    since: 0.2.0
  - shall: export.cancel
    tags: ["(g)(10)(i)(B)", kit:g10_bulk_data_export_cancel_stu1]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(B)
    since: 0.2.0

  # What the kit has a person inspect
  - shall:
      attest: Apps for one patient's data can be registered.
    id: registers-patient-apps
    tags: ["(g)(10)(iii)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(iii)
    since: 0.2.0
  - shall:
      attest: Apps for many patients' data can be registered.
    id: registers-bulk-apps
    tags: ["(g)(10)(iii)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(iii)
    since: 0.2.0
  - shall:
      attest: A patient can allow or withhold each type of resource, on a screen.
    id: consent-by-type
    tags: ["(g)(10)(v)(A)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      attest: A patient is told when an app is to get offline access.
    id: consent-to-offline
    tags: ["(g)(10)(v)(A)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      attest: A refresh token can last at least three months.
    id: refresh-three-months
    tags: ["(g)(10)(v)(A)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      attest: An app with a valid refresh token can get another three months, with no new login.
    id: refresh-renewed
    tags: ["(g)(10)(v)(A)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      attest: Native apps can get refresh tokens.
    id: refresh-native-apps
    tags: ["(g)(10)(v)(A)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      attest: A granular scope can be granted for Observations of clinical tests.
    id: clinical-test-scope
    tags: ["(g)(10)(v)(A)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      attest: The API gives all of the test patients' data, and gives it accurately.
    id: data-accurate
    tags: ["(g)(10)(i)(A)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      attest: An export holds nothing beyond the scopes that its client is registered for.
    id: export-within-scopes
    tags: ["(g)(10)(v)(B)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(B)
    since: 0.2.0
  - shall:
      attest: A client's key set is cached no longer than its Cache-Control allows.
    id: jwks-cache
    tags: ["(g)(10)(v)(B)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(B)
    since: 0.2.0
  - shall:
      attest: Every endpoint refuses TLS older than 1.2.
    id: old-tls-refused
    tags: ["(g)(10)(iv)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(iv)
    since: 0.2.0
  - shall:
      attest: The API's documentation is at a public address.
    id: public-documentation
    tags: ["(g)(10)(viii)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(viii)
    since: 0.2.0
  - shall:
      attest: The service base URLs are published.
    id: public-base-urls
    tags: ["(g)(10)(viii)", kit:g10_visual_inspection_and_attestations]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(viii)
    since: 0.2.0

  # What the kit tests, and this suite cannot
  - shall:
      attest: A patient can revoke an app's access, which then ends within an hour.
    id: patient-revokes
    tags: ["(g)(10)(vi)", kit:g10_token_revocation]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(vi)
    since: 0.2.0
  - shall:
      attest: A patient can choose categories of Conditions and Observations, on a screen.
    id: consent-granular
    tags: ["(g)(10)(v)(A)", kit:g10_smart_granular_scope_selection]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      attest: Public, secret and asymmetric clients can each launch, by GET and by POST.
    id: every-client-type
    tags: ["(g)(10)(v)(A)", kit:g10_public_standalone_launch_stu2, kit:g10_asymmetric_launch]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      attest: An EHR launch brings its encounter, style and banner, under user and under patient scopes.
    id: ehr-context
    tags: ["(g)(10)(v)(A)", kit:g10_ehr_patient_launch_stu2]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      attest: A made-up code or refresh token, or another client's id, earns no token.
    id: bad-token-request
    tags: ["(g)(10)(v)(A)", kit:g10_smart_invalid_token_request_stu2]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(v)(A)
    since: 0.2.0
  - shall:
      attest: Each DiagnosticReport's attachment is also that of a DocumentReference.
    id: reports-as-documents
    tags: ["(g)(10)(i)(A)", kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      attest: Each DocumentReference has a custodian, or a Provenance that names its organization.
    id: document-custodian
    tags: ["(g)(10)(i)(A)", kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      attest: The records show a data-absent-reason, once as an extension and once as a code.
    id: data-absent-reason
    tags: ["(g)(10)(i)(A)", kit:us_core_311_data_absent_reason]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      attest: The Group's export holds at least two patients, and every required profile and element.
    id: export-whole-group
    tags: ["(g)(10)(i)(B)", kit:g10_bulk_data_group_export_validation]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(B)
    since: 0.2.0
