import { expect } from 'chai';
import { loadSuite } from '../../lib/index.js';
import { bulkHandler } from '../support/bulk.js';
import { corpus, usCoreRecords } from '../support/corpus.js';
import { folderWith, readJson } from '../support/files.js';
import { backendClient } from '../support/smart/keys.js';
import { launchServer } from '../support/smart/launch.js';
import { judged } from '../support/statements.js';

const metadata = () => ({ ...readJson(corpus('requirements', 'us-core-6.1.0-server.json')), kind: 'instance' });

/** One blood pressure has `effectivePeriod.stop`, and patient 908 is of US Core 8. */
function soundRecords() {
  const texts = usCoreRecords().map((record) => JSON.stringify(record).replace('"stop":', '"end":'));
  return texts.filter((text) => !/"Patient\/908"|"id":"908"/.test(text)).map((text) => JSON.parse(text));
}

describe('onc-g10', function () {
  this.timeout(300_000);
  const allAttested = async () =>
    (await loadSuite('onc-g10')).requirements
      .filter(({ check }) => check.feature === 'attest')
      .map(({ id }) => ({ id, answer: 'yes', by: 'The tester', date: '2026-03-01' }));

  it('runs unattended on a sound server, where nothing fails or stays open', async () => {
    const records = soundRecords();
    let issuer = null;
    const isSigned = ({ headers }) => issuer.grants.has(headers.authorization?.slice(7));
    const bulk = bulkHandler({ records, isSigned });
    const exporting = (request, own) => {
      issuer = own;
      return bulk.handle(request);
    };
    const { base, app } = await launchServer({ records, metadata: metadata(), patient: '85', more: [exporting] });
    const auth = { ...app, scope: 'launch/patient user/*.rs offline_access openid fhirUser' };
    const target = await judged(
      'onc-g10',
      { name: 'a', location: base, auth, backendAuth: backendClient(), group: 'g1', patient: '85,355,907' },
      {
        probe: { mode: 'all', rate: 1e5 },
        attestations: await allAttested(),
        packages: corpus('packages', 'hl7.fhir.us.core-6.1.0.tgz'),
        offline: true,
        packageCache: folderWith(),
      },
    );
    const told = (verdict) =>
      target.results.filter((each) => each.verdict === verdict).map(({ id, reason }) => `${id}: ${reason}`);
    expect([target.halted, told('fail')]).to.deep.equal([undefined, []]);
    expect([target.outcome, told('inconclusive')]).to.deep.equal(['conformant', []]);
  });

  it('leaves nothing out without a probe, needs no package, and passes nothing on a claim', async () => {
    const { requirements } = await loadSuite('onc-g10');
    const options = { attestations: await allAttested(), offline: true, packageCache: folderWith() };
    const { outcome, results } = await judged('onc-g10', metadata(), options);
    expect([outcome, results.length]).to.deep.equal(['inconclusive', requirements.length]);
    const claimed = results.filter(({ basis }) => basis === 'claimed');
    expect([...new Set(claimed.map(({ feature }) => feature))]).to.deep.equal(['resource']);
    expect(claimed).to.have.length(22);
  });

  it("names the rule's paragraph for each requirement, and asks nothing that certification does not", async () => {
    const { requirements } = await loadSuite('onc-g10');
    expect(requirements.filter(({ tags }) => !tags?.[0].startsWith('(g)(10)('))).to.deep.equal([]);
    const beyond =
      /^[\w.-]+@(?:Endpoint|Location|Medication|PractitionerRole|Questionnaire\w*)\b|^create|docref|simple-observation#|^search.*@Organization/;
    expect(requirements.map(({ id }) => id).filter((id) => beyond.test(id))).to.deep.equal([]);
  });
});
