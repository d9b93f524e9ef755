import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { decodeProtectedHeader, importJWK, jwtVerify } from 'jose';
import { assay } from '../support/cli.js';
import { PATIENT_IDS } from '../support/clinic/records.js';
import { folderWith, read, readJson } from '../support/files.js';
import { backendClient } from '../support/smart/keys.js';
import { behindOidcProvider } from '../support/smart/oidc.js';
import { smartServer } from '../support/smart/server.js';
import { judged } from '../support/statements.js';

const DEFECTS = ['bad-signature', 'wrong-audience', 'expired', 'replay', 'unknown-client'];
const REFUSALS = DEFECTS.map((defect) => `refuses(${defect})`);
const SCOPES = ['scopes(v1)', 'scopes(v2)', 'scopes(granular)'];
const ALL = ['backend', 'tokenReply', 'introspection', 'enforces(token)', 'enforces(scope)', ...SCOPES, ...REFUSALS];

async function tried({ base }, auth = backendClient(), names = ALL) {
  const target = await judged(
    [{ shall: names.map((name) => `auth.${name}`) }],
    { name: 'a', location: base, auth, patient: PATIENT_IDS[0] },
    { probe: { mode: 'auth', rate: 1e5 } },
  );
  const having = (wanted) =>
    target.results.filter(({ verdict }) => verdict === wanted).map(({ id }) => id.replace(/^auth\.|\(true\)/g, ''));
  return { ...target, having, reasons: target.results.map(({ id, reason }) => `${id}: ${reason}`).join('\n') };
}

describe('Backend Services, on oidc-provider', () => {
  for (const algorithm of ['RS384', 'ES384'])
    it(`passes every check with ${algorithm}`, async () => {
      const { having, reasons } = await tried(
        await behindOidcProvider(),
        backendClient(algorithm, { clientId: algorithm }),
      );
      expect(having('pass'), reasons).to.deep.equal(ALL);
    });
});

describe('Backend Services', () => {
  for (const quirk of [
    'is plain',
    'writes BEARER',
    'splits scopes',
    'refuses with 401',
    'answers 404 for what is forbidden',
  ])
    it(`passes every check where the server ${quirk}`, async () => {
      const { having, reasons } = await tried(await smartServer({ quirks: [quirk] }));
      expect(having('pass'), reasons).to.deep.equal(ALL);
    });

  const BUGS = {
    ...Object.fromEntries(DEFECTS.map((defect) => [`takes ${defect}`, `refuses(${defect})`])),
    'lacks token_type': 'tokenReply',
    'lacks scope': 'tokenReply',
    'has a text for expires_in': 'tokenReply',
    'calls junk active': 'introspection',
    'introspects without exp': 'introspection',
    'needs no token': 'enforces(token)',
    'ignores types': 'enforces(scope)',
    'refuses v1': 'scopes(v1)',
    'takes v1 scopes and serves nothing': 'scopes(v1)',
    'lets .r search': 'scopes(v2)',
    'refuses granular': 'scopes(granular)',
    'ignores granular scopes': 'scopes(granular)',
  };
  for (const [bug, name] of Object.entries(BUGS))
    it(`fails ${name} alone where the server ${bug}`, async () =>
      expect((await tried(await smartServer({ quirks: [bug] }))).having('fail')).to.deep.equal([name]));

  const UNPROVEN: [quirks: string[], names: string[]][] = [
    [['locks a client out'], REFUSALS],
    [['fails on a defect'], REFUSALS],
    [['tells of a missing token in a Bundle'], ['enforces(token)']],
    [['refuses v1', 'does not advertise v1'], ['scopes(v1)']],
    [['grants all that is registered'], ['enforces(scope)', 'scopes(granular)']],
  ];
  for (const [quirks, names] of UNPROVEN)
    it(`proves nothing of ${names[0]} where the server ${quirks.join(' and ')}`, async () => {
      const { having } = await tried(await smartServer({ quirks }));
      expect([having('inconclusive'), having('fail')]).to.deep.equal([names, []]);
    });

  it('passes nothing, and sends no defective request, where the sound one is refused', async () => {
    const server = await smartServer();
    const { having, halted } = await tried(server, backendClient('ES384', { clientId: 'mistyped' }));
    expect(having('inconclusive')).to.deep.equal(ALL);
    expect(halted).to.include('No token could be had');
    expect(server.asked('/token').length).to.be.at.most(2);
  });

  it("holds a client's own narrow token to its scopes", async () => {
    const narrow = backendClient('ES384', { scope: 'system/Patient.rs' });
    for (const [quirks, verdict] of [
      [[], 'pass'],
      [['ignores types'], 'fail'],
    ])
      expect((await tried(await smartServer({ quirks }), narrow, ['enforces(scope)'])).having(verdict)).to.have.length(
        1,
      );
  });

  it('sends each defect once', async () => {
    const server = await smartServer();
    await tried(server, backendClient(), REFUSALS);
    expect(server.issuer.failures).to.equal(DEFECTS.length);
  });
});

describe('run --probe auth', () => {
  it('writes no token or assertion, and its evidence replays', async () => {
    const { base } = await smartServer();
    const auth = { ...backendClient(), privateKey: 'key.pem' };
    const cwd = folderWith({
      'key.pem': backendClient().privateKey,
      't.json': { targets: [{ url: base, backendAuth: auth, patient: PATIENT_IDS[0] }] },
    });
    const flags = '--targets t.json --probe auth --probe-rate 1000 --keep-bodies --report matrix,evidence'.split(' ');
    const done = await assay(['run', 'smart-app-launch-2.2.0', ...flags], { cwd });
    const written = readdirSync(done.out, { recursive: true }).filter((name) =>
      statSync(join(done.out, name)).isFile(),
    );
    expect(done.results().targets[0].results.find(({ feature }) => feature === 'auth.backend')).to.include({
      verdict: 'pass',
      basis: 'shown',
    });
    expect([done.stdout, done.stderr, ...written.map((name) => read(done.out, name))].join()).not.to.match(
      /Zebulon|eyJ/,
    );
    expect((await assay(['verify', join(done.out, 'evidence')])).code).to.equal(0);
  });
});

describe('keygen', () => {
  it("writes a key whose assertions its JWKS verifies, for its owner's eyes alone, and replaces none", async () => {
    const { cwd, code } = await assay(['keygen', 'acme', '--algorithm', 'ES384']);
    const [jwk] = readJson(cwd, 'acme.jwks.json').keys;
    expect([code, jwk.d, statSync(join(cwd, 'acme.pem')).mode & 0o777]).to.deep.equal([0, undefined, 0o600]);

    const server = await smartServer();
    await tried(server, backendClient('ES384', { privateKey: read(cwd, 'acme.pem'), keyId: undefined }), ['backend']);
    const assertion = new URLSearchParams(server.asked('/token')[0].body).get('client_assertion');
    expect(decodeProtectedHeader(assertion).kid).to.equal(jwk.kid);
    expect((await jwtVerify(assertion, await importJWK(jwk))).payload.iss).to.equal('machine');
    expect((await assay(['keygen', 'acme'], { cwd })).code).to.equal(2);
  });
});
