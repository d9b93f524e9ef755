import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Reach } from '../../lib/http/reach.js';
import { BULK_RECORDS, BULK_TOKEN, bulkServer } from '../support/bulk.js';
import { assay } from '../support/cli.js';
import { read } from '../support/files.js';
import { folderOf, profile } from '../support/profiles.js';
import { serve } from '../support/servers.js';
import { judged, suiteFile } from '../support/statements.js';

const PARAMETERS = ['_type', '_since', '_outputFormat', '_typeFilter', '_elements'].map((name) => `parameter(${name})`);
const PROTECTED = ['kick-off', 'status', 'files'].map((step) => `protected(${step})`);
const ALL = ['level(group)', 'manifest', 'files', 'valid', 'cancel', ...PARAMETERS, ...PROTECTED];

async function exported(server, names = ALL, { target, probe, suite, ...options } = {}) {
  const judgedOn = await judged(
    suite ?? [{ shall: names.map((name) => `export.${name}`) }],
    { name: 'a', location: server.base, group: 'g1', auth: { type: 'bearer', token: BULK_TOKEN }, ...target },
    { probe: { mode: 'export', rate: 1e5, ...probe }, offline: true, ...options },
  );
  const byName = Object.fromEntries(
    judgedOn.results.map((result) => [result.id.replace(/^export\.|\(true\)/g, ''), result]),
  );
  const having = (...verdicts) => Object.keys(byName).filter((name) => verdicts.includes(byName[name].verdict));
  return { ...judgedOn, byName, having };
}

function expectTidy({ jobs }) {
  expect(jobs.filter(({ state, isAlone }) => state === 'running' || !isAlone)).to.deep.equal([]);
}

describe('an export that is sound', () => {
  const LEGAL = [
    'is done at once',
    'gives a date to retry',
    'is busy at first',
    'slips once',
    'has several files a type',
    'has a file of notes',
    'gzips',
    'redirects files',
    'ends lines with CRLF',
  ];
  for (const quirk of ['is plain', ...LEGAL])
    it(`passes every check where it ${quirk}, one job at a time`, async () => {
      const server = await bulkServer({ quirks: [quirk] });
      expect((await exported(server)).having('pass')).to.deep.equal(ALL);
      expectTidy(server);
    });

  it('may succeed in part, and what it then lacks is not held against a parameter', async () => {
    const verdictWith = async (quirk) => {
      const server = await bulkServer({ quirks: ['loses records under _since', quirk] });
      return (await exported(server, ['parameter(_since)', 'files'])).byName;
    };
    const partial = await verdictWith('reports an error');
    expect(partial['parameter(_since)'].verdict).to.equal('inconclusive');
    expect(partial.files.reason).to.contain('reports 1 error');
    expect((await verdictWith('has a file of notes'))['parameter(_since)'].verdict).to.equal('fail');
  });

  it('needs no token for open files on another host, and is sent none', async () => {
    const store = await serve((request) => server.handle(request));
    const server = await bulkServer({ quirks: ['has open files'], filesOrigin: store.base });
    const { having } = await exported(server);
    expect([having('not-applicable'), having('fail', 'inconclusive')]).to.deep.equal([['protected(files)'], []]);
    expect(store.requests.map(({ headers }) => headers.authorization).filter(Boolean)).to.deep.equal([]);
  });

  it('gives its token to another host only if that is trusted', async () => {
    const store = await serve((request) => server.handle(request));
    const server = await bulkServer({ filesOrigin: store.base });
    const { files } = (await exported(server, ['files'])).byName;
    expect([files.verdict, store.requests.some(({ headers }) => headers.authorization)]).to.deep.equal([
      'inconclusive',
      false,
    ]);
    expect(files.reason).to.include('trustedOrigins');
    expect(
      (await exported(server, ['files'], { target: { trustedOrigins: [store.base] } })).having('pass'),
    ).to.deep.equal(['files']);
  });

  it('fails nothing where it is empty, or where older records may be those of new members', async () => {
    expect((await exported(await bulkServer({ quirks: ['has an empty output'] }))).having('fail')).to.deep.equal([]);
    const { byName } = await exported(await bulkServer({ quirks: ['ignores _since', 'has new members'] }), [
      'parameter(_since)',
    ]);
    expect(byName['parameter(_since)'].verdict).to.equal('inconclusive');
  });

  it('goes by the version of Bulk Data', async () => {
    const by = async (bulkData, quirk, name) =>
      (
        await exported(await bulkServer({ quirks: [quirk] }), [], {
          suite: suiteFile([{ shall: `export.${name}` }], { bulkData }),
        })
      ).byName[name].verdict;
    expect([
      await by(1, 'keeps a cancelled job', 'cancel'),
      await by(2, 'keeps a cancelled job', 'cancel'),
    ]).to.deep.equal(['pass', 'fail']);
    expect([await by(3, 'mixes types', 'manifest'), await by(2, 'mixes types', 'manifest')]).to.deep.equal([
      'pass',
      'fail',
    ]);
  });

  it('is not called valid where a broken line lies behind a wrong Content-Type', async () => {
    const server = await bulkServer({ quirks: ['serves files as HTML', 'has a broken line'] });
    const { files, valid } = (await exported(server, ['files', 'valid'])).byName;
    expect([files.verdict, valid.verdict]).to.deep.equal(['fail', 'inconclusive']);
  });

  it('may go by another name', async () => {
    const server = await bulkServer({ operation: '$davinci-data-export' });
    const { having } = await exported(server, ['level(group)'], { target: { exportOperation: 'davinci-data-export' } });
    expect(having('pass')).to.deep.equal(['level(group)']);
  });
});

describe('an export that is broken in one way', () => {
  const BUGS = {
    'has no export': 'level(group)',
    'names no job': 'level(group)',
    'fails its jobs': 'level(group)',
    'lacks error': 'manifest',
    'has a date for its transactionTime': 'manifest',
    'has a text for requiresAccessToken': 'manifest',
    'loses a file': 'files',
    'has a broken line': 'files',
    'has a line of another type': 'files',
    'serves files as HTML': 'files',
    'ignores _type': 'parameter(_type)',
    'refuses _type': 'parameter(_type)',
    'ignores _since': 'parameter(_since)',
    'loses records under _since': 'parameter(_since)',
    'ignores _typeFilter': 'parameter(_typeFilter)',
    'ignores _elements': 'parameter(_elements)',
    'refuses ndjson': 'parameter(_outputFormat)',
    'leaves kick-off open': 'protected(kick-off)',
    'leaves status open': 'protected(status)',
    'leaves files open': 'protected(files)',
    'cannot cancel': 'cancel',
    'cancels with 200': 'cancel',
    'keeps a cancelled job': 'cancel',
  };
  for (const [bug, name] of Object.entries(BUGS))
    it(`fails ${name} alone where it ${bug}`, async () => {
      const server = await bulkServer({ quirks: [bug] });
      expect((await exported(server)).having('fail')).to.deep.equal([name]);
      if (bug === 'names no job') expect(server.kickOffs()).to.have.length(1);
      else if (bug !== 'keeps a cancelled job') expectTidy(server);
    });

  it("fails valid alone by a record that FHIR, or the run's guide, does not allow", async () => {
    const records = [...BULK_RECORDS, { resourceType: 'Patient', id: 'x', gender: 'm' }];
    expect((await exported(await bulkServer({ records }))).having('fail')).to.deep.equal(['valid']);
    const packages = folderOf([profile('p', 'Patient', { birthDate: { min: 1 } })]);
    const suite = [{ shall: 'export.valid' }, { shall: 'valid@Patient(p)', needs: 'data' }];
    expect((await exported(await bulkServer(), [], { suite, packages })).byName.valid.reason).to.include(
      '2 × Patient.birthDate',
    );
  });

  it('lends its records to valid and mustSupport', async () => {
    const suite = [{ shall: ['export.files', 'valid@Patient(p)', 'mustSupport@Patient(p#Patient.gender)'] }];
    const { having } = await exported(await bulkServer(), [], {
      suite,
      packages: folderOf([profile('p', 'Patient', {})]),
    });
    expect(having('pass')).to.have.length(3);
  });

  it('counts a record that a search has given too once, unless it has changed', async () => {
    const found = [BULK_RECORDS[0], { ...BULK_RECORDS[1], active: true }];
    const searchset = { resourceType: 'Bundle', type: 'searchset', entry: found.map((resource) => ({ resource })) };
    const server = await bulkServer({ around: ({ path }) => (path === '/Patient' ? searchset : undefined) });
    const { results } = await exported(server, [], {
      suite: [{ shall: ['export.files', 'valid@Patient(p)'] }],
      packages: folderOf([profile('p', 'Patient', {})]),
      probe: { mode: ['data', 'export'] },
    });
    expect(results[1].records.counted).to.equal(3);
  });
});

describe('care in exporting', () => {
  const everyone = (server) => server.kickOffs().filter(({ path }) => !path.startsWith('/Group'));

  it('exports everyone only where that is meant', async () => {
    const cases = [
      [{ suite: 'bulk-data-2.0.0' }, false],
      [{ suite: 'bulk-data-2.0.0', probe: { exportEveryone: true } }, true],
      [{}, true],
      [{ target: { patient: 'Zebulon1' } }, false],
      [{ probe: { mode: 'data' } }, false],
    ];
    for (const [options, isMeant] of cases) {
      const server = await bulkServer();
      await exported(server, ['level(system)', 'level(patient)'], options);
      expect(everyone(server).length > 0, JSON.stringify(options)).to.equal(isMeant);
    }
  });

  it('starts one small export where no check needs more', async () => {
    const server = await bulkServer();
    await exported(server, ['level(group)', 'manifest', 'files']);
    expect(server.kickOffs().map(({ url }) => url)).to.deep.equal(['/Group/g1/$export?_type=Patient']);
  });

  it('repeats no kick-off that got an error, and takes a wrong Group for no fault', async () => {
    const server = await bulkServer({ around: ({ path }) => (path.endsWith('export') ? 503 : undefined) });
    expect((await exported(server, ALL, { retries: 2 })).having('pass', 'fail')).to.deep.equal([]);
    expect(server.kickOffs()).to.have.length(1);
    expect(
      (await exported(await bulkServer(), ['level(group)'], { target: { group: 'g9' } })).having('inconclusive'),
    ).to.have.length(1);
  });

  it('cancels a job that never ends, and names one that it cannot cancel', async () => {
    const server = await bulkServer({ quirks: ['never ends'] });
    const { byName } = await exported(server, ['level(group)'], { probe: { exportTimeout: 0.3 } });
    expect(byName['level(group)'])
      .to.include({ verdict: 'inconclusive' })
      .and.have.property('reason')
      .that.includes('--export-timeout');
    expectTidy(server);
    const stuck = await bulkServer({ quirks: ['never ends', 'cannot cancel'] });
    expect((await exported(stuck, ALL, { probe: { exportTimeout: 0.3 } })).problems.join()).to.include('left running');
    expect(stuck.kickOffs()).to.have.length(1);
  });

  const ENDLESS = {
    'has no end': [
      `${JSON.stringify(BULK_RECORDS[0])}\n`.repeat(100),
      { probe: { exportTimeout: 1 } },
      '--export-timeout',
    ],
    'has one endless line': ['a'.repeat(10_000), { maxBytes: 100_000 }, '--max-size'],
    'falls silent': ['', { timeout: 0.3 }, '--timeout'],
  };
  for (const [what, [chunk, options, cause]] of Object.entries(ENDLESS))
    it(`names the cause, and passes nothing, where a file ${what}`, async () => {
      const around = ({ path }, response) => {
        if (!path.startsWith('/files')) return undefined;
        response.writeHead(200, { 'content-type': 'application/fhir+ndjson' }).flushHeaders();
        const more = () => chunk && response.write(chunk, (error) => error || setImmediate(more));
        more();
        return null;
      };
      const records = BULK_RECORDS.slice(0, 2);
      const { byName, having } = await exported(await bulkServer({ around, records }), ['files', 'valid'], options);
      expect(having('inconclusive')).to.deep.equal(['files', 'valid']);
      expect(byName.files.reason).to.include('only a part was read').and.include(cause);
    });

  it('goes from a public target to no private address, and from https to no http, unless told', async () => {
    const addresses = { 'vendor.test': '203.0.113.1', 'store.test': '203.0.113.2', 'inside.test': '10.0.0.1' };
    const reach = new Reach(
      { location: 'https://vendor.test/fhir', trustedOrigins: ['http://listed.test'] },
      async (host) => [addresses[host]],
    );
    const barred = [
      'http://store.test',
      'https://inside.test',
      'https://localhost',
      'https://169.254.0.1',
      'https://[::ffff:127.0.0.1]',
      'file:///a',
    ];
    for (const url of barred) expect(await reach.objection(url), url).to.be.a('string');
    for (const url of ['https://store.test/a', 'http://listed.test/a'])
      expect(await reach.objection(url), url).to.equal(undefined);
  });
});

describe('run --probe export', () => {
  const start = (server, ...more) =>
    assay(['run', 'bulk-data-2.0.0', '--server', server.base, '--probe', 'export', '--group', 'g1', ...more], {
      env: { FHIR_TOKEN: BULK_TOKEN },
    });

  it("shows the server's progress, writes no secret and no record, and its evidence replays", async () => {
    const done = await start(
      await bulkServer(),
      '--report',
      'matrix,markdown,evidence',
      '--keep-bodies',
      '--only',
      'export.*',
    );
    const written = readdirSync(done.out, { recursive: true }).filter((name) =>
      statSync(join(done.out, name)).isFile(),
    );
    const everything = [done.stdout, done.stderr, ...written.map((name) => read(done.out, name))].join();
    expect(done.results().targets[0].outcome).to.equal('conformant');
    expect(done.stderr).to.include('half way');
    expect(everything).not.to.include('Zebulon').and.not.include(BULK_TOKEN);
    expect((await assay(['verify', join(done.out, 'evidence')])).code).to.equal(0);
  });

  it('cancels its job on Ctrl-C', async () => {
    const around = ({ path, method }) =>
      void (path.startsWith('/jobs') && method === 'GET' && !running.child.killed && running.child.kill('SIGINT'));
    const server = await bulkServer({ quirks: ['never ends'], around });
    const running = start(server, '--report', 'json');
    expect((await running).code).to.equal(2);
    expect(server.jobs.map(({ state }) => state)).to.deep.equal(['deleted']);
  });
});
