import { expect } from 'chai';
import { clinicServer, outcome } from '../support/clinic/server.js';
import { folderWith } from '../support/files.js';
import { on } from '../support/probing.js';
import {
  boundTo,
  CORE,
  coded,
  folderOf,
  observation,
  patient,
  profile,
  slicedBy,
  urlOf,
  valueSet,
} from '../support/profiles.js';
import { judged, statement } from '../support/statements.js';

const CATEGORY = 'http://terminology.hl7.org/CodeSystem/observation-category';
const MS = { mustSupport: true };
const ABSENT = { extension: [{ url: `${CORE}/data-absent-reason`, valueCode: 'unknown' }] };
const inCategory = (code, more = {}) => ({
  category: slicedBy('pattern', '$this'),
  'category:own': { min: 1, patternCodeableConcept: coded(CATEGORY, code), ...more },
});
const withCode = (code) => ({ code: { patternCodeableConcept: coded('urn:x:code', code) } });
const to = (...names) => ({
  type: [
    { code: 'Reference', targetProfile: names.map((name) => (/^[A-Z]/.test(name) ? `${CORE}/${name}` : urlOf(name))) },
  ],
});

const GUIDE = [
  profile('person', 'Patient', {
    gender: { min: 1 },
    'contact.name': MS,
    'extension:mood': { type: [{ code: 'Extension', profile: ['urn:x:mood'] }] },
    identifier: slicedBy('value', 'system'),
    'identifier:own': {},
    'identifier:own.system': { fixedUri: 'urn:x:own' },
  }),
  profile('lab', 'Observation', {
    ...inCategory('laboratory'),
    issued: { min: 1 },
    performer: to('Practitioner'),
    hasMember: to('job', 'smoking'),
  }),
  profile('smoking', 'Observation', { ...inCategory('social-history'), issued: { min: 1 } }),
  profile('job', 'Observation', {
    ...inCategory('social-history', { min: 0 }),
    ...withCode('job'),
    method: { min: 1 },
  }),
  profile('any', 'Observation', { issued: { min: 1 } }),
  profile('note', 'DiagnosticReport', { code: boundTo('notes'), issued: { min: 1 } }),
  valueSet('notes', { include: [{ system: 'urn:x:code', concept: [{ code: 'note' }] }] }),
];
const packages = folderOf(GUIDE);
const subject = { reference: 'Patient/p1' };
const person = (more = {}) => patient({ id: 'p1', gender: 'other', ...more });
const ofCategory = (code, more = {}) => observation({ id: 'o1', category: [coded(CATEGORY, code)], subject, ...more });
const lab = (more = {}) => ofCategory('laboratory', { issued: '2020-01-01T00:00:00Z', ...more });
const claiming = (...names) => ({ meta: { profile: names.map(urlOf) } });

async function inFiles(expression, records, options = {}) {
  const data = folderWith({ 'all.ndjson': records.map((each) => JSON.stringify(each)).join('\n') });
  return (await judged([{ shall: expression }], statement(), { packages, data, offline: true, ...options })).results[0];
}

async function onServer(expression, records, { around, target, ...options } = {}) {
  const { base, requests } = await clinicServer({ records, around });
  const judgedOn = await judged(
    [{ shall: expression }],
    { name: 'a', location: base, patient: 'p1', ...target },
    { packages, offline: true, probe: { mode: 'data', rate: 1e5 }, retries: 0, ...options },
  );
  return { ...judgedOn.results[0], requests };
}

describe('which records count for a profile', () => {
  // Each record lacks what the profile requires, so it fails just where it counts for sure.
  const ROWS: [what: string, profile: string, record: object, answer: string][] = [
    ['any record, for the only profile of a type', 'Patient(person)', patient(), 'no'],
    ['one with its category', 'Observation(lab)', ofCategory('laboratory'), 'no'],
    ['one with another category', 'Observation(lab)', ofCategory('imaging'), 'unknown'],
    ['one that claims it', 'Observation(lab)', ofCategory('imaging', claiming('lab')), 'no'],
    ['one with its code', 'Observation(job)', observation({ code: coded('urn:x:code', 'job') }), 'no'],
    [
      'one with a code of its binding',
      'DiagnosticReport(note)',
      { resourceType: 'DiagnosticReport', status: 'final', code: coded('urn:x:code', 'note') },
      'no',
    ],
    [
      "one with a shared category and a sibling's code",
      'Observation(smoking)',
      ofCategory('social-history', { code: coded('urn:x:code', 'job') }),
      'unknown',
    ],
    [
      'one with a shared category that claims a sibling',
      'Observation(smoking)',
      ofCategory('social-history', claiming('job')),
      'unknown',
    ],
    [
      'one that claims a sibling, in a category that is not shared',
      'Observation(lab)',
      ofCategory('laboratory', claiming('job')),
      'no',
    ],
    ['one without a claim, where nothing sets it apart', 'Observation(any)', observation(), 'unknown'],
    ['one that is pinned to this edition', 'Patient(person)', patient(claiming('person|1.0')), 'no'],
    ['one that is pinned to another', 'Patient(person)', patient(claiming('person|2.0.0')), 'unknown'],
    ['one that is only a subset', 'Patient(person)', patient({ meta: { tag: [{ code: 'SUBSETTED' }] } }), 'unknown'],
  ];
  for (const [what, name, record, answer] of ROWS)
    it(`${answer === 'no' ? 'fails it by' : 'does not fail it by'} ${what}`, async () =>
      expect((await inFiles(`valid@${name}`, [record])).answer).to.equal(answer));

  it('lets a record of another edition show the profile', async () =>
    expect((await inFiles('valid@Patient(person)', [person(claiming('person|2.0.0'))])).verdict).to.equal('pass'));

  it("follows a suite's own rules", async () => {
    const data = folderWith({ 'a.json': observation(), 'b.json': patient() });
    const profiles = [
      { for: 'any', counts: 'all' },
      { for: 'person', narrow: true },
    ];
    const suite = folderWith({
      's.json': { packages, profiles, requirements: [{ shall: ['valid@Observation(any)', 'valid@Patient(person)'] }] },
    });
    const { results } = await judged(`${suite}/s.json`, statement(), { data });
    expect(results.map(({ answer }) => answer)).to.deep.equal(['no', 'unknown']);
  });
});

describe('mustSupport', () => {
  const ROWS: [element: string, shows: object, doesNot: object][] = [
    ['Patient.active', { active: false }, {}],
    ['Patient.birthDate', { birthDate: '2000' }, { _birthDate: ABSENT }],
    ['Patient.name', { name: [{ text: 'a' }] }, { name: [{ ...ABSENT, use: 'usual' }] }],
    ['Patient.name.given', { name: [{ text: 'a' }, { given: ['b'] }] }, { name: [{ family: 'b' }] }],
    ['Patient.name.use=old', { name: [{ use: 'old' }] }, { name: [{ use: 'usual' }] }],
    [
      'Patient.maritalStatus',
      { maritalStatus: { text: 'a' } },
      { maritalStatus: { text: 'Unknown', ...coded('http://terminology.hl7.org/CodeSystem/v3-NullFlavor', 'UNK') } },
    ],
    ['Patient.deceased[x]', { deceasedBoolean: false }, {}],
    ['Patient.deceased[x]:deceasedDateTime', { deceasedDateTime: '2020' }, { deceasedBoolean: true }],
    ['Patient.identifier:own', { identifier: [{ system: 'urn:x:own' }] }, { identifier: [{ system: 'urn:x:other' }] }],
    [
      'Patient.extension:mood',
      { extension: [{ url: 'urn:x:mood', valueCode: 'a' }] },
      { extension: [{ url: 'urn:x:mood' }] },
    ],
    [
      'Patient.generalPractitioner:Organization',
      { generalPractitioner: [{ reference: 'Organization/1' }] },
      { generalPractitioner: [{ reference: 'Practitioner/1' }] },
    ],
  ];
  for (const [element, shows, doesNot] of ROWS)
    it(`sees ${element} only where it holds data, and never says no`, async () => {
      const answerOn = async (...records) => (await inFiles(`mustSupport@Patient(person#${element})`, records)).answer;
      expect([await answerOn(person(doesNot), person(shows)), await answerOn(person(doesNot))]).to.deep.equal([
        'yes',
        'unknown',
      ]);
    });

  it('does not apply under an optional parent that no record has', async () => {
    const verdictOn = async (record) =>
      (await inFiles('mustSupport@Patient(person#Patient.contact.name)', [record])).verdict;
    expect([await verdictOn(person()), await verdictOn(person({ contact: [{ gender: 'male' }] }))]).to.deep.equal([
      'not-applicable',
      'inconclusive',
    ]);
  });

  it("looks at a reference's target where its type does not tell the profile", async () => {
    const records = [
      lab({ hasMember: [{ reference: 'Observation/j' }] }),
      observation({ id: 'j', code: coded('urn:x:code', 'job') }),
    ];
    const answerOn = async (name) =>
      (await inFiles(`mustSupport@Observation(lab#Observation.hasMember:${name})`, records)).answer;
    expect([await answerOn('job'), await answerOn('smoking')]).to.deep.equal(['yes', 'unknown']);
  });

  it('says which record would settle it', async () =>
    expect((await inFiles('mustSupport@Observation(lab#Observation.note)', [lab()])).reason).to.include(
      'An Observation that claims the profile or has the category laboratory, and has Observation.note would settle it.',
    ));

  it('names an element or a profile that does not exist', async () => {
    expect((await inFiles('mustSupport@Patient(person#Patient.colour)', [person()])).reason).to.include(
      'no element Patient.colour',
    );
    expect((await inFiles('valid@Patient(persno)', [person()])).reason)
      .to.include('not at hand')
      .and.include('person');
  });
});

describe('resolves', () => {
  const RESOLVES = 'resolves@Observation(lab#Observation.performer)';
  const doctor = (id) => ({ resourceType: 'Practitioner', id });
  const by = (...references) => lab({ performer: references.map((reference) => ({ reference })) });
  const token = (claims) => ({
    auth: { type: 'bearer', token: `a.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.c` },
  });
  const refusing = (status) => ({ around: on('GET', /Practitioner\/d1/, outcome(status, 'processing')) });

  const ROWS: [what: string, records: object[], options: object, answer: string][] = [
    [
      'can be read',
      [by('Practitioner/d1', 'Practitioner/d1/_history/1'), { ...doctor('d1'), meta: { versionId: '1' } }],
      {},
      'yes',
    ],
    [
      'is to a version that is gone',
      [by('Practitioner/d1/_history/9'), { ...doctor('d1'), meta: { versionId: '1' } }],
      {},
      'no',
    ],
    [
      'gives another record',
      [by('Practitioner/d1')],
      { around: on('GET', /Practitioner\/d1/, doctor('d2')) },
      'unknown',
    ],
    ['is contained', [{ ...by('#d'), contained: [doctor('d')] }], {}, 'yes'],
    ['gets 404', [by('Practitioner/d1', 'Practitioner/d2'), doctor('d1')], {}, 'no'],
    ['gets 410', [by('Practitioner/d1')], { ...refusing(410), target: token({}) }, 'no'],
    [
      'is of a type that the profile forbids',
      [by('Organization/o'), { resourceType: 'Organization', id: 'o' }],
      {},
      'no',
    ],
    ['is forbidden', [by('Practitioner/d1'), doctor('d1')], refusing(403), 'unknown'],
    ['gets 500', [by('Practitioner/d1'), doctor('d1')], refusing(500), 'unknown'],
    ['is on another server', [by('http://elsewhere.test/Practitioner/d1')], {}, 'unknown'],
    ['is only a name', [lab({ performer: [{ display: 'a' }] })], {}, 'unknown'],
    ['gets 404 under credentials that read no other', [by('Practitioner/d2')], { target: token({}) }, 'unknown'],
    [
      'gets 404 under credentials that read another',
      [by('Practitioner/d2'), doctor('d1')],
      { target: token({ scope: 'system/*.rs' }) },
      'no',
    ],
    [
      "gets 404 under a patient's token",
      [by('Practitioner/d2'), doctor('d1')],
      { target: token({ scope: 'patient/*.rs' }) },
      'unknown',
    ],
  ];
  for (const [what, records, options, answer] of ROWS)
    it(`is ${answer} where a reference ${what}`, async () =>
      expect((await onServer(RESOLVES, [person(), ...records], options)).answer).to.equal(answer));

  it('is unknown where files lack the target, and yes where they have it', async () => {
    const answers = [[], [doctor('d1')]].map(
      async (more) => (await inFiles(RESOLVES, [by('Practitioner/d1'), ...more])).answer,
    );
    expect(await Promise.all(answers)).to.deep.equal(['unknown', 'yes']);
  });
});

describe("a server's records", () => {
  const VALID = 'valid@Observation(lab)';
  const many = (count, make = lab) => Array.from({ length: count }, (_, at) => make({ id: `o${1000 + at}` }));
  const broken = lab({ id: 'o9999', issued: undefined });

  it('fail a profile by one on a late page, and name it only with keepIds', async () => {
    const records = [person(), ...many(150), broken];
    const [plain, named] = [await onServer(VALID, records), await onServer(VALID, records, { keepIds: true })];
    expect([plain.verdict, plain.basis, plain.records.counted, plain.records.valid]).to.deep.equal([
      'fail',
      'shown',
      151,
      150,
    ]);
    expect(plain.records.findings.map(({ path, key, count, ids }) => [path, key, count, ids])).to.deep.equal([
      ['Observation.issued', 'cardinality', 1, undefined],
    ]);
    expect(named.records.findings[0].ids).to.deep.equal(['Observation/o9999']);
  });

  it('are found by category past the last page that a search is read for', async () => {
    const records = [person(), ...many(230, (more) => ofCategory('imaging', more)), broken];
    expect((await onServer(VALID, records)).verdict).to.equal('fail');
  });

  it('do not pass where a page could not be had', async () => {
    const { verdict, reason } = await onServer(VALID, [person(), ...many(30)], {
      around: on('GET', /_from=20/, outcome(500, 'exception')),
    });
    expect(verdict).to.equal('inconclusive');
    expect(reason).to.include('next link');
  });

  it('are unknown, with the cause, where their type is forbidden', async () => {
    const { verdict, reason } = await onServer(VALID, [person(), lab()], {
      around: on('GET', /^\/Observation/, outcome(403, 'forbidden')),
    });
    expect(verdict).to.equal('inconclusive');
    expect(reason).to.include('HTTP 403');
  });

  const searchset = (entries, more = '') =>
    on('GET', /^\/Observation\?/, {
      body: `{"resourceType":"Bundle","type":"searchset"${more},"entry":[${entries.map((each) => `{"resource":${each}}`)}]}`,
    });
  const [sound, text] = [JSON.stringify(lab({ id: 'o2' })), (more) => JSON.stringify(lab(more))];
  const HIDDEN = {
    'has no id': text({ id: undefined, issued: undefined }),
    'shares its id with a sound one': text({ id: 'o2', issued: undefined }),
    'names no patient': text({ subject: undefined, issued: undefined }),
    'has a key twice': text().replace('{', '{"status":"final",'),
    'has a decimal for an integer': text({ valueInteger: 7 }).replace(':7', ':7.0'),
  };
  for (const [what, record] of Object.entries(HIDDEN))
    it(`fail a profile by one that ${what}`, async () =>
      expect((await onServer(VALID, [person()], { around: searchset([record, sound]) })).verdict).to.equal('fail'));

  it('do not pass where a reply is short of its total, or a given patient cannot be had', async () => {
    expect((await onServer(VALID, [person()], { around: searchset([sound], ',"total":50') })).verdict).to.equal(
      'inconclusive',
    );
    for (const status of [403, 404]) {
      const options = { target: { patient: 'p1,p2' }, around: on('GET', /p2/, outcome(status, 'processing')) };
      expect((await onServer('valid@Patient(person)', [person()], options)).verdict).to.equal('inconclusive');
    }
  });

  it("keep to the given patient's", async () => {
    const other = { ...broken, subject: { reference: 'Patient/p2' } };
    expect((await onServer(VALID, [person(), person({ id: 'p2' }), lab(), other])).verdict).to.equal('pass');
  });
});
