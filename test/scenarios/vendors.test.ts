import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { SaxesParser } from 'saxes';
import { runSuite } from '../../lib/index.js';
import { writeAllureHtml } from '../../lib/report/allure/html.js';
import { assay, CLI, start } from '../support/cli.js';
import { fileWith, folderWith, read } from '../support/files.js';
import { hostileRun } from '../support/hostile.js';
import { serve, serveStatement } from '../support/servers.js';
import { statement, suiteFile } from '../support/statements.js';

const SUITE = [{ shall: 'read@Patient' }];

function tagsIn(xml) {
  const [parser, tags] = [new SaxesParser(), []];
  parser.on('opentag', (tag) => tags.push(tag));
  parser.write(xml).close();
  return tags;
}

describe('many vendors', () => {
  it('keeps to the limit on one origin, and lets another origin pass the queue', async () => {
    let [now, peak] = [0, 0];
    const crowded = await serve(async ({ path }) => {
      peak = Math.max(peak, ++now);
      await sleep(15);
      now--;
      return path.endsWith('/metadata') ? statement() : 404;
    });
    const servers = [
      ...Array.from({ length: 12 }, (_, index) => `${crowded.base}/${index}`),
      `last=${(await serveStatement(statement())).base}`,
    ];
    const order = [];
    const { targets } = await runSuite(suiteFile(SUITE), {
      server: servers,
      perOrigin: 2,
      onTargetDone: ({ name }) => order.push(name),
    });
    expect([peak, targets.at(-1).name]).to.deep.equal([2, 'last']);
    expect(order.indexOf('last')).to.be.below(12);
  });

  it('writes what is finished on Ctrl-C, marked incomplete', async () => {
    const [quick, hanging] = [await serveStatement(statement()), await serve(() => null)];
    const running = assay([
      'run',
      suiteFile(SUITE),
      '--server',
      `hanging=${hanging.base}`,
      '--server',
      `quick=${quick.base}`,
      '--report',
      'evidence,junit',
    ]);
    await new Promise((resolve) => running.child.stderr.on('data', (text) => text.includes('quick:') && resolve()));
    running.child.kill('SIGINT');
    const run = await running;
    expect(run.code).to.equal(2);
    expect(run.results()).to.deep.include({ incomplete: true, unfinished: ['hanging'] });
    expect(run.results().targets.map(({ outcome }) => outcome)).to.deep.equal(['conformant']);
    expect(read(run.out, 'evidence', 'summary.txt')).to.match(/^INCOMPLETE/);
    expect((await assay(['verify', join(run.out, 'evidence')])).code).to.equal(0);
  });

  it('leaves the earlier output whole when a file cannot be written', async () => {
    const [cwd, args] = [folderWith(), ['run', 'us-core-6.1.0', '--server', fileWith(statement()), '--report', 'csv']];
    const { out } = await assay(args, { cwd });
    const before = [readdirSync(out), read(out, 'results.json')];
    const full = await start(
      'sh',
      ['-c', 'trap "" XFSZ; ulimit -f 20; exec "$@"', 'sh', process.execPath, CLI, ...args],
      { cwd },
    );
    expect([full.code, readdirSync(out), read(out, 'results.json')]).to.deep.equal([2, ...before]);
    expect(full.stderr).to.match(/error: Cannot write reports.latest.results.json: /);
  });

  it('shows markup, formulas and escapes as text in each report and on the terminal', async () => {
    const run = await hostileRun('matrix,csv,markdown,junit,evidence');
    const files = [
      'matrix.html',
      'results.csv',
      'summary.md',
      'junit.xml',
      'evidence/summary.html',
      'evidence/summary.txt',
    ];
    for (const text of [run.stdout, run.stderr, ...files.map((name) => read(run.out, name))])
      expect([...'\x1b\u202E\u0000'].filter((each) => text.includes(each))).to.deep.equal([]);
    for (const name of ['matrix.html', 'summary.md', 'junit.xml', 'evidence/summary.html'])
      expect(read(run.out, name), name).to.not.include('<img');
    expect(read(run.out, 'summary.md')).to.not.match(/[^\\]\[a\]\(/);
    const [headings, first] = parse(read(run.out, 'results.csv'), { bom: true });
    expect([read(run.out, 'results.csv')[0], headings[0], first[0].slice(0, 5)]).to.deep.equal([
      '\uFEFF',
      'target',
      "'=1+1",
    ]);
    expect(tagsIn(read(run.out, 'junit.xml')).filter(({ name }) => name === 'failure')).to.have.length(2);
  });

  it('writes JUnit whose counts are those of its cases', async () => {
    const suite = suiteFile([{ shall: ['read', 'create', 'readHistory'], should: 'vread', for: 'Patient' }]);
    const { out } = await assay([
      'run',
      suite,
      '--server',
      fileWith(statement()),
      '--server',
      'missing.json',
      '--report',
      'junit',
    ]);
    const tags = tagsIn(read(out, 'junit.xml'));
    expect(
      ['testcase', 'failure', 'error', 'skipped'].map((wanted) => tags.filter(({ name }) => name === wanted).length),
    ).to.deep.equal([5, 1, 1, 2]);
    expect(tags[0].attributes).to.include({ tests: '5', failures: '1', errors: '1' });
    expect(tags[1].attributes).to.include({ tests: '4', failures: '1', errors: '0', skipped: '2' });
  });

  it('prints a command in place of an Allure page that would be too large', async () => {
    const [folder, told] = [folderWith(), []];
    await writeAllureHtml(
      { targets: [{ results: Array(10_001) }] },
      { output: { folder }, tell: (message) => told.push(message) },
    );
    expect([told[0].includes('allure@3 generate'), existsSync(join(folder, 'allure'))]).to.deep.equal([true, false]);
  });
});
