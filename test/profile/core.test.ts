import { expect } from 'chai';
import { CORE, coded, errorsOf, observation, patient, validated } from '../support/profiles.js';

const ABSENT = { extension: [{ url: `${CORE}/data-absent-reason`, valueCode: 'unknown' }] };
const narrative = (inner, attributes = '') => ({
  text: { status: 'generated', div: `<div xmlns="http://www.w3.org/1999/xhtml"${attributes}>${inner}</div>` },
});
const xml = (inner) => `<Patient xmlns="http://hl7.org/fhir">${inner}</Patient>`;
const bundle = (type, ...entry) => ({ resourceType: 'Bundle', type, entry });
const entry = (resource, id = resource.id) => ({
  fullUrl: `http://x.test/${resource.resourceType}/${id}`,
  resource,
});
const organization = { resourceType: 'Organization', id: 'o', name: 'Alder' };
const composition = {
  resourceType: 'Composition',
  id: 'c',
  status: 'final',
  type: { text: 'a' },
  date: '2020',
  title: 'a',
  author: [{ reference: 'Organization/o' }],
};
const documentOf = (...resources) => ({
  ...bundle('document', ...resources.map((each) => entry(each))),
  identifier: { system: 'urn:x:y', value: '1' },
  timestamp: '2020-01-01T00:00:00Z',
});

const SOUND = {
  'a primitive that has only an extension': patient({ _birthDate: ABSENT }),
  'a null that keeps two lists in step': patient({ name: [{ given: [null, 'B'], _given: [ABSENT, null] }] }),
  'a leap day, and a leap second': patient({ birthDate: '2020-02-29', deceasedDateTime: '2016-12-31T23:59:60Z' }),
  'a narrative with xml:lang': patient(narrative('<p xml:space="preserve">a &#174;</p>', ' xml:lang="en"')),
  'a contained resource that is used': patient({
    contained: [organization],
    managingOrganization: { reference: '#o' },
  }),
  'a reference with only a display': patient({ managingOrganization: { display: 'Alder' } }),
  'a period whose ends differ in precision': patient({ name: [{ period: { start: '2020-05-02', end: '2020-05' } }] }),
  'a timing with several whens': {
    resourceType: 'Basic',
    code: { text: 'a' },
    extension: [{ url: 'http://x.test/e', valueTiming: { repeat: { when: ['ACM', 'PCV'], offset: 5 } } }],
  },
  'a media type with a parameter': patient({ photo: [{ contentType: 'image/png; a=b' }] }),
  'a document': documentOf(composition, organization),
  'a transaction with no full URLs': bundle('transaction', {
    resource: patient(),
    request: { method: 'POST', url: 'Patient' },
  }),
  'XML with a prefix and a comment':
    '<f:Patient xmlns:f="http://hl7.org/fhir"><!-- a --><f:active value="true"/></f:Patient>',
  'JSON with a byte order mark': '\uFEFF{"resourceType":"Patient"}',
};

const BROKEN: [resource: unknown, error: string][] = [
  [patient({ nickname: 'a' }), 'Patient.nickname unknown-element'],
  [patient({ _name: [ABSENT] }), 'Patient.name unknown-element'],
  [{ resourceType: 'Observation', code: { text: 'a' } }, 'Observation.status cardinality'],
  [observation({ valueString: 'a', valueBoolean: true }), 'Observation.value cardinality'],
  [observation({ valueUri: 'a' }), 'Observation.value type'],
  [patient({ name: { family: 'a' } }), 'Patient.name type'],
  [patient({ gender: ['male'] }), 'Patient.gender type'],
  [patient({ name: [] }), 'Patient.name empty'],
  [patient({ gender: null }), 'Patient.gender empty'],
  [patient({ name: [{}] }), 'Patient.name[0] ele-1'],
  [patient({ active: 'true' }), 'Patient.active format'],
  [patient({ id: 'a_b' }), 'Patient.id format'],
  [patient({ birthDate: '2021-02-29' }), 'Patient.birthDate format'],
  [patient({ deceasedDateTime: '2020-01-01T10:00:00' }), 'Patient.deceased format'],
  [patient({ multipleBirthInteger: 2 ** 31 }), 'Patient.multipleBirth format'],
  [patient({ name: [{ family: '' }] }), 'Patient.name[0].family format'],
  [patient({ gender: 'Male' }), 'Patient.gender binding'],
  [
    patient({ maritalStatus: coded('http://terminology.hl7.org/CodeSystem/v3-MaritalStatus', 'nope') }),
    'Patient.maritalStatus.coding[0].code code',
  ],
  [patient({ contact: [{ gender: 'male' }] }), 'Patient.contact[0] pat-1'],
  [patient({ name: [{ period: { start: '2021', end: '2020' } }] }), 'Patient.name[0].period per-1'],
  [observation({ valueString: 'a', dataAbsentReason: { text: 'a' } }), 'Observation obs-6'],
  [patient({ extension: [{ url: 'http://x.test/e' }] }), 'Patient.extension[0] ext-1'],
  [
    patient({ extension: [{ url: `${CORE}/patient-birthTime`, valueDateTime: '2020' }] }),
    'Patient.extension[0] extension-context',
  ],
  [
    patient({ extension: [{ url: `${CORE}/patient-birthPlace`, valueString: 'a' }] }),
    'Patient.extension[0].value type',
  ],
  [patient(narrative('<script>a</script>b')), 'Patient.text.div txt-1'],
  [patient(narrative('<p onclick="a">b</p>')), 'Patient.text.div txt-1'],
  [patient(narrative(' ')), 'Patient.text.div txt-2'],
  [patient({ contained: [organization] }), 'Patient.contained[0] dom-3'],
  [patient({ managingOrganization: { reference: '#o' } }), 'Patient.managingOrganization ref-1'],
  [patient({ managingOrganization: { reference: 'Device/1' } }), 'Patient.managingOrganization reference-type'],
  [
    patient({ contained: [patient({ id: 'p' })], managingOrganization: { reference: '#p' } }),
    'Patient.managingOrganization reference-type',
  ],
  [bundle('collection', entry(patient({ id: '1', gender: 'x' }))), 'Bundle.entry[0].resource.gender binding'],
  [bundle('collection', entry(patient({ id: '1' }), '2')), 'Bundle.entry[0].fullUrl bundle'],
  [bundle('collection', entry(organization), entry(organization)), 'Bundle bdl-7'],
  [documentOf(composition), 'Bundle.entry[0].resource.author[0] bundle'],
  [documentOf(composition, organization, patient({ id: 'p' })), 'Bundle.entry[2] bundle'],
  [{ resourceType: 'Patience' }, 'Resource type'],
  ['{"resourceType":"Patient","active":true,"active":false}', 'Patient.active syntax'],
  ['{"resourceType":"Patient","multipleBirthInteger":1.0}', 'Patient.multipleBirth format'],
  ['{"resourceType":"Patient",}', 'Resource syntax'],
  [xml('<nickname value="a"/>'), 'Patient.nickname unknown-element'],
  [xml('<gender value="male"/><active value="true"/>'), 'Patient.active order'],
  [xml('<active value="yes"/>'), 'Patient.active format'],
  [xml('<gender value="male"/><gender value="male"/>'), 'Patient.gender cardinality'],
  [xml('<active value="true">'), 'Resource syntax'],
];

describe("the validator, by FHIR's own rules", () => {
  for (const [name, resource] of Object.entries(SOUND))
    it(`passes ${name}`, async () => expect(errorsOf(await validated(resource))).to.deep.equal([]));

  for (const [resource, error] of BROKEN)
    it(`finds ${error} in ${(typeof resource === 'string' ? resource : JSON.stringify(resource)).slice(-70)}`, async () => {
      const item = await validated(resource);
      expect(errorsOf(item)).to.deep.equal([error]);
      expect(item.verdict).to.equal('invalid');
    });

  it('holds a vital sign to its profile without a claim, and lets it have a Period', async () => {
    const heartRate = observation({
      code: coded('http://loinc.org', '8867-4'),
      category: [coded('http://terminology.hl7.org/CodeSystem/observation-category', 'vital-signs')],
      subject: { reference: 'Patient/1' },
      effectivePeriod: { start: '2020' },
      valueQuantity: { value: 60, unit: 'a minute', system: 'http://unitsofmeasure.org', code: '/min' },
    });
    expect(errorsOf(await validated(heartRate))).to.deep.equal([]);
    expect(errorsOf(await validated({ ...heartRate, subject: undefined }))).to.deep.equal([
      'Observation.subject cardinality',
    ]);
  });

  it('lists what is not at hand as unchecked, and stays valid', async () => {
    const item = await validated(
      patient({ meta: { profile: ['http://x.test/p'] }, extension: [{ url: 'http://x.test/e', valueCode: 'a' }] }),
    );
    expect(item.verdict).to.equal('valid');
    expect(item.unchecked.map(({ path }) => path)).to.have.members(['Patient.meta.profile[0]', 'Patient.extension[0]']);
  });

  it('refuses a resource that is nested too deeply, in JSON and in XML', async () => {
    const json = `{"resourceType":"Patient",${'"extension":[{'.repeat(5000)}${'}]'.repeat(5000)}}`;
    for (const text of [json, xml('<extension url="a">'.repeat(5000) + '</extension>'.repeat(5000))])
      expect((await validated(text)).issues[0].message).to.match(/nested|deep/);
  });
});
