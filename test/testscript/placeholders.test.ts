import { expect } from 'chai';
import fc from 'fast-check';
import { shifted } from '../../lib/testscript/values/placeholders.js';
import { asserts, does, recordOf, resultsIn, script, store, variable, withFixture } from '../support/scripts.js';

const UUID = '[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}';
const WRITES = { allowWrites: true };

async function sent(names, more = {}, options = {}) {
  const server = await store();
  const requestHeader = names.map((name, at) => ({ field: `x-${at}`, value: variable(name) }));
  await recordOf(script([[does('search', { requestHeader })]], more), server, options);
  return names.map((_, at) => server.requests[0]?.headers[`x-${at}`]);
}

describe("Touchstone's placeholders", () => {
  it('have the forms that its guide gives', async () => {
    const forms = {
      UUID,
      'UUID-ST': `urn:uuid:${UUID}`,
      'UUID-NODASH': '[0-9a-f]{32}',
      'UUID-ST-NODASH': 'urn:uuid:[0-9a-f]{32}',
      C6: '[A-Za-z]{6}',
      D7: '\\d{7}',
      CD20: '[A-Za-z\\d]{20}',
      CURRENTDATE: '\\d{4}-\\d\\d-\\d\\d',
      'CURRENTDATETIME,H,10': '\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\dZ',
    };
    const values = await sent(Object.keys(forms));
    for (const [at, form] of Object.values(forms).entries()) expect(values[at]).to.match(new RegExp(`^${form}$`));
  });

  it('count dates from today, or from a variable', async () => {
    const defaults = { variable: [{ name: 'T', defaultValue: variable('CURRENTDATE') }] };
    const [today, lastWeek, viaDefault] = await sent(['CURRENTDATE', 'CURRENTDATE,d,-7', 'DATE, T, D, -7'], defaults);
    expect([Date.parse(today) - Date.parse(lastWeek), viaDefault]).to.deep.equal([7 * 86_400_000, lastWeek]);
    const variables = { T: '2024-01-31T23:30:00+02:00' };
    expect(
      await sent(['DATE,T,M,+1', 'DATETIME, T, m, 45', 'DATE, T, Y, -1, d, 1', 'DATE, T'], {}, { variables }),
    ).to.deep.equal(['2024-02-29', '2024-02-01T00:15:00+02:00', '2023-02-01', '2024-01-31']);
  });

  it('undo a shift by days with its opposite', () => {
    const days = fc
      .date({ min: new Date('1900'), max: new Date('2100'), noInvalidDate: true })
      .map((date) => date.toISOString().slice(0, 10));
    fc.assert(
      fc.property(
        days,
        fc.integer({ min: -9999, max: 9999 }),
        (day, by) => shifted(day, ['d', `${by}`, 'H', `${-24 * by}`], false) === day,
      ),
      { seed: 18 },
    );
  });

  it('keep letters and defaults through a run, give each UUID anew, and repeat with a seed', async () => {
    const run = (seed?) =>
      sent(
        ['C8', 'C8', 'id', 'id', 'UUID', 'UUID'],
        { variable: [{ name: 'id', defaultValue: variable('UUID') }] },
        { seed },
      );
    const values = await run('a');
    expect(values.map((value) => values.indexOf(value))).to.deep.equal([0, 0, 2, 2, 4, 5]);
    expect(await run('a')).to.deep.equal(values);
    expect([...(await run('b')), ...(await run())].filter((value) => values.includes(value))).to.deep.equal([]);
  });

  it('are filled into a fixture once, and take the type of their element', async () => {
    const server = await store();
    const xml = `<Patient xmlns="http://hl7.org/fhir"><!-- ${variable('gone')} --><identifier><value value="${variable('UUID')}"/></identifier>
      <name><family value="${variable('name')}"/></name><multipleBirthInteger value="${variable('D1')}"/></Patient>`;
    const steps = [
      does('create', { sourceId: 'f', contentType: 'json' }),
      asserts({ minimumId: 'f' }),
      asserts({ path: 'Patient/identifier/value', value: variable('mrn') }),
    ];
    const content = script([steps], {
      ...withFixture('f.xml'),
      variable: [{ name: 'mrn', path: 'Patient/identifier/value', sourceId: 'f' }],
    });
    const record = await recordOf(content, server, { ...WRITES, variables: { name: 'A "<&' } }, { 'f.xml': xml });
    const body = JSON.parse(server.requests.at(-1).body);
    expect([resultsIn(record), body.name, typeof body.multipleBirthInteger]).to.deep.equal([
      ['pass pass pass'],
      [{ family: 'A "<&' }],
      'number',
    ]);
  });

  for (const name of ['RANDOM-10', 'C21', 'CURRENTDATE,w,1', 'CURRENTDATE,d', 'DATE, T, d, 1'])
    it(`are never sent as they stand: ${name}`, async () => {
      const server = await store();
      const contained = [{ resourceType: 'Patient', id: 'p', birthDate: variable(name) }];
      const tests = [[does('create', { sourceId: 'f' })], [does('search', { params: `?birthdate=${variable(name)}` })]];
      const record = await recordOf(script(tests, { contained, ...withFixture('#p') }), server, WRITES);
      expect([server.requests, record.skipCause ?? record.tests[0].steps[0].cause]).to.deep.equal([[], 'variable']);
    });
});
