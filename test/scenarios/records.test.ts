import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { loadSuite } from '../../lib/index.js';
import { assay } from '../support/cli.js';
import { clinicServer } from '../support/clinic/server.js';
import { faultOf, fileWith, folderWith, read } from '../support/files.js';
import { packageOf } from '../support/packages.js';
import { CORE, GUIDE, patient, profile, urlOf } from '../support/profiles.js';
import { statement, suiteFile, type } from '../support/statements.js';
import { toXml } from '../support/syntaxes.js';

const MS = { mustSupport: true };
const marked = (valueCode) => ({ extension: [{ url: `${CORE}/capabilitystatement-expectation`, valueCode }] });
const PERSON = profile('person', 'Patient', {
  gender: { min: 1, ...MS },
  birthDate: MS,
  telecom: {
    extension: [{ url: 'http://hl7.org/fhir/us/core/StructureDefinition/uscdi-requirement', valueBoolean: true }],
  },
  managingOrganization: MS,
});
const VISIT = profile('visit', 'Encounter', { period: MS });
const BIRTHDATE = {
  resourceType: 'SearchParameter',
  url: `${GUIDE}/SearchParameter/born`,
  comparator: ['ge', 'ap'],
  _comparator: [marked('SHALL'), marked('MAY')],
  multipleOr: false,
  multipleAnd: true,
  modifier: ['missing'],
  _modifier: [marked('SHOULD')],
};
const STATEMENT = statement(
  [
    {
      ...type('Patient', 'read', '', { supportedProfile: [PERSON.url] }),
      searchParam: [{ name: 'birthdate', definition: BIRTHDATE.url, ...marked('SHOULD') }],
    },
    { ...type('Encounter', 'read', '', { supportedProfile: [VISIT.url] }), ...marked('MAY') },
  ],
  {},
  { id: 'server', kind: 'requirements', implementation: undefined },
);
const archive = (files) =>
  fileWith(packageOf('x.ig', '1.0.0', { 'p.json': PERSON, 'v.json': VISIT, ...files }), 'ig.tgz');
const guide = () => archive({ 's.json': STATEMENT, 'b.json': BIRTHDATE });
const SERVER = statement([type('Patient', 'read', 'birthdate', { supportedProfile: [PERSON.url] })]);
const verdictsOf = (run, at = 0) =>
  Object.fromEntries(run.results().targets[at].results.map(({ id, verdict }) => [id, verdict]));
const run = (files, ...args) =>
  assay(['run', ...args, '--offline', '--package-cache', 'none'], { cwd: folderWith({ 's.json': SERVER, ...files }) });

describe('the requirements that a package gives', () => {
  const deeper = async (reference) =>
    (await loadSuite(reference)).requirements
      .filter(({ needs }) => needs)
      .map(({ id, expectation, when }) => `${expectation} ${id}${when ? ` when ${when.text}` : ''}`);

  it('are as strong as the profile, and a search rule no stronger than its search', async () =>
    expect(await deeper(guide())).to.have.members([
      'SHOULD searchComparator@Patient(birthdate:ge)',
      'MAY searchComparator@Patient(birthdate:ap)',
      'MAY searchMultipleAnd@Patient(birthdate)',
      'SHOULD searchParam@Patient(birthdate:missing)',
      'SHALL valid@Patient(person)',
      'SHALL mustSupport@Patient(person#Patient.gender)',
      'SHALL mustSupport@Patient(person#Patient.birthDate)',
      'MAY mustSupport@Patient(person#Patient.telecom)',
      'SHALL mustSupport@Patient(person#Patient.managingOrganization)',
      'SHALL resolves@Patient(person#Patient.managingOrganization)',
      'SHALL valid@Encounter(visit) when resource@Encounter(true)',
      'SHALL mustSupport@Encounter(visit#Encounter.period) when resource@Encounter(true)',
    ]));

  it('come profile by profile where it has no statement', async () =>
    expect(await deeper(archive())).to.include.members([
      'SHALL valid@Patient(person)',
      'SHALL valid@Encounter(visit)',
    ]));

  it("can be changed by a suite's rules, which are held to what exists", async () => {
    const withRule = (rule) => suiteFile([], { extends: guide(), profiles: [{ for: 'person', ...rule }] });
    const changed = await deeper(withRule({ either: ['Patient.gender', 'Patient.birthDate'], omit: 'Patient.manag*' }));
    expect(changed.filter((each) => each.includes('person#'))).to.have.members([
      'SHALL anyOf(mustSupport@Patient(person#Patient.gender), mustSupport@Patient(person#Patient.birthDate))',
      'MAY mustSupport@Patient(person#Patient.gender)',
      'MAY mustSupport@Patient(person#Patient.birthDate)',
      'MAY mustSupport@Patient(person#Patient.telecom)',
    ]);
    expect((await faultOf(loadSuite(withRule({ omit: 'Patient.colour' })))).message).to.include('Patient.colour');
  });
});

describe('run, on records', () => {
  const VALID = 'valid@Patient(person)';

  it('leaves them out without --probe data or --data, and says so', async () => {
    const done = await run({}, guide(), '--server', 's.json', '--report', 'json');
    expect(verdictsOf(done)).not.to.have.property(VALID);
    expect(done.stdout).to.include('12 requirements were left out: --probe data adds them.');
  });

  it('takes files in every form and encoding, and brings in no search rule', async () => {
    const entry = [{ resource: patient({ id: 'c', gender: 'male', birthDate: '2000' }) }];
    const files = {
      'in/a.xml': toXml(patient({ id: 'a', gender: 'male' })),
      'in/b.ndjson.gz': gzipSync(JSON.stringify(patient({ id: 'b', gender: 'male' }))),
      'in/c.json': { resourceType: 'Bundle', type: 'collection', entry },
      'in/d.ndjson': Buffer.from(
        `\uFEFF${['d', 'e'].map((id) => JSON.stringify(patient({ id, gender: 'male' }))).join('\r\n')}`,
        'utf16le',
      ),
      'in/again.json': entry[0].resource,
    };
    const done = await run(files, guide(), '--server', 's.json', '--data', 'in', '--report', 'json');
    const { results } = done.results().targets[0];
    expect(results.find(({ id }) => id === VALID))
      .to.deep.include({ verdict: 'pass', basis: 'shown' })
      .and.nested.include({ 'records.counted': 5 });
    expect(results.filter(({ feature }) => feature === 'searchComparator')).to.deep.equal([]);
  });

  it('does not pass a profile where a record cannot be read', async () => {
    const lines = `${JSON.stringify(patient({ gender: 'male' }))}\n{"resourceType":"Patient","na`;
    const done = await run(
      { 'a.ndjson': lines },
      guide(),
      '--server',
      's.json',
      '--data',
      'a.ndjson',
      '--report',
      'json',
    );
    expect([done.code, verdictsOf(done)[VALID]]).to.deep.equal([2, 'inconclusive']);
    expect(done.stdout).to.include('a.ndjson:2');
  });

  it('gives each target of a list its own, and honours --profile, waivers and a baseline', async () => {
    const files = {
      'good.json': patient({ gender: 'male' }),
      'bad.json': patient(),
      'targets.json': { targets: ['good', 'bad'].map((name) => ({ name, file: 's.json', data: `${name}.json` })) },
      'waivers.json': [{ id: VALID, reason: 'Known.', expires: '2999-01-01' }],
    };
    const args = [guide(), '--targets', 'targets.json', '--profile', 'person', '--report', 'json'];
    const plain = await run(files, ...args);
    expect([verdictsOf(plain, 0)[VALID], verdictsOf(plain, 1)[VALID], plain.code]).to.deep.equal(['pass', 'fail', 1]);
    expect(verdictsOf(plain)).not.to.have.property('valid@Encounter(visit)');
    expect(verdictsOf(await run(files, ...args, '--waivers', 'waivers.json'), 1)[VALID]).to.equal('waived');
    const worse = await run(
      { ...files, 'good.json': patient() },
      ...args,
      '--baseline',
      join(plain.out, 'results.json'),
    );
    expect(
      worse
        .results()
        .comparison.changes.filter(({ id }) => id === VALID)
        .map(({ target, kind }) => [target, kind]),
    ).to.deep.equal([['good', 'regressed']]);
  });

  it('keeps two editions of a profile apart', async () => {
    const later = { ...PERSON, version: '2.0.0', differential: { element: [] } };
    const second = fileWith(packageOf('x.ig', '2.0.0', { 'p.json': later }), 'ig.tgz');
    const done = await run(
      { 'a.json': patient() },
      archive(),
      second,
      '--server',
      's.json',
      '--data',
      'a.json',
      '--only',
      VALID,
      '--report',
      'json',
    );
    expect(done.results().targets[0].results.map(({ verdict }) => verdict)).to.deep.equal(['fail', 'pass']);
  });

  it('stops before its first request where no package is to be had', async () => {
    const { base, requests } = await clinicServer({});
    for (const suite of ['us-core-6.1.0', fileWith(STATEMENT), suiteFile([{ shall: VALID }])]) {
      const { code, stderr } = await run({}, suite, '--server', base, '--probe', 'data');
      expect([code, requests.length]).to.deep.equal([2, 0]);
      expect(stderr).to.include('--package');
    }
  });

  it('writes no value of a record anywhere, and evidence that replays and names its package', async () => {
    const secret = patient({
      id: 'Zebulon1',
      meta: { profile: [urlOf('Zebulon2')] },
      gender: 'Zebulon3',
      birthDate: 'Zebulon4',
      'Zebulon 5': 1,
      extension: [
        { url: 'Zebulon6', valueString: 'a' },
        { url: 'http://x.test/Zebulon7', valueString: 'a' },
      ],
      managingOrganization: { reference: 'Organization/Zebulon8' },
      text: { status: 'generated', div: '<div xmlns="http://www.w3.org/1999/xhtml"><Zebulon9/></div>' },
    });
    const { base } = await clinicServer({ records: [secret], metadata: SERVER });
    const reports = 'matrix,markdown,csv,junit,allure-results,evidence';
    const done = await run(
      { 'a.json': secret },
      guide(),
      '--server',
      base,
      '--probe',
      'data',
      '--data',
      'a.json',
      '--report',
      reports,
    );
    const written = readdirSync(done.out, { recursive: true }).filter((name) =>
      statSync(join(done.out, name)).isFile(),
    );
    expect(verdictsOf(done)[VALID]).to.equal('fail');
    expect([done.stdout, done.stderr, ...written.map((name) => read(done.out, name))].join()).not.to.include('Zebulon');
    expect(read(done.out, 'evidence', 'summary.txt')).to.match(/Definitions: x\.ig#1\.0\.0, SHA-256 [0-9a-f]{64}/);
    expect(read(done.out, 'matrix.html')).to.include('2 records, 0 valid');
    expect((await assay(['verify', join(done.out, 'evidence')])).code).to.equal(0);
  });

  it('shows an invalid record an element that was never seen and an export, in the demo', async () => {
    const verdicts = verdictsOf(await assay(['demo', '--report', 'json']), 3);
    expect(verdicts).to.include({
      'export.files(true)': 'pass',
      'export.cancel(true)': 'warn',
      'valid@Observation(portal-lab-result)': 'fail',
      'mustSupport@Patient(portal-patient#Patient.telecom)': 'inconclusive',
    });
  });
});
