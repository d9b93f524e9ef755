import { expect } from 'chai';
import fc from 'fast-check';
import { READ_PROBES } from '../../lib/probe/read/probes.js';
import { SEARCH_PROBES } from '../../lib/probe/search/probes.js';
import { WRITE_PROBES } from '../../lib/probe/write/probes.js';
import { countedHeadline } from '../../lib/report/findings/finding.js';
import { findingsOf } from '../../lib/report/findings/fold.js';
import { TRIED_BY } from '../../lib/report/findings/next-step.js';
import { requirementTitle } from '../../lib/report/titles.js';
import { serve } from '../support/servers.js';
import { HL7, judged, statement, type } from '../support/statements.js';

const US_CORE = `${HL7}/us/core/StructureDefinition`;
const PROFILES = ['patient', 'a', 'b'].map((name) => `profile@Patient(${US_CORE}/us-core-${name})`);
const told = ({ results }) => findingsOf(results).map((each) => `${each.kind}: ${countedHeadline(each)}`);

describe('findings', () => {
  it('fold by cause, and put what does not work first and SHOULD last', async () => {
    const claims = statement([type('Patient', 'read search-type')]);
    const server = await serve(({ path }) => ({ '/metadata': claims, '/Patient': 500 })[path]);
    const suite = [
      { should: 'batch' },
      { shall: ['readHistory@Patient', ...PROFILES, 'resource@Goal', 'read@Goal'] },
      { 'shall-not': 'read@Patient' },
      { may: 'transaction' },
    ];
    expect(told(await judged(suite, server.base))).to.deep.equal([
      'Not allowed: Read Patient by id',
      'Missing: Does not serve Goal (2 requirements)',
      "Not declared: Declares none of the suite's US Core profiles (3 requirements)",
      'Unconfirmed: Give past versions of Patient',
      'Missing: Take batch Bundles',
    ]);
  });

  it('do not say "no profile" of a server that declares one', async () => {
    const server = statement([type('Patient', 'read', '', { supportedProfile: [`${US_CORE}/us-core-patient`] })]);
    const target = await judged([{ shall: PROFILES }], server);
    expect(told(target)).to.deep.equal(['Not declared: Does not declare some US Core profiles (2 requirements)']);
    expect(findingsOf(target.results)[0].subjects).to.deep.equal(['us-core-a', 'us-core-b']);
  });

  it('hold each gap once, and nothing else, each with a next step', async () => {
    const { results } = await judged('us-core-6.1.0', statement([type('Patient', 'read', 'name'), type('Goal')]));
    const isGap = ({ verdict, expectation }) =>
      verdict === 'fail' || verdict === 'warn' || (verdict === 'inconclusive' && expectation !== 'MAY');
    fc.assert(
      fc.property(fc.shuffledSubarray(results), (some) => {
        const findings = findingsOf(some);
        const idsOf = (list) => list.map(({ id }) => id).sort();
        expect(idsOf(findings.flatMap((each) => each.results))).to.deep.equal(idsOf(some.filter(isGap)));
        for (const { next } of findings) expect(next).to.match(/^[A-Z].+\.$/);
      }),
      { seed: 19, numRuns: 25 },
    );
  });

  it('offer a probe for just the features that have one', () => {
    expect(TRIED_BY.read).to.have.members(Object.keys({ ...READ_PROBES, ...SEARCH_PROBES }));
    expect(TRIED_BY.write).to.have.members(Object.keys(WRITE_PROBES).filter((code) => !TRIED_BY.read.includes(code)));
  });
});

describe('titles', () => {
  const cases = [
    [{ shall: 'searchCombination@Condition(patient+code)' }, 'Search Condition by patient + code'],
    [
      { shall: `profile@Patient(${US_CORE}/us-core-patient|6.1.0)` },
      'Declare the profile us-core-patient 6.1.0 on Patient',
    ],
    [{ 'shall-not': 'delete@Patient' }, 'Do not delete Patient'],
    [{ shall: 'delete@Patient(false)' }, 'Do not delete Patient'],
    [{ shall: { anyOf: ['patch@Patient', 'update@Patient'] } }, 'One of: Patch Patient; Update Patient'],
    [{ shall: { anyOf: ['patch@Patient', 'read@Goal(false)'] } }, 'One of: Patch Patient; read@Goal(false)'],
    [{ shall: { attest: 'The docs are public.' }, id: 'docs' }, 'The docs are public'],
    [{ shall: { fhirpath: 'software.exists()' }, id: 'PORTAL-7' }, 'PORTAL-7'],
  ];
  for (const [entry, title] of cases)
    it(`tell ${JSON.stringify(entry)} in words`, async () => {
      expect(requirementTitle((await judged([entry], statement())).results[0])).to.equal(title);
    });
});
