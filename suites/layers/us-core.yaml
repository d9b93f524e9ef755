# What US Core's prose and errata say of its profiles, in every edition. Model-read, and kept by hand.
profiles:
  - { for: "*", asDeclared: true }

  # Which records count, where a profile's own values do not tell.
  - for: us-core-implantable-device
    narrow: true
    note: A wheelchair is no implantable device.
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-implantable-device.html
  - for: us-core-documentreference
    counts: all
    link: http://hl7.org/fhir/us/core/STU6.1/clinical-notes.html
  - for: us-core-adi-documentreference
    counts: { category: 42348-3 }
    link: http://hl7.org/fhir/us/core/STU8/StructureDefinition-us-core-adi-documentreference.html
  - for: us-core-diagnosticreport-note
    counts: { category: [LP29684-5, LP29708-2, LP7839-6] }
    link: http://hl7.org/fhir/us/core/STU6.1/clinical-notes.html
  - for: us-core-careplan
    counts: { category: assess-plan }
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-careplan.html
  - for: us-core-observation-lab
    counts: { category: laboratory }
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-observation-lab.html
  - for: us-core-observation-clinical-result
    counts: { category: [laboratory, imaging, procedure, exam, therapy, activity] }
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-observation-clinical-result.html
  - for: [us-core-observation-screening-assessment, us-core-observation-survey]
    counts: { category: survey }
    link: http://hl7.org/fhir/us/core/STU6.1/screening-and-assessments.html
  - for: [us-core-simple-observation, us-core-observation-social-history, us-core-observation-sdoh-assessment]
    narrow: true
    note: Their categories are those of other profiles too.
    link: http://hl7.org/fhir/us/core/STU6.1/screening-and-assessments.html
  - for: us-core-pulse-oximetry
    counts: { code: 59408-5 }
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-pulse-oximetry.html
  - for: us-core-smokingstatus
    editions: [3.1.1, 4.0.0, 5.0.1, 6.1.0]
    counts: { code: 72166-2 }
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-smokingstatus.html
  - for: us-core-smokingstatus
    editions: [7.0.0, 8.0.0]
    counts: { code: [72166-2, 11367-0, "401201003", "782516008"] }
    link: http://hl7.org/fhir/us/core/STU7/StructureDefinition-us-core-smokingstatus.html

  # Marked, and yet not required.
  - for: "*"
    omit: Observation.dataAbsentReason
    note: A server whose observations always have a value needs none.
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-vital-signs.html
  - for: us-core-pulse-oximetry
    omit: &component-reasons Observation.component*.dataAbsentReason
  - { for: bp, editions: 3.1.1, omit: *component-reasons }
  - for: [us-core-blood-pressure, us-core-vital-signs]
    editions: 4.0.0
    omit: *component-reasons
    note: Later editions require it of a blood pressure's components.
  - for: [head-occipital-*, pediatric-*]
    omit: &components Observation.component*
    note: These signs have no components. They inherit the marks from the base of all vital signs.
    link: http://hl7.org/fhir/R4/observation-vitalsigns.html
  - for: [body*, heartrate, resprate]
    editions: 3.1.1
    omit: *components
  - for: [us-core-bmi, us-core-body-*, us-core-head-circumference, us-core-heart-rate, us-core-respiratory-rate]
    editions: &since-4 [4.0.0, 5.0.1, 6.1.0, 7.0.0, 8.0.0]
    omit: *components
  - for: bp
    editions: 3.1.1
    omit: Observation.value*
  - for: us-core-blood-pressure
    editions: *since-4
    omit: Observation.value*
    note: A panel's values are in its components.
    link: http://hl7.org/fhir/R4/observation-vitalsigns.html

  # Errata.
  - for: us-core-documentreference
    editions: 3.1.1
    omit: DocumentReference.custodian
    link: https://jira.hl7.org/browse/FHIR-28393
  - for: us-core-implantable-device
    editions: 4.0.0
    add: Device.distinctIdentifier
    link: https://jira.hl7.org/browse/FHIR-36303
  - for: us-core-observation-sdoh-assessment
    editions: 5.0.1
    omit: "*:us-core-questionnaireresponse"
    link: https://jira.hl7.org/browse/FHIR-37794
  - for: us-core-smokingstatus
    editions: 6.1.0
    allow: Observation.effective[x]:effectivePeriod
    omit: Observation.effective[x]:effectiveDateTime
    add: Observation.effective[x]
    link: https://jira.hl7.org/browse/FHIR-43355
  - for: us-core-diagnosticreport-note
    editions: 6.1.0
    omit: DiagnosticReport.media*
    link: https://jira.hl7.org/browse/FHIR-46240
  - for: us-core-medicationdispense
    editions: &patched [6.1.0, 7.0.0]
    omit: MedicationDispense.performer.actor:us-core-practitioner
    link: https://jira.hl7.org/browse/FHIR-50239
  - for: us-core-coverage
    editions: *patched
    omit: Coverage.class:group.name
    link: https://jira.hl7.org/browse/FHIR-50283
  - for: us-core-condition-encounter-diagnosis
    editions: *patched
    omit: [Condition.extension:assertedDate, Condition.clinicalStatus, Condition.verificationStatus, Condition.onset*]
    link: https://jira.hl7.org/browse/FHIR-50288
  - for: us-core-patient
    editions: *patched
    omit: Patient.extension:genderIdentity
    link: https://www.healthit.gov/topic/certification-ehrs/enforcement-discretion

  # What USCDI asks for, where the profile has no mark for it.
  - for: us-core-patient
    editions: [4.0.0, 5.0.1]
    may:
      - Patient.extension:race
      - Patient.extension:ethnicity
      - Patient.extension:birthsex
      - Patient.name.suffix
      - Patient.telecom
      - Patient.communication
    tags: uscdi
    link: http://hl7.org/fhir/us/core/STU4/StructureDefinition-us-core-patient.html
  - for: us-core-patient
    editions: 5.0.1
    may: Patient.extension:genderIdentity
    tags: uscdi
    link: http://hl7.org/fhir/us/core/STU5.0.1/StructureDefinition-us-core-patient.html
  - for: us-core-patient
    editions: &since-6 [6.1.0, 7.0.0, 8.0.0]
    may: Patient.deceased[x]:deceasedDateTime
    tags: uscdi
    link: http://hl7.org/fhir/us/core/STU8/StructureDefinition-us-core-patient.html
  - for: us-core-patient
    may: &previous-name [Patient.name.use=old, Patient.name.period.end]
    either: *previous-name
    tags: uscdi
    note: A previous name.
    link: https://jira.hl7.org/browse/FHIR-40299
  - for: us-core-patient
    may: &previous-address [Patient.address.use=old, Patient.address.period.end]
    either: *previous-address
    tags: uscdi
    note: A previous address.
    link: https://jira.hl7.org/browse/FHIR-40299
  - for: us-core-patient
    editions: *since-6
    omit: [Patient.name.use, Patient.name.period, Patient.address.use, Patient.address.period]
    note: They are marked for the previous name and address, of which one sign is enough.
    link: https://jira.hl7.org/browse/FHIR-40299
  - for: us-core-patient
    editions: [3.1.1, 4.0.0, 5.0.1]
    omit: Patient.address.period
    link: https://jira.hl7.org/browse/FHIR-40299

  # Either one will do.
  - for: us-core-implantable-device
    editions: 3.1.1
    either: [Device.udiCarrier.carrierAIDC, Device.udiCarrier.carrierHRF]
    link: http://hl7.org/fhir/us/core/STU3.1.1/StructureDefinition-us-core-implantable-device.html
  - for: us-core-*documentreference
    either: [DocumentReference.content.attachment.data, DocumentReference.content.attachment.url]
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-documentreference.html
  - for: us-core-encounter
    editions: *since-4
    either: [Encounter.reasonCode, Encounter.reasonReference]
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-encounter.html
  - for: us-core-encounter
    editions: *since-4
    either: [Encounter.location.location, Encounter.serviceProvider]
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-encounter.html
  - for: us-core-medicationrequest
    editions: *since-4
    either: ["MedicationRequest.reported[x]:reportedBoolean", "MedicationRequest.reported[x]:reportedReference"]
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-medicationrequest.html
  - for: us-core-careteam
    editions: &since-5 [5.0.1, 6.1.0, 7.0.0, 8.0.0]
    either: [CareTeam.participant.member:us-core-practitioner, CareTeam.participant.member:us-core-practitionerrole]
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-careteam.html
  - for: us-core-condition-problems-health-concerns
    editions: *since-5
    either: &onset ["Condition.onset[x]:onsetDateTime", Condition.extension:assertedDate]
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-condition-problems-health-concerns.html
  - for: us-core-condition-encounter-diagnosis
    editions: 5.0.1
    either: *onset
    link: http://hl7.org/fhir/us/core/STU5.0.1/StructureDefinition-us-core-condition-encounter-diagnosis.html
  - for: us-core-goal
    editions: *since-6
    either: ["Goal.start[x]:startDate", "Goal.target.due[x]:dueDate"]
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-goal.html
  - for: us-core-medicationrequest
    editions: *since-6
    either: [MedicationRequest.reasonCode, MedicationRequest.reasonReference]
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-medicationrequest.html
  - for: us-core-servicerequest
    editions: *since-6
    either: [ServiceRequest.reasonCode, ServiceRequest.reasonReference]
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-servicerequest.html
  - for: us-core-observation-screening-assessment
    editions: *since-6
    either:
      - Observation.derivedFrom:us-core-observation-screening-assessment
      - Observation.derivedFrom:us-core-questionnaireresponse
    link: http://hl7.org/fhir/us/core/STU6.1/StructureDefinition-us-core-observation-screening-assessment.html
  - for: us-core-practitioner
    editions: *since-6
    either: [Practitioner.address, us-core-practitionerrole#PractitionerRole.practitioner]
    note: A server that has PractitionerRole needs no address here.
    link: https://jira.hl7.org/browse/FHIR-44693
  - for: us-core-procedure
    editions: [7.0.0, 8.0.0]
    either: [Procedure.reasonCode, Procedure.reasonReference]
    link: http://hl7.org/fhir/us/core/STU7/StructureDefinition-us-core-procedure.html
  - for: us-core-specimen
    editions: 8.0.0
    either: [Specimen.identifier, Specimen.accessionIdentifier]
    link: http://hl7.org/fhir/us/core/STU8/StructureDefinition-us-core-specimen.html
  - for: [us-core-observation-screening-assessment, us-core-simple-observation]
    editions: 8.0.0
    either: [Observation.performer:us-core-patient, Observation.performer:us-core-practitioner]
    link: http://hl7.org/fhir/us/core/STU8/screening-and-assessments.html
  - for: [us-core-patient, us-core-encounter]
    editions: 8.0.0
    either:
      - us-core-patient#Patient.extension:interpreterRequired
      - us-core-encounter#Encounter.extension:interpreterRequired
    link: http://hl7.org/fhir/us/core/STU8/StructureDefinition-us-core-patient.html
