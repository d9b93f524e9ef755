import { expect } from 'chai';
import { Matcher } from '../../lib/search/matcher.js';
import { SearchParameters } from '../../lib/search/parameters.js';

// The cases are those of FHIR R4's search page, and its rules applied to further values.

const BASE = 'https://vendor.example/fhir';
const parameters = new SearchParameters('R4');

function matchOf(record, search, others = []) {
  const neighbours = {
    find: (path) => others.find(({ resourceType, id }) => `${resourceType}/${id}` === path),
    referrers: (type) => ({
      known: others.filter(({ resourceType }) => resourceType === type),
      isAll: others.length > 0,
    }),
  };
  return new Matcher(parameters, BASE, neighbours).match(
    record,
    search.split('&').map((each) => each.split('=')),
  );
}

const observation = (more) => ({ resourceType: 'Observation', id: 'o', ...more });
const patient = (more) => ({ resourceType: 'Patient', id: 'p', ...more });
const when = (value) =>
  observation(typeof value === 'string' ? { effectiveDateTime: value } : { effectivePeriod: value });
const risk = (probabilityDecimal) => ({ resourceType: 'RiskAssessment', prediction: [{ probabilityDecimal }] });
const UCUM = 'http://unitsofmeasure.org';
const amount = (value, code = 'mg', more = {}) =>
  observation({ valueQuantity: { value, system: UCUM, code, ...more } });
const coded = (...coding) => observation({ code: { coding } });
const given = (name) => patient({ name: [{ given: [name] }] });
const about = (reference, more?) => observation({ subject: { reference, ...more } });
const valueSet = (url) => ({ resourceType: 'ValueSet', url });
const ABSENT = {
  extension: [{ url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason', valueCode: 'masked' }],
};

const FROM_21_JANUARY = when({ start: '2013-01-21' });
const FROM_15_MARCH = when({ start: '2013-03-15' });
const UNTIL_21_JANUARY = when({ end: '2013-01-21' });
const PRESSURE = observation({
  component: [
    { code: { coding: [{ system: 'http://loinc.org', code: '8480-6' }] }, valueQuantity: { value: 120 } },
    { code: { coding: [{ system: 'http://loinc.org', code: '8462-4' }] }, valueQuantity: { value: 55 } },
  ],
});
const MRN = patient({
  identifier: [
    { type: { coding: [{ system: 'urn:types', code: 'MR' }] }, system: 'http://acme.org/patient', value: '2345' },
  ],
});

/** By topic: a search, then the records that must, must not and may match it. */
const CASES = {
  dates: [
    ['date=eq2013-01-14', [when('2013-01-14T00:00'), when('2013-01-14T10:00')], [when('2013-01-15T00:00')]],
    ['date=ne2013-01-14', [when('2013-01-15T00:00')], [when('2013-01-14T00:00'), when('2013-01-14T10:00')]],
    ['date=lt2013-01-14T10:00', [when('2013-01-14')], [when('2013-01-15')]],
    ['date=gt2013-01-14T10:00', [when('2013-01-14')], [when('2013-01-13')]],
    [
      'date=ge2013-03-14',
      [FROM_21_JANUARY, when('2013-03-14')],
      [UNTIL_21_JANUARY],
      [when({ start: '2013-03-01', end: '2013-03-14' })],
    ],
    ['date=le2013-03-14', [FROM_21_JANUARY], [FROM_15_MARCH], [when({ start: '2013-03-14', end: '2013-03-20' })]],
    ['date=sa2013-03-14', [FROM_15_MARCH], [FROM_21_JANUARY, UNTIL_21_JANUARY]],
    ['date=eb2013-03-14', [UNTIL_21_JANUARY], [FROM_15_MARCH, FROM_21_JANUARY]],
    ['date=ap2013-03-14', [when('2013-03-14')], [when('1915-06-15')], [when('2013-01-21')]],
    [
      'date=2013',
      [when('2013-12-31'), when('2013-06')],
      [when('2014-01-01'), when({ start: '2013-12-01', end: '2014-01-02' })],
    ],
    ['date=2013-02', [when('2013-02-28')], [when('2013-03-01'), when('2013')]],
    ['date=2013-01-14', [], [when({ start: '2013-01-13', end: '2013-01-15' }), observation({})]],
    ['date=gt2999-01-01', [FROM_21_JANUARY]],
    ['date=ge2010-01-01&date=le2011-12-31', [when('2011-12-31')], [when('2012-01-01'), when('2009-12-31')]],
    [
      'date=gt2013-02-10',
      [observation({ effectiveTiming: { event: ['2013-01-31', '2013-03-24'] } })],
      [observation({ effectiveTiming: { event: ['2013-01-31'] } })],
    ],
  ],
  'zones and precision': [
    ['date=2013-01-14T15:00:00Z', [when('2013-01-14T10:00:00-05:00')], [when('2013-01-14T15:00:00-05:00')]],
    [
      'date=2013-01-14',
      [],
      [when('2013-01-16T00:00:00Z')],
      [when('2013-01-14T23:00:00Z'), when('2013-01-15T05:00:00Z')],
    ],
    ['date=ge2013-01-12', [when('2013-01-14T00:00:00Z')]],
    [
      'date=gt2013-01-14T10:00:00Z',
      [when('2013-01-14T10:00:01Z')],
      [when('2013-01-14T10:00:00Z')],
      [when('2013-01-14T10:00:00.500Z')],
    ],
    [
      'date=le2013-01-14T10:00:00Z',
      [when('2013-01-14T10:00:00Z'), when('2013-01-12')],
      [when('2013-01-16')],
      [when('2013-01-14')],
    ],
    ['date=2013-01-14', [], [], [when('soon'), observation({ _effectiveDateTime: ABSENT })]],
  ],
  numbers: [
    ['probability=100', [risk(99.6), risk(100.4)], [risk(99.4), risk(100.6)]],
    ['probability=100.00', [risk(99.996), risk(100)], [risk(100.006)]],
    ['probability=1e2', [risk(96)], [risk(151)]],
    ['probability=lt100', [risk(99)], [risk(100)]],
    ['probability=le100', [risk(100)], [risk(101)]],
    ['probability=gt100', [risk(101)], [risk(100)], [risk(100.2)]],
    ['probability=ne100', [risk(101)], [risk(100.2)]],
    ['probability=ap100', [risk(100)], [risk(200)], [risk(108)]],
  ],
  quantities: [
    [
      `value-quantity=5.4|${UCUM}|mg`,
      [amount(5.4), amount(5.44)],
      [amount(5.5), amount(5.4, 'mg', { system: 'urn:other' })],
      [amount(0.0054, 'g')],
    ],
    [`value-quantity=5.40e-3|${UCUM}|g`, [amount(0.0054, 'g')], [amount(0.00541, 'g')]],
    [
      'value-quantity=5.4||mg',
      [amount(5.4), observation({ valueQuantity: { value: 5.4, unit: 'mg' } })],
      [observation({ valueQuantity: { value: 5.4, unit: 'tablets' } })],
    ],
    [
      'value-quantity=5.4',
      [amount(5.4, 'g')],
      [amount(6.4), observation({ valueString: '5.4' })],
      [amount(6, 'mg', { comparator: '<' })],
    ],
    [`value-quantity=le5.4|${UCUM}|mg`, [amount(5.4), amount(1)], [amount(7)]],
  ],
  strings: [
    ['given=eve', [given('Eve'), given('Evelyn'), given('Éve')], [given('Adam')], [given('Severine')]],
    ['given:contains=eve', [given('Evelyn'), given('Severine')], [given('Adam')]],
    ['given:exact=Eve', [given('Eve')], [given('eve'), given('EVE'), given('Evelyn'), given('Éve')]],
    [
      'family=Quinones',
      [patient({ name: [{ family: 'Quiñones' }] })],
      [given('Quinones')],
      [patient({ name: [{ family: 'Carreno Quinones' }] }), patient({ name: [{ use: 'old', family: 'Quinones' }] })],
    ],
    [
      'name=Smith',
      [given('Smith'), patient({ name: [{ family: 'Jones' }, { family: 'Smithson' }] })],
      [given('Jones')],
      [given('Smyth'), patient({ name: [{ text: 'Smith' }] })],
    ],
    [
      'address=12 Elm',
      [patient({ address: [{ line: ['Flat 3', '12 Elm Street'] }] })],
      [patient({ address: [{ city: 'Macon' }] })],
    ],
    [
      'name=Clinic\\, Inc',
      [{ resourceType: 'Organization', name: 'Clinic, Inc.' }],
      [{ resourceType: 'Organization', name: 'Hospital' }],
    ],
  ],
  uris: [
    [
      'url=http://acme.org/fhir/ValueSet/123',
      [valueSet('http://acme.org/fhir/ValueSet/123')],
      [valueSet('http://acme.org/fhir/ValueSet/1234'), valueSet('http://acme.org/fhir/valueset/123')],
    ],
    [
      'url:below=http://acme.org/fhir/',
      [valueSet('http://acme.org/fhir/ValueSet/123')],
      [valueSet('http://acme.org/other')],
    ],
    [
      'url:above=http://acme.org/fhir/ValueSet/123/_history/5',
      [valueSet('http://acme.org/fhir/ValueSet/123')],
      [valueSet('http://acme.org/fhir/ValueSet/9')],
    ],
  ],
  tokens: [
    [
      'identifier=http://acme.org/patient|2345',
      [MRN],
      [patient({ identifier: [{ system: 'urn:other', value: '2345' }] })],
    ],
    ['identifier:of-type=urn:types|MR|2345', [MRN], [patient({ identifier: [{ value: '2345' }] })]],
    ['gender=male', [patient({ gender: 'male' })], [patient({ gender: 'female' }), patient({})]],
    [
      'gender=http://hl7.org/fhir/administrative-gender|male',
      [patient({ gender: 'male' })],
      [patient({ gender: 'female' })],
    ],
    ['gender:not=male', [patient({ gender: 'female' }), patient({})], [patient({ gender: 'male' })]],
    ['active=true', [patient({ active: true })], [patient({ active: false })]],
    [
      'code=ha125',
      [coded({ system: 'urn:a', code: 'x' }, { code: 'ha125' })],
      [coded({ code: 'ha12' })],
      [coded({ code: 'HA125' }), coded({ code: 'masked' })],
    ],
    ['code=urn:a|b', [], [coded({ system: 'urn:a', code: 'x' }, { system: 'urn:z', code: 'b' })]],
    ['code=|b', [coded({ code: 'b' })], [coded({ system: 'urn:a', code: 'b' })]],
    ['code=urn:a|', [coded({ system: 'urn:a', code: 'b' })], [coded({ code: 'b' })]],
    ['code=a\\,b', [coded({ code: 'a,b' })], [coded({ code: 'a' })]],
    ['code=a,b', [coded({ code: 'a' }), coded({ code: 'b' })], [coded({ code: 'a,b' })]],
    ['code=a&code=b', [coded({ code: 'a' }, { code: 'b' })], [coded({ code: 'a' })]],
    ['code:not=a', [coded({ code: 'b' })], [coded({ code: 'a' }, { code: 'b' })]],
    [
      'code:text=headache',
      [observation({ code: { text: 'Headache, mild' } }), coded({ code: 'a', display: 'Headache' })],
      [observation({ code: { text: 'Fever' } })],
    ],
    ['code:in=urn:set', [], [observation({})], [coded({ code: 'a' })]],
    ['code=UNK', [], [], [coded({ code: 'UNK' })]],
    ['_id=o', [observation({})], [observation({ id: 'O' })]],
    [
      'phone=555-0100',
      [patient({ telecom: [{ system: 'phone', value: '555-0100' }] })],
      [patient({ telecom: [{ system: 'fax', value: '555-0100' }] })],
    ],
  ],
  'references and absence': [
    [
      'subject=Patient/23',
      [about('Patient/23'), about(`${BASE}/Patient/23`), about('Patient/23/_history/2')],
      [about('Group/23'), about('Patient/234')],
      [about('https://other.example/Patient/23')],
    ],
    ['subject=23', [about('Patient/23'), about('Group/23')], [about('Patient/123')]],
    ['patient=23', [about('Patient/23')], [about('Group/23')]],
    ['subject:Patient=23', [about('Patient/23')], [about('Group/23')]],
    [`subject=${BASE}/Patient/23`, [about('Patient/23')], [about('Patient/24')]],
    [
      'subject:identifier=urn:mrn|1',
      [about(undefined, { identifier: { system: 'urn:mrn', value: '1' } })],
      [about('Patient/1')],
    ],
    ['gender:missing=true', [patient({}), patient({ _gender: ABSENT })], [patient({ gender: 'male' })]],
    ['gender:missing=false', [patient({ gender: 'male' })], [patient({})]],
    [
      'gender=male&_count=1&_sort=name',
      [patient({ gender: 'male' })],
      [],
      ['tag', 'security'].map((name) => patient({ meta: { [name]: [{ code: 'SUBSETTED' }] } })),
    ],
    ['unheard-of=1', [], [], [patient({})]],
  ],
  composites: [
    ['component-code-value-quantity=http://loinc.org|8462-4$lt60', [PRESSURE]],
    ['component-code-value-quantity=http://loinc.org|8480-6$lt60', [], [PRESSURE]],
    ['component-code=8480-6&component-value-quantity=lt60', [PRESSURE]],
    ['combo-code-value-quantity=8480-6$lt60,8480-6$120', [PRESSURE]],
  ],
};

describe('the search matcher', () => {
  for (const [topic, rows] of Object.entries(CASES)) {
    it(`follows FHIR on ${topic}`, () => {
      for (const [search, ...groups] of rows)
        for (const [at, expected] of ['must', 'must-not', 'may'].entries())
          for (const record of groups[at] ?? [])
            expect(matchOf(record, search), `${search} on ${JSON.stringify(record)}`).to.equal(expected);
    });
  }

  it('follows each chain by itself, and leaves open what it cannot reach', () => {
    const doctors = [
      { resourceType: 'Practitioner', id: 'joe', name: [{ given: ['Joe'] }], address: [{ state: 'CA' }] },
      { resourceType: 'Practitioner', id: 'jane', name: [{ given: ['Jane'] }], address: [{ state: 'MN' }] },
    ];
    const seenBy = (...ids) => patient({ generalPractitioner: ids.map((id) => ({ reference: `Practitioner/${id}` })) });
    const search = 'general-practitioner.name=Joe&general-practitioner:Practitioner.address-state=MN';
    expect(
      [seenBy('joe', 'jane'), seenBy('joe'), seenBy('joe', 'nobody'), patient({})].map((each) =>
        matchOf(each, search, doctors),
      ),
    ).to.deep.equal(['must', 'must-not', 'may', 'must-not']);
    expect(matchOf(seenBy('joe'), 'general-practitioner:Organization.name=Joe', doctors)).to.equal('must-not');
  });

  it('rules a record out by _has only where all that could refer to it is known', () => {
    const others = [{ ...coded({ code: '1234-5' }), subject: { reference: 'Patient/p' } }];
    const has = (code, known) => matchOf(patient({}), `_has:Observation:patient:code=${code}`, known);
    expect([has('1234-5', others), has('9', others), has('9', [])]).to.deep.equal(['must', 'must-not', 'may']);
  });

  it('takes no text for a date', () => {
    expect(matchOf({ resourceType: 'Immunization', occurrenceString: '2020-01-01' }, 'date=2020-01-01')).to.equal(
      'may',
    );
  });
});
