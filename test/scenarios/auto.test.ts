import { join } from 'node:path';
import { expect } from 'chai';
import { runSuite } from '../../lib/index.js';
import { assay } from '../support/cli.js';
import { fileWith, read, readJson } from '../support/files.js';
import { deadAddress, serve, serveStatement } from '../support/servers.js';
import { HL7, judged, statement, suiteFile, type } from '../support/statements.js';

const SERVER = `${HL7}/us/core/CapabilityStatement/us-core-server`;
const PATIENT = `${HL7}/us/core/StructureDefinition/us-core-patient`;
const claiming = (root, ...supportedProfile) =>
  statement([type('Patient', 'read', '', supportedProfile.length ? { supportedProfile } : {})], {}, root);
const suitesOf = ({ results }) => [...new Set(results.map(({ suite }) => suite))];

describe('run auto', () => {
  const cases = [
    ['an edition', claiming({ instantiates: [`${SERVER}|3.1.1`] }), ['us-core-3.1.1'], 'US Core 3.1.1 in instantiates'],
    ['a guide with no edition', claiming({}, PATIENT), ['us-core-6.1.0'], '6.1.0 is the default'],
    [
      'one edition as a whole, and a profile of another',
      claiming({ instantiates: [`${SERVER}|7.0.0`] }, `${PATIENT}|3.1.1`),
      ['us-core-7.0.0'],
      'US Core 7.0.0',
    ],
    [
      "a guide's published page, and another guide",
      claiming({
        implementationGuide: ['https://www.hl7.org/fhir/us/core/STU6.1/', `${HL7}/uv/ipa/ImplementationGuide/x`],
      }),
      ['ipa-1.0.0', 'us-core-6.1.0'],
      'IPA in implementationGuide',
    ],
    [
      'an edition that is not built in',
      claiming({ instantiates: [`${SERVER}|99.0.0`] }),
      ['fhir-rest'],
      'Not judged by US Core',
    ],
    [
      'a guide of a like name',
      claiming({}, `${HL7}/us/core-plus/StructureDefinition/p`),
      ['fhir-rest'],
      'claims no built-in',
    ],
    ['an R4 guide, on STU3', claiming({ fhirVersion: '3.0.1', instantiates: [SERVER] }), ['fhir-rest'], 'it is STU3'],
    ['nothing', statement(), ['fhir-rest'], 'claims no built-in'],
  ];
  for (const [claim, server, suites, reason] of cases)
    it(`judges a server that claims ${claim} by ${suites.join(' and ')}, and says why`, async () => {
      const target = await judged('auto', server);
      expect(suitesOf(target)).to.deep.equal(suites);
      expect(target.chosen.join(' ')).to.include(reason);
    });

  it('gives each server its own suites, names them beside each outcome, and verifies', async () => {
    const servers = {
      us: await serveStatement(claiming({ instantiates: [`${SERVER}|4.0.0`] })),
      bare: await serveStatement(statement()),
    };
    const flags = Object.entries(servers).flatMap(([name, { base }]) => ['--server', `${name}=${base}`]);
    const run = await assay(['run', 'auto', suiteFile([{ may: 'batch' }]), ...flags, '--report', 'evidence,markdown']);
    expect(readJson(run.out, 'evidence', 'TestReport-bare.json').testScript.display).to.equal('fhir-rest, test');
    expect(run.results().targets.map(suitesOf)).to.deep.equal([
      ['us-core-4.0.0', 'test'],
      ['fhir-rest', 'test'],
    ]);
    for (const text of [run.stdout, read(run.out, 'summary.md')])
      expect(text)
        .to.match(/bare\W+conformant\s+by fhir-rest \+ test/)
        .and.match(/^\W*NOT COMPARABLE/);
    expect(await assay(['verify', join(run.out, 'evidence')])).to.include({ code: 0 });
  });

  it('exits 2 where the claims could not be read, though the run that followed could', async () => {
    let failures = 1;
    const { base } = await serve(({ path }) => (path !== '/metadata' ? 404 : failures-- > 0 ? 503 : statement()));
    const run = await assay(['run', 'auto', '--server', base, '--retries', '0', '--report', 'evidence']);
    expect([run.code, run.stdout.includes('could not be read for the guides')]).to.deep.equal([2, true]);
    expect(await assay(['verify', join(run.out, 'evidence')])).to.include({ code: 0 });
  });

  it('is refused by a command that has no server', async () => {
    const { code, stderr } = await assay(['export', 'auto']);
    expect([code, stderr.includes('only run takes it')]).to.deep.equal([2, true]);
  });

  it('gives a server that is down no verdict, and judges the others', async () => {
    const { targets } = await runSuite('auto', { server: [await deadAddress(), fileWith(statement())], retries: 0 });
    expect(targets.map(({ outcome }) => outcome)).to.deep.equal(['error', 'conformant']);
  });
});
