import { join } from 'node:path';
import { expect } from 'chai';
import { parse } from 'yaml';
import { loadSuite } from '../../lib/index.js';
import { assay } from '../support/cli.js';
import { fileWith, read } from '../support/files.js';
import { judged, statement, suiteFile, type, verdicts } from '../support/statements.js';

const SUITE = [
  { shall: { attest: 'The docs are public.' }, id: 'docs' },
  { shall: { attest: 'Old TLS is refused.' }, id: 'tls' },
  { shall: 'create@Patient' },
];
const said = (id, answer, more = {}) => ({ id, answer, by: 'The tester', date: '2026-03-01', ...more });
const failure = (work) => work.then(String, ({ message }) => message);

describe('attestations', () => {
  it('answer their own requirements, and no other', async () => {
    const attestations = [said('docs', 'yes'), said('tls', 'no'), said('create@Patient(true)', 'yes')];
    const { results } = await judged(SUITE, statement(), { attestations });
    expect(results.map(({ verdict, source, basis }) => [verdict, source, basis])).to.deep.equal([
      ['pass', 'attestation', 'attested'],
      ['fail', 'attestation', 'attested'],
      ['fail', 'metadata', 'claimed'],
    ]);
    expect(results[0].reason).to.include('The tester').and.include('2026-03-01');
  });

  it('hold for the target that they name, before one for all', async () => {
    const attestations = [
      said('docs', 'yes', { target: 'a' }),
      said('docs', 'no'),
      said('tls', 'yes', { target: 'b' }),
    ];
    const target = await judged(SUITE, { name: 'a', location: fileWith(statement()) }, { attestations });
    expect(verdicts(target)).to.include({ docs: 'pass', tls: 'inconclusive' });
  });

  it('give way to a later one', async () => {
    const attestations = [said('docs', 'no'), said('docs', 'yes', { target: '*', date: '2024-01-01' })];
    expect(verdicts(await judged(SUITE, statement(), { attestations })).docs).to.equal('fail');
  });

  it('need a name, a real date, and yes or no', async () => {
    for (const [change, field] of [
      [{ by: undefined }, 'by'],
      [{ by: ' ' }, 'by'],
      [{ date: '2026-02-30' }, 'date'],
      [{ date: '2999-01-01' }, 'date'],
      [{ answer: 'maybe' }, 'answer'],
    ])
      expect(await failure(judged(SUITE, statement(), { attestations: [said('docs', 'yes', change)] }))).to.include(
        `"${field}"`,
      );
  });

  it('stand alone in a suite, under an id', async () => {
    const attest = { attest: 'It is so.' };
    expect(await failure(loadSuite(suiteFile([{ shall: attest }])))).to.include('needs an id');
    expect(await failure(loadSuite(suiteFile([{ shall: { anyOf: [attest, 'batch'] }, id: 'a' }])))).to.include(
      'of its own',
    );
    expect(await failure(loadSuite(suiteFile([{ shall: 'batch', when: attest }])))).to.include('cannot be a condition');
  });

  it('start from a blank file, which may be filled in by parts, and are kept as evidence', async () => {
    const suite = suiteFile(SUITE);
    const { stdout: blank } = await assay(['attestations', suite]);
    expect(parse(blank).map(({ id }) => id)).to.deep.equal(['docs', 'tls']);

    const filled = blank
      .replace('answer:', 'answer: Yes')
      .replace('by:', 'by: The tester')
      .replace('date:', 'date: 2026-03-01');
    const file = fileWith(`${filled}- ${JSON.stringify(said('typo', 'yes'))}\n`, 'answers.yaml');
    const server = fileWith(statement([type('Patient', 'create')]));
    const done = await assay(['run', suite, '--server', server, '--attestations', file, '--report', 'evidence']);
    expect(verdicts(done.results().targets[0])).to.include({ docs: 'pass', tls: 'inconclusive' });
    expect(done.stdout).to.include('typo answers no attest requirement');
    expect(read(done.out, 'evidence', 'attestations.json')).to.include('The tester');
    expect((await assay(['verify', join(done.out, 'evidence')])).code).to.equal(0);
  });
});

describe('a requirement that must be tried', () => {
  it('is neither passed nor failed by a statement', async () => {
    const target = await judged([{ shall: ['read@Patient', 'create@Patient'], tried: true }], statement());
    expect(Object.values(verdicts(target))).to.deep.equal(['inconclusive', 'inconclusive']);
  });
});
