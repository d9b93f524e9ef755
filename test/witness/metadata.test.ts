import { expect } from 'chai';
import { queryFeatures } from '../../lib/index.js';
import { deadAddress, serve, serveStatement } from '../support/servers.js';
import { judged, statement, type, verdicts } from '../support/statements.js';
import { toTurtle, toXml } from '../support/syntaxes.js';

const R4_SUITE = [{ shall: ['fhirVersion(R4)', 'read@Patient'] }];

async function expectAnswers(server, expected) {
  const answers = await queryFeatures(Object.keys(expected), { server });
  expect(Object.fromEntries(answers.map(({ expression, answer }) => [expression, answer]))).to.deep.equal(expected);
}

describe('published documents', () => {
  const noStatement = {
    'needs authorization': 401,
    'HTML page': { body: '<html>Sign in</html>' },
    'not valid JSON': { body: '{"resourceType": "CapabilityStatement", ' },
    'type Patient': { resourceType: 'Patient' },
    'Down for repair': { resourceType: 'OperationOutcome', issue: [{ diagnostics: 'Down for repair' }] },
    'timed out': null,
  };
  for (const [cause, reply] of Object.entries(noStatement)) {
    it(`gives the outcome error: ${cause}`, async () => {
      const { base } = await serve(({ path }) => (path === '/metadata' ? reply : 404));
      const target = await judged([{ 'shall-not': 'delete@Patient' }], base, { timeout: 0.5 });
      expect(target).to.deep.include({ outcome: 'error', results: [] });
      expect(target.error).to.include(cause).and.include(`${base}/metadata`);
    });
  }

  it('names a refused connection', async () =>
    expect((await judged(R4_SUITE, await deadAddress())).error).to.include('refused'));

  it('tells the syntax by content, and takes a URL that ends in /metadata', async () => {
    for (const body of [toXml(statement()), toTurtle(statement(), 'new')])
      expect((await judged(R4_SUITE, `${(await serveStatement(body)).base}/metadata/`)).outcome).to.equal('conformant');
  });

  it("asks a server of several versions for the suite's", async () => {
    const { base } = await serve(({ path, headers }) =>
      path === '/metadata'
        ? statement(undefined, {}, { fhirVersion: headers.accept.includes('fhirVersion=4.0') ? '4.0.1' : '5.0.0' })
        : 404,
    );
    expect(await judged(R4_SUITE, base)).to.include({ outcome: 'conformant', fhirVersion: '4.0.1' });
  });

  it('uses $versions where another version came', async () => {
    const { base } = await serve(({ path, query }) => {
      if (path === '/$versions')
        return {
          resourceType: 'Parameters',
          parameter: ['3.0', '4.0'].map((valueCode) => ({ name: 'version', valueCode })),
        };
      return path === '/metadata'
        ? statement(
            undefined,
            { operation: [{ name: 'versions' }] },
            { fhirVersion: query.get('_format')?.includes('4.0') ? '4.0.1' : '3.0.2' },
          )
        : 404;
    });
    expect((await judged(R4_SUITE, base)).fhirVersion).to.equal('4.0.1');
  });

  it('steps down to _format where every Accept is refused', async () => {
    const server = await serve(({ path, query }) =>
      path !== '/metadata' ? 404 : query.has('_format') ? statement() : 406,
    );
    expect((await judged(R4_SUITE, server.base)).outcome).to.equal('conformant');
    expect(server.asked('metadata').map(({ headers }) => headers.accept)).to.deep.equal([
      'application/fhir+json; fhirVersion=4.0',
      'application/fhir+json',
      '*/*',
    ]);
  });

  it('answers terminology features from mode=terminology', async () => {
    const capabilities = {
      resourceType: 'TerminologyCapabilities',
      codeSystem: [
        {
          uri: 'urn:a',
          subsumption: false,
          version: [{ code: '2.73', property: ['p'], filter: [{ code: 'f', op: ['is-a'] }] }],
        },
        { uri: 'urn:b' },
      ],
      expansion: { paging: true, parameter: [{ name: 'count' }] },
      codeSearch: 'all',
      translation: { needsMap: false },
    };
    const { base } = await serve(({ query }) => (query.get('mode') === 'terminology' ? capabilities : 404));
    const system = 'terminology.codeSystem';
    await expectAnswers(base, {
      [`${system}(urn:a)`]: 'yes',
      [`${system}(urn:a|2.73)`]: 'yes',
      [`${system}(urn:a|2.74)`]: 'no',
      [`${system}(urn:c)`]: 'no',
      [`${system}.filter(urn:a#f:is-a)`]: 'yes',
      [`${system}.filter(urn:a#g)`]: 'no',
      [`${system}.filter(urn:b#f)`]: 'unknown',
      [`${system}.property(urn:c#p)`]: 'no',
      [`${system}.subsumption(urn:a)`]: 'no',
      [`${system}.subsumption(urn:b)`]: 'unknown',
      'terminology.expansion.paging(true)': 'yes',
      'terminology.expansion.parameter(offset)': 'no',
      'terminology.codeSearch(explicit)': 'yes',
      'terminology.translation.needsMap(true)': 'no',
      'terminology.closure(true)': 'unknown',
    });
  });

  it('leaves terminology unknown where mode is ignored', async () =>
    expectAnswers((await serveStatement(statement())).base, { 'terminology.codeSystem(urn:a)': 'unknown' }));

  it('answers SMART features, and fetches nothing that no suite asks for', async () => {
    const server = await serve(({ path }) =>
      path.endsWith('smart-configuration')
        ? { body: { capabilities: ['launch-ehr'], token_endpoint: 'https://x.test', scopes_supported: ['openid'] } }
        : 404,
    );
    await expectAnswers(server.base, {
      'smart.capability(launch-ehr)': 'yes',
      'smart.capability(client-public)': 'no',
      'smart.grantType(client_credentials)': 'unknown',
      'smart.field(grant_types_supported)': 'no',
      'smart.scope(openid)': 'yes',
      'smart.scope(fhirUser)': 'unknown',
      'smart.tokenEndpoint(true)': 'yes',
      'smart.issuer(true)': 'no',
    });
    expect(server.requests).to.have.length(1);
  });

  it('fails a missing SMART configuration only at a base URL that proves right', async () => {
    const suite = [{ shall: ['smart.configuration', 'smart.capability(launch-ehr)'] }];
    expect(
      Object.values(verdicts(await judged(suite, (await serveStatement(statement([type('Patient')]))).base))),
    ).to.deep.equal(['fail', 'inconclusive']);
    expect((await judged(suite, (await serve(() => 404)).base)).outcome).to.equal('error');
  });
});
