import { join } from 'node:path';
import { expect } from 'chai';
import { assay } from '../support/cli.js';
import { PATIENT_IDS } from '../support/clinic/records.js';
import { folderWith, read } from '../support/files.js';
import { freeRedirectUri } from '../support/smart/launch.js';
import { behindOidcProvider, PASSWORD } from '../support/smart/oidc.js';
import { suiteFile, verdicts } from '../support/statements.js';

async function loggingIn(names, { password = PASSWORD, button = '#allow', env = {}, timeout = '30' } = {}) {
  const redirectUri = await freeRedirectUri();
  const { base } = await behindOidcProvider(redirectUri);
  const login = [
    { fill: '[name=user]', with: PATIENT_IDS[0] },
    { fill: '[name=password]', with: { env: 'PASSWORD' } },
    { click: 'text=Go on' },
    { click: button },
  ];
  const auth = { type: 'smart-launch', clientId: 'app', redirectUri, login };
  const folder = folderWith({ 't.json': [{ url: base, auth, otherPatient: PATIENT_IDS[1] }] });
  const flags = ['--targets', join(folder, 't.json'), '--probe', 'auth', '--timeout', timeout, '--report', 'json'];
  const done = await assay(['run', suiteFile([{ shall: names.map((name) => `auth.${name}`) }]), ...flags], {
    env: { PASSWORD: password, ...env },
  });
  const said = done.stdout + done.stderr + read(done.out, 'results.json');
  expect(said).to.not.include('Zebulon');
  return { ...done, said, verdicts: Object.values(verdicts(done.results().targets[0])) };
}

describe('a headless browser, on oidc-provider', () => {
  it('logs in, and the launches pass', async () => {
    const names = [
      ...['launch(standalone)', 'tokenReply', 'openid', 'refresh', 'revocation', 'scopes(v2)', 'enforces(patient)'],
      ...['wrong-verifier', 'no-verifier', 'plain-pkce', 'reused-code', 'wrong-redirect'].map(
        (each) => `refuses(${each})`,
      ),
    ];
    const done = await loggingIn(names);
    expect(done.verdicts, done.stdout).to.deep.equal(names.map(() => 'pass'));
  });

  const FAULTS = {
    'a wrong password': [{ password: 'Zebulon-wrong', timeout: '4' }, 'stalled at step 4 (click #allow)'],
    'a denied consent': [{ button: '#deny' }, 'access_denied'],
    'a missing browser': [{ env: { CHROME_PATH: 'no-such-browser' } }, 'name it in CHROME_PATH'],
  };
  for (const [fault, [options, cause]] of Object.entries(FAULTS))
    it(`names ${fault}, and passes nothing`, async () => {
      const done = await loggingIn(['launch(standalone)', 'refuses(no-verifier)'], options);
      expect([done.code, done.verdicts]).to.deep.equal([2, ['inconclusive', 'inconclusive']]);
      expect(done.said).to.include(cause);
    });
});
