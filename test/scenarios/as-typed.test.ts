import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { loadSuite } from '../../lib/index.js';
import { parseWaivers } from '../../lib/run/waivers-file.js';
import { loadTargets } from '../../lib/targets/load.js';
import { assay, start } from '../support/cli.js';
import { faultOf, fileWith, folderWith, ROOT } from '../support/files.js';
import { serve } from '../support/servers.js';
import { statement, suiteFile, type } from '../support/statements.js';

describe('what people type in settings', () => {
  for (const typed of ['0012345', '1.10', '0x1F', '1e3', '12345678901234567890', 'True']) {
    it(`stays ${typed}`, async () => {
      const yaml = `- name: ${typed}\n  url: https://a.test\n  patient: ${typed}\n  headers: { X-Tenant: ${typed} }\n  auth: { type: client-credentials, clientId: ${typed}, clientSecret: { env: S } }`;
      const [target] = await loadTargets(fileWith(yaml, 't.yaml'), { S: 's' });
      const suite = await loadSuite(
        fileWith(
          `name: ${typed}\ntitle: ${typed}\nrequirements: [{ shall: batch, id: ${typed}, tags: ${typed} }]`,
          's.yaml',
        ),
      );
      const [waiver] = parseWaivers(
        `- { id: ${typed}, target: ${typed}, reason: ${typed}, expires: 2030-01-01 }`,
        'w.yaml',
      );
      const [{ id, tags }] = suite.requirements;
      const all = [
        target.name,
        target.patient,
        target.headers['X-Tenant'],
        target.auth.clientId,
        suite.name,
        suite.title,
        id,
        ...tags,
        waiver.id,
        waiver.target,
      ];
      expect(new Set(all)).to.deep.equal(new Set([typed]));
    });
  }

  it('stays as it is in JSON too', async () =>
    expect(
      await loadSuite(fileWith('{ "name": 1.10, "fhirVersion": 4, "requirements": [{ "shall": "batch" }] }')),
    ).to.include({ name: '1.10', fhirVersion: '4.0' }));

  it('keeps a # inside a value of .env', async () => {
    const server = await serve(({ path, headers }) =>
      path === '/metadata' && headers.authorization ? statement() : 401,
    );
    const cwd = folderWith({ '.env': `FHIR_BASE_URL=${server.base} # staging\nFHIR_TOKEN\u00A0=abc#def-123\n` });
    await assay(['query', 'read@Patient'], { cwd });
    expect(server.requests.at(-1).headers.authorization).to.equal('Bearer abc#def-123');
  });

  for (const yaml of [
    'name:\u00A0s\ntitle:\nrequirements:\n  - shall:\u00A0batch',
    'name\u00A0: s\u00A0\nnotes: ""\nrequirements:\n\u00A0\u00A0-\u00A0{ shall:\u00A0[batch],\u00A0note: }',
  ]) {
    it(`is read from ${JSON.stringify(yaml)}`, async () => {
      const { name, requirements } = await loadSuite(fileWith(yaml, 'file.yaml'));
      expect([name, requirements.map(({ id }) => id)]).to.deep.equal(['s', ['batch(true)']]);
    });
  }

  it('is still refused where an empty value would change a verdict', async () =>
    expect(
      (await faultOf(loadSuite(fileWith('requirements:\n  - shall: read\n    for:', 's.yaml')))).message,
    ).to.include('s.yaml:3'));
});

describe('what people type on the command line', () => {
  const vendors = () =>
    folderWith({
      'v/a.json': statement(),
      'v/b.json': statement([type('Goal')]),
      'v/c.json': statement([type('Device')]),
      'v/notes.txt': '',
    });
  const run = (line) => assay(['run', ...line.split(' '), '--report', 'json'], { cwd: vendors() });

  for (const line of [
    'fhir-rest --server v/a.json v/b.json v/c.json',
    '--server v/a.json v/b.json v/c.json fhir-rest',
    'fhir-rest --server v',
  ]) {
    it(`judges three servers by one suite: ${line}`, async () => {
      const { code, results } = await run(line);
      expect([code, results().targets.map(({ name }) => name), results().suites.length]).to.deep.equal([
        0,
        ['a', 'b', 'c'],
        1,
      ]);
    });
  }

  for (const line of ['v/b.json --server v/a.json', '--server v/a.json v/b.json']) {
    it(`takes a server's statement as a suite, with a notice: ${line}`, async () => {
      const { code, stdout } = await run(line);
      expect([code, stdout.includes("b.json is a server's own statement")]).to.deep.equal([1, true]);
    });
  }

  const slips = [
    [['us-core'], 'us-core-6.1.0 or us-core-7.0.0'],
    [['US Core 6.1'], 'Did you mean us-core-6.1.0?'],
    [['smart'], 'Did you mean smart-app-launch-2.2.0?'],
    [['ips'], 'Did you mean ips-1.1.0?'],
    [['fhir-rest', 'https://a.test/fhir'], '--server'],
    [['fhir-rest', '--url', 'https://a.test/fhir'], 'with --server'],
    [['fhir-rest', '--token=hunter-22'], 'FHIR_TOKEN'],
    [['fhir-rest', '--format', 'csv'], '--report'],
  ];
  for (const [args, hint] of slips) {
    it(`names the right spelling for ${args.join(' ')}`, async () => {
      const { code, stderr } = await assay(['run', ...args]);
      expect(code).to.equal(2);
      expect(stderr).to.include(hint).and.not.include('hunter');
    });
  }

  for (const [flag, contexts] of [
    ['--only', ['Patient']],
    ['--skip', [undefined, 'rest', 'Goal']],
  ]) {
    it(`narrows a survey of every type by ${flag} Patient, in its evidence too`, async () => {
      const server = fileWith(statement([type('Patient'), type('Goal')]));
      const { results, out } = await assay([
        'run',
        'fhir-features',
        flag,
        'Patient',
        '--server',
        server,
        '--report',
        'evidence',
      ]);
      expect([...new Set(results().targets[0].results.map(({ context }) => context))]).to.deep.equal(contexts);
      expect((await assay(['verify', join(out, 'evidence')])).code).to.equal(0);
    });
  }
});

describe('registerSuite, called wrongly', () => {
  const mocha = (code) => {
    const call = `registerSuite(${JSON.stringify(suiteFile([{ shall: ['read@Patient', 'batch'] }]))}, { server: ${JSON.stringify(fileWith(statement()))} })`;
    const spec = `import { registerSuite } from '${pathToFileURL(join(ROOT, 'dist', 'index.js'))}';\n${code.replace('CALL', () => call)}`;
    return start(process.execPath, [join(ROOT, 'node_modules', 'mocha', 'bin', 'mocha.js'), 'own.mjs'], {
      cwd: folderWith({ 'own.mjs': spec }),
    });
  };

  for (const code of ['CALL;', "describe('x', async () => { await CALL; });"]) {
    it(`still runs its tests: ${code}`, async () => {
      const { code: exit, stdout } = await mocha(code);
      expect([exit, stdout.includes('SHALL read@Patient(true)'), stdout.includes('1 failing')]).to.deep.equal([
        1,
        true,
        true,
      ]);
    });
  }

  it('fails with the cause where Mocha is already done', async () => {
    const { code, stderr } = await mocha(
      "describe('x', async () => { await new Promise((go) => setTimeout(go, 1500)); await CALL; });",
    );
    expect([code, stderr.includes('Call it with await at the top level')]).to.deep.equal([1, true]);
  });

  it('adds no test of its own where it is awaited', async () =>
    expect((await mocha('await CALL;')).stdout).to.include('1 passing'));
});
