import { expect } from 'chai';
import { compareRuns } from '../../lib/run/comparison.js';
import { applyWaivers } from '../../lib/run/waivers.js';
import { parseWaivers } from '../../lib/run/waivers-file.js';
import { assay } from '../support/cli.js';
import { fileWith, read, readJson } from '../support/files.js';
import { FOUR_NIGHTS, nightly } from '../support/nights.js';
import { statement, suiteFile } from '../support/statements.js';

const runOf = (verdict, expectation = 'SHALL', more = {}) => ({
  formatVersion: 1,
  startedAt: '2026-03-31T23:59:00.000Z',
  targets: [
    {
      name: 'a',
      outcome: 'conformant',
      results: verdict
        ? [
            {
              suite: 's',
              id: 'read@Goal(true)',
              expression: 'x',
              feature: 'read',
              expectation,
              verdict,
              answer: 'no',
              source: 'metadata',
              reason: 'r',
            },
          ]
        : [],
      ...more,
    },
  ],
});

describe('nightly regression', () => {
  it('plays four nights: no change, a lost feature, a waiver, and its expiry', async () => {
    const { first, night } = await nightly('markdown,matrix');
    expect(first.code).to.equal(1);
    const runs = [];
    for (const plan of FOUR_NIGHTS) runs.push(await night(...plan));
    expect(runs.map(({ code }) => code)).to.deep.equal([0, 1, 0, 1]);
    const [quiet, lost, waived, expired] = runs.map(({ stdout }) => stdout);
    expect(quiet)
      .to.match(/^Changes since the baseline. No regression/)
      .and.not.include('create');
    expect(lost)
      .to.include('regressed staging: SHALL search-type@Patient(true), pass → fail')
      .and.include('from Staging 1.0 to Staging 1.1');
    expect(waived).to.include('fail → waived');
    expect(expired).to.include('expired on 2020-01-01').and.include('waived → fail');
    for (const [name, later] of [
      ['summary.md', '## Outcomes'],
      ['matrix.html', 'id="overview"'],
    ])
      expect(read(first.out, name).indexOf('Changes since the baseline')).to.be.within(
        0,
        read(first.out, name).indexOf(later),
      );
  });

  it('leaves the baseline intact when the run that would replace it ends in error', async () => {
    const { first, night } = await nightly('json');
    const before = read(first.out, 'results.json');
    expect((await night({ down: true })).code).to.equal(2);
    expect([
      read(first.out, 'results.json'),
      readJson(first.out, 'results.partial.json').targets[0].outcome,
    ]).to.deep.equal([before, 'error']);
    expect((await night({ down: false })).code).to.equal(0);
  });

  const unsound = {
    'no such file': undefined,
    incomplete: { ...runOf('pass'), incomplete: true },
    'shares no target': runOf('pass', 'SHALL', { name: 'b' }),
    'in error': runOf(undefined, 'SHALL', { outcome: 'error' }),
    'not a results.json': statement(),
    'newer fhir-assay': { formatVersion: 2 },
  };
  for (const [cause, baseline] of Object.entries(unsound)) {
    it(`refuses a baseline: ${cause}`, async () => {
      const run = await assay([
        'run',
        suiteFile([{ shall: 'batch' }]),
        '--server',
        `a=${fileWith(statement())}`,
        '--baseline',
        baseline ? fileWith(baseline) : 'none.json',
      ]);
      expect(run.code).to.equal(2);
      expect(run.stderr).to.include(cause).and.include('To make a baseline');
    });
  }

  const moves = [
    ['SHALL', 'inconclusive', 'fail', 'regressed'],
    ['SHALL', undefined, 'fail', 'regressed'],
    ['SHALL-NOT', 'pass', 'inconclusive', 'regressed'],
    ['SHALL', 'fail', 'fail', undefined],
    ['SHALL', 'pass', 'waived', 'changed'],
    ['SHALL', 'fail', 'pass', 'fixed'],
    ['SHALL', undefined, 'inconclusive', 'new'],
    ['SHALL', 'pass', undefined, 'removed'],
    ['SHOULD', 'pass', 'warn', 'changed'],
    ['SHOULD', 'pass', 'warn', 'regressed', ['warn']],
    ['SHOULD', 'warn', 'warn', undefined, ['warn']],
    ['MAY', 'pass', 'absent', 'changed', ['warn']],
  ];
  for (const [expectation, before, after, kind, failOn] of moves) {
    it(`calls a ${expectation} from ${before} to ${after} ${kind ?? 'unchanged'}${failOn ? ' with --fail-on warn' : ''}`, () =>
      expect(compareRuns(runOf(before, expectation), runOf(after, expectation), failOn).changes[0]?.kind).to.equal(
        kind,
      ));
  }

  it('diff exits 1 on a regression only', async () => {
    const [good, bad] = ['pass', 'fail'].map((verdict) => fileWith(runOf(verdict)));
    expect([
      (await assay(['diff', good, bad])).code,
      (await assay(['diff', bad, bad])).code,
      (await assay(['diff', bad, good])).code,
    ]).to.deep.equal([1, 0, 0]);
  });
});

describe('waivers', () => {
  const waived = (waiver, verdict = 'fail') => {
    const { targets, notes } = applyWaivers(runOf(verdict), [
      { id: 'read@*', reason: 'r', expires: '2026-03-31', ...waiver },
    ]);
    return [targets[0].results[0].verdict, targets[0].outcome, notes?.[0]];
  };
  it('hold through their last day', () =>
    expect(waived({})).to.deep.equal(['waived', 'conformant-with-waivers', undefined]));
  it('are named once expired', () =>
    expect(waived({ expires: '2026-03-30' }).join()).to.match(/^fail,nonconformant,.*expired/));
  it('are named where they match nothing', () =>
    expect(waived({ target: 'b' }).join()).to.match(/^fail,.*matches nothing/));
  it('turn no unknown into anything else', () => expect(waived({}, 'inconclusive')[0]).to.equal('inconclusive'));
  it('need a reason and a real date', () => {
    expect(() => parseWaivers('- id: a\n  expires: 2026-01-01', 'w.yaml')).to.throw('w.yaml:1: "reason" is missing');
    for (const date of ['01/02/2026', '2026-02-30'])
      expect(() => parseWaivers(`- id: a\n  reason: r\n  expires: ${date}`, 'w.yaml')).to.throw(
        /w.yaml:3: .*YYYY-MM-DD/,
      );
  });
});
