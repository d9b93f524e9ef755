import { expect } from 'chai';
import { queryFeatures } from '../../lib/index.js';
import { assay } from '../support/cli.js';
import { fileWith, read } from '../support/files.js';
import { answersTo, ask, judged, statement, type, verdicts } from '../support/statements.js';

const SUBSETTED = { meta: { tag: [{ code: 'SUBSETTED' }] } };
const US_CORE = 'http://hl7.org/fhir/us/core';
const profile = (name) => `${US_CORE}/StructureDefinition/us-core-${name}`;
const expectAnswers = (resource, expected) => expect(answersTo(resource, expected)).to.deep.equal(expected);

describe('a statement tagged SUBSETTED', () => {
  const bare = { resourceType: 'CapabilityStatement', ...SUBSETTED, status: 'active', software: { name: 'S' } };

  it('leaves unknown all that is wholly absent from it', () =>
    expectAnswers(bare, {
      'format(json)': 'unknown',
      'instantiates(urn:x)': 'unknown',
      'transaction(true)': 'unknown',
      'transaction(false)': 'unknown',
      'mode(server)': 'unknown',
      'searchParam@rest(_id)': 'unknown',
    }));

  it('keeps closed the lists that it has, type by type', () =>
    expectAnswers(statement([type('Patient', '', 'name'), type('Goal', 'read')], {}, SUBSETTED), {
      'format(xml)': 'no',
      'read@Patient(true)': 'unknown',
      'searchParam@Patient(gender)': 'no',
      'create@Goal(true)': 'no',
      'searchParam@Goal(patient)': 'unknown',
      'searchCombination@Goal(patient+status)': 'unknown',
      'profile@Goal(urn:p)': 'unknown',
      'operation@Goal(x)': 'unknown',
    }));

  it('fails nothing of fhir-rest, and no FHIRPath on what it leaves out', async () => {
    expect(Object.values(verdicts(await judged('fhir-rest', bare)))).to.not.include.members(['fail']);
    const suite = [{ shall: [{ fhirpath: 'rest.exists()' }, { fhirpath: "status = 'draft'" }, 'lint.clean'] }];
    expect(Object.values(verdicts(await judged(suite, bare)))).to.deep.equal(['inconclusive', 'fail', 'inconclusive']);
  });
});

describe("a guide's editions", () => {
  const server = (patient, goal, root = {}) =>
    statement(
      [
        type('Patient', 'read', '', { supportedProfile: [profile('patient') + patient] }),
        type('Goal', 'read', '', { supportedProfile: [profile('goal') + goal] }),
      ],
      {},
      root,
    );
  const run = (suite, resource) =>
    assay([
      'run',
      suite,
      '--only',
      'profile,Patient,Goal',
      '--server',
      fileWith(resource),
      '--report',
      'markdown,matrix',
    ]);

  for (const [suite, declared] of [
    ['us-core-8.0.0', '6.1.0'],
    ['us-core-5.0.1', '7.0.0'],
  ]) {
    it(`are told as one where ${suite} meets ${declared}`, async () => {
      const { stdout, out, results } = await run(suite, server(`|${declared}`, `|${declared}`));
      const advice = `declares ${declared}; try us-core-${declared}`;
      expect(results().targets[0].results.map(({ verdict }) => verdict)).to.deep.equal(['fail', 'fail']);
      for (const text of [stdout, read(out, 'summary.md')]) expect(text.split(advice)).to.have.length(2);
      expect(read(out, 'matrix.html')).to.include(advice);
    });
  }

  it('are said to be not stated, in the reason and in the count', async () => {
    const { stdout, out, results } = await run('us-core-8.0.0', server('', ''));
    for (const result of results().targets[0].results) {
      expect(result).to.include({ verdict: 'pass', unpinned: true });
      expect(result.reason).to.include('edition not stated');
    }
    for (const text of [stdout, read(out, 'summary.md'), read(out, 'matrix.html')])
      expect(text).to.include('2 with edition not stated');
  });

  it('make an unpinned canonical unknown only where the guide is pinned to others alone', () => {
    const asked = `profile@Patient(${profile('patient')}|8.0.0)`;
    const claims = (...versions) => ({
      implementationGuide: versions.map((each) => `${US_CORE}/ImplementationGuide/hl7.fhir.us.core|${each}`),
    });
    const servers = [
      server('', '|6.1.0'),
      server('', '', claims('6.1.0')),
      server('', '', claims('6.1.0', '8.0')),
      server('', '', { implementationGuide: ['http://other.test/ImplementationGuide/x|1.0.0'] }),
    ];
    expect(servers.map((each) => ask(each, asked).answer)).to.deep.equal(['unknown', 'unknown', 'yes', 'yes']);
  });

  for (const [suite, url, verdict] of [
    ['us-core-8.0.0', `${US_CORE}/CapabilityStatement/us-core-server`, 'warn'],
    ['au-core-2.0.0', 'http://hl7.org.au/fhir/core/CapabilityStatement/au-core-responder', 'fail'],
  ]) {
    it(`count for instantiates in ${suite}, under the same id`, async () => {
      const verdictOn = async (claim) =>
        verdicts(await judged(suite, statement([], {}, { instantiates: [claim] })))[`instantiates(${url})`];
      expect([
        await verdictOn(`${url}|0.9.0`),
        await verdictOn(`${url}|${suite.slice(-5)}`),
        await verdictOn(url),
      ]).to.deep.equal([verdict, 'pass', 'pass']);
    });
  }
});

describe('reasons', () => {
  const smart = { token_endpoint: 'https://a.test/token', capabilities: ['launch-ehr', 'client-public'] };

  it('use plain words for what a list holds, and name the document', async () => {
    const answers = await queryFeatures(['smart.field(issuer)', 'smart.capability(x)'], { server: fileWith(smart) });
    expect(answers[0].reason).to.include('lists 2 fields');
    expect(answers[1].reason).to.include('lists 2 capabilities');
    const { stdout } = await assay([
      'run',
      'smart-app-launch-2.2.0',
      '--server',
      fileWith(smart),
      '--report',
      'json',
      '--verbose',
    ]);
    expect(stdout).to.include('from .well-known/smart-configuration').and.not.include('from metadata');
  });

  it('say once that none of several things is declared', async () => {
    const reasonOf = async (suite, id) =>
      (await judged(suite, statement())).results.find((each) => each.id === id).reason;
    for (const reason of [
      await reasonOf('bulk-data-2.0.0', 'one-export'),
      await reasonOf('ipa-1.0.0', 'one-more-type'),
    ])
      expect(reason.match(/declared/g)).to.have.length(1);
  });
});
