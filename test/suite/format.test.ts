import { join } from 'node:path';
import { expect } from 'chai';
import { loadSuite } from '../../lib/index.js';
import { select } from '../../lib/suite/select.js';
import { faultOf, fileWith, folderWith } from '../support/files.js';
import { declaration, judged, statement, verdicts } from '../support/statements.js';

const listing = ({ requirements }) => requirements.map(({ expectation, id }) => `${expectation} ${id}`);
const load = (text) => loadSuite(fileWith(text, 'my süite.yaml'));

describe('suite files', () => {
  it('expands each expression in each context, in any spelling of the keys', async () => {
    const text =
      'Requirements:\r\n  - SHALL: [read, searchParam ( patient )]\r\n    For: [Condition, Goal]\r\n  - Shall Not: delete @ AuditEvent\r\n    id: 7\r\n';
    for (const bytes of [text, Buffer.from(`\uFEFF${text}`, 'utf16le')]) {
      expect(listing(await load(bytes))).to.deep.equal([
        'SHALL read@Condition(true)',
        'SHALL searchParam@Condition(patient)',
        'SHALL read@Goal(true)',
        'SHALL searchParam@Goal(patient)',
        'SHALL-NOT 7',
      ]);
    }
  });

  it('weakens and drops what it inherits, by meaning', async () => {
    const folder = folderWith({
      'base/a.yaml': 'requirements:\n  - shall: [format(json), batch, searchCombination@Goal(a+b), transaction]',
      'b.yaml':
        'extends: base/a.yaml\nrequirements:\n  - should: searchCombination@Goal(b+a)\n  - may: format(application/fhir+json)\n  - drop: batch',
    });
    expect(listing(await loadSuite(join(folder, 'b.yaml')))).to.deep.equal([
      'SHALL transaction(true)',
      'SHOULD searchCombination@Goal(b+a)',
      'MAY format(application/fhir+json)',
    ]);
  });

  it("replaces a built-in's operation by its name", async () => {
    const suite = await load('extends: us-core-6.1.0\nrequirements:\n  - may: operation@DocumentReference(docref)');
    expect(listing(suite).filter((line) => line.includes('docref'))).to.deep.equal([
      'MAY operation@DocumentReference(docref)',
    ]);
  });

  const bomb = `a0: &a0 [x,x,x,x,x,x,x,x,x]\n${[1, 2, 3, 4, 5, 6, 7, 8].map((n) => `a${n}: &a${n} [${Array(9).fill(`*a${n - 1}`)}]`).join('\n')}`;
  const mistakes = [
    [
      '\nrequirements:\n  - shall: batch\n  - SHALL:\n      - batch\n      - raed@Patient',
      /yaml:6: .*Did you mean read\?/,
    ],
    ['requirements:\n  - shal: batch', /yaml:2: unknown key "shal". Did you mean shall\?/],
    ['requirements:\n  - shall: read\n    for: [Patient, Obsrvation]', /yaml:3: .*Did you mean Observation\?/],
    ['requirements:\n  - shall: { anyof_: [batch] }', /yaml:2: .*Did you mean anyOf\?/],
    ['requirements:\n  - shall: { fhirpath: "a.(" }', /yaml:2: The FHIRPath/],
    ['requirements:\n  - for: Patient', /yaml:2: a requirement needs one of shall/],
    ['requirements:\n  - shall:', /yaml:2: "shall" is missing or empty/],
    ['requirements:\n  - shall: batch\n  - shall-not: batch', /yaml:3: .*both SHALL and SHALL-NOT/],
    ['requirements:\n  - { shall: batch, id: A }\n  - { shall: transaction, id: A }', /yaml:3: the id "A"/],
    ['requirements:\n  - shall: [batch\n  - x', /yaml:3: this is not valid YAML/],
    ['requirements:\n  - { shall: batch, link: "javascript:x" }', /yaml:2: the link/],
    ['name: x\nextends: us-core-6.1', /yaml:2: .*Did you mean us-core-6.1.0\?/],
    ['extends: my süite.yaml', /extends itself/],
    ['requirements:\n  - drop: batch', /yaml:2: nothing inherited/],
    ['name: x', /has no requirements/],
    ['formatVersion: 2\nnew: 1', /newer fhir-assay/],
    [bomb, /aliases expand/],
    [bomb.replace('[x,x,x,x,x,x,x,x,x]', '[]'), /its aliases/],
    ['a: &a [*a]', /without bound/],
    ['requirements:\n  - shall: delete\n    for: ","', /yaml:3: "for" is empty/],
    [
      'extends: bulk-data-2.0.0\nrequirements:\n  - { shall: batch, id: one-export }',
      /yaml:3: .*inherited requirement/,
    ],
    [`a: ${'['.repeat(5000)}`, /200 levels/],
  ];
  for (const [text, message] of mistakes)
    it(`reports ${message.source}`, async () => expect((await faultOf(load(text))).message).to.match(message));

  it('types custom features by their FeatureDefinition, and falls back on FHIRPath', async () => {
    const url = 'http://x.test/FeatureDefinition/page-size';
    const suiteAsking = (value) =>
      join(
        folderWith({
          'size.json': { resourceType: 'FeatureDefinition', url, name: 'PageSize', valueType: 'integer' },
          's.yaml': `definitions: size.json\nfeatures:\n  - { url: "${url}", fallback: "software.version.toInteger()" }\nrequirements:\n  - { shall: "PageSize(${value})", id: size }`,
        }),
        's.yaml',
      );
    expect((await faultOf(loadSuite(suiteAsking('many')))).message).to.include('must be of type integer');
    const verdictFor = async (root) => verdicts(await judged(suiteAsking('>=50'), statement(undefined, {}, root))).size;
    expect(
      await verdictFor({ extension: [declaration(url, { valueInteger: 20 })], software: { version: '100' } }),
    ).to.equal('fail');
    expect(await verdictFor({ software: { version: '100' } })).to.equal('pass');
    expect(await verdictFor({})).to.equal('inconclusive');
  });
});

describe('selecting requirements', () => {
  const text =
    'requirements:\n  - shall: [format(json), batch]\n  - shall: [read, profile(urn:x/a|1), profile(urn:x/b)]\n    may: create\n    for: Goal\n  - should: read@Patient\n    tags: core';
  const picked = async (selection) =>
    listing(select([await load(text)], selection)[0]).map((line) => line.replace(/^\S+ |\(true\)/g, ''));

  it('joins terms of one kind by "or" and kinds by "and"', async () => {
    expect(await picked({ only: ['read', 'create', 'Goal'] })).to.deep.equal(['read@Goal', 'create@Goal']);
    expect(await picked({ only: ['shall'], skip: ['profile', 'format'] })).to.deep.equal(['batch', 'read@Goal']);
    expect(await picked({ only: ['core'] })).to.deep.equal(['read@Patient']);
  });
  it('narrows to a profile', async () =>
    expect(await picked({ profile: ['a'] })).to.deep.equal([
      'format(json)',
      'read@Goal',
      'profile@Goal(urn:x/a|1)',
      'create@Goal',
    ]));
  it('refuses a selection that matches nothing', async () => {
    for (const selection of [{ only: ['Gaol'] }, { profile: ['c'] }, { only: ['batch', 'Goal'] }])
      expect((await faultOf(picked(selection))).message).to.match(/matches no|No requirement is left/);
  });
});
