import { basename } from 'node:path';
import { expect } from 'chai';
import { assay } from '../support/cli.js';
import { corpus } from '../support/corpus.js';
import { judged } from '../support/statements.js';

const VENDORS = ['epic', 'cerner', 'hapi', 'microsoft', 'smilecdr', 'inferno-reference'].map((name) =>
  corpus('servers', `${name}-r4.json`),
);

async function linesFor(paths) {
  const { stdout, stderr } = await assay(['run', 'us-core-6.1.0', ...paths.flatMap((path) => ['--server', path])]);
  return (stderr + stdout).trimEnd().split('\n');
}

describe('reports on real vendors', () => {
  for (const path of VENDORS.slice(0, 3))
    it(`tell ${basename(path)} in 45 lines, and end with a command`, async () => {
      const lines = await linesFor([path]);
      expect(lines.length).to.be.at.most(45);
      expect(lines.at(-1)).to.match(/^ {2}fhir-assay run us-core-6.1.0 .* --probe read$/);
    });

  it('tell six in 120 lines', async () => {
    const lines = await linesFor(VENDORS);
    expect(lines.length).to.be.at.most(120);
    expect(lines.join('\n')).to.match(/Declares none of the suite's US Core profiles \(\d\d requirements\)/);
  });

  it('judge by what each claims', async () => {
    const suitesOf = async (path) => [...new Set((await judged('auto', path)).results.map(({ suite }) => suite))];
    expect([await suitesOf(VENDORS[0]), await suitesOf(VENDORS[5])]).to.deep.equal([
      ['fhir-rest'],
      ['bulk-data-2.0.0', 'us-core-6.1.0'],
    ]);
  });
});
