// Made-up records for three patients. Every id, name and code here stands for patient data.

const LOINC = 'http://loinc.org';
const TERMS = 'http://terminology.hl7.org/CodeSystem';
const concept = (system, code, display?) => ({ coding: [{ system, code, display }] });
const to = (reference) => ({ reference });
const amount = (value, code) => ({ value, unit: code, system: 'http://unitsofmeasure.org', code });
const mrn = (system, value) => ({ type: concept(`${TERMS}/v2-0203`, 'MR'), system, value });

export const PATIENT_IDS = ['pt-4410', 'pt-5521', 'pt-6632'];

const PEOPLE = [
  ['Quixotte', ['Marisol', 'Yvaine'], 'female', '1961-07-23', '14 Larch Row', 'Duluth', 'urn:mrn:north'],
  ['Brandywine', ['Tobiah', 'Ezekiel'], 'male', '1984-02-29', '902 Fennel Court', 'Macon', 'urn:mrn:south'],
  ['Okonkwo', ['Perpetua', 'Idunn'], 'female', '2003-11-05', '77 Quarry Bend', 'Provo', 'urn:mrn:north'],
];

const TESTS = [
  ['8867-4', '364075005', 'Heart rate', 'vital-signs', '/min'],
  ['29463-7', '27113001', 'Body weight', 'vital-signs', 'kg'],
  ['2339-0', '33747003', 'Glucose', 'laboratory', 'mg/dL'],
  ['718-7', '38082009', 'Hemoglobin', 'laboratory', 'g/dL'],
];

function patient([family, given, gender, birthDate, line, city, system], index) {
  return {
    resourceType: 'Patient',
    id: PATIENT_IDS[index],
    // The first two have the same number, in different systems.
    identifier: [
      mrn(system, index < 2 ? 'MRN-55120' : 'MRN-70998'),
      { system: 'urn:licence', value: `DL-8${index}${index}31` },
    ],
    name: [{ family, given }],
    gender,
    birthDate,
    address: [{ line: [line], city }],
    ...(index ? {} : { generalPractitioner: [to('Practitioner/dr-1')] }),
  };
}

function observations(id, index, count) {
  return Array.from({ length: count }, (_, at) => {
    const [loinc, snomed, display, category, unit] = TESTS[at % 4];
    const day = new Date(Date.UTC(2020 + index, 0, 5 + Math.floor(at / 2) * 9)).toISOString().slice(0, 10);
    return {
      resourceType: 'Observation',
      id: `ob-${index}${String((at * 7) % count).padStart(3, '0')}x`,
      status: at % 5 === 4 ? 'amended' : 'final',
      category: [concept(`${TERMS}/observation-category`, category)],
      code: {
        coding: [
          { system: LOINC, code: loinc, display },
          { system: 'http://snomed.info/sct', code: snomed },
        ],
      },
      subject: to(`Patient/${id}`),
      ...(at % 3 ? { encounter: to(`Encounter/en-${index}${at % 4}x`) } : {}),
      effectiveDateTime: `${day}T${at % 2 ? 15 : 10}:30:00+02:00`,
      valueQuantity: amount(60.5 + at * 3 + index, unit),
      ...(at % 4 === 0 && {
        component: [
          { code: concept(LOINC, '8480-6'), valueQuantity: amount(120 + at, 'mm[Hg]') },
          { code: concept(LOINC, '8462-4'), valueQuantity: amount(70 + index, 'mm[Hg]') },
        ],
      }),
    };
  });
}

function recordsOf(id, index, count) {
  const subject = to(`Patient/${id}`);
  const four = [0, 1, 2, 3];
  return [
    ...observations(id, index, count),
    ...four.map((at) => ({
      resourceType: 'Encounter',
      id: `en-${index}${at}x`,
      status: at === 3 ? 'in-progress' : 'finished',
      class: { system: `${TERMS}/v3-ActCode`, code: at % 2 ? 'IMP' : 'AMB' },
      subject,
      participant: [{ individual: to(`Practitioner/dr-${(at % 2) + 1}`) }],
      period: {
        start: `202${index}-0${at * 2 + 1}-10T08:00:00Z`,
        ...(at < 3 && { end: `202${index}-0${at * 2 + 1}-20T17:00:00Z` }),
      },
    })),
    ...four.slice(1).map((at) => ({
      resourceType: 'MedicationRequest',
      id: `mr-${index}${at}x`,
      status: at === 1 ? 'stopped' : 'active',
      intent: at === 2 ? 'plan' : 'order',
      subject,
      authoredOn: `202${index}-0${at}-15`,
      medicationReference: to(`Medication/med-${(at % 2) + 1}`),
    })),
    ...four.slice(2).map((at) => ({
      resourceType: 'Provenance',
      id: `pv-${index}${at}x`,
      target: [subject, to(`Encounter/en-${index}${at}x`)],
      recorded: '2023-03-03T03:03:03.250Z',
      agent: [{ who: to('Practitioner/dr-1') }],
    })),
  ];
}

/** `count` Observations for each patient; it must share no factor with 7. */
export function clinicRecords(count = 12) {
  const shared = [
    ...['Vandersloot', 'Hightower'].flatMap((family, at) => [
      { resourceType: 'Practitioner', id: `dr-${at + 1}`, name: [{ family }] },
      { resourceType: 'PractitionerRole', id: `role-${at + 1}`, practitioner: to(`Practitioner/dr-${at + 1}`) },
      { resourceType: 'Medication', id: `med-${at + 1}`, code: concept('urn:drugs', `drug-77${at}`) },
    ]),
  ];
  return [...PEOPLE.map(patient), ...PATIENT_IDS.flatMap((id, index) => recordsOf(id, index, count)), ...shared].map(
    (record, at) => ({
      ...record,
      meta: {
        versionId: '1',
        lastUpdated: new Date(Date.UTC(2024, 0, 1 + (at % 300), 12, 0, 0, 125)).toISOString(),
        profile: [`http://example.org/profiles/${at % 2 ? 'odd' : 'even'}/${record.resourceType}`],
      },
    }),
  );
}
