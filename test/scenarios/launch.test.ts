import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { run, toTargets } from '../../lib/run/run.js';
import { loadSuite } from '../../lib/suite/load.js';
import { assay } from '../support/cli.js';
import { PATIENT_IDS } from '../support/clinic/records.js';
import { folderWith, read } from '../support/files.js';
import { serve } from '../support/servers.js';
import { launchServer } from '../support/smart/launch.js';
import { suiteFile } from '../support/statements.js';

const READS = [{ shall: ['read@Patient', 'read@Observation', 'searchParam@Observation(code)'] }];

function running({ base }, auth, { requirements = READS, cwd = folderWith(), flags = ['--probe', 'read'] } = {}) {
  const targets = join(folderWith({ 't.json': { targets: [{ name: 'a', url: base, auth }] } }), 't.json');
  const more = ['--probe-rate', '100000', '--report', 'evidence'];
  return assay(['run', suiteFile(requirements), '--targets', targets, ...flags, ...more], { cwd });
}

function allOutput({ out, stdout, stderr }) {
  const files = readdirSync(out, { recursive: true }).filter((name) => statSync(join(out, name)).isFile());
  return [stdout, stderr, ...files.map((name) => read(out, name))].join('\n');
}
const bases = (done) => done.results().targets[0].results.map(({ verdict, basis }) => `${verdict} ${basis}`);
const SHOWN = Array(3).fill('pass shown');

describe('a launch as the credentials of a run', () => {
  it("logs in once, keeps to the launch's patient, tells no secret, and verifies", async () => {
    const server = await launchServer();
    const done = await running(server, server.app);
    expect([done.code, bases(done), server.launcher.launches]).to.deep.equal([0, SHOWN, 1]);
    const searches = server.requests.filter(({ path }) => path === '/Observation');
    expect(searches.map(({ query }) => query.get('patient')?.replace('Patient/', ''))).to.satisfy(
      (ids) => ids.length > 0 && ids.every((id) => id === PATIENT_IDS[0]),
    );
    expect(allOutput(done)).to.not.match(/Zebulon|pt-\d/);
    expect((await assay(['verify', join(done.out, 'evidence')])).code).to.equal(0);
  });

  for (const [quirk, launches] of [
    ['is plain', 1],
    ['gives no refresh token', 2],
  ])
    it(`gets a new token when its own dies, where the server ${quirk}`, async () => {
      let served = 0;
      const expiring = ({ path }, issuer) => void (path === '/Observation' && ++served === 2 && issuer.grants.clear());
      const server = await launchServer({ quirks: [quirk], more: [expiring] });
      expect([bases(await running(server, server.app)), server.launcher.launches]).to.deep.equal([SHOWN, launches]);
    });

  const FAULTS = {
    'has a login page': 'Give login steps',
    'is denied': 'access_denied',
    'changes the state': 'another state',
  };
  for (const [quirk, cause] of Object.entries(FAULTS))
    it(`exits 2 and names the cause where the server ${quirk}`, async () => {
      const server = await launchServer({ quirks: [quirk] });
      const done = await running(server, server.app);
      expect([done.code, server.asked('/token')]).to.deep.equal([2, []]);
      expect(done.stdout + done.stderr).to.include(cause);
      expect(allOutput(done)).to.not.include('Zebulon');
    });

  it('names a port that is in use, and a redirect URI off loopback', async () => {
    const [server, squatter] = [await launchServer(), await serve(() => 200)];
    const saidWith = async (redirectUri) =>
      allOutput(await running(server, { ...server.app, redirectUri, ehrLaunch: undefined }));
    expect(await saidWith(`${squatter.base}/callback`)).to.include('the port is in use');
    expect(await saidWith('https://app.example/callback')).to.include('must be on loopback');
    expect(server.asked('/authorize')).to.deep.equal([]);
  });

  it("opens a login page for a person, and waits past a stranger's code", async () => {
    const quirks = ['has a login page'];
    const server = await launchServer({ quirks });
    const statuses = [];
    const open = async (url) => {
      quirks.pop();
      statuses.push((await fetch(`${server.app.redirectUri}?code=stale&state=stale`)).status);
      await fetch(url, { headers: { cookie: 'seen=1' } }).catch(() => {});
    };
    const { targets } = await run(
      [await loadSuite(suiteFile(READS))],
      toTargets({ name: 'a', location: server.base, auth: server.app }),
      { probe: { mode: 'read', rate: 1e5 }, person: { open, tell() {} } },
    );
    expect([statuses, targets[0].outcome]).to.deep.equal([[400], 'conformant']);
  });
});

describe('a refresh token as the credentials of a run', () => {
  async function granted() {
    const server = await launchServer();
    const grant = { client: 'public-app', scope: 'patient/*.rs offline_access', patient: PATIENT_IDS[0] };
    server.launcher.refreshTokens.set('Zebulon-first', grant);
    const file = join(folderWith({ 'token.txt': 'Zebulon-first\n' }), 'token.txt');
    return { server, file, auth: { type: 'refresh-token', clientId: 'public-app', refreshToken: { file } } };
  }

  it('writes a rotated token back, for its owner alone, so that the next run works', async () => {
    const { server, file, auth } = await granted();
    const flags = ['--probe', 'read', '--patient', PATIENT_IDS[0]];
    for (const _ of [1, 2]) expect(bases(await running(server, auth, { flags }))).to.deep.equal(SHOWN);
    expect([read(file).trim(), statSync(file).mode & 0o777]).to.deep.equal([
      [...server.launcher.refreshTokens.keys()][0],
      0o600,
    ]);
  });

  it('is never spent on a check', async () => {
    const { server, auth } = await granted();
    const requirements = [{ shall: ['auth.refresh', 'auth.revocation', 'auth.refuses(reused-code)'] }];
    const done = await running(server, auth, { requirements, flags: ['--probe', 'auth', '--patient', PATIENT_IDS[0]] });
    expect(bases(done)).to.deep.equal(['pass shown', 'inconclusive undefined', 'inconclusive undefined']);
    expect([server.asked('/token').length, server.asked('/revoke').length]).to.deep.equal([1, 0]);
  });

  it('is not used where its successor could not be kept', async () => {
    const { server, auth } = await granted();
    // No draft fits beside a name that is this long.
    const name = 'x'.repeat(250);
    const folder = folderWith({ [name]: 'Zebulon-first' });

    const done = await running(server, { ...auth, refreshToken: { file: join(folder, name) } });
    expect([done.code, server.asked('/token')]).to.deep.equal([2, []]);
    expect(done.stdout + done.stderr).to.include('must be writable');
  });
});
