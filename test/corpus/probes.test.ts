import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { clinicServer } from '../support/clinic/server.js';
import { corpus, usCoreRecords } from '../support/corpus.js';
import { judged } from '../support/statements.js';

const shuffled = (records) =>
  records
    .map((record, at) => [(at * 7919) % 1009, record])
    .sort(([left], [right]) => left - right)
    .map(([, record]) => record);

describe("probes, on a sound server with US Core's real records", () => {
  const metadata = {
    ...JSON.parse(readFileSync(corpus('requirements', 'us-core-6.1.0-server.json'), 'utf8')),
    kind: 'instance',
  };

  for (const patient of ['85,355,907', undefined]) {
    it(`fault no read or search, and answer alike in any order, ${patient ? 'for given patients' : 'by open searches'}`, async () => {
      const answers = [];
      for (const arrange of [(all) => all, (all) => all.toReversed(), shuffled]) {
        const records = arrange(usCoreRecords());
        const held = new Set(records.map(({ resourceType }) => resourceType));
        const { base } = await clinicServer({ records, metadata });
        const { results } = await judged(
          'us-core-6.1.0',
          { name: 'a', location: base, patient },
          { probe: { mode: 'read', rate: 1e5 } },
        );
        const own = results.filter(
          ({ feature, context, source }) =>
            source === 'probe' && held.has(context) && /^(search|read|resource)/.test(feature),
        );
        expect(own.filter(({ answer }) => answer !== 'yes').map(({ id, reason }) => `${id}: ${reason}`)).to.deep.equal(
          [],
        );
        answers.push(own.map(({ id }) => id));
      }
      expect(answers[0].length).to.be.above(250);
      expect(answers.slice(1)).to.deep.equal([answers[0], answers[0]]);
    });
  }
});
