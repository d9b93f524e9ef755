import { expect } from 'chai';
import { loadSuite } from '../../lib/index.js';
import { faultOf, fileWith, folderWith } from '../support/files.js';
import { packageOf } from '../support/packages.js';
import { serve } from '../support/servers.js';
import { combination, HL7, idsWith, judged, statement, suiteFile, type } from '../support/statements.js';

const BASE = 'http://x.test/ig';
const PROFILE = `${BASE}/StructureDefinition/p`;
const guide = (version, entry = type('Patient', 'read', '', { supportedProfile: [PROFILE] })) =>
  statement(
    [entry],
    {},
    {
      id: 'server',
      url: `${BASE}/CapabilityStatement/server`,
      version,
      kind: 'requirements',
      implementation: undefined,
    },
  );
const serverWith = (profile) => statement([type('Patient', 'read', '', { supportedProfile: [profile] })]);

describe("a guide's profiles", () => {
  const definition = { resourceType: 'StructureDefinition', url: PROFILE, version: '2.6.1' };
  const packaged = () =>
    fileWith(packageOf('x.ig', '3.2.0', { 's.json': guide('3.2.0'), 'p.json': definition }), 'ig.tgz');

  it('go by the version of their definition in the package', async () => {
    expect(idsWith(await judged(packaged(), serverWith(`${PROFILE}|2.6.1`)), 'fail')).to.deep.equal([]);
    expect(idsWith(await judged(packaged(), serverWith(`${PROFILE}|3.2.0`)), 'fail')).to.deep.equal([
      `profile@Patient(${PROFILE}|2.6.1)`,
    ]);
  });

  it('are not pinned where no definition is at hand', async () =>
    expect(idsWith(await judged(fileWith(guide('3.2.0')), serverWith(`${PROFILE}|2.6.1`)), 'fail')).to.deep.equal([]));

  it("can still be dropped by the statement's version", async () => {
    for (const parent of [packaged(), fileWith(guide('3.2.0'))]) {
      const { requirements } = await loadSuite(
        suiteFile([{ drop: `profile@Patient(${PROFILE}|3.2.0)` }], { extends: parent }),
      );
      expect(requirements.filter(({ id }) => id.startsWith('profile'))).to.deep.equal([]);
    }
  });
});

describe("a guide's search parameters", () => {
  const idsOf = async (name, definition, more = {}) => {
    const searchParam = [{ name, definition: `${HL7}/SearchParameter/${definition}` }];
    return (await loadSuite(fileWith(guide('1', type('Patient', '', '', { searchParam, ...more }))))).requirements.map(
      ({ id }) => id,
    );
  };

  it('take their name from a core definition', async () => {
    expect(await idsOf('_lastupdated', 'Resource-lastUpdated')).to.include('searchParam@Patient(_lastUpdated)');
    expect(
      await idsOf('birthDate', 'individual-birthdate', { extension: [combination('name', 'birthDate')] }),
    ).to.include.members(['searchParam@Patient(birthdate)', 'searchCombination@Patient(name+birthdate)']);
  });

  it('keep a name that is right, whatever the definition', async () =>
    expect(await idsOf('gender', 'individual-birthdate')).to.include('searchParam@Patient(gender)'));
});

describe('name#version', () => {
  const archive = (version, file = 's.json') => packageOf('x.ig', version, { [file]: guide(version) });
  const cacheWith = (...versions) =>
    folderWith(Object.fromEntries(versions.map((version) => [`x.ig#${version}/package/s.json`, guide(version)])));
  const registryOf = (latest, ...versions) =>
    serve(({ path }) => {
      if (path === '/x.ig')
        return { body: { 'dist-tags': { latest }, versions: Object.fromEntries(versions.map((each) => [each, {}])) } };
      return versions.includes(path.slice(6)) ? { body: archive(path.slice(6)) } : 404;
    });
  const versionOf = async (reference, options) =>
    (await loadSuite(reference, { packageCache: cacheWith(), retries: 0, ...options })).source.version;

  for (const range of ['1.0.x', '1.0']) {
    it(`asks the registry what ${range} is today, unless offline, and says what it judged`, async () => {
      const options = {
        registry: (await registryOf('2.0.0', '1.0.0', '1.0.1', '2.0.0')).base,
        packageCache: cacheWith('1.0.0'),
      };
      expect(await versionOf(`x.ig#${range}`, { ...options, offline: true })).to.equal('1.0.0');
      expect((await loadSuite(`x.ig#${range}`, options)).notes).to.deep.equal([
        `x.ig#${range} was judged as version 1.0.1.`,
      ]);
    });
  }

  for (const latest of ['1.0.0', '3.0.0-ballot']) {
    it(`follows the tag latest to ${latest}`, async () =>
      expect(
        await versionOf('x.ig#latest', { registry: (await registryOf(latest, '1.0.0', '2.0.0', '3.0.0-ballot')).base }),
      ).to.equal(latest));
  }

  it('falls back on the cache for a range where the registry fails, and says so', async () => {
    const { notes } = await loadSuite('x.ig#1.x', {
      registry: (await serve(() => 500)).base,
      packageCache: cacheWith('1.0.0'),
    });
    expect(notes[0]).to.include('version 1.0.0').and.include('HTTP 500');
  });

  it('takes name@version, and a cached build', async () => {
    const options = { offline: true, packageCache: cacheWith('1.0.0', 'current$main') };
    expect([await versionOf('x.ig@1.0.0', options), await versionOf('x.ig#current$main', options)]).to.deep.equal([
      '1.0.0',
      'current$main',
    ]);
  });

  it('says where a build comes from that is not cached', async () => {
    const registry = await registryOf('1.0.0', '1.0.0');
    for (const build of ['current', 'dev'])
      expect((await faultOf(versionOf(`x.ig#${build}`, { registry: registry.base }))).message).to.include(
        'build.fhir.org',
      );
    expect(registry.requests).to.deep.equal([]);
  });

  for (const describedAt of ['/x.ig', '/x.ig/1.0.0']) {
    it(`follows a dist.tarball given at ${describedAt}`, async () => {
      const files = await serve(() => ({ body: archive('1.0.0') }));
      const version = { dist: { tarball: `${files.base}/x.tgz` } };
      const registry = await serve(({ path }) =>
        path === describedAt ? { body: { ...version, versions: { '1.0.0': version } } } : 404,
      );
      expect(await versionOf('x.ig#1.0.0', { registry: registry.base })).to.equal('1.0.0');
    });
  }

  it('finds a statement under other/ from the cache as from the registry', async () => {
    const options = {
      registry: (await serve(() => ({ body: archive('1.0.0', 'other/s.json') }))).base,
      packageCache: cacheWith(),
    };
    expect([
      await versionOf('x.ig#1.0.0', options),
      await versionOf('x.ig#1.0.0', { ...options, offline: true }),
    ]).to.deep.equal(['1.0.0', '1.0.0']);
  });
});
