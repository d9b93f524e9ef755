import { expect } from 'chai';
import { faultOf } from '../support/files.js';
import {
  boundTo,
  CORE,
  coded,
  errorsOf,
  extensionOf,
  GUIDE,
  observation,
  patient,
  profile,
  slicedBy,
  urlOf,
  validated,
  valueSet,
} from '../support/profiles.js';

const onPatient = (elements, more?) => profile('p', 'Patient', elements, more);
const onObservation = (elements) => profile('o', 'Observation', elements);
const invariant = (expression) => ({ constraint: [{ key: 'x-1', severity: 'error', human: 'a', expression }] });
const identifiers = (...systems) => patient({ identifier: systems.map((system) => ({ system })) });
const bySystem = (more) => ({
  identifier: slicedBy('value', 'system', more),
  'identifier:a': { min: 1, max: '1' },
  'identifier:a.system': { fixedUri: 'urn:x:a' },
  'identifier:b': {},
  'identifier:b.system': { fixedUri: 'urn:x:b' },
});
const colours = {
  resourceType: 'CodeSystem',
  url: 'urn:x:colour',
  content: 'complete',
  caseSensitive: true,
  concept: [{ code: 'red', concept: [{ code: 'rust' }, { code: 'rose' }] }, { code: 'blue' }],
};
const ofColour = (code) => observation({ code: coded('urn:x:colour', code) });
const named = profile('named', 'Organization', { name: { min: 1 } });
const within = (resource, more) => patient({ contained: [{ id: 'c', ...resource }], ...more });
const organization = (more) => ({ resourceType: 'Organization', identifier: [{ value: '1' }], ...more });
const mood = (more) => ({ url: urlOf('mood'), ...more });

/** The definitions, a resource that meets them, one that does not, and its error. */
const RULES: Record<string, [unknown[], unknown, unknown, string]> = {
  'a minimum': [
    [onPatient({ gender: { min: 1 } })],
    patient({ gender: 'male' }),
    patient(),
    'Patient.gender cardinality',
  ],
  'a maximum of none': [
    [onPatient({ active: { max: '0' } })],
    patient(),
    patient({ active: true }),
    'Patient.active cardinality',
  ],
  'a narrowed choice': [
    [onObservation({ 'value[x]': { type: [{ code: 'string' }] } })],
    observation({ valueString: 'a' }),
    observation({ valueBoolean: true }),
    'Observation.value type',
  ],
  'a fixed value, which allows nothing more': [
    [onObservation({ code: { fixedCodeableConcept: { text: 'a' } } })],
    observation(),
    observation({ code: { text: 'a', ...coded('urn:x:y', 'z') } }),
    'Observation.code fixed',
  ],
  'a pattern, which allows more': [
    [onObservation({ code: { patternCodeableConcept: coded('urn:x:y', 'z') } })],
    observation({ code: { coding: [{ code: 'other' }, { system: 'urn:x:y', code: 'z', display: 'Z' }] } }),
    observation({ code: { coding: [{ system: 'urn:x:y' }, { code: 'z' }] } }),
    'Observation.code pattern',
  ],
  'a length': [
    [onPatient({ 'name.family': { maxLength: 2 } })],
    patient({ name: [{ family: '𠮷田' }] }),
    patient({ name: [{ family: 'abc' }] }),
    'Patient.name[0].family limit',
  ],
  'a bound': [
    [onPatient({ birthDate: { minValueDate: '1900-01-01' } })],
    patient({ birthDate: '1900-01-01' }),
    patient({ birthDate: '1899-12-31' }),
    'Patient.birthDate bound',
  ],
  'an invariant, which passes when it is empty': [
    [onPatient({ '': invariant("gender = 'male'") })],
    patient(),
    patient({ gender: 'other' }),
    'Patient x-1',
  ],
  'an invariant on a number': [
    [onPatient({ 'multipleBirth[x]': invariant('$this < 9') })],
    patient({ multipleBirthInteger: 2 }),
    patient({ multipleBirthInteger: 9 }),
    'Patient.multipleBirth x-1',
  ],
  'an invariant that resolves': [
    [onPatient({ '': invariant('managingOrganization.resolve().name.exists()') })],
    within(organization({ name: 'a' }), { managingOrganization: { reference: '#c' } }),
    within(organization(), { managingOrganization: { reference: '#c' } }),
    'Patient x-1',
  ],
  'an invariant that asks for one of two elements by their bare names': [
    [profile('r', 'PractitionerRole', { '': invariant('telecom or endpoint') })],
    { resourceType: 'PractitionerRole', telecom: [{ use: 'work' }, { use: 'home' }] },
    { resourceType: 'PractitionerRole' },
    'PractitionerRole x-1',
  ],
  'the rules of a base with only a differential': [
    [onPatient({}, { baseDefinition: urlOf('base') }), profile('base', 'Patient', { gender: { min: 1 } })],
    patient({ gender: 'male' }),
    patient(),
    'Patient.gender cardinality',
  ],
  "a type's profile": [
    [
      onPatient({ name: { type: [{ code: 'HumanName', profile: [urlOf('n')] }] } }),
      profile('n', 'HumanName', { family: { min: 1 } }),
    ],
    patient({ name: [{ family: 'a' }] }),
    patient({ name: [{ text: 'a' }] }),
    'Patient.name[0].family cardinality',
  ],
  "a target's profile": [
    [onPatient({ managingOrganization: { type: [{ code: 'Reference', targetProfile: [named.url] }] } }), named],
    within(organization({ name: 'a' }), { managingOrganization: { reference: '#c' } }),
    within(organization(), { managingOrganization: { reference: '#c' } }),
    'Patient.managingOrganization reference-profile',
  ],
  'a slice by value': [
    [onPatient(bySystem())],
    identifiers('urn:x:z', 'urn:x:a'),
    identifiers('urn:x:b'),
    'Patient.identifier slice',
  ],
  'a closed slicing': [
    [onPatient(bySystem({ rules: 'closed' }))],
    identifiers('urn:x:b', 'urn:x:a'),
    identifiers('urn:x:a', 'urn:x:z'),
    'Patient.identifier[1] slice',
  ],
  'an ordered slicing': [
    [onPatient(bySystem({ ordered: true }))],
    identifiers('urn:x:a', 'urn:x:z', 'urn:x:b'),
    identifiers('urn:x:b', 'urn:x:a'),
    'Patient.identifier[1] slice-order',
  ],
  'a slice of a slice': [
    [
      onPatient({
        ...bySystem(),
        'identifier:b': slicedBy('value', 'use'),
        'identifier:b/old': { max: '0' },
        'identifier:b/old.use': { fixedCode: 'old' },
      }),
    ],
    patient({ identifier: [{ system: 'urn:x:a', use: 'old' }, { system: 'urn:x:b' }] }),
    patient({ identifier: [{ system: 'urn:x:a' }, { system: 'urn:x:b', use: 'old' }] }),
    'Patient.identifier slice',
  ],
  'a slice by pattern, and the rules inside it': [
    [
      onObservation({
        component: slicedBy('pattern', 'code'),
        'component:a': {},
        'component:a.code': { patternCodeableConcept: { text: 'a' } },
        'component:a.value[x]': { min: 1 },
      }),
    ],
    observation({ component: [{ code: { text: 'b' } }] }),
    observation({ component: [{ code: { text: 'b' } }, { code: { text: 'a' } }] }),
    'Observation.component[1].value cardinality',
  ],
  'a slice by existence': [
    [onPatient({ name: slicedBy('exists', 'period'), 'name:now': { min: 1 }, 'name:now.period': { max: '0' } })],
    patient({ name: [{ text: 'a' }] }),
    patient({ name: [{ period: { end: '2020' } }] }),
    'Patient.name slice',
  ],
  'a slice by type': [
    [onObservation({ valueQuantity: {}, 'valueQuantity.unit': { min: 1 } })],
    observation({ valueQuantity: { unit: 'a' } }),
    observation({ valueQuantity: { value: 1 } }),
    'Observation.value.unit cardinality',
  ],
  "a slice by a target's profile": [
    [
      onPatient({
        generalPractitioner: slicedBy('profile', 'resolve()'),
        'generalPractitioner:named': { min: 1, type: [{ code: 'Reference', targetProfile: [named.url] }] },
      }),
      named,
    ],
    within(organization({ name: 'a' }), { generalPractitioner: [{ reference: '#c' }] }),
    within(organization(), { generalPractitioner: [{ reference: '#c' }] }),
    'Patient.generalPractitioner slice',
  ],
  'a required extension': [
    [
      onPatient({ 'extension:mood': { min: 1, type: [{ code: 'Extension', profile: [urlOf('mood')] }] } }),
      extensionOf('mood', 'Patient', {}),
    ],
    patient({ extension: [mood({ valueCode: 'a' })] }),
    patient(),
    'Patient.extension slice',
  ],
  'the parts of an extension': [
    [extensionOf('mood', 'Patient', { 'extension:why': { min: 1 }, 'extension:why.url': { fixedUri: 'why' } })],
    patient({ extension: [mood({ extension: [{ url: 'why', valueCode: 'a' }] })] }),
    patient({ extension: [mood({ valueCode: 'a' })] }),
    'Patient.extension[0].extension slice',
  ],
  "an extension's context": [
    [extensionOf('mood', 'HumanName.given', {})],
    patient({ name: [{ _given: [{ extension: [mood({ valueCode: 'a' })] }] }] }),
    patient({ name: [{ extension: [mood({ valueCode: 'a' })] }] }),
    'Patient.name[0].extension[0] extension-context',
  ],
  'a modifier': [
    [extensionOf('mood', 'Patient', { '': { isModifier: true } })],
    patient({ modifierExtension: [mood({ valueCode: 'a' })] }),
    patient({ extension: [mood({ valueCode: 'a' })] }),
    'Patient.extension[0] extension',
  ],
  ...Object.fromEntries(
    Object.entries({
      'listed codes': { include: [{ system: colours.url, concept: [{ code: 'rust' }] }] },
      'a whole system, less one': {
        include: [{ system: colours.url }],
        exclude: [{ system: colours.url, concept: [{ code: 'blue' }] }],
      },
      'is-a': { include: [{ system: colours.url, filter: [{ property: 'concept', op: 'is-a', value: 'red' }] }] },
      'another value set': { include: [{ valueSet: [`${GUIDE}/ValueSet/inner`] }] },
    }).map(([name, compose]) => [
      `a value set of ${name}`,
      [
        [
          onObservation({ code: boundTo('v') }),
          valueSet('v', compose),
          valueSet('inner', { include: [{ system: colours.url, concept: [{ code: 'rust' }] }] }),
          colours,
        ],
        ofColour('rust'),
        ofColour('blue'),
        'Observation.code binding',
      ],
    ]),
  ),
};

/** The definitions, a resource, and the path that cannot be decided. */
const UNDECIDED: Record<string, [unknown[], unknown, string]> = {
  'a value set that is not at hand': [[onObservation({ code: boundTo('v') })], ofColour('red'), 'Observation.code'],
  'a code that another version of the value set lacks': [
    [
      onObservation({ code: boundTo('v|2') }),
      { ...valueSet('v', { include: [{ system: colours.url, concept: [{ code: 'red' }] }] }), version: '1' },
    ],
    ofColour('green'),
    'Observation.code',
  ],
  'a code that a fragment lacks': [
    [
      onObservation({ code: boundTo('v') }),
      valueSet('v', { include: [{ system: colours.url }] }),
      { ...colours, content: 'fragment' },
    ],
    ofColour('green'),
    'Observation.code',
  ],
  'a value set that includes itself': [
    [onObservation({ code: boundTo('v') }), valueSet('v', { include: [{ valueSet: [`${GUIDE}/ValueSet/v`] }] })],
    ofColour('red'),
    'Observation.code',
  ],
  'an invariant that needs a value set': [
    [onObservation({ '': invariant(`code.memberOf('${GUIDE}/ValueSet/v')`) })],
    ofColour('red'),
    'Observation',
  ],
  'an invariant that does not parse': [[onPatient({ '': invariant('name.(') })], patient(), 'Patient'],
  'a required slice that needs a value set': [
    [onObservation({ category: slicedBy('value', '$this'), 'category:a': { min: 1, ...boundTo('v') } })],
    observation({ category: [coded('urn:x:y', 'z')] }),
    'Observation.category',
  ],
};

describe('the validator, by a profile', () => {
  for (const [name, [definitions, sound, broken, error]] of Object.entries(RULES))
    it(`applies ${name}`, async () => {
      expect(errorsOf(await validated(sound, definitions))).to.deep.equal([]);
      expect(errorsOf(await validated(broken, definitions))).to.deep.equal([error]);
    });

  for (const [name, [definitions, resource, path]] of Object.entries(UNDECIDED))
    it(`leaves unchecked ${name}`, async () => {
      const { verdict, unchecked } = await validated(resource, definitions);
      expect(verdict).to.equal('valid');
      expect(unchecked.map((each) => each.path)).to.include(path);
    });

  it('only warns of an extensible binding, and of "unknown" beyond a maximum value set', async () => {
    const set = valueSet('v', { include: [{ system: colours.url, concept: [{ code: 'red' }] }] });
    const extension = [{ url: `${CORE}/elementdefinition-maxValueSet`, valueCanonical: set.url }];
    const bounded = [onObservation({ code: { binding: { strength: 'preferred', extension } } }), set];
    const unknown = observation({ code: coded('http://terminology.hl7.org/CodeSystem/data-absent-reason', 'unknown') });
    const severities = async (...given) => (await validated(...given)).issues.map(({ severity }) => severity);
    expect(
      await severities(ofColour('blue'), [onObservation({ code: boundTo('v', 'extensible') }), set]),
    ).to.deep.equal(['warning']);
    expect(await severities(unknown, bounded)).to.deep.equal(['warning']);
    expect(await severities(ofColour('blue'), bounded)).to.deep.equal(['error']);
  });

  it('names a circular profile: an error if it is asked for, and unchecked if it is claimed', async () => {
    const circle = [
      onPatient({}, { baseDefinition: urlOf('q') }),
      profile('q', 'Patient', {}, { baseDefinition: urlOf('p') }),
    ];
    expect((await faultOf(validated(patient(), circle))).message)
      .to.include(urlOf('p'))
      .and.include('in terms of itself');
    const claimed = await validated(patient({ meta: { profile: [urlOf('p')] } }), [colours, ...circle]);
    expect(claimed.unchecked[0].reason).to.include('in terms of itself');
  });

  it('ends on references that lead in a circle', async () => {
    const linked = onPatient({ 'link.other': { type: [{ code: 'Reference', targetProfile: [urlOf('p')] }] } });
    const link = (reference) => ({ link: [{ type: 'seealso', other: { reference } }] });
    expect((await validated(within(patient(link('#')), link('#c')), [linked])).verdict).to.equal('valid');
  });

  it('decides a pattern that would backtrack for ever', async () => {
    const family = {
      extension: [{ url: `${CORE}/regex`, valueString: '(a+)+b' }],
      ...invariant("matches('^(a|aa)+$')"),
    };
    const item = await validated(patient({ name: [{ family: `${'a'.repeat(5000)}!` }] }), [
      onPatient({ 'name.family': family }),
    ]);
    expect(errorsOf(item)).to.deep.equal(['Patient.name[0].family regex', 'Patient.name[0].family x-1']);
  });
});

describe("a profile's rule that looks like one of FHIR's", () => {
  it('holds where it requires the value set that FHIR sets as the maximum', async () => {
    const binding = { strength: 'required', valueSet: 'http://hl7.org/fhir/ValueSet/all-languages' };
    const record = patient({ communication: [{ language: { text: 'English' } }] });
    expect(errorsOf(await validated(record))).to.deep.equal([]);
    expect(errorsOf(await validated(record, [onPatient({ 'communication.language': { binding } })]))).to.deep.equal([
      'Patient.communication[0].language binding',
    ]);
  });

  for (const key of ['app-4', 'vs-1', 'ref-1'])
    it(`holds under the key ${key}`, async () => {
      const constraint = [{ key, severity: 'error', human: 'a', expression: 'gender.exists()' }];
      expect(errorsOf(await validated(patient(), [onPatient({ '': { constraint } })]))).to.deep.equal([
        `Patient ${key}`,
      ]);
    });
});
