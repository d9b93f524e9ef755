import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { verify } from '../../lib/evidence/verify.js';
import { loadTargets } from '../../lib/targets/load.js';
import { assay } from '../support/cli.js';
import { folderWith, ROOT, read } from '../support/files.js';
import { copyOfFolder, forge, unsigned } from '../support/forgery.js';

const stored = (...parts) => join(ROOT, 'fixtures', 'formats', 'v1', ...parts);
const verifySigned = (folder) => assay(['verify', folder, '--key', stored('second-key.pub')]);

describe('what release 0.1.0 stored', () => {
  for (const name of ['queries', 'probes', 'a-built-in']) {
    it(`verifies: evidence of ${name}`, async () => {
      const { code, stdout } = await verifySigned(stored(`evidence-of-${name}`));
      expect(code, stdout).to.equal(0);
      if (name === 'a-built-in') expect(stdout).to.include('as release 0.1.0 had it');
    });
  }

  it('fails where a rule has been corrected, and says that the files are intact and how to replay them', async () => {
    const { code, stdout } = await verifySigned(stored('evidence-of-a-corrected-rule'));
    expect(code).to.equal(1);
    for (const part of ['files are intact', 'us-core-patient|8.0.0', 'gives inconclusive', 'fhir-assay@0.1.0'])
      expect(stdout).to.include(part);
  });

  for (const litter of ['.DS_Store', 'exchanges/Thumbs.db']) {
    it(`verifies with ${litter} in it, which is named`, async () => {
      const folder = copyOfFolder(stored('evidence-of-queries'));
      mkdirSync(dirname(join(folder, litter)), { recursive: true });
      writeFileSync(join(folder, litter), 'x');
      const { code, stdout } = await verifySigned(folder);
      expect([code, stdout.includes(litter)]).to.deep.equal([0, true]);
    });
  }

  it('opens as targets', async () => {
    for (const name of ['targets.yaml', 'targets.csv']) {
      const [acme, cedar] = await loadTargets(stored(name), { SECRET: 'secret' });
      expect([acme.name, acme.patient, cedar.location]).to.deep.equal([
        'acme',
        '85',
        join(ROOT, 'fixtures', 'demo', 'cedar.json'),
      ]);
    }
  });

  it("goes on as Allure's history", async () => {
    const cwd = folderWith();
    cpSync(stored('allure-history.jsonl'), join(cwd, 'reports', 'latest', 'allure-history.jsonl'));
    const { out } = await assay(
      [
        'run',
        'bulk-data-2.0.0',
        '--server',
        stored('evidence-of-a-built-in', 'statements', 'server.json'),
        '--report',
        'allure',
      ],
      { cwd },
    );
    const runs = read(out, 'allure-history.jsonl')
      .trim()
      .split('\n')
      .map((line) => Object.keys(JSON.parse(line).testResults));
    expect(runs).to.have.length(2);
    expect(runs[1]).to.include.members(runs[0]);
  });

  for (const release of ['0.1.0', '7.7.7']) {
    describe(`as evidence that claims release ${release}`, () => {
      function claiming() {
        const folder = unsigned(copyOfFolder(stored('evidence-of-queries')));
        for (const name of release === '0.1.0' ? [] : ['results.json', 'manifest.json'])
          forge(folder, name, '"0.1.0"', `"${release}"`);
        return folder;
      }

      it("verifies with a summary in other words, says so, and prints today's", async () => {
        const { code, stdout } = await assay([
          'verify',
          forge(claiming(), 'summary.txt', /Not met|Decided/g, 'Otherwise worded'),
        ]);
        expect(code, stdout).to.equal(0);
        expect(stdout)
          .to.match(/wording of summary.txt.* could not be checked/)
          .and.include('== post: nonconformant');
      });

      const forgeries = [
        ['results.json', '"verdict":"fail"', '"verdict":"pass"', 'as pass'],
        ['results.json', '"outcome": "nonconformant"', '"outcome": "conformant"', 'post as conformant'],
        ['summary.txt', '== post: nonconformant', 'Result for post is conformant', 'summary.txt does not say'],
        ['summary.txt', '3 of 5 met, 1 not met', '4 of 5 met, 0 not met', 'summary.txt does not say'],
        ['summary.html', 'get nonconformant', 'get inconclusive', 'summary.html does not say'],
        ['TestReport-get.json', '"result": "fail"', '"result": "pass"', 'TestReport-get.json does not say'],
        ['exchanges/post.har', /(answer\\",\\"valueBoolean\\":)false/g, '$1true', 'judging again gives pass'],
        ['suites.json', '"value": "Coverage:patient"', '"value": "Coverage:payor"', 'Coverage:patient'],
      ];
      for (const [name, from, to, problem] of forgeries)
        it(`is not excused ${to} in ${name}`, async () =>
          expect((await verify(forge(claiming(), name, from, to))).problems.join('\n')).to.include(problem));
    });
  }
});
