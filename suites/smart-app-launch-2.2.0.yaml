name: smart-app-launch-2.2.0
title: SMART App Launch 2.2.0, server
source:
  { url: "http://hl7.org/fhir/smart-app-launch/STU2.2/conformance.html", version: 2.2.0, publisher: HL7 International }
notes: Without --probe auth, this judges only what .well-known/smart-configuration advertises.
requirements:
  - shall: smart.configuration
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/conformance.html#using-well-known
  - shall:
      [
        smart.tokenEndpoint,
        smart.field(grant_types_supported),
        smart.field(capabilities),
        smart.field(code_challenge_methods_supported),
        smart.codeChallengeMethod(S256),
      ]
    when: smart.configuration
    link: &fields http://hl7.org/fhir/smart-app-launch/STU2.2/conformance.html#metadata
  - shall: smart.absoluteUrls
    when: smart.configuration
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/conformance.html#using-well-known
  - shall-not: smart.codeChallengeMethod(plain)
    when: smart.configuration
    link: *fields
  - shall: [smart.issuer, smart.jwksUri]
    when: [smart.configuration, smart.capability(sso-openid-connect)]
    link: *fields
  - shall: smart.authorizationEndpoint
    should: smart.grantType(authorization_code)
    when: [smart.configuration, { anyOf: [smart.capability(launch-ehr), smart.capability(launch-standalone)] }]
    link: *fields
  - should:
      - smart.field(scopes_supported)
      - smart.introspectionEndpoint
      - smart.revocationEndpoint
    may: [smart.registrationEndpoint, smart.grantType(client_credentials)]
    when: smart.configuration
    link: *fields
  - should:
      - smart.field(response_types_supported)
      - smart.field(user_access_brand_bundle)
      - smart.field(user_access_brand_identifier)
      - smart.managementEndpoint
    when: &users [smart.configuration, smart.backendOnly(false)]
    link: *fields
  - should:
      [smart.authMethod(private_key_jwt), { anyOf: [smart.signingAlgorithm(RS384), smart.signingAlgorithm(ES384)] }]
    when: [smart.configuration, smart.capability(client-confidential-asymmetric)]
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/client-confidential-asymmetric.html#discovery-requirements
  - should:
      allOf:
        - smart.capability(permission-patient)
        - anyOf: [smart.capability(client-public), smart.capability(client-confidential-symmetric)]
        - anyOf:
            - allOf: [smart.capability(launch-standalone), smart.capability(context-standalone-patient)]
            - allOf: [smart.capability(launch-ehr), smart.capability(context-ehr-patient)]
            - allOf: [smart.capability(launch-standalone), smart.capability(permission-user)]
    id: one-capability-set
    note: The set for clinicians' EHR launch holds all of the set for patients' EHR launch, so it needs no branch of its own.
    when: *users
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/conformance.html#capability-sets
  - may:
      - smart.capability(launch-ehr)
      - smart.capability(launch-standalone)
      - smart.capability(authorize-post)
      - smart.capability(client-public)
      - smart.capability(client-confidential-symmetric)
      - smart.capability(client-confidential-asymmetric)
      - smart.capability(sso-openid-connect)
      - smart.capability(context-banner)
      - smart.capability(context-style)
      - smart.capability(context-ehr-patient)
      - smart.capability(context-ehr-encounter)
      - smart.capability(context-standalone-patient)
      - smart.capability(context-standalone-encounter)
      - smart.capability(permission-offline)
      - smart.capability(permission-online)
      - smart.capability(permission-patient)
      - smart.capability(permission-user)
      - smart.capability(permission-v1)
      - smart.capability(permission-v2)
      - smart.capability(smart-app-state)
    when: smart.configuration
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/conformance.html#capabilities
  - shall: auth.backend
    when: &backend [smart.grantType(client_credentials), smart.capability(client-confidential-asymmetric)]
    needs: auth
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/backend-services.html#obtain-access-token
  - shall:
      - auth.refuses(bad-signature)
      - auth.refuses(wrong-audience)
      - auth.refuses(expired)
      - auth.refuses(replay)
      - auth.refuses(unknown-client)
    when: *backend
    needs: auth
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/client-confidential-asymmetric.html#signature-verification
  - shall: auth.launch(standalone)
    when: smart.capability(launch-standalone)
    needs: auth
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/app-launch.html#launch-app-standalone-launch
  - shall: auth.launch(ehr)
    when: smart.capability(launch-ehr)
    needs: auth
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/app-launch.html#launch-app-ehr-launch
  - shall:
      - auth.refuses(wrong-verifier)
      - auth.refuses(no-verifier)
      - auth.refuses(plain-pkce)
      - auth.refuses(reused-code)
      - auth.refuses(wrong-redirect)
    should: auth.refuses(launch-audience)
    when: { anyOf: [smart.capability(launch-ehr), smart.capability(launch-standalone)] }
    needs: auth
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/app-launch.html#obtain-authorization-code
  - shall: auth.enforces(patient)
    when: smart.capability(permission-patient)
    needs: auth
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/app-launch.html#access-fhir-api
  - shall: auth.openid
    when: smart.capability(sso-openid-connect)
    needs: auth
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/scopes-and-launch-context.html#scopes-for-requesting-identity-data
  - shall: auth.refresh
    when: smart.capability(permission-offline)
    needs: auth
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/app-launch.html#refresh-access-token
  - should: auth.revocation
    when: smart.revocationEndpoint
    needs: auth
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/conformance.html#metadata
  - shall: [auth.tokenReply, auth.enforces(token), auth.enforces(scope)]
    needs: auth
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/app-launch.html#obtain-access-token
  - should: auth.scopes(v1)
    needs: auth
    since: 0.2.0
    link: &scopes http://hl7.org/fhir/smart-app-launch/STU2.2/scopes-and-launch-context.html#scopes-for-requesting-fhir-resources
  - shall: auth.scopes(v2)
    may: auth.scopes(granular)
    when: smart.capability(permission-v2)
    needs: auth
    since: 0.2.0
    link: *scopes
  - shall: auth.introspection
    when: smart.introspectionEndpoint
    needs: auth
    since: 0.2.0
    link: http://hl7.org/fhir/smart-app-launch/STU2.2/token-introspection.html
