import { expect } from 'chai';
import { PATIENT_IDS } from '../support/clinic/records.js';
import { backendClient, KEYS } from '../support/smart/keys.js';
import { APP_SECRET, launchServer } from '../support/smart/launch.js';
import { judged } from '../support/statements.js';

const DEFECTS = ['wrong-verifier', 'no-verifier', 'plain-pkce', 'reused-code', 'wrong-redirect', 'launch-audience'];
const ALL = [
  ...['launch(standalone)', 'launch(ehr)', 'tokenReply', 'openid', 'refresh', 'revocation', 'introspection'],
  ...['scopes(v1)', 'scopes(v2)', 'scopes(granular)', 'enforces(token)', 'enforces(scope)', 'enforces(patient)'],
  ...DEFECTS.map((defect) => `refuses(${defect})`),
];

async function tried({ base, app }, { auth, names = ALL, ...target } = {}) {
  const judgedOn = await judged(
    [{ shall: names.map((name) => `auth.${name}`) }],
    { name: 'a', location: base, auth: { ...app, ...auth }, otherPatient: PATIENT_IDS[1], ...target },
    { probe: { mode: 'auth', rate: 1e5 } },
  );
  const having = (wanted) =>
    judgedOn.results.filter(({ verdict }) => verdict === wanted).map(({ id }) => id.replace(/^auth\.|\(true\)/g, ''));
  return { ...judgedOn, having, reasons: judgedOn.results.map(({ id, reason }) => `${id}: ${reason}`).join('\n') };
}
const withQuirks = (...quirks) => launchServer({ quirks });

describe('launches that are sound', () => {
  for (const quirk of [
    'is plain',
    'splits scopes',
    'shows an error page',
    'refuses plain at the exchange',
    'keeps its refresh tokens',
    'ignores the scope of a refresh',
    'calls the launch URI itself',
    'takes a launch once',
    'ends a grant at the next launch',
  ])
    it(`pass every check where the server ${quirk}, and no secret is told`, async () => {
      const judgedOn = await tried(await withQuirks(quirk));
      expect(judgedOn.having('pass'), judgedOn.reasons).to.deep.equal(ALL);
      expect(JSON.stringify(judgedOn)).to.not.match(/Zebulon|pt-\d/);
    });

  const CLIENTS = {
    'a secret': [{ clientId: 'secret-app', clientSecret: APP_SECRET }],
    'a secret in the body': [{ clientId: 'secret-app', clientSecret: APP_SECRET }, 'takes the secret in the body'],
    'a key': [{ clientId: 'signing-app', privateKey: KEYS.ES384.privateKey }],
    'the scopes of an EHR launch': [{ scope: 'launch patient/*.rs' }],
  };
  for (const [name, [auth, quirk]] of Object.entries(CLIENTS))
    it(`pass every check with ${name}`, async () => {
      const { having, reasons } = await tried(await withQuirks(quirk), { auth });
      expect(having('pass'), reasons).to.deep.equal(ALL);
    });
});

describe('launches that are broken', () => {
  const BUGS = {
    ...Object.fromEntries(DEFECTS.map((defect) => [`takes ${defect}`, `refuses(${defect})`])),
    'changes the state': 'launch(standalone)',
    'launches without a value': 'launch(ehr)',
    'lacks the patient': 'tokenReply',
    'lets tokens be cached': 'tokenReply',
    'gives no ID token': 'openid',
    'signs badly': 'openid',
    'drops the nonce': 'openid',
    'lacks fhirUser': 'openid',
    'has an ID token for another': 'openid',
    'gives no refresh token': 'refresh',
    'refuses to refresh': 'refresh',
    'refreshes to a dead token': 'refresh',
    'widens on refresh': 'refresh',
    'ignores revocation': 'revocation',
    'introspects without exp': 'introspection',
    'ignores the patient': 'enforces(patient)',
    'ignores types': 'enforces(scope)',
    'lets .r search': 'scopes(v2)',
    'ignores granular scopes': 'scopes(granular)',
  };
  for (const [bug, name] of Object.entries(BUGS))
    it(`fail ${name} alone where the server ${bug}`, async () => {
      const { having, reasons } = await tried(await withQuirks(bug));
      expect(having('fail'), reasons).to.deep.equal([name]);
    });

  it("fail enforces(patient) alone where only a search gives the other patient's records", async () => {
    const leaking = ({ path, query }) => {
      if (query.get('patient') !== PATIENT_IDS[1]) return undefined;
      const resource = { resourceType: path.slice(1), id: 'x', subject: { reference: `Patient/${PATIENT_IDS[1]}` } };
      return { body: { resourceType: 'Bundle', type: 'searchset', entry: [{ resource }] } };
    };
    const { having, reasons } = await tried(await launchServer({ more: [leaking] }));
    expect(having('fail'), reasons).to.deep.equal(['enforces(patient)']);
  });
});

describe('what a launch cannot show', () => {
  it('is unknown where a defective request only stalls at a page', async () =>
    expect((await tried(await withQuirks('stalls on a defect'))).having('inconclusive')).to.deep.equal([
      'refuses(plain-pkce)',
      'refuses(launch-audience)',
    ]));

  it('is so too where the launch value is spent by then', async () => {
    const server = await withQuirks('stalls on a defect', 'takes a launch once');
    const { having } = await tried(server, { auth: { scope: 'launch patient/*.rs' } });
    expect(having('inconclusive')).to.deep.equal(['refuses(plain-pkce)', 'refuses(launch-audience)']);
  });

  it('is a signature whose keys cannot be read', async () =>
    expect((await tried(await withQuirks('has a page for its keys'))).having('inconclusive')).to.deep.equal([
      'openid',
    ]));

  for (const [quirk, names] of [
    ['withholds fhirUser', ['openid']],
    ['breaks at a refresh', ['refresh', 'revocation']],
  ])
    it(`is ${names.join(' and ')} where the server ${quirk}`, async () => {
      const { having, reasons } = await tried(await withQuirks(quirk));
      expect([having('inconclusive'), having('fail')], reasons).to.deep.equal([names, []]);
    });

  it('is an EHR launch with no trigger, and another patient who was not named', async () => {
    const server = await withQuirks();
    const { having } = await tried(server, { auth: { ehrLaunch: undefined }, otherPatient: undefined });
    expect(having('inconclusive')).to.deep.equal(['launch(ehr)', 'enforces(patient)']);
    expect(server.requests.filter(({ url }) => url.includes(PATIENT_IDS[1]))).to.deep.equal([]);
  });

  it('is a 404 for the other patient, unless another credential reads them', async () => {
    const hiding = ({ path }, _, grant) => (path.endsWith(PATIENT_IDS[1]) && grant?.patient ? 404 : undefined);
    const server = await launchServer({ more: [hiding] });
    const names = ['enforces(patient)'];
    expect((await tried(server, { names })).having('inconclusive')).to.deep.equal(names);
    expect((await tried(server, { names, backendAuth: backendClient() })).having('pass')).to.deep.equal(names);
  });

  it('is anything, once consent is denied, and it is not asked for again', async () => {
    const server = await withQuirks('is denied');
    const { having, halted } = await tried(server);
    expect([having('pass'), having('fail')]).to.deep.equal([[], []]);
    expect(halted).to.include('access_denied');
    expect(server.asked('/authorize').filter(({ headers }) => headers.cookie)).to.have.length(1);
  });
});
