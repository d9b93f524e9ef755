import { createPublicKey } from 'node:crypto';
import { createServer } from 'node:http';
import { expect } from 'chai';
import { filesUnder } from '../../lib/base/files.js';
import { keyPair } from '../support/certificates.js';
import { assay } from '../support/cli.js';
import { folderWith, read } from '../support/files.js';
import { serve, serveStatement } from '../support/servers.js';
import { judged, statement, suiteFile, type, verdicts } from '../support/statements.js';

const SUITE = [{ shall: 'read@Patient', should: 'metadata.public' }];
const BEHIND_AUTH = { 'read@Patient(true)': 'pass', 'metadata.public(true)': 'warn' };
const KEYS = { RS384: keyPair('rsa', { modulusLength: 2048 }), ES384: keyPair('ec', { namedCurve: 'P-384' }) };

describe('authentication', () => {
  describe('against oidc-provider', () => {
    const state = { provider: null, server: null, issuer: '', granted: 0 };
    before(async () => {
      const { default: Provider } = await import('oidc-provider');
      state.server = createServer();
      await new Promise((resolve) => state.server.listen(0, '127.0.0.1', resolve));
      state.issuer = `http://127.0.0.1:${state.server.address().port}`;
      const machine = { grant_types: ['client_credentials'], response_types: [], redirect_uris: [] };
      const signing = Object.entries(KEYS).map(([alg, { publicKey }]) => ({
        ...machine,
        client_id: alg,
        token_endpoint_auth_method: 'private_key_jwt',
        token_endpoint_auth_signing_alg: alg,
        jwks: { keys: [{ ...createPublicKey(publicKey).export({ format: 'jwk' }), kid: 'k1' }] },
      }));
      state.provider = new Provider(state.issuer, {
        clients: [...signing, { ...machine, client_id: 'plain', client_secret: 'a secret+with:odd/characters' }],
        scopes: ['system/*.read'],
        features: { clientCredentials: { enabled: true }, devInteractions: { enabled: false } },
        enabledJWA: { clientAuthSigningAlgValues: ['RS384', 'ES384'] },
        ttl: { ClientCredentials: 600 },
      });
      state.provider.on('grant.success', () => state.granted++);
      state.server.on('request', state.provider.callback());
    });
    after(() => state.server.close().closeAllConnections());

    const guarded = () =>
      serve(async ({ path, headers }) => {
        if (path.endsWith('smart-configuration')) return { body: { token_endpoint: `${state.issuer}/token` } };
        if (!(await state.provider.ClientCredentials.find(headers.authorization?.slice(7) ?? 'none'))) return 401;
        return path === '/metadata' ? statement() : 404;
      });

    const clients = [
      ...Object.entries(KEYS).map(([clientId, { privateKey }]) => ({
        type: 'smart-backend',
        clientId,
        privateKey,
        keyId: 'k1',
      })),
      { type: 'client-credentials', clientId: 'plain', clientSecret: 'a secret+with:odd/characters' },
    ];
    for (const auth of clients) {
      it(`gets one token by ${auth.type} as ${auth.clientId}, from a discovered endpoint`, async () => {
        const [server, before] = [await guarded(), state.granted];
        expect(verdicts(await judged(SUITE, { name: 'a', location: server.base, auth }))).to.deep.equal(BEHIND_AUTH);
        expect(state.granted - before).to.equal(1);
        expect(server.asked('metadata').map(({ headers }) => 'authorization' in headers)).to.deep.equal([false, true]);
      });
    }

    it('names the refusal of a wrong key', async () => {
      const { error } = await judged(SUITE, {
        name: 'a',
        location: (await guarded()).base,
        auth: { ...clients[0], clientId: 'ES384' },
      });
      expect(error).to.include('invalid_client').and.include('/token');
    });
  });

  for (const [when, lifetime, isGood] of [
    ['it is refused', 600, (number) => number > 1],
    ['it expires', 0.001, () => true],
  ]) {
    it(`renews a token when ${when}`, async () => {
      let issued = 0;
      const server = await serve(({ path, headers }) => {
        if (path === '/token') return { body: { access_token: `token-number-${++issued}`, expires_in: lifetime } };
        if (!headers.authorization || !isGood(Number(headers.authorization.split('-').at(-1)))) return 401;
        return path === '/metadata' ? statement() : 404;
      });
      const auth = {
        type: 'client-credentials',
        clientId: 'c',
        clientSecret: 'secret-123',
        tokenUrl: `${server.base}/token`,
      };
      expect(verdicts(await judged(SUITE, { name: 'a', location: server.base, auth }))).to.deep.equal(BEHIND_AUTH);
      expect(issued).to.be.above(1);
    });
  }

  it('sends FHIR_TOKEN only to a single target at the origin of FHIR_BASE_URL', async () => {
    const [own, other] = [await serveStatement(statement()), await serveStatement(statement())];
    const run = (env, ...servers) =>
      assay(['run', suiteFile(SUITE), '--report', 'json', ...servers.flatMap(({ base }) => ['--server', base])], {
        env: { FHIR_TOKEN: 'token-123456', ...env },
      });
    const hasToken = ({ requests }) => requests.some(({ headers }) => headers.authorization === 'Bearer token-123456');
    await run({}, own, other);
    await run({ FHIR_BASE_URL: own.base }, other);
    expect([hasToken(own), hasToken(other)]).to.deep.equal([false, false]);
    await run({ FHIR_BASE_URL: own.base });
    expect(hasToken(own)).to.equal(true);
  });

  it('sends the token in .env to no other server that the process names', async () => {
    const [own, other] = [await serveStatement(statement()), await serveStatement(statement())];
    await assay(['query', 'batch'], {
      cwd: folderWith({ '.env': `FHIR_BASE_URL=${own.base}\nFHIR_TOKEN=token-123456` }),
      env: { FHIR_BASE_URL: other.base },
    });
    expect(other.requests.map(({ headers }) => headers.authorization).filter(Boolean)).to.deep.equal([]);
  });

  it('masks a secret however its punctuation is escaped, and fails nothing that the mask may hide', async () => {
    const echoes = ['Zk9\\u002BaQ81\\/x==', 'Zk9+aQ81/x\\u003d\\u003d', 'Zk9%2baQ81%2Fx%3D=', 'Zk9&#43;aQ81&#x2F;x=='];
    const refusing = await serve(() => ({
      status: 401,
      body: `{"resourceType":"OperationOutcome","issue":[{"diagnostics":"${echoes.join(' ')}"}]}`,
    }));
    expect(
      (await judged(SUITE, { name: 'a', location: refusing.base, auth: { type: 'bearer', token: 'Zk9+aQ81/x==' } }))
        .error,
    )
      .to.include('[redacted]')
      .and.not.include('aQ81');
    const { base } = await serveStatement(
      statement([type('Patient', 'read', '', { profile: 'http://tenant-7.test/p' })]),
    );
    const target = await judged([{ shall: ['profile@Patient(http://tenant-7.test/p)', 'profile@Patient(urn:q)'] }], {
      name: 'a',
      location: base,
      secretHeaders: { 'X-Tenant': 'tenant-7.test' },
    });
    expect(Object.values(verdicts(target))).to.deep.equal(['inconclusive', 'fail']);
  });

  it('lets a password that is an ordinary word change no verdict', async () => {
    const { base } = await serveStatement(statement());
    expect((await judged(SUITE, base.replace('//', '//user:Patient@'))).outcome).to.equal('conformant');
  });

  it('keeps every kind of secret out of every output, though the server echoes it', async () => {
    const secrets = {
      BEARER: 'Bq7/zX+k9=&"<marker',
      BASIC: 'pä55:w0rd/Zq7x',
      KEY: 'K3y-zz81-Qx77',
      CLIENT: 'Cl13nt s3cret+Zq',
      HEADER: 'H3ad3r-zz81-Qx',
      URL: 'uRl-pa55-Qx77',
    };
    const issued = 'Acc3ss-t0ken-Qx77';
    const seen = [];
    const spellings = (text) => [
      text,
      encodeURIComponent(text),
      Buffer.from(text).toString('base64'),
      Buffer.from(text).toString('hex'),
    ];
    const server = await serve(({ path, headers, body }) => {
      const sent = [headers.authorization, headers['x-api-key'], headers['x-own']].filter(Boolean);
      const decoded = sent
        .filter((each) => each.startsWith('Basic '))
        .map((each) => Buffer.from(each.slice(6), 'base64').toString());
      if (path.endsWith('/token')) seen.push(...new URLSearchParams(body).getAll('client_assertion'));
      const echo = [...sent, ...decoded, body.includes('grant_type') ? body : ''].flatMap(spellings).join(' ');
      if (path === '/token') return { body: { access_token: issued } };
      if (path === '/refusing/token')
        return { status: 401, body: { error: 'invalid_client', error_description: echo } };
      if (!sent.length || !path.endsWith('/metadata')) return { status: 401, body: echo };
      if (path.startsWith('/failing'))
        return { status: 500, body: { resourceType: 'OperationOutcome', issue: [{ diagnostics: echo }] } };
      return {
        headers: { 'set-cookie': encodeURIComponent(echo), server: encodeURIComponent(sent[0]) },
        body: statement(
          [type('Patient', 'read', '', { searchParam: [{ name: echo }] })],
          {},
          { software: { name: echo } },
        ),
      };
    });
    const oauth = (path) => [
      { type: 'client-credentials', clientId: 'c', clientSecret: { env: 'CLIENT' }, tokenUrl: server.base + path },
      { type: 'smart-backend', clientId: 'c', privateKey: 'key.pem', tokenUrl: server.base + path },
    ];
    const kinds = [
      { type: 'bearer', token: { env: 'BEARER' } },
      { type: 'basic', username: 'u', password: { file: 'password.txt' } },
      { type: 'api-key', key: { env: 'KEY' } },
      ...oauth('/token'),
      ...oauth('/refusing/token'),
    ];
    const targets = ['', '/failing'].flatMap((path) =>
      [...kinds.map((auth) => ({ auth })), { headers: { 'X-Own': { env: 'HEADER' } } }].map((more) => ({
        url: server.base + path,
        ...more,
      })),
    );
    const cwd = folderWith({
      'targets.yaml': { targets },
      'password.txt': `${secrets.BASIC}\n`,
      'key.pem': KEYS.ES384.privateKey,
    });
    const args = [
      'run',
      suiteFile([{ shall: 'searchParam@Patient(name)' }]),
      '--targets',
      'targets.yaml',
      '--server',
      server.base.replace('//', `//u:${secrets.URL}@`),
    ];
    const run = await assay([...args, '--report', 'allure,matrix,junit,csv,markdown,testreport,evidence'], {
      cwd,
      env: secrets,
    });

    const files = filesUnder(run.out).map((name) => read(run.out, name));
    const embedded = [...read(run.out, 'allure', 'index.html').matchAll(/d\("[^"]+","([^"]*)"/g)].map(([, data]) =>
      Buffer.from(data, 'base64').toString(),
    );
    const everything = [run.stdout, run.stderr, ...files, ...embedded].join('\n');
    expect(everything).to.include('[redacted]');
    expect(seen.length).to.be.at.least(4);
    for (const secret of [
      ...Object.values(secrets),
      `u:${secrets.BASIC}`,
      issued,
      ...seen,
      KEYS.ES384.privateKey.split('\n')[1],
    ]) {
      for (const spelling of [...spellings(secret), JSON.stringify(secret).slice(1, -1), secret.slice(0, 9)])
        if (!spelling.startsWith('eyJ') || spelling.length > 9)
          expect(everything.includes(spelling), spelling).to.equal(false);
    }
    expect((await assay(['verify', `${run.out}/evidence`])).code).to.equal(0);
  });
});
