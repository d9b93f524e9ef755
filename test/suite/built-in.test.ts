import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { expect } from 'chai';
import { loadSuite } from '../../lib/index.js';
import { assay } from '../support/cli.js';
import { fileWith, ROOT, readJson } from '../support/files.js';
import { serve } from '../support/servers.js';
import { judged, statement, suiteFile, type, verdicts } from '../support/statements.js';

const US_CORE = 'http://hl7.org/fhir/us/core/StructureDefinition/us-core';
const where = (found, pattern) => Object.entries(found).flatMap(([id, verdict]) => (pattern.test(id) ? verdict : []));

const smartServer = (configuration, metadata = statement()) =>
  serve(
    ({ path }) =>
      ({ '/metadata': metadata, '/.well-known/smart-configuration': configuration && { body: configuration } })[path],
  );
const BACKEND = {
  token_endpoint: 'https://a.test/token',
  grant_types_supported: ['client_credentials'],
  capabilities: ['client-confidential-asymmetric'],
  code_challenge_methods_supported: ['S256'],
};

describe('the built-in suites', () => {
  it('keep every id of release 0.1.0, and mark each later one', async () => {
    for (const [name, digest] of Object.entries(readJson(ROOT, 'fixtures', 'formats', 'v1', 'built-in-ids.json'))) {
      const ids = (await loadSuite(name)).requirements.filter(({ since }) => !since).map(({ id }) => id);
      expect(createHash('sha256').update(ids.sort().join('\n')).digest('hex'), name).to.equal(digest);
    }
  });

  it('can still be weakened and dropped from by what release 0.1.0 called a requirement', async () => {
    const claim = 'instantiates(http://hl7.org/fhir/us/core/CapabilityStatement/us-core-server)';
    const expectations = async (entry) =>
      (await loadSuite(suiteFile([entry], { extends: 'us-core-6.1.0' }))).requirements
        .filter(({ id }) => id === claim)
        .map(({ expectation }) => expectation);
    expect([await expectations({ may: claim }), await expectations({ drop: claim })]).to.deep.equal([['MAY'], []]);
  });

  for (const version of ['6.1.0', '8.0.0']) {
    it(`follow the text of US Core ${version} on questionnaires and medications`, async () => {
      const found = verdicts(
        await judged(
          `us-core-${version}`,
          statement(['Questionnaire', 'QuestionnaireResponse', 'MedicationRequest'].map((name) => type(name))),
        ),
      );
      expect(where(found, /^profile@Questionnaire/)).to.deep.equal(['warn', 'warn']);
      expect(where(found, /^(resource|read|profile)@Medication\(/)).to.deep.equal([
        'inconclusive',
        'inconclusive',
        'inconclusive',
      ]);
      expect(where(found, /^resource@(Endpoint|Media)\(/)).to.deep.equal(['not-applicable', 'not-applicable']);
    });
  }

  it("follow IPA's text on $docref, and on a second type", async () => {
    expect(verdicts(await judged('ipa-1.0.0', statement([type('DocumentReference')])))).to.include({
      'operation@DocumentReference(docref)': 'warn',
      'one-more-type': 'pass',
    });
    expect(verdicts(await judged('ipa-1.0.0', statement()))).to.include({ 'one-more-type': 'fail' });
  });

  it('say what certification requires, and not that it is the same', async () => {
    expect((await loadSuite('us-core-6.1.0')).notes[0]).to.include('requires 22 types');
    for (const version of ['3.1.1', '5.0.1', '7.0.0'])
      expect((await loadSuite(`us-core-${version}`)).notes.join()).to.not.include('as certification does');
  });

  for (const suite of ['bulk-data-2.0.0', 'us-core-3.1.1', 'au-core-1.0.0']) {
    it(`${suite} asks TLS of a remote server, and not of a file or loopback`, async () => {
      const { base } = await smartServer();
      // The test's own server plays the proxy, so the remote name is never looked up.
      const targets = [
        await judged(suite, 'http://vendor.test', { proxy: { http: base } }),
        await judged(suite, base),
        await judged(suite, statement()),
      ];
      expect(targets.map((each) => verdicts(each)['tls.version(>=1.2)'])).to.deep.equal([
        'fail',
        'not-applicable',
        'not-applicable',
      ]);
    });
  }

  for (const suite of ['ipa-1.0.0', 'au-core-2.0.0']) {
    it(`${suite} asks for an open /metadata`, async () => {
      const { base } = await serve(
        ({ path, headers }) => (headers.authorization ? path === '/metadata' && statement() : 401) || 404,
      );
      const target = { name: 'a', location: base, auth: { type: 'bearer', token: 'token-123456' } };
      expect(verdicts(await judged(suite, target))['metadata.public(true)']).to.equal('fail');
    });
  }

  it("asks for SMART's required fields in US Core 7 and 8", async () => {
    const { base } = await smartServer({ ...BACKEND, grant_types_supported: undefined });
    for (const suite of ['us-core-7.0.0', 'us-core-8.0.0'])
      expect(verdicts(await judged(suite, base))).to.include({
        'smart.field(grant_types_supported)': 'fail',
        'smart.tokenEndpoint(true)': 'pass',
      });
  });

  it('asks US Core 8 to list the scopes of what it offers', async () => {
    const metadata = statement([
      type('Patient'),
      type('Goal'),
      type('Observation', 'read', '', { supportedProfile: [`${US_CORE}-observation-lab`] }),
    ]);
    const laboratory = 'Observation.rs?category=http://terminology.hl7.org/CodeSystem/observation-category|laboratory';
    const found = async (...scopes) => {
      const all = verdicts(
        await judged('us-core-8.0.0', (await smartServer({ ...BACKEND, scopes_supported: scopes }, metadata)).base),
      );
      return ['Patient.rs', 'Goal.rs', 'Device.rs', laboratory].map((scope) => all[`smart.listedScope(*/${scope})`]);
    };
    expect(await found('user/Patient.r', 'user/Patient.s', 'user/Goal.r', `user/${laboratory}`)).to.deep.equal([
      'pass',
      'fail',
      'not-applicable',
      'pass',
    ]);
    expect(await found('patient/*.read')).to.deep.equal(['pass', 'pass', 'not-applicable', 'inconclusive']);
  });

  it("takes CARIN 1.1.0's OAuth endpoints from either document", async () => {
    const uris = {
      url: 'http://fhir-registry.smarthealthit.org/StructureDefinition/oauth-uris',
      extension: [{ url: 'authorize', valueUri: 'https://a.test' }],
    };
    const found = async (server) => where(verdicts(await judged('carin-bb-1.1.0', (await server).base)), /-endpoint$/);
    expect(await found(smartServer(BACKEND))).to.deep.equal(['fail', 'pass']);
    expect(await found(smartServer(undefined, statement([], { security: { extension: [uris] } })))).to.deep.equal([
      'pass',
      'fail',
    ]);
  });

  it('asks SMART for absolute endpoints', async () => {
    const found = async (more) =>
      verdicts(await judged('smart-app-launch-2.2.0', fileWith({ ...BACKEND, ...more })))['smart.absoluteUrls(true)'];
    expect([
      await found({}),
      await found({ token_endpoint: '/token' }),
      await found({ associated_endpoints: [{ url: 'x' }] }),
    ]).to.deep.equal(['pass', 'fail', 'fail']);
  });

  it('asks nothing about users of a server with Backend Services alone', async () => {
    const found = async (more) =>
      new Set(
        where(
          verdicts(await judged('smart-app-launch-2.2.0', fileWith({ ...BACKEND, ...more }))),
          /capability-set|response_types|brand|management/,
        ),
      );
    expect(await found({})).to.deep.equal(new Set(['not-applicable']));
    expect(await found({ capabilities: ['launch-ehr'] })).to.deep.equal(new Set(['warn']));
  });

  it("call what an upgrade added new, against the last release's baseline and no other", async () => {
    const stored = join(ROOT, 'fixtures', 'formats', 'v1', 'evidence-of-a-built-in');
    const { base } = await smartServer(undefined, readJson(stored, 'statements', 'server.json'));
    const against = (baseline) =>
      assay(
        [
          'run',
          'bulk-data-2.0.0',
          '--server',
          'server=http://vendor.test',
          '--baseline',
          fileWith(baseline),
          '--report',
          'json',
        ],
        { env: { HTTP_PROXY: base } },
      );
    const older = readJson(stored, 'results.json');
    const run = await against(older);
    expect([run.code, run.results().comparison.changes.map(({ id, kind, after }) => [id, kind, after])]).to.deep.equal([
      0,
      [['tls.version(>=1.2)', 'new', 'fail']],
    ]);
    expect(run.stdout).to.include('The upgrade brought 1 new requirement').and.include('from another release');
    expect((await against({ ...older, tool: run.results().tool })).code).to.equal(1);
  });
});
