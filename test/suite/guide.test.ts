import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { loadSuite } from '../../lib/index.js';
import { assay } from '../support/cli.js';
import { faultOf, fileWith, folderWith } from '../support/files.js';
import { packageOf } from '../support/packages.js';
import { serve } from '../support/servers.js';
import { HL7, idsWith, judged, mark, statement, type, verdicts } from '../support/statements.js';

const BASE = 'http://x.test/ig';
const guide = (id, resources, root = {}, rest = {}) =>
  statement(resources, rest, {
    id,
    url: `${BASE}/CapabilityStatement/${id}`,
    version: '2.0.0',
    kind: 'requirements',
    ...root,
  });
const strengths = ({ requirements }) =>
  Object.fromEntries(
    requirements.map(({ id, expectation, assumed, when }) => [
      id,
      [expectation, assumed && 'assumed', when && `when ${when.text}`].filter(Boolean).join(' '),
    ]),
  );
const imported = async (resource, options = {}) => strengths(await loadSuite(fileWith(resource), options));
const read = (strength) => ({ interaction: [{ code: 'read', ...mark(strength) }] });

describe("a guide's statement as a suite", () => {
  it('takes marked strengths, and assumes the rest by the table', async () => {
    const prohibited = {
      extension: [{ url: `${HL7}/StructureDefinition/capabilitystatement-prohibited`, valueBoolean: true }],
    };
    const resource = guide(
      'g',
      [
        {
          type: 'Goal',
          interaction: [
            { code: 'read', _code: mark('SHOULD') },
            { code: 'delete', ...prohibited },
          ],
          searchInclude: ['patient', 'Goal:patient'],
          _searchInclude: [null, mark('SHALL')],
          searchRevInclude: ['Provenance:target'],
          updateCreate: false,
          profile: `${HL7}/StructureDefinition/Goal`,
        },
        { type: 'Patient', supportedProfile: [`${BASE}/StructureDefinition/p`, 'http://y.test/p'] },
      ],
      { format: ['application/fhir+json', 'json', 'xml'], instantiates: ['urn:i'] },
    );
    expect(await imported(resource)).to.deep.equal({
      'fhirVersion(4.0)': 'SHALL assumed',
      'format(json)': 'SHALL assumed',
      'format(xml)': 'SHOULD assumed',
      'instantiates(urn:i)': 'SHOULD assumed',
      'resource@Goal(true)': 'SHOULD assumed',
      'read@Goal(true)': 'SHOULD when resource@Goal(true)',
      'delete@Goal(true)': 'SHALL-NOT when resource@Goal(true)',
      'searchInclude@Goal(Goal:patient)': 'SHALL when resource@Goal(true)',
      'searchRevInclude@Goal(Provenance:target)': 'SHOULD assumed when resource@Goal(true)',
      'resource@Patient(true)': 'SHALL assumed',
      [`profile@Patient(${BASE}/StructureDefinition/p)`]: 'SHALL assumed',
      'profile@Patient(http://y.test/p)': 'SHALL assumed',
    });
  });

  it('asks everything of a guide that marks nothing, unless told otherwise', async () => {
    const resource = guide('g', [], { format: ['xml'] });
    expect((await imported(resource))['format(xml)']).to.equal('SHALL assumed');
    expect((await imported(resource, { unmarked: 'MAY' }))['format(xml)']).to.equal('MAY assumed');
  });

  it("meets an operation by name or definition, and trusts the core's definition over a wrong name", async () => {
    const suite = fileWith(
      guide('g', [
        {
          type: 'CodeSystem',
          operation: [
            { name: 'expand', definition: `${HL7}/OperationDefinition/CodeSystem-lookup` },
            { name: 'own', definition: 'urn:own' },
          ],
        },
      ]),
    );
    const failures = async (...operation) =>
      idsWith(await judged(suite, statement([{ type: 'CodeSystem', operation }])), 'fail');
    expect(
      await failures({ name: 'lookup', definition: 'urn:x' }, { name: 'other', definition: 'urn:own' }),
    ).to.deep.equal([]);
    expect(await failures({ name: 'expand', definition: 'urn:x' }, { name: '$own' })).to.deep.equal([
      'operation@CodeSystem(lookup)',
    ]);
  });

  it("reads DSTU2's own spelling of a strength", async () => {
    const extension = [{ url: `${HL7}/StructureDefinition/conformance-expectation`, valueCode: 'MAY' }];
    const resource = guide('g', [{ type: 'Goal', interaction: [{ code: 'delete', extension }] }], {
      resourceType: 'Conformance',
      fhirVersion: '1.0.2',
    });
    expect((await imported(resource))['delete@Goal(true)']).to.match(/^MAY/);
  });

  it('keeps apart two operations that only share a name', async () => {
    const operation = [
      { name: 'op', definition: 'urn:x/one', ...mark('SHALL') },
      { name: 'op', definition: 'urn:x/two', ...mark('MAY') },
    ];
    const server = statement([{ type: 'Goal', operation: [{ name: 'other', definition: 'urn:x/two' }] }]);
    expect((await judged(fileWith(guide('g', [{ type: 'Goal', operation }])), server)).outcome).to.equal(
      'nonconformant',
    );
  });

  it("leaves a client's requirements aside, or asks them of the server", async () => {
    const path = fileWith(guide('g', [type('Patient', 'create')], {}, { mode: 'client' }));
    expect(new Set(Object.values(verdicts(await judged(path, statement()))))).to.deep.equal(
      new Set(['not-applicable']),
    );
    expect(idsWith(await judged(await loadSuite(path, { clientNeeds: true }), statement()), 'fail')).to.deep.equal([
      'create@Patient(true)',
    ]);
  });

  it('lists what it cannot turn into a requirement', async () => {
    const { unconverted } = await loadSuite(
      fileWith(
        guide(
          'g',
          [{ type: 'Goal', versioning: 'always', interaction: [{ code: 'fly' }], extension: [{ url: 'urn:topic' }] }],
          { implementationGuide: [null] },
        ),
      ),
    );
    for (const part of ['"always"', '"fly"', 'urn:topic', 'implementationGuide[0]'])
      expect(unconverted.join('\n')).to.include(part);
  });

  const imports = (id, strength = 'SHALL') => ({
    imports: [`${BASE}/CapabilityStatement/${id}`],
    _imports: [mark(strength)],
  });

  it('follows imports among sibling files, no stronger than the import, and ends a cycle', async () => {
    const folder = folderWith({
      'a.json': guide('a', [], imports('b', 'SHOULD')),
      'b.json': guide('b', [{ type: 'Goal', ...read('SHALL') }], imports('a')),
    });
    expect(strengths(await loadSuite(join(folder, 'a.json')))['read@Goal(true)']).to.equal(
      'SHOULD when resource@Goal(true)',
    );
  });

  it('names an import that is missing or in several versions, or records that it was skipped', async () => {
    const path = join(
      folderWith({
        'a.json': guide('a', [], imports('b')),
        'b1.json': guide('b', []),
        'b2.json': guide('b', [], { version: '3' }),
      }),
      'a.json',
    );
    expect((await faultOf(loadSuite(path))).message)
      .to.include('CapabilityStatement/b')
      .and.include('several versions');
    const run = await assay([
      'run',
      fileWith(guide('a', [], imports('b'))),
      '--skip-missing-imports',
      '--server',
      fileWith(statement()),
      '--report',
      'json',
    ]);
    expect(run.results().suites[0].skippedImports).to.deep.equal([`${BASE}/CapabilityStatement/b`]);
    expect(run.stdout).to.match(/^PARTIAL/);
  });

  describe('packages', () => {
    const main = () =>
      packageOf(
        'x.main',
        '1.0.0',
        { 'a.json': guide('a', [], imports('b')), 'client.json': guide('c', [], {}, { mode: 'client' }) },
        { 'x.base': '2.x' },
      );
    const base = (strength, version) =>
      packageOf('x.base', version, { 'b.json': guide('b', [{ type: 'Goal', ...mark('SHALL'), ...read(strength) }]) });

    it('fetches a package and the dependency that it imports from, then works offline from the cache', async () => {
      const bodies = {
        '/x.main/1.0.0': main(),
        '/x.base': { versions: { '2.0.0': {}, '2.10.0': {}, '3.0.0': {} } },
        '/x.base/2.10.0': base('MAY', '2.10.0'),
      };
      const registry = await serve(({ path }) => bodies[path] && { body: bodies[path] });
      const options = { registry: registry.base, packageCache: folderWith() };
      expect((await faultOf(loadSuite('x.main#1.0.0', { ...options, offline: true }))).message).to.include('--offline');
      expect(registry.requests).to.have.length(0);
      for (const offline of [false, true])
        expect(strengths(await loadSuite('x.main#1.0.0', { ...options, offline }))['read@Goal(true)']).to.equal('MAY');
      expect([registry.requests.length, readdirSync(options.packageCache)]).to.deep.equal([
        3,
        ['x.base#2.10.0', 'x.main#1.0.0'],
      ]);
    });

    it('lists several server statements, and takes --statement', async () => {
      const path = fileWith(
        packageOf('x.two', '1', { 'a.json': guide('first', []), 'b.json': guide('second', [type('Goal')]) }),
        'two.tgz',
      );
      expect((await faultOf(loadSuite(path))).message).to.match(/--statement[\s\S]*first[\s\S]*second/);
      expect(strengths(await loadSuite(path, { statement: 'second' }))).to.have.property('read@Goal(true)');
    });

    it('writes nothing outside the cache, and reads nothing past the size limit', async () => {
      const body = packageOf('x.odd', '1', { 'a.json': guide('a', []), 'stray.txt': 'x' }, {}, (path) =>
        path.replace('stray', '../../../stray'),
      );
      const around = folderWith();
      await loadSuite('x.odd#1', {
        registry: (await serve(() => ({ body }))).base,
        packageCache: join(around, 'cache'),
      });
      expect(readdirSync(around, { recursive: true }).filter((name) => name.includes('stray'))).to.deep.equal([]);
      expect(
        (await faultOf(loadSuite(fileWith(gzipSync(Buffer.alloc(3e6)), 'big.tgz'), { maxBytes: 1e6 }))).message,
      ).to.include('size limit');
    });
  });
});
