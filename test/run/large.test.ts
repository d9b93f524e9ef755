import { appendFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { membersOf, readSpan } from '../../lib/base/json-spans.js';
import { runSuite } from '../../lib/index.js';
import { resultsJson } from '../../lib/report/json.js';
import { readLargeResults } from '../../lib/run/large-results.js';
import { packed } from '../../lib/run/packed.js';
import { assay } from '../support/cli.js';
import { faultOf, fileWith, folderWith } from '../support/files.js';
import { statement, suiteFile, type } from '../support/statements.js';

const asData = (value) => JSON.parse(JSON.stringify(value));

describe('results too large to hold', () => {
  it('are cut into their members and items, whatever the text and wherever a chunk ends', () => {
    const text = fc.string({ unit: fc.constantFrom('"', '\\', '{', ']', ',', 'é', '😀', 'a') });
    const item = fc.dictionary(text, fc.oneof(text, fc.array(fc.record({ text }), { maxLength: 2 })), { maxKeys: 2 });
    fc.assert(
      fc.property(text, fc.array(item), fc.integer({ min: 1, max: 9 }), fc.nat(2), (note, targets, chunk, indent) => {
        const path = fileWith(JSON.stringify({ note, targets }, null, indent));
        const members = membersOf(path, chunk);
        expect(JSON.parse(`{${members.map((each) => readSpan(path, each))}}`)).to.deep.equal(asData({ note, targets }));
        expect(members[1].items.map((each) => JSON.parse(readSpan(path, each)))).to.deep.equal(asData(targets));
      }),
      { seed: 19 },
    );
  });

  it('are written and read back the same, packed or not', async () => {
    const server = ['read', 'create'].map((each) => fileWith(statement([type('Patient', each)]), `${each}.json`));
    const run = await runSuite('us-core-6.1.0', { server });
    const text = [...resultsJson({ ...run, targets: run.targets.map(packed) })].join('');
    expect(JSON.parse(text)).to.deep.equal(asData(run));
    expect(asData(readLargeResults(fileWith(text)))).to.deep.equal(asData(run));
  });

  it('are refused by name where they are cut short, or hold a faulty result', async () => {
    const run = await runSuite(suiteFile([{ shall: 'batch' }]), { server: fileWith(statement()) });
    const cut = fileWith(run);
    truncateSync(cut, 200);
    expect((await faultOf(() => readLargeResults(cut))).message)
      .to.include(cut)
      .and.include('cut short');
    const edited = fileWith(JSON.stringify(run).replace('"verdict":"fail"', '"verdict":"fine"'));
    expect((await faultOf(() => readLargeResults(edited))).message)
      .to.include(edited)
      .and.include('verdict');
  });

  for (const encoding of ['utf8', 'utf16le'])
    it(`open after an editor has saved them as ${encoding}, with a byte-order mark`, async () => {
      const run = await runSuite(suiteFile([{ shall: 'batch' }]), { server: fileWith(statement()) });
      const padded = fileWith(Buffer.from(`\uFEFF${JSON.stringify(run)}${' '.repeat(34e6)}`, encoding));
      expect((await assay(['diff', padded, fileWith(run)])).stdout).to.include('1 unchanged');
    });

  it('serve as a baseline and for diff, with waivers', async () => {
    const names = Array.from({ length: 1000 }, (_, index) => `searchParam@Patient(p${index})`);
    const offering = (parameters) => statement([type('Patient', 'read', parameters)]);
    const fleet = (last) =>
      folderWith(
        Object.fromEntries(Array.from({ length: 601 }, (_, at) => [`v${at}.json`, offering(at ? 'p1' : last)])),
      );
    const cwd = folderWith({ 'waivers.yaml': '- { id: "*(p9)", target: v7, reason: Soon, expires: 2999-01-01 }' });
    const flags = ['run', suiteFile([{ shall: names }]), '--report', 'json', '--waivers', 'waivers.yaml'];
    const first = await assay([...flags, '--server', fleet('p1'), '--out', 'old'], { cwd });
    expect(first.stdout).to.include('601 targets: 601 nonconformant');

    const second = await assay([...flags, '--server', fleet('p2'), '--baseline', 'old/results.json'], { cwd });
    appendFileSync(join(cwd, 'old', 'results.json'), '\r\n');
    const diff = await assay(['diff', 'old/results.json', 'reports/latest/results.json', '--json'], { cwd });
    const stored = second.results();
    for (const { changes, unchanged } of [stored.comparison, JSON.parse(diff.stdout)]) {
      expect(changes.map(({ kind, target, id }) => `${kind} ${target} ${id}`)).to.deep.equal([
        'regressed v0 searchParam@Patient(p1)',
        'fixed v0 searchParam@Patient(p2)',
      ]);
      expect(unchanged).to.equal(601 * 1000 - 2);
    }
    expect([second.code, diff.code]).to.deep.equal([1, 1]);
    expect(stored.targets.find(({ name }) => name === 'v7').results[9].verdict).to.equal('waived');
  }).timeout(400_000);
});
