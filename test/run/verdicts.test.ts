import { expect } from 'chai';
import { declaration, judged, statement, type, verdicts } from '../support/statements.js';

const SERVER = statement([type('Patient', 'read'), type('DeviceMetric', 'create')]);
const [YES, NO, UNKNOWN] = ['read@Patient', 'delete@Patient', 'readHistory@Patient'];
const verdictsOf = async (entries) => Object.values(verdicts(await judged(entries, SERVER)));

describe('verdicts', () => {
  const table = {
    shall: 'pass fail',
    should: 'pass warn',
    may: 'pass absent',
    'should-not': 'warn pass',
    'shall-not': 'fail pass',
  };
  for (const [key, expected] of Object.entries(table)) {
    it(`${key} gives ${expected} inconclusive`, async () =>
      expect(await verdictsOf([{ [key]: [YES, NO, UNKNOWN] }])).to.deep.equal([
        ...expected.split(' '),
        'inconclusive',
      ]));
  }

  it('follows a condition', async () => {
    expect(await verdictsOf([{ shall: [YES, NO], when: NO }])).to.deep.equal(['not-applicable', 'not-applicable']);
    expect(await verdictsOf([{ shall: [YES, NO], when: UNKNOWN }])).to.deep.equal(['pass', 'inconclusive']);
  });

  it('combines with anyOf, allOf and fhirpath', async () => {
    const checks = [
      { anyOf: [NO, YES] },
      { anyOf: [NO, UNKNOWN] },
      { allOf: [UNKNOWN, NO] },
      { allOf: [YES, { anyOf: [NO, YES] }] },
      { fhirpath: 'software.exists()' },
      { fhirpath: "kind = 'instance'" },
      { fhirpath: 'kind' },
    ];
    expect(await verdictsOf([{ shall: checks }])).to.deep.equal([
      'pass',
      'inconclusive',
      'fail',
      'pass',
      'fail',
      'pass',
      'inconclusive',
    ]);
  });

  it('wants a feature with no value and no context on every type', async () => {
    const server = statement(
      [type('Patient', 'read', 'name'), type('Goal')],
      {},
      {
        extension: [
          declaration('urn:f', { valueBoolean: true }, 'Patient'),
          declaration('urn:f', { valueBoolean: false }, 'Goal'),
        ],
      },
    );
    expect(
      Object.values(verdicts(await judged([{ shall: ['searchParam', 'urn:f', 'searchParam@Patient'] }], server))),
    ).to.deep.equal(['fail', 'fail', 'pass']);
  });

  it('asks "*" of each listed type', async () => {
    expect(verdicts(await judged([{ may: 'create', for: '*' }], SERVER))).to.deep.equal({
      'create@Patient(true)': 'absent',
      'create@DeviceMetric(true)': 'pass',
    });
  });

  const outcomes = [
    ['nonconformant', { shall: [NO, UNKNOWN] }],
    ['inconclusive', { shall: YES, 'shall-not': UNKNOWN }],
    ['inconclusive', { shall: YES, when: NO }],
    ['conformant', { shall: YES, should: [NO, UNKNOWN] }],
  ];
  for (const [outcome, entry] of outcomes)
    it(`is ${outcome} by ${JSON.stringify(entry)}`, async () =>
      expect((await judged([entry], SERVER)).outcome).to.equal(outcome));
});
