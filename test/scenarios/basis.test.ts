import { join } from 'node:path';
import { expect } from 'chai';
import { assay } from '../support/cli.js';
import { clinicServer } from '../support/clinic/server.js';
import { read } from '../support/files.js';
import { judged, suiteFile } from '../support/statements.js';

const SUITE = [
  { shall: ['read@Patient', 'searchParam@Patient(name)', 'fhirVersion(4.0)', 'search-type@Medication'] },
  { 'shall-not': 'create@Patient' },
  { may: 'conditionalCreate@Patient' },
];
const PROBING = ['--probe', 'read', '--probe-rate', '999'];
const basesOf = ({ results }) => results.map(({ basis }) => basis);

describe('the basis of a verdict', () => {
  it('tells shown from declared and claimed, and is absent where the answer is unknown', async () => {
    const { base } = await clinicServer();
    expect(basesOf(await judged(SUITE, base))).to.deep.equal([
      'claimed',
      'claimed',
      'declared',
      'claimed',
      'claimed',
      undefined,
    ]);
    expect(basesOf(await judged(SUITE, base, { probe: { mode: 'read', rate: 1e5 } }))).to.deep.equal([
      'shown',
      'shown',
      'declared',
      'shown',
      'claimed',
      undefined,
    ]);
  });

  it('is that of the weakest part where all are needed, and of the firmest where one will do', async () => {
    const parts = ['create@Patient(false)', 'read@Patient'];
    const suite = [{ shall: [{ allOf: parts }, { anyOf: parts }, 'metadata.public'] }];
    expect(
      basesOf(await judged(suite, (await clinicServer()).base, { probe: { mode: 'read', rate: 1e5 } })),
    ).to.deep.equal(['claimed', 'shown', 'shown']);
  });

  it('is counted beside the outcome in every report, and marks the pass itself', async () => {
    const reports = 'matrix,markdown,junit,csv,testreport,evidence,allure-results';
    const run = await assay([
      'run',
      suiteFile(SUITE),
      '--server',
      `a=${(await clinicServer()).base}`,
      ...PROBING,
      '--report',
      reports,
    ]);
    const headline = 'SHALL passes: 3 shown, 1 declared, 1 only claimed';
    const files = ['matrix.html', 'summary.md', 'junit.xml', 'TestReport-a.json', 'evidence/summary.txt'];
    for (const text of [run.stdout, ...files.map((name) => read(run.out, name))]) expect(text).to.include(headline);
    expect(read(run.out, 'allure-results/environment.properties')).to.include('3 shown, 1 declared, 1 only claimed');
    expect(run.stdout).to.include('only claimed: create@Patient(true)');
    expect(read(run.out, 'results.csv')).to.match(/"create@Patient\(true\)".*"claimed","Do not create Patient"/);
    expect(read(run.out, 'junit.xml').match(/Only claimed/g)).to.have.length(1);
    expect((await assay(['verify', join(run.out, 'evidence')])).code).to.equal(0);
  });

  it('fails a run under --fail-on claimed, and against a baseline only where a pass used to be shown', async () => {
    const server = ['--server', `a=${(await clinicServer()).base}`, '--report', 'json'];
    const run = (suite, ...more) => assay(['run', suiteFile(suite), ...server, '--fail-on', 'claimed', ...more]);
    const shown = await run(SUITE, ...PROBING);
    const baseline = ['--baseline', join(shown.out, 'results.json')];
    const [tried, same, untried] = await Promise.all([
      run(SUITE.slice(0, 1), ...PROBING),
      run(SUITE, ...PROBING, ...baseline),
      run(SUITE, ...baseline),
    ]);
    expect([shown, tried, same, untried].map(({ code }) => code)).to.deep.equal([1, 0, 0, 1]);
    expect(untried.stdout).to.include('3 regressed').and.include('pass, now only claimed');
  });
});

describe('a requirement that needs a probe', () => {
  const suite = [
    { shall: 'read@Patient' },
    { shall: ['searchPost@Patient', 'searchPaging@Observation'], needs: 'data' },
  ];

  it('is left out without it, in one line, and is not taken for removed', async () => {
    const args = [
      'run',
      suiteFile(suite),
      '--server',
      `a=${(await clinicServer()).base}`,
      '--report',
      'json',
      '--probe-rate',
      '999',
    ];
    const deep = await assay([...args, '--probe', 'write,data']);
    const shallow = await assay([...args, '--probe', 'read', '--baseline', join(deep.out, 'results.json')]);
    expect([deep, shallow].map((run) => run.results().targets[0].results.length)).to.deep.equal([3, 1]);
    expect(shallow.stdout).to.include('2 requirements were left out: --probe data adds them.');
    expect(shallow.results().comparison.changes).to.deep.equal([]);
  });

  it('leaves nothing to judge, and says so, where all need one', async () => {
    const run = await assay(['run', suiteFile(suite.slice(1)), '--server', (await clinicServer()).base]);
    expect([run.code, run.stderr.includes('--probe data adds them')]).to.deep.equal([2, true]);
  });
});
