import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'chai';
import { extract } from 'tar';
import { createValidator } from '../../lib/index.js';
import { corpusFiles } from '../support/corpus.js';
import { folderWith } from '../support/files.js';
import { errorsOf } from '../support/profiles.js';
import { runValidatorCases } from '../support/validator-cases.js';

describe("HL7's validator cases", () => {
  const cases = [];
  before(async () => cases.push(...(await runValidatorCases())));

  it('fail at most 1% of the valid ones', () => {
    const valid = cases.filter(({ errors }) => errors.length === 0);
    expect(valid.length).to.be.above(100);
    expect(valid.filter(({ item }) => item.verdict !== 'valid').length).to.be.at.most(valid.length / 100);
  });

  it('catch at least 95% of the broken definitions and Bundles, at the right path', () => {
    const broken = cases.filter(({ kind }) => kind === 'definition' || kind === 'bundle');
    expect(broken.length).to.be.above(50);
    expect(broken.filter(({ isCaught }) => isCaught).length).to.be.at.least(broken.length * 0.95);
  });
});

const WRONG_FULL_URL = 'Bundle-66c8856b-ba11-4876-8aa8-467aad8c11a2.json';
/** The examples that truly break a rule. docs/validate.md has the kinds. */
const INVALID = {
  'hl7.fhir.us.core-3.1.1.tgz': [
    WRONG_FULL_URL,
    'Bundle-uscore-mo3.json',
    'DiagnosticReport-cardiology-report.json',
    'Observation-length.json',
    'Observation-oxygen-saturation.json',
  ],
  'hl7.fhir.us.core-4.0.0.tgz': [WRONG_FULL_URL, 'Bundle-uscore-mo3.json'],
  'hl7.fhir.us.core-5.0.1.tgz': [WRONG_FULL_URL, 'Encounter-example-1.json', 'Procedure-defib-implant.json'],
  'hl7.fhir.us.core-6.1.0.tgz': [WRONG_FULL_URL, 'Bundle-docref-example-2.json'],
};

describe("the guides' own examples", () => {
  for (const file of corpusFiles('packages', /\.tgz$/))
    it(`of ${basename(file)} are valid, and invalid without an element that their profile requires`, async () => {
      const cwd = folderWith();
      await extract({ file, cwd });
      const read = (...parts) => JSON.parse(readFileSync(join(cwd, 'package', ...parts), 'utf8'));
      const profiles = readdirSync(join(cwd, 'package'))
        .filter((name) => name.startsWith('StructureDefinition-'))
        .map((name) => read(name));
      const validator = await createValidator({ packages: cwd, offline: true, packageCache: folderWith() });

      const invalid = [];
      let spoiled = 0;
      for (const name of readdirSync(join(cwd, 'package', 'example')).filter((each) => /^[A-Z].*json$/.test(each))) {
        const example = read('example', name);
        if ((await validator.validate(example)).verdict === 'invalid') invalid.push(name);
        const own = profiles.find(({ type }) => type === example.resourceType);
        for (const { id } of own?.snapshot.element.filter(({ id, min }) => min && /^\w+\.\w+$/.test(id)) ?? []) {
          const key = id.split('.')[1];
          const without = { ...example, [key]: undefined, [`_${key}`]: undefined };
          expect(errorsOf(await validator.validate(without, { profile: own.url })), name).to.include(
            `${id} cardinality`,
          );
          spoiled++;
        }
      }
      expect(invalid).to.have.members(INVALID[basename(file)] ?? []);
      expect(spoiled).to.be.above(5);
    });
});
