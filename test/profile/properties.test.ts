import { Readable } from 'node:stream';
import { expect } from 'chai';
import fc from 'fast-check';
import fhirpath from 'fhirpath';
import r4 from 'fhirpath/fhir-context/r4';
import { cutUp, eachLine, wholeLines } from '../../lib/base/lines.js';
import { compileSimple } from '../../lib/profile/invariants/simple.js';
import { topNode } from '../../lib/profile/node.js';
import { errorsOf, profile, slicedBy, urlOf, validatorOf } from '../support/profiles.js';
import { toXml } from '../support/syntaxes.js';

const SEEDED = { seed: 20260102, numRuns: 400 };
const PROFILE = profile('p', 'Patient', {
  identifier: slicedBy('value', 'system'),
  'identifier:own': { min: 1, max: '1' },
  'identifier:own.system': { fixedUri: 'urn:x:own' },
  'identifier:own.value': { min: 1 },
  name: { min: 1 },
  'name.family': { min: 1, maxLength: 8 },
  gender: { min: 1 },
  'deceased[x]': { type: [{ code: 'boolean' }] },
});

const word = fc.string({ unit: fc.constantFrom(...'ab<&"é'), minLength: 1, maxLength: 8 });
const some = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
const optional = (item) => fc.option(item, { nil: undefined });
/** With its keys in the order that XML needs. */
const patients = fc
  .record({
    resourceType: fc.constant('Patient'),
    identifier: fc
      .array(fc.constant({ system: 'urn:x:other' }), { maxLength: 2 })
      .map((others) => [...others, { system: 'urn:x:own', value: '1' }]),
    active: optional(fc.boolean()),
    name: some(fc.record({ family: word, given: optional(some(word)) })),
    gender: fc.constantFrom('male', 'female', 'other'),
    birthDate: optional(fc.constantFrom('2000', '2000-02', '2000-02-29')),
  })
  .map((each) => JSON.parse(JSON.stringify(each)));

/** Each breaks one rule, and gives the path of it. */
const BREAKS = [
  (own) => delete own.gender && 'Patient.gender',
  (own) => Object.assign(own, { gender: 'neither' }) && 'Patient.gender',
  (own) => Object.assign(own, { birthDate: '2001-02-29' }) && 'Patient.birthDate',
  (own) => Object.assign(own, { deceasedDateTime: '2020' }) && 'Patient.deceased',
  (own) => Object.assign(own, { colour: 'red' }) && 'Patient.colour',
  (own) => delete own.name && 'Patient.name',
  (own) => Object.assign(own.name.at(-1), { family: 'a'.repeat(9) }) && `Patient.name[${own.name.length - 1}].family`,
  (own) => delete own.identifier.at(-1).value && `Patient.identifier[${own.identifier.length - 1}].value`,
  (own) => own.identifier.push({ system: 'urn:x:own', value: '2' }) && 'Patient.identifier',
];

describe('the validator, on generated records', () => {
  const validator = validatorOf([PROFILE]);
  const validate = async (resource) => (await validator).validate(resource, { profile: urlOf('p') });

  it('finds one broken rule at its path, in JSON and XML alike', () =>
    fc.assert(
      fc.asyncProperty(patients, fc.constantFrom(...BREAKS), async (record, spoil) => {
        for (const form of [record, toXml(record)]) expect(errorsOf(await validate(form))).to.deep.equal([]);
        const path = spoil(record);
        const errors = errorsOf(await validate(record));
        expect(errors.map((error) => error.split(' ')[0])).to.deep.equal([path]);
        expect(errorsOf(await validate(toXml(record)))).to.deep.equal(errors);
      }),
      SEEDED,
    ));

  it('gives a verdict on damaged bytes', () =>
    fc.assert(
      fc.asyncProperty(patients, fc.boolean(), some(fc.tuple(fc.nat(), fc.nat(255))), async (record, isXml, damage) => {
        const bytes = Buffer.from(isXml ? toXml(record) : JSON.stringify(record));
        for (const [at, byte] of damage) bytes[at % bytes.length] = byte;
        expect((await validate(bytes)).verdict).to.be.oneOf(['valid', 'invalid']);
        expect((await validate(bytes.subarray(0, damage[0][0] % (bytes.length - 1)))).verdict).to.equal('invalid');
      }),
      SEEDED,
    ));

  it('gives a verdict on any JSON in the place of an element', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom('Patient', 'Bundle', 'Observation', 'Parameters'),
        fc.dictionary(
          fc.constantFrom(
            'meta',
            'contained',
            'extension',
            'entry',
            'code',
            'name',
            '_gender',
            'text',
            'link',
            'parameter',
          ),
          fc.anything({
            key: fc.constantFrom('resourceType', 'resource', 'url', 'coding', 'reference', 'profile', 'div', 'id'),
            values: [fc.constantFrom(null, 1, true, 'Patient', '#', '')],
            maxDepth: 3,
          }),
        ),
        async (resourceType, content) =>
          void expect((await validate({ ...content, resourceType })).verdict).to.equal('invalid'),
      ),
      { ...SEEDED, numRuns: 1500 },
    ));
});

describe('the quick reading of simple invariants', () => {
  const atom = fc.constantFrom(
    'active',
    'birthDate.exists()',
    'name.given.empty()',
    "gender = 'male'",
    "gender != 'other'",
    'name.count() > 1',
    "name.where(family = 'a').exists()",
    'name.all(given.exists())',
    'birthDate.toString().length() >= 7',
    "name.given.first().startsWith('a')",
  );
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 3 },
      atom,
      tie('expression').map((inner) => `(${inner}).not()`),
      fc
        .tuple(tie('expression'), fc.constantFrom('and', 'or', 'xor', 'implies'), tie('expression'))
        .map((parts) => parts.join(' ')),
    ),
  }));

  it('never passes what fhirpath fails', () => {
    let passed = 0;
    fc.assert(
      fc.property(patients, expression, (record, text) => {
        if (!compileSimple(text)(topNode(record))) return;
        passed++;
        expect(fhirpath.evaluate(record, text, {}, r4)).not.to.include(false);
      }),
      { ...SEEDED, numRuns: 1500 },
    );
    expect(passed).to.be.above(400);
  });
});

describe('lines of a stream', () => {
  it('are the same wherever the stream is cut, and one too long costs no other', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.stringMatching(/^[ab]{0,12}$/)),
        fc.integer({ min: 1, max: 20 }),
        fc.integer({ min: 1, max: 20 }),
        async (lines, size, piece) => {
          const chunks = (lines.join('\n').match(new RegExp(`[^]{1,${size}}`, 'g')) ?? []).map((each) =>
            Buffer.from(each),
          );
          const found = [];
          for await (const run of wholeLines(cutUp(Readable.from(chunks), piece), 8))
            for (const [line, bytes] of eachLine(run, 8)) found.push([line, bytes?.toString()]);
          expect(found).to.deep.equal(
            lines.flatMap((line, at) => (line ? [[at + 1, line.length > 8 ? undefined : line]] : [])),
          );
        },
      ),
      SEEDED,
    ));
});
