import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { assay } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { asserts, does, NEW, READ, script, store, variable, withFixture } from '../support/scripts.js';

const run = async (cwd, ...args) =>
  assay(['testscript', ...args, '--server', (await store()).base, '--report', 'junit'], { cwd });
const SET = {
  'set/passes.json': script([[READ]], { id: 'passes' }),
  'set/warns.json': script([[READ, asserts({ response: 'gone', warningOnly: true })]], { id: 'warns' }),
  'set/deep/fails.json': script([[READ, asserts({ response: 'gone' })]], { id: 'fails' }),
  'set/asks.json': script(
    [[does('read', { params: `/${variable('who')}?x=${variable('what')}` })], [does('delete', { params: '/1' })]],
    { id: 'asks' },
  ),
  'set/_load/first.json': script([[READ, asserts({ expression: 'foo()' })]], { id: 'first' }),
  'set/cut.json': '{"resourceType": "TestScript", "test": [',
  'set/patient.json': NEW,
};

describe('a folder of TestScripts', () => {
  it('runs as one job, and ends in a table by cause', async () => {
    const { code, stdout, results } = await run(folderWith(SET), 'set');
    expect([
      code,
      results().scripts.map(({ name, ending, causes = [] }) => `${name}: ${ending} ${causes}`.trim()),
    ]).to.deep.equal([
      2,
      [
        'first: not carried out expression',
        'asks: not carried out writes',
        'cut: not carried out script',
        'fails: failed',
        'passes: passed',
        'warns: passed with warnings',
      ],
    ]);
    expect(stdout).to.match(
      /1 {2}passed\n +1 {2}passed with warnings\n +1 {2}failed\n +3 {2}not carried out\n(.*\n)* +1 {2}changes data: needs --allow-writes/,
    );
  });

  it('tells a warning from a plain pass, and exits 0', async () => {
    const { code, stdout, results } = await run(folderWith(SET), 'set/passes.json', 'set/warns.json');
    expect([code, results().targets[0].results.map(({ verdict }) => verdict)]).to.deep.equal([0, ['pass', 'warn']]);
    expect(stdout).to.include('2 tests: 1 pass, 1 warn');
  });

  it('gives causes and variables in a dry run, without a request or a file', async () => {
    const [server, cwd] = [await store(), folderWith(SET)];
    const dry = await assay(['testscript', 'set', '--dry-run', '--server', server.base], { cwd });
    expect([dry.code, server.requests]).to.deep.equal([2, []]);
    expect(dry.results).to.throw('ENOENT');
    for (const part of ['--var who=', '--var what=', '--allow-writes', 'no function foo()', '3  ready'])
      expect(dry.stdout).to.include(part);
    expect((await assay(['testscript', 'set/deep', '--dry-run'], { cwd })).code).to.equal(0);
  });

  it('refuses a folder with no script', async () => {
    const { code, stderr } = await run(folderWith({ 'set/patient.json': NEW }), 'set');
    expect([code, stderr.trim()]).to.satisfy(
      ([given, message]) => given === 2 && message.includes('set holds no TestScript'),
    );
  });

  const using = (reference) =>
    script([[asserts({ sourceId: 'f', expression: "name.family = 'New'" })]], withFixture(reference));
  const OTHER = { ...NEW, id: 'other', name: [] };
  for (const [reference, path] of [
    ['../_reference/resources/p.json', 'repo/_reference/resources/p.json'],
    ['/FHIRSandbox/Org/Set/fixtures/p.json', 'repo/input/fixtures/p.json'],
    ['Patient/pt-2', 'repo/fsh-generated/resources/Patient-pt-2.json'],
    ['Patient/pt-2', 'repo/examples/by-any-name.json'],
  ])
    it(`finds ${reference} at ${path}, if that is its repository or a named folder`, async () => {
      const files = { 'repo/tests/s.json': using(reference), [path]: NEW, 'repo/old/p.json': OTHER };
      const codes = [
        await run(folderWith({ ...files, 'repo/.git/HEAD': '' }), 'repo/tests/s.json'),
        await run(folderWith(files), 'repo'),
        await run(folderWith(files), 'repo/tests'),
      ].map(({ code }) => code);
      expect(codes).to.deep.equal([0, 0, 2]);
    });

  it('follows a link to a fixture only inside its repository', async () => {
    const codes = [];
    for (const target of ['repo/kept.json', 'outside.json']) {
      const cwd = folderWith({ [target]: NEW, 'repo/.git/HEAD': '', 'repo/s.json': using('p.json') });
      symlinkSync(join(cwd, target), join(cwd, 'repo', 'p.json'));
      codes.push((await run(cwd, 'repo/s.json')).code);
    }
    expect(codes).to.deep.equal([0, 2]);
  });

  it('takes no fixture from above its repository, from a hidden folder, or by a guess', async () => {
    const cwd = folderWith({ 'p.json': NEW, 'repo/.git/p.json': NEW, 'repo/a/q.json': NEW, 'repo/b/q.json': OTHER });
    for (const reference of [join(cwd, 'p.json'), '../p.json', '.git/p.json', 'q.json']) {
      writeFileSync(join(cwd, 'repo', 's.json'), JSON.stringify(using(reference)));
      expect((await run(cwd, 'repo/s.json', '--out', folderWith())).stdout, reference).to.include(
        'a fixture cannot be had',
      );
    }
  });
});
