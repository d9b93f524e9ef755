import { connect } from 'node:net';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { proxyFor } from '../../lib/http/dispatcher.js';
import { describeNetworkError } from '../../lib/http/network-errors.js';
import { withRetries } from '../../lib/http/retries.js';
import { certificate } from '../support/certificates.js';
import { assay } from '../support/cli.js';
import { fileWith, read } from '../support/files.js';
import { serve, serveStatement } from '../support/servers.js';
import { judged, statement, suiteFile, verdicts } from '../support/statements.js';

const SUITE = [{ shall: 'read@Patient' }];
const JSON_BYTES = Buffer.from(JSON.stringify(statement()));
const onMetadata = (handler, tls?) =>
  serve((request, response) => (request.path === '/metadata' ? handler(request, response) : 404), tls);
const outcomeAt = async (server, options?) => {
  const { outcome, error } = await judged(SUITE, server, options);
  return error ?? outcome;
};

describe('networks', () => {
  for (const [encoding, compress] of [
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['deflate', deflateRawSync],
    ['br', brotliCompressSync],
  ]) {
    it(`undoes ${compress.name}, under the size limit`, async () => {
      const send = (bytes) => onMetadata(() => ({ headers: { 'content-encoding': encoding }, body: compress(bytes) }));
      expect(await outcomeAt((await send(JSON_BYTES)).base)).to.equal('conformant');
      expect(await outcomeAt((await send(Buffer.alloc(2e6, ' '))).base, { maxBytes: 1e6 })).to.include('size limit');
    });
  }

  it('gives a dripping body, a reset and a failed look-up a sentence each', async () => {
    const drip = await onMetadata((_, response) => {
      const timer = setInterval(() => response.write(' '), 20);
      response.on('close', () => clearInterval(timer));
      return null;
    });
    expect(await outcomeAt(drip.base, { timeout: 0.5 })).to.include('too slowly');
    expect(await outcomeAt((await onMetadata((_, response) => response.destroy() && null)).base)).to.include(
      'was reset',
    );
    expect(
      describeNetworkError('https://x.test', Object.assign(new Error('getaddrinfo'), { code: 'ENOTFOUND' }), false)
        .message,
    ).to.include('DNS');
  });

  it('retries a busy server after the pause that it asks for, a bounded number of times', async () => {
    const times = [];
    const once = await onMetadata(() =>
      times.push(Date.now()) === 1 ? { status: 429, headers: { 'retry-after': '1' } } : statement(),
    );
    expect(await outcomeAt(once.base, { retries: 2 })).to.equal('conformant');
    expect(times[1] - times[0]).to.be.at.least(990);
    const always = await onMetadata(() => 503);
    expect(await outcomeAt(always.base, { retries: 2 })).to.include('HTTP 503');
    expect(always.asked('metadata')).to.have.length(3);
  });

  it('never repeats a request that writes', async () => {
    let sent = 0;
    for (const method of ['POST', 'PUT', 'DELETE'])
      await withRetries(async () => ({ status: 503, headers: {}, sent: sent++ }), {})({ method, url: 'http://x.test' });
    expect(sent).to.equal(3);
  });

  it('follows five redirects and no more', async () => {
    const chain = (length) =>
      serve(({ path }) => {
        const step = path === '/metadata' ? 0 : Number(path.slice(1));
        return Number.isNaN(step)
          ? 404
          : step < length
            ? { status: 302, headers: { location: `/${step + 1}` } }
            : statement();
      });
    expect(await outcomeAt((await chain(5)).base)).to.equal('conformant');
    expect(await outcomeAt((await chain(6)).base)).to.include('more than 5');
  });

  it('sends no credential or custom header across origins', async () => {
    const other = await serveStatement(statement());
    const first = await serve(({ path, headers }) =>
      headers['x-api-key'] ? { status: 307, headers: { location: other.base + path } } : 401,
    );
    expect(
      await outcomeAt({
        name: 'a',
        location: first.base,
        auth: { type: 'api-key', key: 'key-123456' },
        headers: { 'X-Tenant': 'tenant-7' },
      }),
    ).to.equal('conformant');
    expect(JSON.stringify(other.requests.map(({ headers }) => headers))).to.not.match(/key-123456|tenant-7/);
  });

  it('picks a proxy by scheme and NO_PROXY, and keeps loopback from a distant one', () => {
    const settings = { https: 'proxy.test:3128', noProxy: '.inside.test, other.test:8443' };
    const via = (url) => proxyFor(new URL(url), settings) !== undefined;
    expect(['https://a.test', 'https://other.test', 'https://notinside.test'].map(via)).to.deep.equal([
      true,
      true,
      true,
    ]);
    expect(
      ['http://a.test', 'https://x.inside.test', 'https://other.test:8443', 'https://localhost'].map(via),
    ).to.deep.equal([false, false, false, false]);
  });

  describe('with TLS', () => {
    const authority = certificate('Test authority', { isAuthority: true });
    const [good, client] = ['server', 'client'].map((name) => certificate(name, { issuer: authority }));
    const at = (location, tls = {}) => ({ name: 'a', location, tls: { ca: authority.cert, ...tls } });

    it('trusts a private authority, and reports the TLS version', async () => {
      const { base } = await serveStatement(statement(), { ...good, maxVersion: 'TLSv1.2' });
      expect(await outcomeAt(base)).to.include('--ca');
      expect(
        Object.values(
          verdicts(await judged([{ shall: ['tls.version(>=1.2)', 'tls.version(1.3)', 'metadata.public'] }], at(base))),
        ),
      ).to.deep.equal(['pass', 'fail', 'pass']);
    });

    const bad = {
      'has expired': { issuer: authority, days: -1 },
      'self-signed': {},
      'another host name': { issuer: authority, ip: '127.0.0.2' },
    };
    for (const [cause, options] of Object.entries(bad)) {
      it(`says that a certificate is at fault: ${cause}`, async () =>
        expect(await outcomeAt(at((await serveStatement(statement(), certificate('bad', options))).base))).to.include(
          cause,
        ));
    }

    it('presents a client certificate, to its own origin only', async () => {
      const mutual = { ...good, ca: authority.cert, requestCert: true };
      const { base } = await serveStatement(statement(), mutual);
      const identity = { cert: client.cert, key: client.key };
      expect(await outcomeAt(at(base, identity))).to.equal('conformant');
      expect(await outcomeAt(at(base))).to.match(/client certificate|was reset/);
      const redirecting = await onMetadata(() => ({ status: 302, headers: { location: `${base}/metadata` } }), mutual);
      expect(await outcomeAt(at(redirecting.base, identity))).to.match(/client certificate|was reset/);
    });

    it('follows no redirect from https to http', async () => {
      const plain = await serveStatement(statement());
      expect(
        await outcomeAt(
          at((await onMetadata(() => ({ status: 302, headers: { location: `${plain.base}/metadata` } }), good)).base),
        ),
      ).to.include('plain http');
      expect(plain.requests).to.have.length(0);
    });

    it('marks --insecure in every report', async () => {
      const { base } = await serveStatement(statement(), good);
      const run = await assay([
        'run',
        suiteFile(SUITE),
        '--server',
        `a=${base}`,
        '--insecure',
        '--report',
        'allure-results,matrix,junit,csv,markdown,testreport,evidence',
      ]);
      expect([run.code, run.stdout.includes('Insecure')]).to.deep.equal([0, true]);
      for (const name of [
        'results.json',
        'allure-results/environment.properties',
        'matrix.html',
        'junit.xml',
        'results.csv',
        'summary.md',
        'TestReport-a.json',
        'evidence/summary.txt',
      ])
        expect(read(run.out, name), name).to.match(/"insecure": true|was not checked/);
    });

    it('tunnels through HTTPS_PROXY, unless NO_PROXY says not to', async () => {
      const [target, proxy, tunnels] = [await serveStatement(statement(), good), await serve(() => 400), []];
      proxy.server.on('connect', ({ url }, socket) => {
        tunnels.push(url);
        const upstream = connect(target.port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
        upstream
          .on('error', () => {})
          .pipe(socket.on('error', () => {}))
          .pipe(upstream);
      });
      const args = ['query', 'tls.version(1.3)', '--server', target.base, '--ca', fileWith(authority.cert)];
      expect([
        (await assay(args, { env: { HTTPS_PROXY: proxy.base, NO_PROXY: '127.0.0.1' } })).code,
        tunnels,
      ]).to.deep.equal([0, []]);
      expect([(await assay(args, { env: { HTTPS_PROXY: proxy.base } })).code, tunnels]).to.deep.equal([
        0,
        [`127.0.0.1:${target.port}`],
      ]);
    });
  });
});
