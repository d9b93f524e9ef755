import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { exitCodeOf, runSuite, verifyEvidence } from '../../lib/index.js';
import { keyPair } from '../support/certificates.js';
import { assay, start } from '../support/cli.js';
import { featureServer, isMadeUp } from '../support/dialects.js';
import { faultOf, fileWith, folderWith, ROOT, readJson } from '../support/files.js';
import { serve } from '../support/servers.js';
import { statement, suiteFile, type, verdicts } from '../support/statements.js';

const SUITE = suiteFile([{ shall: ['read', 'create', 'delete'], should: 'vread', for: 'Patient' }]);
const WAIVERS = [{ id: 'create@Patient', reason: 'Agreed', expires: '2999-01-01' }];
const { privateKey, publicKey } = keyPair('ed25519');
const offering = (interactions) => fileWith(statement([type('Patient', interactions)]));

describe('the API', () => {
  it('alone makes signed evidence against a baseline, with waivers, which the command verifies', async () => {
    const script = `import { runSuite } from '${pathToFileURL(join(ROOT, 'dist', 'index.js'))}';
      const baseline = await runSuite('suite.json', { server: 'a=old.json' });
      await runSuite('suite.json', { targets: 't.yaml', baseline, waivers: 'w.json', sign: 'key.pem', out: 'out' });`;
    const cwd = folderWith({
      'job.mjs': script,
      'suite.json': readJson(SUITE),
      'old.json': statement([type('Patient', 'read delete')]),
      'new.json': statement(),
      't.yaml': '- { name: a, file: new.json }',
      'w.json': WAIVERS,
      'key.pem': privateKey,
      'key.pub': publicKey,
    });
    expect(await start(process.execPath, ['job.mjs'], { cwd })).to.include({ code: 0, stdout: '', stderr: '' });
    expect(readdirSync(join(cwd, 'out'))).to.include.members(['allure', 'matrix.html', 'evidence']);
    expect(
      readJson(cwd, 'out', 'results.json').comparison.changes.map(({ id, kind }) => `${kind} ${id}`),
    ).to.deep.equal(['regressed delete@Patient(true)', 'changed create@Patient(true)']);
    expect((await assay(['verify', 'out/evidence', '--key', 'key.pub'], { cwd })).code).to.equal(0);
  });

  it('gives what the command gives, from paths, texts and data alike', async () => {
    const [baseline, targets] = [
      await runSuite(SUITE, { server: `a=${offering('read vread')}` }),
      [{ name: 'a', file: offering('read') }],
    ];
    const given = { targets, baseline, waivers: WAIVERS };
    const each = (convert) => Object.fromEntries(Object.entries(given).map(([name, value]) => [name, convert(value)]));
    const paths = each((value) => fileWith(value));
    const command = await assay([
      'run',
      SUITE,
      ...Object.entries(paths).flatMap(([name, path]) => [`--${name}`, path]),
      '--fail-on',
      'warn',
      '--report',
      'json',
    ]);
    for (const inputs of [given, paths, each((value) => JSON.stringify(value))]) {
      const results = JSON.parse(JSON.stringify(await runSuite(SUITE, { ...inputs, failOn: ['warn'] })));
      expect([results.targets, results.comparison, exitCodeOf(results)]).to.deep.equal([
        command.results().targets,
        command.results().comparison,
        1,
      ]);
    }
  });

  it('takes keys as PEM, verifies, and quotes no key', async () => {
    const out = folderWith();
    await runSuite(SUITE, { server: offering('read'), out, reports: ['csv'], sign: privateKey, only: ['read'] });
    expect((await verifyEvidence(join(out, 'evidence'), { key: publicKey })).problems).to.deep.equal([]);
    expect(
      (await verifyEvidence(join(out, 'evidence'), { key: keyPair('ed25519').publicKey })).problems,
    ).to.have.length(1);
    expect((await faultOf(runSuite(SUITE, { server: offering('read'), out, sign: publicKey }))).message).to.match(
      /^The key is not/,
    );
  });

  it('looks secrets up in the variables that it is given', async () => {
    const server = await serve(({ headers }) => (headers.authorization === 'Bearer token-4711' ? statement() : 401));
    const { targets } = await runSuite(SUITE, {
      targets: `name,url,token\na,${server.base},env:T`,
      env: { T: 'token-4711' },
    });
    expect(verdicts(targets[0])['read@Patient(true)']).to.equal('pass');
  });

  it('refuses a report, a probe or a verdict that there is not, and leaves the folder free', async () => {
    const options = { server: offering('read'), out: folderWith(), reports: ['json'] };
    for (const more of [{ reports: ['pdf'] }, { probe: { mode: ['read', 'deep'] } }, { failOn: ['pass'] }])
      expect((await faultOf(runSuite(SUITE, { ...options, ...more }))).message).to.include('Choose from');
    expect(readdirSync(options.out)).to.deep.equal([]);
  });
});

describe("a TestScript's preconditions in a suite", () => {
  it('are asked of the same witnesses, once, and replay in evidence', async () => {
    const script = {
      resourceType: 'TestScript',
      metadata: { capability: [{ required: true, capabilities: 'needs.json' }] },
      test: [{ action: [{ operation: { type: { code: 'capabilities' } } }] }],
    };
    const requirements = [{ shall: [{ testscript: 'script.json' }, 'read@Patient', 'searchParam@Patient(name)'] }];
    const cwd = folderWith({
      'script.json': script,
      'needs.json': statement([type('Goal', 'read', 'code')]),
      'suite.json': { requirements },
    });
    const server = await featureServer({
      decide: (question) => (isMadeUp(question) || question.feature === 'searchParam' ? { status: 'feature' } : true),
    });
    const { targets } = await runSuite(join(cwd, 'suite.json'), {
      server: server.base,
      out: cwd,
      reports: ['evidence'],
    });
    expect(targets[0].results[0].reason).to.include('lacks what it requires: searchParam@Goal(code)');
    expect(server.asked('/metadata')).to.have.length(1);
    expect((await verifyEvidence(join(cwd, 'evidence'))).problems).to.deep.equal([]);
  });
});
