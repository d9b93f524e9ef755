import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { assay, CLI, start } from '../support/cli.js';
import { fileWith, folderWith, ROOT, read, readJson } from '../support/files.js';
import { packageOf } from '../support/packages.js';
import { deadAddress, serveStatement } from '../support/servers.js';
import { statement, suiteFile, type } from '../support/statements.js';
import { toTurtle, toXml } from '../support/syntaxes.js';

const MOCHA = join(ROOT, 'node_modules', 'mocha', 'bin', 'mocha.js');
const allureResults = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('-result.json'))
    .map((name) => readJson(folder, name));
const MIXED = [{ shall: ['read', 'create', 'readHistory'], should: 'vread', may: 'patch', for: 'Patient' }];

describe('fhir-assay run', () => {
  it('judges a server, explains the failure, and writes results.json and Allure', async () => {
    const { base } = await serveStatement(statement());
    const run = await assay(['run', suiteFile(MIXED), '--server', `acme=${base}/`]);
    expect(run.code).to.equal(1);
    expect(run.stdout)
      .to.include('acme: nonconformant')
      .and.include('create is not declared')
      .and.include('? SHALL  Unconfirmed: Give past versions of Patient')
      .and.not.include('\x1b');
    expect(run.results().targets[0].results[1]).to.include({
      suite: 'test',
      id: 'create@Patient(true)',
      expression: 'create@Patient(true)',
      feature: 'create',
      context: 'Patient',
      value: true,
      expectation: 'SHALL',
      answer: 'no',
      verdict: 'fail',
      source: 'metadata',
    });
    const tests = allureResults(join(run.out, 'allure-results'));
    expect(Object.fromEntries(tests.map(({ name, status }) => [name.replace(/@.*/, ''), status]))).to.deep.equal({
      'SHALL read': 'passed',
      'SHALL create': 'failed',
      'SHALL readHistory': 'unknown',
      'SHOULD vread': 'broken',
      'MAY patch': 'skipped',
    });
    expect(read(run.out, 'allure', 'index.html')).to.not.include('googletagmanager');

    const curl = await start('sh', ['-c', run.results().targets[0].results[1].evidence.request]);
    if (curl.code !== 127) expect(JSON.parse(curl.stdout)).to.deep.equal(statement());
  });

  it('folds the failures of a missing type into one finding', async () => {
    const { stdout } = await assay([
      'run',
      suiteFile([{ shall: ['resource', 'read', 'create'], for: 'Goal' }]),
      '--server',
      fileWith(statement()),
      '--report',
      'json',
    ]);
    expect(stdout.match(/✗.*/g)).to.deep.equal(['✗ SHALL  Missing: Does not serve Goal (3 requirements)']);
  });

  const exits = [
    [0, { should: 'batch' }],
    [1, { should: 'batch' }, '--fail-on', 'warn'],
    [0, { shall: 'security.cors' }],
    [1, { shall: 'security.cors' }, '--fail-on', 'inconclusive'],
    [2, { shall: 'bach' }],
    [2, { shall: 'batch' }, '--report', 'pdf'],
  ];
  for (const [code, entry, ...flags] of exits) {
    it(`exits ${code} for ${JSON.stringify(entry)} ${flags.join(' ')}`, async () => {
      const run = await assay([
        'run',
        suiteFile([entry]),
        '--server',
        fileWith(statement()),
        '--report',
        'json',
        ...flags,
      ]);
      expect(run.code).to.equal(code);
      expect(run.stderr).to.not.match(/\n\s+at /);
    });
  }

  it('exits 2 for a target in error, and still judges the others', async () => {
    const run = await assay([
      'run',
      suiteFile(MIXED),
      '--server',
      await deadAddress(),
      '--server',
      fileWith(statement()),
      '--report',
      'allure-results',
    ]);
    expect(run.code).to.equal(2);
    expect(run.results().targets.map(({ outcome }) => outcome)).to.deep.equal(['error', 'nonconformant']);
    expect(
      allureResults(join(run.out, 'allure-results')).find(({ name }) => name.includes('could not be judged')).status,
    ).to.equal('broken');
  });

  it("replaces its own earlier output, and never another's file", async () => {
    const [cwd, server] = [folderWith(), fileWith(statement())];
    const { out } = await assay(['run', suiteFile(MIXED), '--server', server], { cwd });
    writeFileSync(join(out, 'allure-results', 'mine.txt'), 'keep');
    await assay(['run', suiteFile([{ shall: 'batch' }]), '--server', server, '--report', 'allure-results'], { cwd });
    expect(allureResults(join(out, 'allure-results'))).to.have.length(1);
    expect([existsSync(join(out, 'allure')), read(out, 'allure-results', 'mine.txt')]).to.deep.equal([false, 'keep']);

    mkdirSync(join(out, 'allure'));
    writeFileSync(join(out, 'allure', 'index.html'), 'mine');
    const refused = await assay(['run', suiteFile(MIXED), '--server', server], { cwd });
    expect([refused.code, read(out, 'allure', 'index.html')]).to.deep.equal([2, 'mine']);
    expect(readdirSync(out).filter((name) => name.startsWith('.draft'))).to.deep.equal([]);
  });

  it('takes its defaults from .env as Windows saves it', async () => {
    const { base } = await serveStatement(statement());
    const cwd = folderWith({
      '.env': Buffer.from(
        `\uFEFFFHIR_BASE_URL=${base}\r\nFHIR_SUITES=${suiteFile([{ shall: 'read@Patient' }])}\r\n`,
        'utf16le',
      ),
    });
    expect((await assay(['run', '--report', 'json'], { cwd })).results().targets[0].outcome).to.equal('conformant');
  });

  it('loads neither Mocha nor a YAML parser for a built-in suite without Allure', async () => {
    const spy = fileWith("process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')))", 'spy.cjs');
    const loaded = async (report) =>
      (
        await start(process.execPath, [
          '-r',
          spy,
          CLI,
          'run',
          'us-core-6.1.0',
          '--only',
          'batch',
          '--server',
          fileWith(statement()),
          '--report',
          report,
        ])
      ).stderr;
    expect(await loaded('json')).to.not.match(/node_modules.(mocha|yaml|fhirpath)/);
    expect(await loaded('allure-results')).to.match(/node_modules.mocha/);
  });
});

describe('the other commands', () => {
  it('query answers in the order asked, and exits 1 unless all are yes', async () => {
    const server = fileWith(statement([type('Patient', 'read', 'name')]));
    const both = await assay(['query', 'searchParam@Patient', 'create@Patient(true)', '--server', server, '--json']);
    expect(both.code).to.equal(1);
    expect(JSON.parse(both.stdout).map(({ answer, values }) => [answer, values])).to.deep.equal([
      ['yes', ['name']],
      ['no', undefined],
    ]);
    expect((await assay(['query', 'read@Patient', '--server', server])).code).to.equal(0);
    expect((await assay(['query', 'read@Patient', '--server', 'missing.json'])).code).to.equal(2);
  });

  it('the built command finds the library for each kind of input', async () => {
    const forms = [`// a comment\n${JSON.stringify(statement())}`, toXml(statement()), toTurtle(statement(), 'new')];
    const servers = forms.flatMap((content) => ['--server', fileWith(content)]);
    const guide = fileWith(packageOf('x.guide', '1', { 'g.json': statement() }), 'guide.tgz');
    const run = await assay([
      'run',
      guide,
      suiteFile([{ shall: { fhirpath: 'rest.exists()' } }]),
      ...servers,
      '--report',
      'json',
    ]);
    expect(run.results().targets.map(({ outcome }) => outcome)).to.deep.equal(Array(3).fill('conformant'));
  });

  it('demo shows each witness at work, whatever the settings, and exits 0', async () => {
    const run = await assay(['demo', '--report', 'json'], {
      env: { HTTP_PROXY: await deadAddress(), FHIR_BASE_URL: 'nonsense' },
    });
    expect(run.code).to.equal(0);
    const sources = run
      .results()
      .targets.slice(0, 3)
      .map(({ results }) => [...new Set(results.map(({ source }) => source))].sort());
    expect(sources).to.deep.equal([['feature-query'], ['feature-query', 'metadata'], ['metadata']]);
  });

  it('each has examples in its help', async () => {
    const { stdout } = await assay(['--help']);
    const commands = [...stdout.matchAll(/^ {2}([a-z]+) (?!\[command\])[[<]/gm)].map(([, name]) => name);
    expect(commands).to.include.members(['run', 'query', 'import', 'list', 'demo']);
    for (const name of commands) expect((await assay([name, '--help'])).stdout).to.include(`  fhir-assay ${name}`);
  });
});

describe('Mocha', () => {
  const checkout = (files = {}) => {
    const cwd = folderWith({ '.mocharc.json': read(ROOT, '.mocharc.json'), ...files });
    symlinkSync(join(ROOT, 'dist'), join(cwd, 'dist'), 'junction');
    return cwd;
  };

  it('runs the demo when nothing is set, and honours --grep', async () => {
    const run = await start(process.execPath, [MOCHA, '--grep', 'alder.*format'], { cwd: checkout() });
    expect([run.code, /(\d+) passing/.exec(run.stdout)[1]]).to.deep.equal([0, '2']);
    expect(allureResults(join(run.cwd, 'reports', 'mocha', 'allure-results'))).to.have.length(2);
  });

  it('runs the suites and the server in .env', async () => {
    const { base } = await serveStatement(statement());
    const run = await start(process.execPath, [MOCHA], {
      cwd: checkout({ '.env': `FHIR_BASE_URL=${base}\nFHIR_SUITES=${suiteFile(MIXED)}` }),
    });
    expect(run.code).to.equal(1);
    expect(run.stdout)
      .to.include('1 passing')
      .and.include('3 pending')
      .and.include('AssertionError: create is not declared');
  });

  it("registers a suite in a user's own project", async () => {
    const spec = `import { registerSuite } from '${pathToFileURL(join(ROOT, 'dist', 'index.js'))}';\nawait registerSuite(${JSON.stringify(suiteFile(MIXED))}, { server: ${JSON.stringify(fileWith(statement()))} });`;
    const run = await start(process.execPath, [MOCHA, 'own.mjs', '--reporter', join(ROOT, 'dist', 'reporter.js')], {
      cwd: folderWith({ 'own.mjs': spec }),
    });
    expect(run.code).to.equal(1);
    expect(allureResults(join(run.cwd, 'allure-results')).map(({ status }) => status)).to.have.members([
      'passed',
      'failed',
      'unknown',
      'broken',
      'skipped',
    ]);
  });
});
