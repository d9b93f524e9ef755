# Made by scripts/derive-g10.ts from the suite us-core-6.1.0. Do not edit.

formatVersion: 1
packages: hl7.fhir.us.core#6.1.0
searchParameters:
  CareTeam.role:
    type: token
    expression: CareTeam.participant.role
  Condition.asserted-date:
    type: date
    expression: Condition.extension.where(url = 'http://hl7.org/fhir/StructureDefinition/condition-assertedDate').valueDateTime
  Encounter.discharge-disposition:
    type: token
    expression: Encounter.hospitalization.dischargeDisposition
  Goal.description:
    type: token
    expression: Goal.description
profiles:
  - for: [us-core-implantable-device]
    narrow: true
  - for: [us-core-documentreference]
    counts: all
  - for: [us-core-adi-documentreference]
    counts:
      category: [42348-3]
  - for: [us-core-diagnosticreport-note]
    counts:
      category: [LP29684-5, LP29708-2, LP7839-6]
  - for: [us-core-careplan]
    counts:
      category: [assess-plan]
  - for: [us-core-observation-lab]
    counts:
      category: [laboratory]
  - for: [us-core-observation-clinical-result]
    counts:
      category: [laboratory, imaging, procedure, exam, therapy, activity]
  - for: [us-core-observation-screening-assessment, us-core-observation-survey]
    counts:
      category: [survey]
  - for:
      - us-core-simple-observation
      - us-core-observation-social-history
      - us-core-observation-sdoh-assessment
    narrow: true
  - for: [us-core-pulse-oximetry]
    counts:
      code: [59408-5]
  - for: [us-core-smokingstatus]
    counts:
      code: [72166-2]
  - for: [us-core-smokingstatus]
    allow: ["Observation.effective[x]:effectivePeriod"]
  - for: [us-core-patient]
    either: [Patient.name.use=old, Patient.name.period.end]
  - for: [us-core-patient]
    either: [Patient.address.use=old, Patient.address.period.end]
  - for: [us-core-*documentreference]
    either: [DocumentReference.content.attachment.data, DocumentReference.content.attachment.url]
  - for: [us-core-encounter]
    either: [Encounter.reasonCode, Encounter.reasonReference]
  - for: [us-core-encounter]
    either: [Encounter.location.location, Encounter.serviceProvider]
  - for: [us-core-medicationrequest]
    either: ["MedicationRequest.reported[x]:reportedBoolean", "MedicationRequest.reported[x]:reportedReference"]
  - for: [us-core-careteam]
    either:
      - CareTeam.participant.member:us-core-practitioner
      - CareTeam.participant.member:us-core-practitionerrole
  - for: [us-core-condition-problems-health-concerns]
    either: ["Condition.onset[x]:onsetDateTime", Condition.extension:assertedDate]
  - for: [us-core-goal]
    either: ["Goal.start[x]:startDate", "Goal.target.due[x]:dueDate"]
  - for: [us-core-medicationrequest]
    either: [MedicationRequest.reasonCode, MedicationRequest.reasonReference]
  - for: [us-core-servicerequest]
    either: [ServiceRequest.reasonCode, ServiceRequest.reasonReference]
  - for: [us-core-observation-screening-assessment]
    either:
      - Observation.derivedFrom:us-core-observation-screening-assessment
      - Observation.derivedFrom:us-core-questionnaireresponse
  - for: [us-core-practitioner]
    either: [Practitioner.address, us-core-practitionerrole#PractitionerRole.practitioner]
requirements:
  - shall: [resource@AllergyIntolerance(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@AllergyIntolerance(true)
      - read@AllergyIntolerance(true)
      - searchParam@AllergyIntolerance(patient)
      - searchRevInclude@AllergyIntolerance(Provenance:target)
      - searchForm@AllergyIntolerance(patient:id)
      - searchForm@AllergyIntolerance(patient:type-id)
      - searchPost@AllergyIntolerance(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@CarePlan(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@CarePlan(true)
      - read@CarePlan(true)
      - searchRevInclude@CarePlan(Provenance:target)
      - searchCombination@CarePlan(patient+category)
      - searchForm@CarePlan(category:code)
      - searchForm@CarePlan(category:system-code)
      - searchForm@CarePlan(patient:id)
      - searchForm@CarePlan(patient:type-id)
      - searchPost@CarePlan(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@CareTeam(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@CareTeam(true)
      - read@CareTeam(true)
      - searchRevInclude@CareTeam(Provenance:target)
      - searchCombination@CareTeam(patient+status)
      - searchForm@CareTeam(patient:id)
      - searchForm@CareTeam(patient:type-id)
      - searchForm@CareTeam(status:code)
      - searchPost@CareTeam(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Condition(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@Condition(true)
      - read@Condition(true)
      - searchParam@Condition(patient)
      - searchRevInclude@Condition(Provenance:target)
      - searchCombination@Condition(patient+category)
      - searchForm@Condition(category:code)
      - searchForm@Condition(category:system-code)
      - searchForm@Condition(patient:id)
      - searchForm@Condition(patient:type-id)
      - searchPost@Condition(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Coverage(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@Coverage(true)
      - read@Coverage(true)
      - searchParam@Coverage(patient)
      - searchRevInclude@Coverage(Provenance:target)
      - searchForm@Coverage(patient:id)
      - searchForm@Coverage(patient:type-id)
      - searchPost@Coverage(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Device(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@Device(true)
      - read@Device(true)
      - searchParam@Device(patient)
      - searchRevInclude@Device(Provenance:target)
      - searchForm@Device(patient:id)
      - searchForm@Device(patient:type-id)
      - searchPost@Device(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@DiagnosticReport(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@DiagnosticReport(true)
      - read@DiagnosticReport(true)
      - searchParam@DiagnosticReport(patient)
      - searchRevInclude@DiagnosticReport(Provenance:target)
      - searchCombination@DiagnosticReport(patient+category+date)
      - searchCombination@DiagnosticReport(patient+category)
      - searchCombination@DiagnosticReport(patient+code)
      - searchComparator@DiagnosticReport(date:gt)
      - searchComparator@DiagnosticReport(date:ge)
      - searchComparator@DiagnosticReport(date:lt)
      - searchComparator@DiagnosticReport(date:le)
      - searchForm@DiagnosticReport(patient:id)
      - searchForm@DiagnosticReport(patient:type-id)
      - searchForm@DiagnosticReport(category:code)
      - searchForm@DiagnosticReport(category:system-code)
      - searchForm@DiagnosticReport(code:code)
      - searchForm@DiagnosticReport(code:system-code)
      - searchForm@DiagnosticReport(date:instant)
      - searchPost@DiagnosticReport(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@DocumentReference(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@DocumentReference(true)
      - read@DocumentReference(true)
      - searchParam@DocumentReference(_id)
      - searchParam@DocumentReference(patient)
      - searchRevInclude@DocumentReference(Provenance:target)
      - searchCombination@DocumentReference(patient+type)
      - searchCombination@DocumentReference(patient+category+date)
      - searchCombination@DocumentReference(patient+category)
      - searchComparator@DocumentReference(date:gt)
      - searchComparator@DocumentReference(date:ge)
      - searchComparator@DocumentReference(date:lt)
      - searchComparator@DocumentReference(date:le)
      - searchForm@DocumentReference(patient:id)
      - searchForm@DocumentReference(patient:type-id)
      - searchForm@DocumentReference(category:code)
      - searchForm@DocumentReference(category:system-code)
      - searchForm@DocumentReference(type:code)
      - searchForm@DocumentReference(type:system-code)
      - searchForm@DocumentReference(date:instant)
      - searchPost@DocumentReference(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Encounter(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@Encounter(true)
      - read@Encounter(true)
      - searchParam@Encounter(_id)
      - searchParam@Encounter(patient)
      - searchRevInclude@Encounter(Provenance:target)
      - searchCombination@Encounter(date+patient)
      - searchComparator@Encounter(date:gt)
      - searchComparator@Encounter(date:ge)
      - searchComparator@Encounter(date:lt)
      - searchComparator@Encounter(date:le)
      - searchForm@Encounter(date:instant)
      - searchForm@Encounter(patient:id)
      - searchForm@Encounter(patient:type-id)
      - searchPost@Encounter(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Goal(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@Goal(true)
      - read@Goal(true)
      - searchParam@Goal(patient)
      - searchRevInclude@Goal(Provenance:target)
      - searchForm@Goal(patient:id)
      - searchForm@Goal(patient:type-id)
      - searchPost@Goal(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Immunization(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@Immunization(true)
      - read@Immunization(true)
      - searchParam@Immunization(patient)
      - searchRevInclude@Immunization(Provenance:target)
      - searchForm@Immunization(patient:id)
      - searchForm@Immunization(patient:type-id)
      - searchPost@Immunization(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@MedicationDispense(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@MedicationDispense(true)
      - read@MedicationDispense(true)
      - searchParam@MedicationDispense(patient)
      - searchRevInclude@MedicationDispense(Provenance:target)
      - searchForm@MedicationDispense(patient:id)
      - searchForm@MedicationDispense(patient:type-id)
      - searchPost@MedicationDispense(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@MedicationRequest(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@MedicationRequest(true)
      - read@MedicationRequest(true)
      - searchRevInclude@MedicationRequest(Provenance:target)
      - searchCombination@MedicationRequest(patient+intent+status)
      - searchCombination@MedicationRequest(patient+intent)
      - searchMultipleOr@MedicationRequest(status)
      - searchMultipleOr@MedicationRequest(intent)
      - searchForm@MedicationRequest(status:code)
      - searchForm@MedicationRequest(intent:code)
      - searchForm@MedicationRequest(patient:id)
      - searchForm@MedicationRequest(patient:type-id)
      - searchPost@MedicationRequest(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Observation(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@Observation(true)
      - read@Observation(true)
      - searchRevInclude@Observation(Provenance:target)
      - searchCombination@Observation(patient+category+date)
      - searchCombination@Observation(patient+category)
      - searchCombination@Observation(patient+code)
      - searchComparator@Observation(date:gt)
      - searchComparator@Observation(date:ge)
      - searchComparator@Observation(date:lt)
      - searchComparator@Observation(date:le)
      - searchForm@Observation(category:code)
      - searchForm@Observation(category:system-code)
      - searchForm@Observation(code:code)
      - searchForm@Observation(code:system-code)
      - searchForm@Observation(date:instant)
      - searchForm@Observation(patient:id)
      - searchForm@Observation(patient:type-id)
      - searchPost@Observation(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Organization(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [read@Organization(true)]
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Patient(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@Patient(true)
      - read@Patient(true)
      - searchParam@Patient(_id)
      - searchParam@Patient(identifier)
      - searchParam@Patient(name)
      - searchRevInclude@Patient(Provenance:target)
      - searchCombination@Patient(birthdate+name)
      - searchCombination@Patient(gender+name)
      - searchForm@Patient(birthdate:day)
      - searchForm@Patient(gender:code)
      - searchForm@Patient(identifier:code)
      - searchForm@Patient(identifier:system-code)
      - searchPost@Patient(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Practitioner(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [read@Practitioner(true)]
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Procedure(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - search-type@Procedure(true)
      - read@Procedure(true)
      - searchParam@Procedure(patient)
      - searchRevInclude@Procedure(Provenance:target)
      - searchCombination@Procedure(patient+date)
      - searchComparator@Procedure(date:gt)
      - searchComparator@Procedure(date:ge)
      - searchComparator@Procedure(date:lt)
      - searchComparator@Procedure(date:le)
      - searchForm@Procedure(patient:id)
      - searchForm@Procedure(patient:type-id)
      - searchForm@Procedure(date:instant)
      - searchPost@Procedure(true)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Provenance(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [read@Provenance(true)]
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@RelatedPerson(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [read@RelatedPerson(true)]
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@ServiceRequest(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - read@ServiceRequest(true)
      - searchParam@ServiceRequest(patient)
      - searchParam@ServiceRequest(_id)
      - searchRevInclude@ServiceRequest(Provenance:target)
      - searchCombination@ServiceRequest(patient+category+authored)
      - searchCombination@ServiceRequest(patient+category)
      - searchCombination@ServiceRequest(patient+code)
      - searchComparator@ServiceRequest(authored:gt)
      - searchComparator@ServiceRequest(authored:ge)
      - searchComparator@ServiceRequest(authored:lt)
      - searchComparator@ServiceRequest(authored:le)
      - searchForm@ServiceRequest(patient:id)
      - searchForm@ServiceRequest(patient:type-id)
      - searchForm@ServiceRequest(category:code)
      - searchForm@ServiceRequest(category:system-code)
      - searchForm@ServiceRequest(code:code)
      - searchForm@ServiceRequest(code:system-code)
      - searchForm@ServiceRequest(authored:instant)
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [resource@Specimen(true)]
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [read@Specimen(true)]
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall:
      - valid@AllergyIntolerance(us-core-allergyintolerance)
      - mustSupport@AllergyIntolerance(us-core-allergyintolerance#AllergyIntolerance.clinicalStatus)
      - mustSupport@AllergyIntolerance(us-core-allergyintolerance#AllergyIntolerance.verificationStatus)
      - mustSupport@AllergyIntolerance(us-core-allergyintolerance#AllergyIntolerance.code)
      - mustSupport@AllergyIntolerance(us-core-allergyintolerance#AllergyIntolerance.patient)
      - resolves@AllergyIntolerance(us-core-allergyintolerance#AllergyIntolerance.patient)
      - mustSupport@AllergyIntolerance(us-core-allergyintolerance#AllergyIntolerance.reaction)
      - mustSupport@AllergyIntolerance(us-core-allergyintolerance#AllergyIntolerance.reaction.manifestation)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@CarePlan(us-core-careplan)
      - mustSupport@CarePlan(us-core-careplan#CarePlan.text)
      - mustSupport@CarePlan(us-core-careplan#CarePlan.text.status)
      - mustSupport@CarePlan(us-core-careplan#CarePlan.text.div)
      - mustSupport@CarePlan(us-core-careplan#CarePlan.status)
      - mustSupport@CarePlan(us-core-careplan#CarePlan.intent)
      - mustSupport@CarePlan(us-core-careplan#CarePlan.category)
      - mustSupport@CarePlan(us-core-careplan#CarePlan.category:AssessPlan)
      - mustSupport@CarePlan(us-core-careplan#CarePlan.subject)
      - resolves@CarePlan(us-core-careplan#CarePlan.subject)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@CareTeam(us-core-careteam)
      - mustSupport@CareTeam(us-core-careteam#CareTeam.status)
      - mustSupport@CareTeam(us-core-careteam#CareTeam.subject)
      - resolves@CareTeam(us-core-careteam#CareTeam.subject)
      - mustSupport@CareTeam(us-core-careteam#CareTeam.participant)
      - mustSupport@CareTeam(us-core-careteam#CareTeam.participant.role)
      - mustSupport@CareTeam(us-core-careteam#CareTeam.participant.member)
      - resolves@CareTeam(us-core-careteam#CareTeam.participant.member)
      - anyOf:
          - mustSupport@CareTeam(us-core-careteam#CareTeam.participant.member:us-core-practitioner)
          - mustSupport@CareTeam(us-core-careteam#CareTeam.participant.member:us-core-practitionerrole)
      - mustSupport@CareTeam(us-core-careteam#CareTeam.participant.member:us-core-relatedperson)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Condition(us-core-condition-encounter-diagnosis)
      - mustSupport@Condition(us-core-condition-encounter-diagnosis#Condition.category)
      - mustSupport@Condition(us-core-condition-encounter-diagnosis#Condition.category:us-core)
      - mustSupport@Condition(us-core-condition-encounter-diagnosis#Condition.code)
      - mustSupport@Condition(us-core-condition-encounter-diagnosis#Condition.subject)
      - resolves@Condition(us-core-condition-encounter-diagnosis#Condition.subject)
      - mustSupport@Condition(us-core-condition-encounter-diagnosis#Condition.encounter)
      - resolves@Condition(us-core-condition-encounter-diagnosis#Condition.encounter)
      - mustSupport@Condition(us-core-condition-encounter-diagnosis#Condition.abatement[x])
      - mustSupport@Condition(us-core-condition-encounter-diagnosis#Condition.abatement[x]:abatementDateTime)
      - mustSupport@Condition(us-core-condition-encounter-diagnosis#Condition.recordedDate)
      - valid@Condition(us-core-condition-problems-health-concerns)
      - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.clinicalStatus)
      - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.verificationStatus)
      - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.category)
      - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.category:us-core)
      - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.category:screening-assessment)
      - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.code)
      - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.subject)
      - resolves@Condition(us-core-condition-problems-health-concerns#Condition.subject)
      - anyOf:
          - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.onset[x]:onsetDateTime)
          - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.extension:assertedDate)
      - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.abatement[x])
      - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.abatement[x]:abatementDateTime)
      - mustSupport@Condition(us-core-condition-problems-health-concerns#Condition.recordedDate)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Coverage(us-core-coverage)
      - mustSupport@Coverage(us-core-coverage#Coverage.identifier)
      - mustSupport@Coverage(us-core-coverage#Coverage.identifier:memberid)
      - mustSupport@Coverage(us-core-coverage#Coverage.identifier:memberid.type)
      - mustSupport@Coverage(us-core-coverage#Coverage.status)
      - mustSupport@Coverage(us-core-coverage#Coverage.type)
      - mustSupport@Coverage(us-core-coverage#Coverage.subscriberId)
      - mustSupport@Coverage(us-core-coverage#Coverage.beneficiary)
      - resolves@Coverage(us-core-coverage#Coverage.beneficiary)
      - mustSupport@Coverage(us-core-coverage#Coverage.relationship)
      - mustSupport@Coverage(us-core-coverage#Coverage.period)
      - mustSupport@Coverage(us-core-coverage#Coverage.payor)
      - resolves@Coverage(us-core-coverage#Coverage.payor)
      - mustSupport@Coverage(us-core-coverage#Coverage.payor:us-core-organization)
      - mustSupport@Coverage(us-core-coverage#Coverage.class)
      - mustSupport@Coverage(us-core-coverage#Coverage.class:group)
      - mustSupport@Coverage(us-core-coverage#Coverage.class:group.value)
      - mustSupport@Coverage(us-core-coverage#Coverage.class:plan)
      - mustSupport@Coverage(us-core-coverage#Coverage.class:plan.value)
      - mustSupport@Coverage(us-core-coverage#Coverage.class:plan.name)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Device(us-core-implantable-device)
      - mustSupport@Device(us-core-implantable-device#Device.udiCarrier)
      - mustSupport@Device(us-core-implantable-device#Device.udiCarrier.deviceIdentifier)
      - mustSupport@Device(us-core-implantable-device#Device.udiCarrier.carrierHRF)
      - mustSupport@Device(us-core-implantable-device#Device.distinctIdentifier)
      - mustSupport@Device(us-core-implantable-device#Device.manufactureDate)
      - mustSupport@Device(us-core-implantable-device#Device.expirationDate)
      - mustSupport@Device(us-core-implantable-device#Device.lotNumber)
      - mustSupport@Device(us-core-implantable-device#Device.serialNumber)
      - mustSupport@Device(us-core-implantable-device#Device.type)
      - mustSupport@Device(us-core-implantable-device#Device.patient)
      - resolves@Device(us-core-implantable-device#Device.patient)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@DiagnosticReport(us-core-diagnosticreport-note)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.status)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.category)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.category:us-core)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.code)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.subject)
      - resolves@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.subject)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.encounter)
      - resolves@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.encounter)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.effective[x])
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.effective[x]:effectiveDateTime)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.issued)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.performer)
      - resolves@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.performer)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.performer:us-core-practitioner)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.performer:us-core-organization)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.result)
      - resolves@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.result)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.result:us-core-observation-lab)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.result:us-core-observation-clinical-result)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-note#DiagnosticReport.presentedForm)
      - valid@DiagnosticReport(us-core-diagnosticreport-lab)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.status)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.category)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.category:LaboratorySlice)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.code)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.subject)
      - resolves@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.subject)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.effective[x])
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.effective[x]:effectiveDateTime)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.issued)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.performer)
      - resolves@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.performer)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.performer:us-core-practitioner)
      - mustSupport@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.result)
      - resolves@DiagnosticReport(us-core-diagnosticreport-lab#DiagnosticReport.result)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@DocumentReference(us-core-documentreference)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.identifier)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.status)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.type)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.category)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.subject)
      - resolves@DocumentReference(us-core-documentreference#DocumentReference.subject)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.date)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.author)
      - resolves@DocumentReference(us-core-documentreference#DocumentReference.author)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.author:us-core-practitioner)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.content)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.content.attachment)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.content.attachment.contentType)
      - anyOf:
          - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.content.attachment.data)
          - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.content.attachment.url)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.content.format)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.context)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.context.encounter)
      - resolves@DocumentReference(us-core-documentreference#DocumentReference.context.encounter)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.context.period)
      - mustSupport@DocumentReference(us-core-documentreference#DocumentReference.category:uscore)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Encounter(us-core-encounter)
      - mustSupport@Encounter(us-core-encounter#Encounter.identifier)
      - mustSupport@Encounter(us-core-encounter#Encounter.identifier.system)
      - mustSupport@Encounter(us-core-encounter#Encounter.identifier.value)
      - mustSupport@Encounter(us-core-encounter#Encounter.status)
      - mustSupport@Encounter(us-core-encounter#Encounter.class)
      - mustSupport@Encounter(us-core-encounter#Encounter.type)
      - mustSupport@Encounter(us-core-encounter#Encounter.subject)
      - resolves@Encounter(us-core-encounter#Encounter.subject)
      - mustSupport@Encounter(us-core-encounter#Encounter.participant)
      - mustSupport@Encounter(us-core-encounter#Encounter.participant.type)
      - mustSupport@Encounter(us-core-encounter#Encounter.participant.period)
      - mustSupport@Encounter(us-core-encounter#Encounter.participant.individual)
      - resolves@Encounter(us-core-encounter#Encounter.participant.individual)
      - mustSupport@Encounter(us-core-encounter#Encounter.participant.individual:us-core-practitioner)
      - mustSupport@Encounter(us-core-encounter#Encounter.period)
      - anyOf:
          - mustSupport@Encounter(us-core-encounter#Encounter.reasonCode)
          - mustSupport@Encounter(us-core-encounter#Encounter.reasonReference)
      - anyOf:
          - mustSupport@Encounter(us-core-encounter#Encounter.reasonReference:us-core-condition-problems-health-concerns)
          - mustSupport@Encounter(us-core-encounter#Encounter.reasonCode)
      - anyOf:
          - mustSupport@Encounter(us-core-encounter#Encounter.reasonReference:us-core-condition-encounter-diagnosis)
          - mustSupport@Encounter(us-core-encounter#Encounter.reasonCode)
      - resolves@Encounter(us-core-encounter#Encounter.reasonReference)
      - mustSupport@Encounter(us-core-encounter#Encounter.hospitalization)
      - mustSupport@Encounter(us-core-encounter#Encounter.hospitalization.dischargeDisposition)
      - anyOf:
          - mustSupport@Encounter(us-core-encounter#Encounter.location.location)
          - mustSupport@Encounter(us-core-encounter#Encounter.serviceProvider)
      - resolves@Encounter(us-core-encounter#Encounter.location.location)
      - resolves@Encounter(us-core-encounter#Encounter.serviceProvider)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Goal(us-core-goal)
      - mustSupport@Goal(us-core-goal#Goal.lifecycleStatus)
      - mustSupport@Goal(us-core-goal#Goal.description)
      - mustSupport@Goal(us-core-goal#Goal.subject)
      - resolves@Goal(us-core-goal#Goal.subject)
      - anyOf:
          - mustSupport@Goal(us-core-goal#Goal.start[x]:startDate)
          - mustSupport@Goal(us-core-goal#Goal.target.due[x]:dueDate)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Immunization(us-core-immunization)
      - mustSupport@Immunization(us-core-immunization#Immunization.status)
      - mustSupport@Immunization(us-core-immunization#Immunization.statusReason)
      - mustSupport@Immunization(us-core-immunization#Immunization.vaccineCode)
      - mustSupport@Immunization(us-core-immunization#Immunization.patient)
      - resolves@Immunization(us-core-immunization#Immunization.patient)
      - mustSupport@Immunization(us-core-immunization#Immunization.occurrence[x])
      - mustSupport@Immunization(us-core-immunization#Immunization.occurrence[x]:occurrenceDateTime)
      - mustSupport@Immunization(us-core-immunization#Immunization.primarySource)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@MedicationDispense(us-core-medicationdispense)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.status)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.medication[x])
      - resolves@MedicationDispense(us-core-medicationdispense#MedicationDispense.medication[x])
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.subject)
      - resolves@MedicationDispense(us-core-medicationdispense#MedicationDispense.subject)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.performer)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.performer.actor)
      - resolves@MedicationDispense(us-core-medicationdispense#MedicationDispense.performer.actor)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.performer.actor:us-core-organization)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.authorizingPrescription)
      - resolves@MedicationDispense(us-core-medicationdispense#MedicationDispense.authorizingPrescription)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.type)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.quantity)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.whenHandedOver)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.dosageInstruction)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.dosageInstruction.text)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.dosageInstruction.timing)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.dosageInstruction.doseAndRate)
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.dosageInstruction.doseAndRate.dose[x])
      - mustSupport@MedicationDispense(us-core-medicationdispense#MedicationDispense.dosageInstruction.doseAndRate.dose[x]:doseQuantity)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@MedicationRequest(us-core-medicationrequest)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.status)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.intent)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.category)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.category:us-core)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.reported[x])
      - resolves@MedicationRequest(us-core-medicationrequest#MedicationRequest.reported[x])
      - anyOf:
          - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.reported[x]:reportedBoolean)
          - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.reported[x]:reportedReference)
      - anyOf:
          - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.reported[x]:reportedReference:us-core-practitioner)
          - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.reported[x]:reportedBoolean)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.medication[x])
      - resolves@MedicationRequest(us-core-medicationrequest#MedicationRequest.medication[x])
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.subject)
      - resolves@MedicationRequest(us-core-medicationrequest#MedicationRequest.subject)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.encounter)
      - resolves@MedicationRequest(us-core-medicationrequest#MedicationRequest.encounter)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.authoredOn)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.requester)
      - resolves@MedicationRequest(us-core-medicationrequest#MedicationRequest.requester)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.requester:us-core-practitioner)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.dosageInstruction)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.dosageInstruction.text)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.dosageInstruction.timing)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.dosageInstruction.doseAndRate)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.dosageInstruction.doseAndRate.dose[x])
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.dosageInstruction.doseAndRate.dose[x]:doseQuantity)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.dispenseRequest)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.dispenseRequest.numberOfRepeatsAllowed)
      - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.dispenseRequest.quantity)
      - anyOf:
          - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.reasonCode)
          - mustSupport@MedicationRequest(us-core-medicationrequest#MedicationRequest.reasonReference)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Observation(us-core-observation-lab)
      - mustSupport@Observation(us-core-observation-lab#Observation.status)
      - mustSupport@Observation(us-core-observation-lab#Observation.category)
      - mustSupport@Observation(us-core-observation-lab#Observation.category:us-core)
      - mustSupport@Observation(us-core-observation-lab#Observation.code)
      - mustSupport@Observation(us-core-observation-lab#Observation.subject)
      - resolves@Observation(us-core-observation-lab#Observation.subject)
      - mustSupport@Observation(us-core-observation-lab#Observation.effective[x])
      - mustSupport@Observation(us-core-observation-lab#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-observation-lab#Observation.value[x])
      - mustSupport@Observation(us-core-observation-lab#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-observation-lab#Observation.value[x]:valueCodeableConcept)
      - mustSupport@Observation(us-core-observation-lab#Observation.value[x]:valueString)
      - mustSupport@Observation(us-core-observation-lab#Observation.specimen)
      - resolves@Observation(us-core-observation-lab#Observation.specimen)
      - valid@Observation(us-core-observation-pregnancystatus)
      - mustSupport@Observation(us-core-observation-pregnancystatus#Observation.status)
      - mustSupport@Observation(us-core-observation-pregnancystatus#Observation.category)
      - mustSupport@Observation(us-core-observation-pregnancystatus#Observation.category:SocialHistory)
      - mustSupport@Observation(us-core-observation-pregnancystatus#Observation.code)
      - mustSupport@Observation(us-core-observation-pregnancystatus#Observation.subject)
      - resolves@Observation(us-core-observation-pregnancystatus#Observation.subject)
      - mustSupport@Observation(us-core-observation-pregnancystatus#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-observation-pregnancystatus#Observation.value[x]:valueCodeableConcept)
      - valid@Observation(us-core-observation-pregnancyintent)
      - mustSupport@Observation(us-core-observation-pregnancyintent#Observation.status)
      - mustSupport@Observation(us-core-observation-pregnancyintent#Observation.category)
      - mustSupport@Observation(us-core-observation-pregnancyintent#Observation.category:SocialHistory)
      - mustSupport@Observation(us-core-observation-pregnancyintent#Observation.code)
      - mustSupport@Observation(us-core-observation-pregnancyintent#Observation.subject)
      - resolves@Observation(us-core-observation-pregnancyintent#Observation.subject)
      - mustSupport@Observation(us-core-observation-pregnancyintent#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-observation-pregnancyintent#Observation.value[x]:valueCodeableConcept)
      - valid@Observation(us-core-observation-occupation)
      - mustSupport@Observation(us-core-observation-occupation#Observation.status)
      - mustSupport@Observation(us-core-observation-occupation#Observation.category)
      - mustSupport@Observation(us-core-observation-occupation#Observation.category:socialhistory)
      - mustSupport@Observation(us-core-observation-occupation#Observation.code)
      - mustSupport@Observation(us-core-observation-occupation#Observation.subject)
      - resolves@Observation(us-core-observation-occupation#Observation.subject)
      - mustSupport@Observation(us-core-observation-occupation#Observation.effective[x]:effectivePeriod)
      - mustSupport@Observation(us-core-observation-occupation#Observation.value[x]:valueCodeableConcept)
      - mustSupport@Observation(us-core-observation-occupation#Observation.component)
      - mustSupport@Observation(us-core-observation-occupation#Observation.component:industry)
      - mustSupport@Observation(us-core-observation-occupation#Observation.component:industry.code)
      - mustSupport@Observation(us-core-observation-occupation#Observation.component:industry.value[x])
      - valid@Observation(us-core-respiratory-rate)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.status)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.category)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.category:VSCat)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.category:VSCat.coding)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.code)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.subject)
      - resolves@Observation(us-core-respiratory-rate#Observation.subject)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.effective[x])
      - mustSupport@Observation(us-core-respiratory-rate#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.value[x])
      - mustSupport@Observation(us-core-respiratory-rate#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.value[x]:valueQuantity.value)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.value[x]:valueQuantity.unit)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.value[x]:valueQuantity.system)
      - mustSupport@Observation(us-core-respiratory-rate#Observation.value[x]:valueQuantity.code)
      - valid@Observation(us-core-heart-rate)
      - mustSupport@Observation(us-core-heart-rate#Observation.status)
      - mustSupport@Observation(us-core-heart-rate#Observation.category)
      - mustSupport@Observation(us-core-heart-rate#Observation.category:VSCat)
      - mustSupport@Observation(us-core-heart-rate#Observation.category:VSCat.coding)
      - mustSupport@Observation(us-core-heart-rate#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(us-core-heart-rate#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(us-core-heart-rate#Observation.code)
      - mustSupport@Observation(us-core-heart-rate#Observation.subject)
      - resolves@Observation(us-core-heart-rate#Observation.subject)
      - mustSupport@Observation(us-core-heart-rate#Observation.effective[x])
      - mustSupport@Observation(us-core-heart-rate#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-heart-rate#Observation.value[x])
      - mustSupport@Observation(us-core-heart-rate#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-heart-rate#Observation.value[x]:valueQuantity.value)
      - mustSupport@Observation(us-core-heart-rate#Observation.value[x]:valueQuantity.unit)
      - mustSupport@Observation(us-core-heart-rate#Observation.value[x]:valueQuantity.system)
      - mustSupport@Observation(us-core-heart-rate#Observation.value[x]:valueQuantity.code)
      - valid@Observation(us-core-body-temperature)
      - mustSupport@Observation(us-core-body-temperature#Observation.status)
      - mustSupport@Observation(us-core-body-temperature#Observation.category)
      - mustSupport@Observation(us-core-body-temperature#Observation.category:VSCat)
      - mustSupport@Observation(us-core-body-temperature#Observation.category:VSCat.coding)
      - mustSupport@Observation(us-core-body-temperature#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(us-core-body-temperature#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(us-core-body-temperature#Observation.code)
      - mustSupport@Observation(us-core-body-temperature#Observation.subject)
      - resolves@Observation(us-core-body-temperature#Observation.subject)
      - mustSupport@Observation(us-core-body-temperature#Observation.effective[x])
      - mustSupport@Observation(us-core-body-temperature#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-body-temperature#Observation.value[x])
      - mustSupport@Observation(us-core-body-temperature#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-body-temperature#Observation.value[x]:valueQuantity.value)
      - mustSupport@Observation(us-core-body-temperature#Observation.value[x]:valueQuantity.unit)
      - mustSupport@Observation(us-core-body-temperature#Observation.value[x]:valueQuantity.system)
      - mustSupport@Observation(us-core-body-temperature#Observation.value[x]:valueQuantity.code)
      - valid@Observation(pediatric-weight-for-height)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.status)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.category)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.category:VSCat)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.category:VSCat.coding)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.code)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.subject)
      - resolves@Observation(pediatric-weight-for-height#Observation.subject)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.effective[x])
      - mustSupport@Observation(pediatric-weight-for-height#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.value[x])
      - mustSupport@Observation(pediatric-weight-for-height#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.value[x]:valueQuantity.value)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.value[x]:valueQuantity.unit)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.value[x]:valueQuantity.system)
      - mustSupport@Observation(pediatric-weight-for-height#Observation.value[x]:valueQuantity.code)
      - valid@Observation(us-core-pulse-oximetry)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.status)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.category)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.category:VSCat)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.category:VSCat.coding)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.code)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.code.coding)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.code.coding:PulseOx)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.code.coding:O2Sat)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.subject)
      - resolves@Observation(us-core-pulse-oximetry#Observation.subject)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.effective[x])
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.value[x])
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.value[x]:valueQuantity.value)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.value[x]:valueQuantity.unit)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.value[x]:valueQuantity.system)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.value[x]:valueQuantity.code)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component.code)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component.value[x])
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:FlowRate)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:FlowRate.code)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:FlowRate.value[x])
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:FlowRate.value[x].value)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:FlowRate.value[x].unit)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:FlowRate.value[x].system)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:FlowRate.value[x].code)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:Concentration)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:Concentration.code)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:Concentration.value[x])
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:Concentration.value[x].value)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:Concentration.value[x].unit)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:Concentration.value[x].system)
      - mustSupport@Observation(us-core-pulse-oximetry#Observation.component:Concentration.value[x].code)
      - valid@Observation(us-core-smokingstatus)
      - mustSupport@Observation(us-core-smokingstatus#Observation.status)
      - mustSupport@Observation(us-core-smokingstatus#Observation.category)
      - mustSupport@Observation(us-core-smokingstatus#Observation.category:SocialHistory)
      - mustSupport@Observation(us-core-smokingstatus#Observation.code)
      - mustSupport@Observation(us-core-smokingstatus#Observation.subject)
      - resolves@Observation(us-core-smokingstatus#Observation.subject)
      - mustSupport@Observation(us-core-smokingstatus#Observation.value[x])
      - mustSupport@Observation(us-core-smokingstatus#Observation.value[x]:valueCodeableConcept)
      - mustSupport@Observation(us-core-smokingstatus#Observation.effective[x])
      - valid@Observation(us-core-head-circumference)
      - mustSupport@Observation(us-core-head-circumference#Observation.status)
      - mustSupport@Observation(us-core-head-circumference#Observation.category)
      - mustSupport@Observation(us-core-head-circumference#Observation.category:VSCat)
      - mustSupport@Observation(us-core-head-circumference#Observation.category:VSCat.coding)
      - mustSupport@Observation(us-core-head-circumference#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(us-core-head-circumference#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(us-core-head-circumference#Observation.code)
      - mustSupport@Observation(us-core-head-circumference#Observation.subject)
      - resolves@Observation(us-core-head-circumference#Observation.subject)
      - mustSupport@Observation(us-core-head-circumference#Observation.effective[x])
      - mustSupport@Observation(us-core-head-circumference#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-head-circumference#Observation.value[x])
      - mustSupport@Observation(us-core-head-circumference#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-head-circumference#Observation.value[x]:valueQuantity.value)
      - mustSupport@Observation(us-core-head-circumference#Observation.value[x]:valueQuantity.unit)
      - mustSupport@Observation(us-core-head-circumference#Observation.value[x]:valueQuantity.system)
      - mustSupport@Observation(us-core-head-circumference#Observation.value[x]:valueQuantity.code)
      - valid@Observation(us-core-body-height)
      - mustSupport@Observation(us-core-body-height#Observation.status)
      - mustSupport@Observation(us-core-body-height#Observation.category)
      - mustSupport@Observation(us-core-body-height#Observation.category:VSCat)
      - mustSupport@Observation(us-core-body-height#Observation.category:VSCat.coding)
      - mustSupport@Observation(us-core-body-height#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(us-core-body-height#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(us-core-body-height#Observation.code)
      - mustSupport@Observation(us-core-body-height#Observation.subject)
      - resolves@Observation(us-core-body-height#Observation.subject)
      - mustSupport@Observation(us-core-body-height#Observation.effective[x])
      - mustSupport@Observation(us-core-body-height#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-body-height#Observation.value[x])
      - mustSupport@Observation(us-core-body-height#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-body-height#Observation.value[x]:valueQuantity.value)
      - mustSupport@Observation(us-core-body-height#Observation.value[x]:valueQuantity.unit)
      - mustSupport@Observation(us-core-body-height#Observation.value[x]:valueQuantity.system)
      - mustSupport@Observation(us-core-body-height#Observation.value[x]:valueQuantity.code)
      - valid@Observation(us-core-bmi)
      - mustSupport@Observation(us-core-bmi#Observation.status)
      - mustSupport@Observation(us-core-bmi#Observation.category)
      - mustSupport@Observation(us-core-bmi#Observation.category:VSCat)
      - mustSupport@Observation(us-core-bmi#Observation.category:VSCat.coding)
      - mustSupport@Observation(us-core-bmi#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(us-core-bmi#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(us-core-bmi#Observation.code)
      - mustSupport@Observation(us-core-bmi#Observation.subject)
      - resolves@Observation(us-core-bmi#Observation.subject)
      - mustSupport@Observation(us-core-bmi#Observation.effective[x])
      - mustSupport@Observation(us-core-bmi#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-bmi#Observation.value[x])
      - mustSupport@Observation(us-core-bmi#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-bmi#Observation.value[x]:valueQuantity.value)
      - mustSupport@Observation(us-core-bmi#Observation.value[x]:valueQuantity.unit)
      - mustSupport@Observation(us-core-bmi#Observation.value[x]:valueQuantity.system)
      - mustSupport@Observation(us-core-bmi#Observation.value[x]:valueQuantity.code)
      - valid@Observation(us-core-observation-screening-assessment)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.status)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.category)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.category:survey)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.category:screening-assessment)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.code)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.subject)
      - resolves@Observation(us-core-observation-screening-assessment#Observation.subject)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.effective[x])
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.performer)
      - resolves@Observation(us-core-observation-screening-assessment#Observation.performer)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.value[x])
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.value[x]:valueCodeableConcept)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.value[x]:valueString)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.hasMember)
      - resolves@Observation(us-core-observation-screening-assessment#Observation.hasMember)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.hasMember:us-core-observation-screening-assessment)
      - mustSupport@Observation(us-core-observation-screening-assessment#Observation.derivedFrom)
      - resolves@Observation(us-core-observation-screening-assessment#Observation.derivedFrom)
      - anyOf:
          - mustSupport@Observation(us-core-observation-screening-assessment#Observation.derivedFrom:us-core-observation-screening-assessment)
          - mustSupport@Observation(us-core-observation-screening-assessment#Observation.derivedFrom:us-core-questionnaireresponse)
      - valid@Observation(us-core-blood-pressure)
      - mustSupport@Observation(us-core-blood-pressure#Observation.status)
      - mustSupport@Observation(us-core-blood-pressure#Observation.category)
      - mustSupport@Observation(us-core-blood-pressure#Observation.category:VSCat)
      - mustSupport@Observation(us-core-blood-pressure#Observation.category:VSCat.coding)
      - mustSupport@Observation(us-core-blood-pressure#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(us-core-blood-pressure#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(us-core-blood-pressure#Observation.code)
      - mustSupport@Observation(us-core-blood-pressure#Observation.subject)
      - resolves@Observation(us-core-blood-pressure#Observation.subject)
      - mustSupport@Observation(us-core-blood-pressure#Observation.effective[x])
      - mustSupport@Observation(us-core-blood-pressure#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component.code)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component.value[x])
      - mustSupport@Observation(us-core-blood-pressure#Observation.component.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component.dataAbsentReason)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:systolic)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:systolic.code)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:systolic.value[x])
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:systolic.value[x].value)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:systolic.value[x].unit)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:systolic.value[x].system)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:systolic.value[x].code)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:systolic.dataAbsentReason)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:diastolic)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:diastolic.code)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:diastolic.value[x])
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:diastolic.value[x].value)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:diastolic.value[x].unit)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:diastolic.value[x].system)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:diastolic.value[x].code)
      - mustSupport@Observation(us-core-blood-pressure#Observation.component:diastolic.dataAbsentReason)
      - valid@Observation(us-core-observation-clinical-result)
      - mustSupport@Observation(us-core-observation-clinical-result#Observation.status)
      - mustSupport@Observation(us-core-observation-clinical-result#Observation.category)
      - mustSupport@Observation(us-core-observation-clinical-result#Observation.category:us-core)
      - mustSupport@Observation(us-core-observation-clinical-result#Observation.code)
      - mustSupport@Observation(us-core-observation-clinical-result#Observation.subject)
      - resolves@Observation(us-core-observation-clinical-result#Observation.subject)
      - mustSupport@Observation(us-core-observation-clinical-result#Observation.effective[x])
      - mustSupport@Observation(us-core-observation-clinical-result#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-observation-clinical-result#Observation.value[x])
      - mustSupport@Observation(us-core-observation-clinical-result#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-observation-clinical-result#Observation.value[x]:valueCodeableConcept)
      - mustSupport@Observation(us-core-observation-clinical-result#Observation.value[x]:valueString)
      - valid@Observation(pediatric-bmi-for-age)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.status)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.category)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.category:VSCat)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.category:VSCat.coding)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.code)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.subject)
      - resolves@Observation(pediatric-bmi-for-age#Observation.subject)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.effective[x])
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.value[x])
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.value[x]:valueQuantity.value)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.value[x]:valueQuantity.unit)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.value[x]:valueQuantity.system)
      - mustSupport@Observation(pediatric-bmi-for-age#Observation.value[x]:valueQuantity.code)
      - valid@Observation(head-occipital-frontal-circumference-percentile)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.status)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.category)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.category:VSCat)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.category:VSCat.coding)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.code)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.subject)
      - resolves@Observation(head-occipital-frontal-circumference-percentile#Observation.subject)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.effective[x])
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.value[x])
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.value[x]:valueQuantity.value)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.value[x]:valueQuantity.unit)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.value[x]:valueQuantity.system)
      - mustSupport@Observation(head-occipital-frontal-circumference-percentile#Observation.value[x]:valueQuantity.code)
      - valid@Observation(us-core-body-weight)
      - mustSupport@Observation(us-core-body-weight#Observation.status)
      - mustSupport@Observation(us-core-body-weight#Observation.category)
      - mustSupport@Observation(us-core-body-weight#Observation.category:VSCat)
      - mustSupport@Observation(us-core-body-weight#Observation.category:VSCat.coding)
      - mustSupport@Observation(us-core-body-weight#Observation.category:VSCat.coding.system)
      - mustSupport@Observation(us-core-body-weight#Observation.category:VSCat.coding.code)
      - mustSupport@Observation(us-core-body-weight#Observation.code)
      - mustSupport@Observation(us-core-body-weight#Observation.subject)
      - resolves@Observation(us-core-body-weight#Observation.subject)
      - mustSupport@Observation(us-core-body-weight#Observation.effective[x])
      - mustSupport@Observation(us-core-body-weight#Observation.effective[x]:effectiveDateTime)
      - mustSupport@Observation(us-core-body-weight#Observation.value[x])
      - mustSupport@Observation(us-core-body-weight#Observation.value[x]:valueQuantity)
      - mustSupport@Observation(us-core-body-weight#Observation.value[x]:valueQuantity.value)
      - mustSupport@Observation(us-core-body-weight#Observation.value[x]:valueQuantity.unit)
      - mustSupport@Observation(us-core-body-weight#Observation.value[x]:valueQuantity.system)
      - mustSupport@Observation(us-core-body-weight#Observation.value[x]:valueQuantity.code)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Organization(us-core-organization)
      - mustSupport@Organization(us-core-organization#Organization.identifier)
      - mustSupport@Organization(us-core-organization#Organization.identifier.system)
      - mustSupport@Organization(us-core-organization#Organization.identifier.value)
      - mustSupport@Organization(us-core-organization#Organization.identifier:NPI)
      - mustSupport@Organization(us-core-organization#Organization.active)
      - mustSupport@Organization(us-core-organization#Organization.name)
      - mustSupport@Organization(us-core-organization#Organization.telecom)
      - mustSupport@Organization(us-core-organization#Organization.telecom.system)
      - mustSupport@Organization(us-core-organization#Organization.telecom.value)
      - mustSupport@Organization(us-core-organization#Organization.address)
      - mustSupport@Organization(us-core-organization#Organization.address.line)
      - mustSupport@Organization(us-core-organization#Organization.address.city)
      - mustSupport@Organization(us-core-organization#Organization.address.state)
      - mustSupport@Organization(us-core-organization#Organization.address.postalCode)
      - mustSupport@Organization(us-core-organization#Organization.address.country)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Patient(us-core-patient)
      - mustSupport@Patient(us-core-patient#Patient.identifier)
      - mustSupport@Patient(us-core-patient#Patient.identifier.system)
      - mustSupport@Patient(us-core-patient#Patient.identifier.value)
      - mustSupport@Patient(us-core-patient#Patient.name)
      - mustSupport@Patient(us-core-patient#Patient.name.family)
      - mustSupport@Patient(us-core-patient#Patient.name.given)
      - mustSupport@Patient(us-core-patient#Patient.telecom.system)
      - mustSupport@Patient(us-core-patient#Patient.telecom.value)
      - mustSupport@Patient(us-core-patient#Patient.telecom.use)
      - mustSupport@Patient(us-core-patient#Patient.gender)
      - mustSupport@Patient(us-core-patient#Patient.birthDate)
      - mustSupport@Patient(us-core-patient#Patient.address)
      - mustSupport@Patient(us-core-patient#Patient.address.line)
      - mustSupport@Patient(us-core-patient#Patient.address.city)
      - mustSupport@Patient(us-core-patient#Patient.address.state)
      - mustSupport@Patient(us-core-patient#Patient.address.postalCode)
      - mustSupport@Patient(us-core-patient#Patient.communication.language)
      - mustSupport@Patient(us-core-patient#Patient.extension:race)
      - mustSupport@Patient(us-core-patient#Patient.extension:ethnicity)
      - mustSupport@Patient(us-core-patient#Patient.extension:tribalAffiliation)
      - mustSupport@Patient(us-core-patient#Patient.extension:sex)
      - mustSupport@Patient(us-core-patient#Patient.name.suffix)
      - mustSupport@Patient(us-core-patient#Patient.telecom)
      - mustSupport@Patient(us-core-patient#Patient.deceased[x])
      - mustSupport@Patient(us-core-patient#Patient.communication)
      - mustSupport@Patient(us-core-patient#Patient.deceased[x]:deceasedDateTime)
      - anyOf:
          - mustSupport@Patient(us-core-patient#Patient.name.use=old)
          - mustSupport@Patient(us-core-patient#Patient.name.period.end)
      - anyOf:
          - mustSupport@Patient(us-core-patient#Patient.address.use=old)
          - mustSupport@Patient(us-core-patient#Patient.address.period.end)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Practitioner(us-core-practitioner)
      - mustSupport@Practitioner(us-core-practitioner#Practitioner.identifier)
      - mustSupport@Practitioner(us-core-practitioner#Practitioner.identifier.system)
      - mustSupport@Practitioner(us-core-practitioner#Practitioner.identifier.value)
      - mustSupport@Practitioner(us-core-practitioner#Practitioner.identifier:NPI)
      - mustSupport@Practitioner(us-core-practitioner#Practitioner.name)
      - mustSupport@Practitioner(us-core-practitioner#Practitioner.name.family)
      - mustSupport@Practitioner(us-core-practitioner#Practitioner.telecom)
      - mustSupport@Practitioner(us-core-practitioner#Practitioner.telecom.system)
      - mustSupport@Practitioner(us-core-practitioner#Practitioner.telecom.value)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - anyOf:
          - mustSupport@Practitioner(us-core-practitioner#Practitioner.address)
          - mustSupport@PractitionerRole(us-core-practitionerrole#PractitionerRole.practitioner)
      - anyOf:
          - mustSupport@Practitioner(us-core-practitioner#Practitioner.address.line)
          - mustSupport@PractitionerRole(us-core-practitionerrole#PractitionerRole.practitioner)
      - anyOf:
          - mustSupport@Practitioner(us-core-practitioner#Practitioner.address.city)
          - mustSupport@PractitionerRole(us-core-practitionerrole#PractitionerRole.practitioner)
      - anyOf:
          - mustSupport@Practitioner(us-core-practitioner#Practitioner.address.state)
          - mustSupport@PractitionerRole(us-core-practitionerrole#PractitionerRole.practitioner)
      - anyOf:
          - mustSupport@Practitioner(us-core-practitioner#Practitioner.address.postalCode)
          - mustSupport@PractitionerRole(us-core-practitionerrole#PractitionerRole.practitioner)
      - anyOf:
          - mustSupport@Practitioner(us-core-practitioner#Practitioner.address.country)
          - mustSupport@PractitionerRole(us-core-practitionerrole#PractitionerRole.practitioner)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Procedure(us-core-procedure)
      - mustSupport@Procedure(us-core-procedure#Procedure.status)
      - mustSupport@Procedure(us-core-procedure#Procedure.code)
      - mustSupport@Procedure(us-core-procedure#Procedure.subject)
      - resolves@Procedure(us-core-procedure#Procedure.subject)
      - mustSupport@Procedure(us-core-procedure#Procedure.performed[x])
      - mustSupport@Procedure(us-core-procedure#Procedure.performed[x]:performedDateTime)
      - mustSupport@Procedure(us-core-procedure#Procedure.basedOn)
      - resolves@Procedure(us-core-procedure#Procedure.basedOn)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Provenance(us-core-provenance)
      - mustSupport@Provenance(us-core-provenance#Provenance.target)
      - resolves@Provenance(us-core-provenance#Provenance.target)
      - mustSupport@Provenance(us-core-provenance#Provenance.target.reference)
      - mustSupport@Provenance(us-core-provenance#Provenance.recorded)
      - mustSupport@Provenance(us-core-provenance#Provenance.agent)
      - mustSupport@Provenance(us-core-provenance#Provenance.agent.type)
      - mustSupport@Provenance(us-core-provenance#Provenance.agent.who)
      - resolves@Provenance(us-core-provenance#Provenance.agent.who)
      - mustSupport@Provenance(us-core-provenance#Provenance.agent.who:us-core-organization)
      - mustSupport@Provenance(us-core-provenance#Provenance.agent.onBehalfOf)
      - resolves@Provenance(us-core-provenance#Provenance.agent.onBehalfOf)
      - mustSupport@Provenance(us-core-provenance#Provenance.agent:ProvenanceAuthor)
      - mustSupport@Provenance(us-core-provenance#Provenance.agent:ProvenanceAuthor.type)
      - mustSupport@Provenance(us-core-provenance#Provenance.agent:ProvenanceTransmitter)
      - mustSupport@Provenance(us-core-provenance#Provenance.agent:ProvenanceTransmitter.type)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@RelatedPerson(us-core-relatedperson)
      - mustSupport@RelatedPerson(us-core-relatedperson#RelatedPerson.active)
      - mustSupport@RelatedPerson(us-core-relatedperson#RelatedPerson.patient)
      - resolves@RelatedPerson(us-core-relatedperson#RelatedPerson.patient)
      - mustSupport@RelatedPerson(us-core-relatedperson#RelatedPerson.relationship)
      - mustSupport@RelatedPerson(us-core-relatedperson#RelatedPerson.name)
      - mustSupport@RelatedPerson(us-core-relatedperson#RelatedPerson.telecom)
      - mustSupport@RelatedPerson(us-core-relatedperson#RelatedPerson.address)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@ServiceRequest(us-core-servicerequest)
      - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.status)
      - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.intent)
      - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.category)
      - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.category:us-core)
      - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.code)
      - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.subject)
      - resolves@ServiceRequest(us-core-servicerequest#ServiceRequest.subject)
      - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.occurrence[x])
      - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.occurrence[x]:occurrencePeriod)
      - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.authoredOn)
      - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.requester)
      - resolves@ServiceRequest(us-core-servicerequest#ServiceRequest.requester)
      - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.requester:us-core-practitioner)
      - anyOf:
          - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.reasonCode)
          - mustSupport@ServiceRequest(us-core-servicerequest#ServiceRequest.reasonReference)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall:
      - valid@Specimen(us-core-specimen)
      - mustSupport@Specimen(us-core-specimen#Specimen.type)
      - mustSupport@Specimen(us-core-specimen#Specimen.subject)
      - resolves@Specimen(us-core-specimen#Specimen.subject)
    tags: [(g)(10)(i)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(i)(A)
    since: 0.2.0
  - shall: [searchInclude@MedicationRequest(MedicationRequest:medication)]
    when:
      allOf: [resource@MedicationRequest(true), refersTo@MedicationRequest(Medication)]
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
  - shall: [searchInclude@MedicationDispense(MedicationDispense:medication)]
    when:
      allOf: [resource@MedicationDispense(true), refersTo@MedicationDispense(Medication)]
    tried: true
    tags: [(g)(10)(ii)(A), kit:g10_single_patient_us_core_6_api]
    link: https://www.ecfr.gov/current/title-45/section-170.315#p-170.315(g)(10)(ii)(A)
    since: 0.2.0
