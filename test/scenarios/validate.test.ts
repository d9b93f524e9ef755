import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { assay, CLI, start } from '../support/cli.js';
import { fileWith, folderWith } from '../support/files.js';
import { packageOf } from '../support/packages.js';
import { boundTo, coded, errorsOf, observation, patient, profile, urlOf, valueSet } from '../support/profiles.js';
import { serve } from '../support/servers.js';
import { toXml } from '../support/syntaxes.js';

const ndjson = (...lines) =>
  lines.map((line) => `${typeof line === 'string' ? line : JSON.stringify(line)}\n`).join('');
const [SOUND, BROKEN] = [patient({ gender: 'male' }), patient({ gender: 'm' })];
const GENDERED = profile('gendered', 'Patient', { gender: { min: 1 } });
const validate = (files, ...args) => assay(['validate', ...args], { cwd: folderWith(files) });
const verdictsOf = ({ stdout }) => JSON.parse(stdout).map(({ file, line, verdict }) => [file, line, verdict].join(' '));

describe('validate', () => {
  it('reads a folder of JSON, XML, Bundles and gzipped NDJSON, and goes on past a broken line', async () => {
    const done = await validate(
      {
        'in/a.json': SOUND,
        'in/b.xml': toXml(BROKEN),
        'in/c.json': { resourceType: 'Bundle', type: 'collection', entry: [{ fullUrl: 'urn:x:y', resource: SOUND }] },
        'in/more/d.ndjson.gz': gzipSync(ndjson(SOUND, '{"resourceType":', '', SOUND)),
        'in/notes.txt': 'no record',
      },
      'in',
      '--json',
    );
    expect(verdictsOf(done)).to.deep.equal([
      'in/a.json  valid',
      'in/b.xml  invalid',
      'in/c.json  valid',
      'in/more/d.ndjson.gz 1 valid',
      'in/more/d.ndjson.gz 2 invalid',
      'in/more/d.ndjson.gz 4 valid',
    ]);
    expect(done.code).to.equal(1);
  });

  it('reads standard input, and exits 0 where all is valid', async () => {
    const cwd = folderWith({ records: ndjson(SOUND, SOUND) });
    const { code, stdout } = await start('sh', ['-c', `cat records | "${process.execPath}" "${CLI}" validate -`], {
      cwd,
    });
    expect([code, stdout]).to.deep.equal([0, '2 resources: 2 valid, 0 invalid. 0 errors, 0 warnings, 0 unchecked.\n']);
  });

  it('tells a person of like findings once: where, what was due, what was found, and who demands it', async () => {
    const { stdout } = await validate(
      {
        'a.ndjson': ndjson(patient(), SOUND, patient()),
        'b.json': JSON.stringify(BROKEN, null, 2),
        'p.json': GENDERED,
      },
      ...'a.ndjson b.json --package p.json --profile gendered'.split(' '),
    );
    expect(stdout).to.include(
      `2 × Patient.gender: It is required, and missing.\n    cardinality, by ${urlOf('gendered')}\n    a.ndjson:1\n    a.ndjson:3`,
    );
    expect(stdout).to.include('administrative-gender').and.include('b.json:3  found "m"');
  });

  it("keeps a record's control characters off the terminal", async () => {
    const { stdout } = await validate({ 'a.json': patient({ '\x1b[2Jkey': 1, gender: '\x9b2J' }) }, 'a.json');
    expect(stdout).to.include('2Jkey').and.not.include('\x1b').and.not.include('\x9b');
  });

  it('gives each line of a large file its own verdict, in order, over several threads', async () => {
    const filler = { name: [{ text: 'a'.repeat(400) }] };
    const lines = Array.from({ length: 40_000 }, (_, at) =>
      JSON.stringify({ ...(at % 997 ? SOUND : patient()), ...filler }),
    );
    const done = await validate(
      { 'a.ndjson': lines.join('\n'), 'p.json': GENDERED },
      ...'a.ndjson --package p.json --profile gendered --json'.split(' '),
    );
    const expected = lines.map((_, at) => `a.ndjson ${at + 1} ${at % 997 ? 'valid' : 'invalid'}`);
    expect(verdictsOf(done).join()).to.equal(expected.join());
  });

  const r5 = { 'r5/package.json': { name: 'x.ig', version: '1.0.0', fhirVersions: ['5.0.0'] } };
  const cannot: [files: object, args: string, says: string][] = [
    [{}, 'gone.json', 'Cannot read gone.json'],
    [{ 'in/a.txt': 'a' }, 'in', 'holds no .json'],
    [{ 'a.ndjson': '\n' }, 'a.ndjson', 'holds no resource'],
    [{ 'a.ndjson.gz': gzipSync(ndjson(SOUND)).subarray(0, 30) }, 'a.ndjson.gz', 'damaged gzip'],
    [{ 'a.json': SOUND, 'p.json': GENDERED }, 'a.json --package p.json --profile genderd', 'Did you mean gendered'],
    [{ 'a.json': SOUND }, 'a.json --package gone.tgz', 'Cannot read the package gone.tgz'],
    [{ 'a.json': SOUND }, 'a.json --package x.ig#1.0.0 --offline --package-cache .', '--offline'],
    [{ 'a.json': SOUND, ...r5 }, 'a.json --package r5', 'only R4'],
    [
      { 'a.json': SOUND, 'p.json': { ...GENDERED, fhirVersion: '5.0.0', snapshot: {} } },
      'a.json --package p.json',
      'only R4',
    ],
  ];
  for (const [files, args, says] of cannot)
    it(`exits 2 for ${args}`, async () => {
      const { code, stderr } = await validate(files, ...args.split(' '));
      expect(stderr.replaceAll('"', ''))
        .to.include(says)
        .and.not.match(/\n\s+at /);
      expect(code).to.equal(2);
    });
});

describe("a package's dependencies", () => {
  const guide = () =>
    fileWith(
      packageOf(
        'x.ig',
        '1.0.0',
        { 'o.json': profile('o', 'Observation', { code: boundTo('v') }) },
        { 'x.terms': '2.0.0' },
      ),
      'ig.tgz',
    );
  const terms = () =>
    packageOf('x.terms', '2.0.0', {
      'v.json': valueSet('v', { include: [{ system: 'urn:x:y', concept: [{ code: 'a' }] }] }),
    });
  const claiming = observation({ meta: { profile: [urlOf('o')] }, code: coded('urn:x:y', 'b') });
  const withRegistry = async (record, answer) => {
    const { base, requests } = await serve(answer);
    const flags = ['--package', guide(), '--registry', base, '--package-cache', join(folderWith(), 'cache'), '--json'];
    const { stdout } = await validate({ 'a.json': record }, 'a.json', ...flags);
    return { item: JSON.parse(stdout)[0], requests };
  };

  it('are fetched when a check needs one', async () => {
    const { item } = await withRegistry(claiming, ({ path }) => (path === '/x.terms/2.0.0' ? { body: terms() } : 404));
    expect(errorsOf(item)).to.deep.equal(['Observation.code binding']);
  });

  it('are left alone otherwise', async () => expect((await withRegistry(SOUND, () => 404)).requests).to.deep.equal([]));

  it('leave the check unchecked where they cannot be had', async () => {
    const { item } = await withRegistry(claiming, () => 404);
    expect([item.verdict, item.unchecked[0].path]).to.deep.equal(['valid', 'Observation.code']);
  });
});
