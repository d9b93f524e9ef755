import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { validateResource } from '@medplum/core';
import Ajv from 'ajv';
import { expect } from 'chai';
import { parse } from 'yaml';
import { filesUnder } from '../../lib/base/files.js';
import { verify } from '../../lib/evidence/verify.js';
import { loadSuite } from '../../lib/index.js';
import { parseResults } from '../../lib/run/results-schema.js';
import { parseWaivers } from '../../lib/run/waivers-file.js';
import { builtInNames, builtInPath } from '../../lib/suite/built-in.js';
import { GENERATED } from '../../scripts/generated.js';
import { keyPair } from '../support/certificates.js';
import { assay } from '../support/cli.js';
import { featureServer, isMadeUp } from '../support/dialects.js';
import { fileWith, folderWith, ROOT, read, readJson } from '../support/files.js';
import { copyOfFolder, forge } from '../support/forgery.js';
import { loadR4 } from '../support/medplum.js';
import { closeServers, deadAddress } from '../support/servers.js';
import { statement, suiteFile } from '../support/statements.js';

const SUITE = [
  { shall: ['read', 'create', 'delete', 'searchParam(name)', 'readHistory'], should: 'vread', for: 'Patient' },
];
const KEYS = {
  ed25519: keyPair('ed25519'),
  rsa: keyPair('rsa', { modulusLength: 2048 }),
  ec: keyPair('ec', { namedCurve: 'P-256' }),
};
const conformsTo = (name, data) => {
  const check = new Ajv({ strict: false, validateFormats: false }).compile(
    readJson(ROOT, 'schemas', `${name}.schema.json`),
  );
  expect(check(data), JSON.stringify(check.errors)).to.equal(true);
};

describe('evidence', () => {
  const made = {};
  before(async () => {
    const live = await featureServer({
      decide: (question) =>
        isMadeUp(question) || question.feature === 'searchParam' ? { status: 'feature' } : question.feature === 'read',
    });
    const servers = [
      `live=${live.base}`,
      `file=${fileWith(statement())}`,
      `dead=${await deadAddress()}`,
      'gone=missing.json',
    ].flatMap((server) => ['--server', server]);
    const waivers = fileWith([{ id: 'create@*', reason: 'Agreed', expires: '2999-01-01' }], 'w.yaml');
    const args = ['run', suiteFile(SUITE), ...servers, '--waivers', waivers, '--report', 'evidence'];
    made.plain = await assay(args);
    for (const [kind, { privateKey }] of Object.entries(KEYS))
      made[kind] = await assay([...args, '--sign', fileWith(privateKey)]);
    closeServers();
  });
  const folderOf = (kind) => join(made[kind].out, 'evidence');
  const copyOf = (kind) => copyOfFolder(folderOf(kind));
  const problemsIn = async (folder) => (await verify(folder)).problems.join('\n');

  for (const [kind, { publicKey }] of Object.entries(KEYS)) {
    it(`verifies offline when signed with ${kind}, and by no other key`, async () => {
      expect((await assay(['verify', folderOf(kind), '--key', fileWith(publicKey)])).code).to.equal(0);
      expect((await assay(['verify', folderOf(kind), '--key', fileWith(keyPair('ed25519').publicKey)])).code).to.equal(
        1,
      );
    });
  }

  it('fails an unsigned folder only where a key is given', async () => {
    expect((await assay(['verify', folderOf('plain')])).code).to.equal(0);
    expect(await assay(['verify', folderOf('plain'), '--key', fileWith(KEYS.ec.publicKey)]))
      .to.include({ code: 1 })
      .and.have.property('stdout')
      .that.includes('not signed');
  });

  for (const kind of ['plain', 'ed25519']) {
    it(`names any one file that is changed, missing or added (${kind})`, async () => {
      for (const name of filesUnder(folderOf(kind))) {
        for (const spoil of [(path) => appendFileSync(path, ' '), rmSync]) {
          const folder = copyOf(kind);
          spoil(join(folder, name));
          expect(await problemsIn(folder)).to.include(name);
        }
      }
      const folder = copyOf(kind);
      writeFileSync(join(folder, 'exchanges', 'extra.txt'), '');
      expect(await problemsIn(folder)).to.include('exchanges/extra.txt has been added');
    });
  }

  const forgeries = [
    ['results.json', '"verdict":"fail"', '"verdict":"pass"', 'delete@Patient(true) of test on live as pass'],
    ['results.json', '"outcome": "nonconformant"', '"outcome": "conformant"', 'live as conformant'],
    ['results.json', 'is not declared', 'is planned', 'other reasons'],
    ['summary.html', 'nonconformant', 'conformant', 'summary.html does not say'],
    ['TestReport-live.json', '"result": "fail"', '"result": "pass"', 'TestReport-live.json does not say'],
    ['statements/file.json', '"read"', '"vread"', 'read@Patient(true) of test on file'],
    ['exchanges/live.har', '/metadata', '/other', 'lacks GET'],
    ['exchanges/live.har', /"startedDateTime": "\d+/, '"startedDateTime": "2001', 'outside the times'],
    ['waivers.json', '2999', '2000', 'as waived'],
  ];
  for (const [name, from, to, problem] of forgeries) {
    it(`catches ${to} in ${name}, though the hashes were remade`, async () =>
      expect(await problemsIn(forge(copyOf('plain'), name, from, to))).to.include(problem));
  }

  it('catches remade hashes by the signature', async () =>
    expect(await problemsIn(forge(copyOf('rsa'), 'exchanges/live.har', /"time": \d+/, '"time": 99999'))).to.include(
      'since it was signed',
    ));

  it("makes TestReports that Medplum's R4 validator accepts", () => {
    loadR4();
    const reports = ['live', 'file', 'dead', 'gone'].map((name) =>
      readJson(folderOf('plain'), `TestReport-${name}.json`),
    );
    for (const report of reports)
      expect(validateResource(report).filter(({ severity }) => severity === 'error')).to.deep.equal([]);
    expect(reports.map(({ result }) => result)).to.deep.equal(['fail', 'fail', 'pending', 'pending']);
    expect(() => validateResource({ ...reports[0], status: undefined })).to.throw();
  });

  it('gives the same results.json for the same input, but for times', () => {
    const [first, second] = ['plain', 'rsa'].map((kind) =>
      read(made[kind].out, 'results.json').replace(/"\d{4}-\d\d-\d\dT[^"]+"/g, ''),
    );
    expect(first).to.equal(second);
  });

  it('says on its first line that a run was filtered', async () => {
    const { out } = await assay([
      'run',
      suiteFile(SUITE),
      '--server',
      fileWith(statement()),
      '--only',
      'read',
      '--report',
      'evidence',
    ]);
    for (const name of ['summary.txt', 'summary.html'])
      expect(read(out, 'evidence', name).split('\n')[0]).to.include('FILTERED');
  });

  it('writes what its shipped schemas describe', () => {
    for (const name of ['results', 'manifest', 'waivers']) conformsTo(name, readJson(folderOf('ec'), `${name}.json`));
    for (const folder of [folderOf('ec'), join(ROOT, 'fixtures', 'formats', 'v1', 'evidence')])
      conformsTo('evidence-suites', readJson(folder, 'suites.json'));
    for (const name of builtInNames()) conformsTo('suite', parse(read(builtInPath(name))));
    for (const [path, content] of Object.entries(GENERATED))
      expect(read(ROOT, path), `${path}: npm run generate`).to.equal(content);
  });
});

describe('files of format version 1, as first written', () => {
  const stored = (...parts) => join(ROOT, 'fixtures', 'formats', 'v1', ...parts);

  it('still open whole', async () => {
    expect((await loadSuite(stored('suite.yaml'))).requirements).to.have.length(9);
    expect(parseWaivers(read(stored('waivers.yaml')), 'waivers')).to.have.length(2);
    expect(parseResults(read(stored('evidence', 'results.json')), 'results')).to.deep.equal(
      readJson(stored('evidence', 'results.json')),
    );
  });

  it("still verify, with waivers judged as of the run's date", async () => {
    expect(await assay(['verify', stored('evidence'), '--key', stored('key.pub')])).to.include({ code: 0 });
  });

  it('get a clear message where they are from a newer version', async () => {
    const run = await assay(['verify', folderWith({ 'manifest.json': { formatVersion: 2 } })]);
    expect([run.code, run.stderr.includes('Upgrade fhir-assay')]).to.deep.equal([2, true]);
    expect(() => parseWaivers('formatVersion: 2', 'w')).to.throw('newer fhir-assay');
  });
});
