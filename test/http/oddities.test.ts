import { createServer } from 'node:net';
import { expect } from 'chai';
import fc from 'fast-check';
import { decodeJwt } from 'jose';
import { filesUnder } from '../../lib/base/files.js';
import { retryAfter } from '../../lib/http/retries.js';
import { Secrets } from '../../lib/http/secrets.js';
import { keyPair } from '../support/certificates.js';
import { assay } from '../support/cli.js';
import { fileWith, folderWith, read } from '../support/files.js';
import { serve } from '../support/servers.js';
import { judged, statement, suiteFile } from '../support/statements.js';

const SUITE = [{ shall: 'read@Patient' }];
const { privateKey } = keyPair('ec', { namedCurve: 'P-384' });

describe('a sound but odd server', () => {
  for (const mediaType of ['application/json+fhir', 'application/json']) {
    it(`is read where it answers only to ${mediaType}`, async () => {
      const { base } = await serve(({ path, headers }) =>
        path === '/metadata' && headers.accept === mediaType ? statement() : 406,
      );
      expect((await judged(SUITE, base)).outcome).to.equal('conformant');
    });
  }

  it('may send 100 Continue unasked', async () => {
    const { base } = await serve(({ path }, response) => {
      response.writeContinue();
      return path === '/metadata' ? statement() : 404;
    });
    expect((await judged(SUITE, base)).outcome).to.equal('conformant');
  });

  it('may send it twice, and in pieces', async () => {
    const body = JSON.stringify(statement());
    const pieces = [
      'HTTP/1',
      '.1 100 Continue\r\n',
      '\r\nHTTP/1.1 100 \r\n\r\nHTTP/1.1 2',
      `00 OK\r\nconnection: close\r\ncontent-length: ${body.length}\r\n\r\n${body}`,
    ];
    const server = createServer((socket) =>
      socket
        .on('error', () => {})
        .once('data', async () => {
          for (const piece of pieces) await new Promise((resolve) => socket.write(piece, () => setTimeout(resolve, 5)));
          socket.end();
        }),
    );
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const { outcome } = await judged(SUITE, `http://127.0.0.1:${server.address().port}`).finally(() => server.close());
    expect(outcome).to.equal('conformant');
  });

  for (const TZ of ['America/New_York', 'Asia/Tokyo']) {
    it(`may give Retry-After as an asctime date, read in ${TZ}`, async () => {
      let readyAt = 0;
      const { base } = await serve(({ path }) => {
        if (path !== '/metadata') return 404;
        readyAt ||= Math.ceil(Date.now() / 1000) * 1000 + 1000;
        const [day, date, month, year, time] = new Date(readyAt).toUTCString().replace(',', '').split(' ');
        const headers = { 'retry-after': `${day} ${month} ${String(Number(date)).padStart(2)} ${time} ${year}` };
        return Date.now() < readyAt - 50 ? { status: 503, headers } : statement();
      });
      expect(
        (
          await assay(['run', suiteFile(SUITE), '--server', base, '--retries', '1', '--report', 'json'], {
            env: { TZ },
          })
        ).code,
      ).to.equal(0);
    });
  }
});

describe('a token endpoint', () => {
  /** `grant` may refuse a token request. /metadata needs the token unless it is open. */
  async function authServer({
    grant = () => undefined,
    endpoint = (port) => `http://127.0.0.1:${port}/token`,
    discovery = {},
    isOpen = false,
  }) {
    const server = await serve(({ path, headers, body }) => {
      if (path.endsWith('smart-configuration'))
        return { body: { token_endpoint: endpoint(server.port), ...discovery } };
      if (path.endsWith('/token'))
        return grant(new URLSearchParams(body), server.port) ?? { body: { access_token: 'granted-4711' } };
      if (path !== '/metadata') return 404;
      return isOpen || headers.authorization ? statement() : 401;
    });
    return server;
  }
  const outcomeOn = async ({ base }) =>
    (
      await judged(
        SUITE,
        { name: 'a', location: base, auth: { type: 'smart-backend', clientId: 'c', privateKey } },
        { retries: 2 },
      )
    ).outcome;

  for (const endpoint of [
    (port) => `http://LocalHost:${port}/token`,
    (port) => `HTTP://127.0.0.1:${port}/a/../token`,
  ]) {
    it(`is named in aud as it was published: ${endpoint(80)}`, async () => {
      const grant = (form, port) => (decodeJwt(form.get('client_assertion')).aud === endpoint(port) ? undefined : 400);
      expect(await outcomeOn(await authServer({ endpoint, grant }))).to.equal('conformant');
    });
  }

  for (const status of [503, 429]) {
    it(`is asked again after ${status}, with a new assertion`, async () => {
      const ids = [];
      const grant = (form) =>
        ids.push(decodeJwt(form.get('client_assertion')).jti) === 1
          ? { status, headers: { 'retry-after': '0' } }
          : undefined;
      expect([await outcomeOn(await authServer({ grant })), new Set(ids).size]).to.deep.equal(['conformant', 2]);
    });
  }

  for (const [listed, due] of [
    [['system/*.rs'], 'system/*.rs'],
    [['system/Patient.rs', 'system/Goal.rs', 'system/Goal.cud'], 'system/Patient.rs system/Goal.rs'],
    [['openid'], 'system/*.read'],
  ]) {
    it(`is asked for ${due} where it lists ${listed}`, async () => {
      const grant = (form) => (form.get('scope') === due ? undefined : 400);
      expect(await outcomeOn(await authServer({ grant, discovery: { scopes_supported: listed } }))).to.equal(
        'conformant',
      );
    });
  }

  for (const [status, remedy] of [
    [401, 'Check the client id'],
    [500, 'busy or failing'],
  ]) {
    it(`that answers ${status} ends the run with 2, said first, though /metadata is open`, async () => {
      const { base } = await authServer({ grant: () => status, isOpen: true });
      const targets = fileWith(
        [{ name: 'a', url: base, auth: { type: 'client-credentials', clientId: 'c', clientSecret: { env: 'S' } } }],
        't.json',
      );
      const run = await assay(['run', suiteFile(SUITE), '--targets', targets, '--report', 'evidence'], {
        env: { S: 'secret-4711' },
      });
      expect([run.code, run.results().targets[0].outcome]).to.deep.equal([2, 'inconclusive']);
      expect(run.stdout.split('\n')[0]).to.include(`answered ${status}`).and.include(remedy);
      expect((await assay(['verify', `${run.out}/evidence`])).code).to.equal(0);
    });
  }
});

describe('a secret that a server echoes in part', () => {
  const TOKEN = 'k7Qm2xVb9RtL4nWc8ZpD3sHf6YgJ1aEu5OiT0dXe';
  const echoes = {
    'cut short': TOKEN.slice(0, 36),
    'by its end': `…${TOKEN.slice(-14)}`,
    'in capitals': TOKEN.toUpperCase(),
    wrapped: TOKEN.replace(/.{7}/g, '$&\r\n  '),
  };
  for (const [how, echo] of Object.entries(echoes)) {
    it(`reaches no output when ${how}`, async () => {
      const refusing = await serve(() => ({
        status: 401,
        body: { resourceType: 'OperationOutcome', issue: [{ diagnostics: `Bad token ${echo}.` }] },
      }));
      const chatty = await serve(({ path }) =>
        path === '/metadata' ? statement(undefined, {}, { software: { name: echo } }) : 404,
      );
      const targets = fileWith(
        [refusing, chatty].map(({ base }) => ({ url: base, auth: { type: 'bearer', token: { env: 'T' } } })),
        't.json',
      );
      const cwd = folderWith();
      const run = await assay(['run', suiteFile(SUITE), '--targets', targets, '--report', 'evidence,matrix'], {
        env: { T: TOKEN },
        cwd,
      });
      expect(run.results().targets.map(({ outcome }) => outcome)).to.deep.equal(['error', 'conformant']);
      const all = [run.stdout, run.stderr, ...filesUnder(cwd).map((name) => read(cwd, name))].join().toLowerCase();
      for (const piece of TOKEN.toLowerCase().match(/.{7}/g)) expect(all).to.not.include(piece);
    });
  }

  it('is masked whatever the part, and leaves JSON readable', () =>
    fc.assert(
      fc.property(
        fc.stringMatching(/^[A-Za-z0-9]{30,60}$/),
        fc.nat(10),
        fc.integer({ min: 3, max: 30 }),
        (secret, from, width) => {
          const secrets = new Secrets();
          secrets.add(secret);
          const part = secret.slice(from, from + 20).replace(new RegExp(`.{${width}}`, 'g'), '$&\n');
          expect(
            JSON.parse(secrets.mask(JSON.stringify({ said: `« ${part} »` }), false)).said.replace(
              /\[redacted]|\s/g,
              '',
            ),
          ).to.equal('«»');
        },
      ),
      { seed: 11 },
    ));

  it('leaves alone the plain words that a secret shares with a statement', () => {
    const secrets = new Secrets();
    secrets.add('us-core-patient-staging-secret');
    expect(secrets.mask('StructureDefinition/us-core-patient', false)).to.equal('StructureDefinition/us-core-patient');
  });
});

describe('a Retry-After in seconds since 1970', () => {
  it('is a moment, and not a pause of decades', () =>
    expect(retryAfter(String(Math.floor(Date.now() / 1000) + 120))).to.be.within(60_000, 120_000));

  it('takes a Retry-After in the past for none', () => expect(retryAfter('Sun, 06 Nov 1994 08:49:37 GMT')).to.equal(0));
});
