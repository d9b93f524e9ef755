import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { extract } from 'tar';
import { loadSuite } from '../../lib/index.js';
import { clinicServer } from '../support/clinic/server.js';
import { corpus, usCoreRecords } from '../support/corpus.js';
import { fileWith, folderWith } from '../support/files.js';
import { judged } from '../support/statements.js';

const json = (...parts) => JSON.parse(readFileSync(corpus(...parts), 'utf8'));
const nameOf = (url) => url.split('/').at(-1);
const onRecords = ({ results }) =>
  results.filter(({ expression }) => /^(?:anyOf\()?(?:valid|mustSupport|resolves)@/.test(expression));
const idsWith = (target, verdict) =>
  onRecords(target)
    .filter((each) => each.verdict === verdict)
    .map(({ id }) => id);
const options = {
  packages: corpus('packages', 'hl7.fhir.us.core-6.1.0.tgz'),
  offline: true,
  packageCache: folderWith(),
};
const metadata = () => ({ ...json('requirements', 'us-core-6.1.0-server.json'), kind: 'instance' });
const ofThree = () =>
  usCoreRecords().filter((record) => record.id !== '908' && !JSON.stringify(record).includes('Patient/908'));
const asFiles = (records, more = {}) =>
  judged('us-core-6.1.0', metadata(), {
    ...options,
    data: fileWith(records.map((each) => JSON.stringify(each)).join('\n'), 'a.ndjson'),
    ...more,
  });

/** What we ask beyond Inferno's lists. docs/records.md gives the reasons. */
const BEYOND = /Practitioner\.address|interpreterRequired|identifier:(?:CLIA|NAIC)\.|reportedReference:/;

describe("US Core's must-support elements, against Inferno's", () => {
  for (const version of ['3.1.1', '4.0.0', '5.0.1', '6.1.0', '7.0.0', '8.0.0'])
    it(`agree in ${version}`, async () => {
      const { requirements } = await loadSuite(`us-core-${version}`);
      const ours = new Set(
        requirements.filter(({ check }) => check.feature === 'mustSupport').map(({ check }) => check.value),
      );
      const sets = requirements
        .filter(({ check }) => check.anyOf?.[0].feature === 'mustSupport')
        .map(({ check }) => check.anyOf[0].value);

      for (const [url, { elements, slices, extensions, anyOf }] of Object.entries(
        json('must-support', `us-core-${version}.json`).profiles,
      )) {
        const start = `${nameOf(url)}#`;
        const own = [...ours].filter((value) => value.startsWith(start)).map((value) => value.slice(start.length));
        const theirs = [...elements, ...slices, ...extensions].map(
          ({ id, path, choiceType, special, value, targetProfiles = [] }) => ({
            id: special === 'value added' ? `${id}=${value}` : id,
            finer: [
              ...(choiceType ? [`${id}:${path.split('.').at(-1)}`] : []),
              ...targetProfiles.map((each) => `${id}:${nameOf(each)}`),
            ],
          }),
        );
        const missing = theirs.filter(({ id, finer }) => ![id, ...finer].some((each) => own.includes(each)));
        const known = theirs.flatMap(({ id, finer }) => [id, ...finer]);
        expect(missing, url).to.deep.equal([]);
        expect(
          own.filter((id) => !known.includes(id) && !BEYOND.test(id)),
          url,
        ).to.deep.equal([]);
        // Inferno keeps one set for 8.0.0 whose members are no longer marked.
        if (!(version === '8.0.0' && url.endsWith('encounter-diagnosis')))
          expect(sets.filter((value) => value.startsWith(start)).length, url).to.be.at.least(anyOf.length);
      }
    });
});

describe("US Core 6.1.0, on Inferno's records", () => {
  // One blood pressure has `effectivePeriod.stop`.
  const FAILS = ['valid@Observation(us-core-blood-pressure)', 'valid@Observation(us-core-vital-signs)'];

  it("gives the same verdicts served as in files, in fewer requests than Inferno's 1,937", async () => {
    const { base, requests } = await clinicServer({ records: ofThree(), metadata: metadata() });
    const served = await judged(
      'us-core-6.1.0',
      { name: 'a', location: base, patient: '85,355,907' },
      { ...options, probe: { mode: 'data', rate: 1e5 } },
    );
    expect(served.results.filter(({ needs, answer }) => needs && answer === 'no').map(({ id }) => id)).to.have.members(
      FAILS,
    );
    expect(idsWith(served, 'pass')).to.deep.equal(idsWith(await asFiles(ofThree()), 'pass'));
    expect(idsWith(served, 'pass').length).to.be.above(750);
    expect(requests.length).to.be.below(1937);
  });

  it('passes no element that has been taken out of all records', async function () {
    this.timeout(300_000);
    const passed = onRecords(await asFiles(ofThree())).filter(
      ({ verdict, expression }) => verdict === 'pass' && expression.startsWith('mustSupport'),
    );
    const elements = passed.map(({ id, value }) => ({
      id,
      names: value
        .split('#')[1]
        .split('.')
        .map((part) => part.replace(/:.*|=.*/, '')),
    }));
    const without = (value, [name, ...rest]) => {
      if (Array.isArray(value)) return value.map((each) => without(each, [name, ...rest]));
      const isIt = (key) => key === name || (name.endsWith('[x]') && key.startsWith(name.slice(0, -3)));
      const entries = Object.entries(value).filter(([key]) => rest.length || !isIt(key));
      return Object.fromEntries(
        entries.map(([key, inner]) => [key, isIt(key) && typeof inner === 'object' ? without(inner, rest) : inner]),
      );
    };

    // One element of each type at a time.
    const byType = new Map();
    for (const { names } of elements)
      byType.set(names[0], [...new Set([...(byType.get(names[0]) ?? []), names.join('.')])]);
    for (let round = 0; round < Math.max(...[...byType.values()].map(({ length }) => length)); round++) {
      const gone = new Map([...byType].flatMap(([type, paths]) => (paths[round] ? [[type, paths[round]]] : [])));
      const records = ofThree().map((record) =>
        gone.has(record.resourceType) ? without(record, gone.get(record.resourceType).split('.').slice(1)) : record,
      );
      const still = idsWith(await asFiles(records, { only: ['mustSupport'] }), 'pass');
      const due = elements.filter(({ names }) => `${names.join('.')}.`.startsWith(`${gone.get(names[0])}.`));
      expect(due.length).to.be.above(0);
      expect(due.filter(({ id }) => still.includes(id))).to.deep.equal([]);
    }
  });
});

describe('other guides, from their packages alone', () => {
  const GUIDES = [
    ['hl7.fhir.uv.ipa-1.0.0', 'ipa-1.0.0-server', 13],
    ['hl7.fhir.uv.ips-1.1.0', 'ips-1.1.0-server', 26],
    ['ihe.iti.pdqm-3.2.0', 'ihe-pdqm-3.2.0-supplier', 1, 'IHE.PDQm.PatientDemographicsSupplier'],
  ];
  for (const [name, server, profiles, statement] of GUIDES)
    it(`find each profile of ${name} met by its own examples`, async () => {
      const [cwd, file] = [folderWith(), corpus('packages', `${name}.tgz`)];
      await extract({ file, cwd });
      const data = join(cwd, 'package', 'example');
      const target = await judged(file, json('requirements', `${server}.json`), {
        ...options,
        packages: [],
        statement,
        data,
      });
      expect(onRecords(target).filter(({ answer }) => answer === 'no')).to.deep.equal([]);
      expect(idsWith(target, 'pass').filter((id) => id.startsWith('valid@'))).to.have.length(profiles);
    });
});
