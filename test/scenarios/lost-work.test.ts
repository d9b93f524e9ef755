import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { filesUnder } from '../../lib/base/files.js';
import { keyPair } from '../support/certificates.js';
import { assay } from '../support/cli.js';
import { fileWith, folderWith, read, readJson } from '../support/files.js';
import { deadAddress, serve } from '../support/servers.js';
import { statement, suiteFile, type } from '../support/statements.js';

const SUITE = suiteFile([{ shall: ['read', 'create'], should: 'vread', for: 'Patient' }]);
const SERVER = fileWith(statement());
const runIn = (cwd, ...args) =>
  assay(['run', SUITE, ...args, ...(args.includes('--report') ? [] : ['--report', 'markdown'])], { cwd });
const contentOf = (out) =>
  Object.fromEntries(
    filesUnder(out)
      .filter((name) => !/\.partial|^\./.test(name))
      .map((name) => [name, read(out, name)]),
  );

/** A server that never answers, and a promise that it has been asked. */
async function stalled() {
  let onRequest = null;
  const asked = new Promise((resolve) => {
    onRequest = resolve;
  });
  const { base } = await serve(() => {
    onRequest();
    return null;
  });
  return { base, asked };
}

describe('an earlier run with signed evidence', () => {
  async function earlier() {
    const { cwd, out } = await runIn(
      folderWith(),
      '--server',
      SERVER,
      '--sign',
      fileWith(keyPair('ed25519').privateKey),
    );
    return { cwd, out, before: contentOf(out) };
  }

  for (const servers of [['typo.json'], [SERVER, 'typo.json']]) {
    it(`is untouched by a missing file among ${servers.length}`, async () => {
      const { cwd, out, before } = await earlier();
      const listed = readdirSync(out);
      const { code, stderr } = await runIn(cwd, ...servers.flatMap((each) => ['--server', each]));
      expect([code, stderr.includes('typo.json'), contentOf(out), readdirSync(out)]).to.deep.equal([
        2,
        true,
        before,
        listed,
      ]);
    });
  }

  for (const [how, servers] of Object.entries({
    'judges nothing': async () => [await deadAddress()],
    'is given no statement': async () => [fileWith('<html></html>')],
    'loses one of two servers': async () => [SERVER, await deadAddress()],
  })) {
    it(`stays beside a run that ${how}, until a whole one comes`, async () => {
      const { cwd, out, before } = await earlier();
      const run = await runIn(
        cwd,
        ...(await servers()).flatMap((each) => ['--server', each]),
        '--report',
        'markdown,evidence',
      );
      expect([run.code, contentOf(out)]).to.deep.equal([2, before]);
      expect(run.stderr).to.include('left in place');
      expect(readdirSync(out)).to.include.members(['results.partial.json', 'summary.partial.md', 'evidence.partial']);
      await runIn(cwd, '--server', SERVER);
      expect(readdirSync(out).sort()).to.deep.equal(['.fhir-assay.json', 'results.json', 'summary.md']);
    });
  }

  it('stays beside a run that is interrupted', async () => {
    const [{ cwd, out, before }, { base, asked }] = await Promise.all([earlier(), stalled()]);
    const running = runIn(cwd, '--server', base);
    await asked;
    running.child.kill('SIGINT');
    expect([(await running).code, contentOf(out), readJson(out, 'results.partial.json').incomplete]).to.deep.equal([
      2,
      before,
      true,
    ]);
  });
});

describe('an output folder', () => {
  it('holds the latest of several runs that judged nothing', async () => {
    const cwd = folderWith();
    await runIn(cwd, '--server', `a=${await deadAddress()}`);
    expect((await runIn(cwd, '--server', `b=${await deadAddress()}`)).results().targets[0].name).to.equal('b');
  });

  for (const signal of ['SIGKILL', 'SIGHUP']) {
    it(`takes one run at a time, and is cleared after ${signal}`, async () => {
      const [cwd, { base, asked }] = [folderWith(), await stalled()];
      const first = runIn(cwd, '--server', base);
      await asked;
      const second = await runIn(cwd, '--server', SERVER);
      expect([
        second.code,
        second.stderr.includes('Another run is writing there'),
        existsSync(join(second.out, 'results.json')),
      ]).to.deep.equal([2, true, false]);
      first.child.kill(signal);
      await first;
      expect(readdirSync((await runIn(cwd, '--server', SERVER)).out).sort()).to.deep.equal([
        '.fhir-assay.json',
        'results.json',
        'summary.md',
      ]);
    });
  }
});

describe('a baseline', () => {
  const ROLLING = ['--baseline', 'reports/latest/results.json'];
  const servers = (...names) => names.flatMap((name) => ['--server', `${name}=${SERVER}`]);

  for (const reruns of [['a'], ['a', 'c', 'a']]) {
    it(`that rolls keeps b through reruns of ${reruns}`, async () => {
      const cwd = folderWith();
      await runIn(cwd, ...servers('a', 'b', 'c'));
      for (const name of reruns) expect((await runIn(cwd, ...servers(name), ...ROLLING)).code).to.equal(0);
      const night = await runIn(cwd, ...servers('a', 'b', 'c'), ...ROLLING);
      expect([night.code, night.results().comparison.changes]).to.deep.equal([0, []]);
    });
  }

  it('leads with what could not be compared', async () => {
    const baseline = fileWith((await runIn(folderWith(), ...servers('a', 'b'))).results());
    const down = ['--server', `b=${await deadAddress()}`, '--baseline', baseline];
    const [all, one] = [await runIn(folderWith(), ...down), await runIn(folderWith(), ...servers('a'), ...down)];
    for (const text of [all.stdout, read(all.out, 'summary.md')])
      expect(text).to.include('nothing could be compared').and.not.include('No regression');
    expect(one.stdout).to.match(/^Changes since the baseline. b could not be compared/);
  });

  for (const [id, flags] of [
    ['create@Patient', []],
    ['vread@Patient', ['--fail-on', 'warn']],
  ]) {
    it(`no longer excuses ${id} once a later waiver of it has expired`, async () => {
      const cwd = folderWith({ 'w.yaml': `- { id: ${id}, reason: r, expires: 2020-06-30 }` });
      const known = (await runIn(cwd, ...servers('a'))).results();
      const codeAgainst = async (startedAt) => {
        writeFileSync(join(cwd, 'b.json'), JSON.stringify({ ...known, startedAt }));
        return (await runIn(cwd, ...servers('a'), '--baseline', 'b.json', '--waivers', 'w.yaml', ...flags)).code;
      };
      expect([
        await codeAgainst('2020-06-30T12:00:00.000Z'),
        await codeAgainst('2020-07-01T00:00:00.000Z'),
      ]).to.deep.equal([1, 0]);
    });
  }
});

describe('a document of millions of nodes', () => {
  const floods = {
    xml: () => `<CapabilityStatement xmlns="http://hl7.org/fhir">${'<a/>'.repeat(15e6)}</CapabilityStatement>`,
    json: () => `{"resourceType":"CapabilityStatement","rest":[${'{},'.repeat(2e7)}{}]}`,
    ttl: () =>
      `@prefix fhir: <http://hl7.org/fhir/> .\n[] a fhir:CapabilityStatement; fhir:rest (${'1 '.repeat(2e7)}) .`,
  };
  for (const [syntax, make] of Object.entries(floods)) {
    it(`is refused as ${syntax} in a small heap, and the other target is judged`, async () => {
      const args = [
        'run',
        SUITE,
        '--server',
        fileWith(make(), `big.${syntax}`),
        '--server',
        fileWith(statement([type('Patient', 'read create')])),
        '--report',
        'json',
      ];
      const [big, other] = (await assay(args, { env: { NODE_OPTIONS: '--max-old-space-size=300' } })).results().targets;
      expect([big.error, other.outcome].join()).to.match(/limit of 3,000,000 nodes.*conformant$/);
    });
  }
});
