import { expect } from 'chai';
import { clinicRecords, PATIENT_IDS } from '../support/clinic/records.js';
import { clinicServer } from '../support/clinic/server.js';
import { each, probed, said } from '../support/probing.js';

/** Each bug, the requirement that must catch it, and one that it must leave alone. */
const BUGS = [
  ['ignores all but _id', 'searchParam@Observation(code)', 'searchParam@Observation(_id)'],
  ['ignores patient', 'searchParam@Observation(patient)', 'searchParam@Patient(name)'],
  [
    'ignores status',
    'searchCombination@Observation(patient+category+status)',
    'searchCombination@Observation(patient+category)',
  ],
  ['ignores date', 'searchCombination@Observation(patient+category+date)', 'searchParam@Observation(category)'],
  ['ignores _id', 'searchParam@Observation(_id)', 'searchParam@Observation(code)'],
  ['joins parameters by or', 'searchCombination@Observation(patient+code)', 'searchParam@Observation(patient)'],
  [
    'reads only two parameters',
    'searchCombination@Observation(patient+category+date)',
    'searchCombination@Observation(patient+date)',
  ],
  ['gives only the first match', 'searchParam@Observation(code)', 'searchParam@Observation(patient)'],

  ['finds nothing by a bare id', 'searchParam@Observation(patient)', 'searchForm@Observation(patient:type-id)'],
  ['finds nothing by Type/id', 'searchCombination@Observation(patient+code)', 'searchForm@Observation(patient:id)'],
  ['finds nothing by a URL', 'searchForm@Observation(patient:url)', 'searchParam@Observation(patient)'],
  ['refuses Type/id', 'searchForm@Observation(patient:type-id)', 'searchParam@Observation(patient)'],

  ['finds nothing by system and code', 'searchParam@Patient(identifier)', 'searchForm@Patient(identifier:code)'],
  ['finds nothing by a bare code', 'searchParam@Observation(code)', 'searchForm@Observation(code:system-code)'],
  ["ignores a token's system", 'searchParam@Patient(identifier)', 'searchParam@Observation(status)'],
  ['indexes only the first coding', 'searchParam@Observation(code)', 'searchParam@Observation(category)'],
  [
    'indexes only the first of a repeating element',
    'searchParam@Patient(identifier)',
    'searchParam@Patient(birthdate)',
  ],
  [
    'matches system and code in different codings',
    'searchForm@Observation(code:system-code)',
    'searchForm@Observation(code:code)',
  ],

  ['searches only family names', 'searchParam@Patient(name)', 'searchParam@Patient(family)'],
  ['searches only the first given name', 'searchParam@Patient(name)', 'searchParam@Patient(family)'],
  ['does not search address lines', 'searchParam@Patient(address)', 'searchParam@Patient(name)'],
  ['minds case', 'searchForm@Patient(name:any-case)', 'searchParam@Patient(name)'],
  ['matches only whole strings', 'searchForm@Patient(name:prefix)', 'searchParam@Patient(name)'],

  ['finds nothing with a prefix', 'searchParam@Observation(date)', 'searchParam@Patient(birthdate)'],
  ['drops prefixes', 'searchComparator@Observation(date:ge)', 'searchComparator@Observation(date:eq)'],
  ['takes gt for ge', 'searchComparator@Observation(date:gt)', 'searchComparator@Observation(date:ge)'],
  ['takes ge for gt', 'searchComparator@Observation(date:ge)', 'searchComparator@Observation(date:gt)'],
  ['takes lt for le', 'searchParam@Observation(date)', 'searchComparator@Observation(date:le)'],
  ['takes le for lt', 'searchComparator@Patient(birthdate:le)', 'searchComparator@Patient(birthdate:lt)'],
  [
    'swaps ge and le',
    'searchComparator@Observation(value-quantity:ge)',
    'searchComparator@Observation(value-quantity:gt)',
  ],
  ['takes sa for lt, and ne for eq', 'searchComparator@Observation(date:sa)', 'searchComparator@Observation(date:eb)'],
  ['takes sa for lt, and ne for eq', 'searchComparator@Observation(date:ne)', 'searchParam@Observation(date)'],
  ['ignores time zones', 'searchParam@Observation(date)', 'searchForm@Observation(date:day)'],
  ['compares times by the day', 'searchForm@Observation(date:instant)', 'searchForm@Observation(date:day)'],
  ['does not index periods', 'searchParam@Encounter(date)', 'searchParam@Observation(date)'],
  ["indexes only a period's start", 'searchParam@Encounter(date)', 'searchParam@Observation(date)'],
  ['closes an open period at its start', 'searchComparator@Encounter(date:gt)', 'searchComparator@Encounter(date:lt)'],
  ['finds no period by a day', 'searchForm@Encounter(date:day)', 'searchParam@Encounter(date)'],
  ['refuses days', 'searchForm@Observation(date:day)', 'searchParam@Observation(date)'],
  ['finds nothing with a unit', 'searchParam@Observation(value-quantity)', 'searchParam@Observation(code)'],

  ['takes a comma as text', 'searchMultipleOr@Observation(status)', 'searchParam@Observation(status)'],
  [
    'reads only the first of a list',
    'searchMultipleOr@MedicationRequest(intent)',
    'searchParam@MedicationRequest(intent)',
  ],
  ['reads only the last of a list', 'searchMultipleOr@Observation(code)', 'searchMultipleAnd@Observation(code)'],
  ['takes a list as all of', 'searchMultipleOr@Observation(category)', 'searchParam@Observation(category)'],
  [
    'reads only the last of a repeated parameter',
    'searchMultipleAnd@Observation(date)',
    'searchParam@Observation(date)',
  ],
  [
    'reads only the first of a repeated parameter',
    'searchMultipleAnd@Observation(code)',
    'searchMultipleOr@Observation(code)',
  ],

  ['drops modifiers', 'searchParam@Patient(name:exact)', 'searchParam@Patient(name)'],
  ['drops modifiers', 'searchParam@Patient(name:contains)', 'searchParam@Observation(code:text)'],
  ['drops modifiers', 'searchParam@Observation(status:not)', 'searchParam@Observation(status)'],
  ['ignores case in :exact', 'searchParam@Patient(name:exact)', 'searchParam@Patient(name:contains)'],
  ['inverts :missing', 'searchParam@Observation(encounter:missing)', 'searchParam@Observation(encounter)'],
  [
    'leaves records with no value out of :not',
    'searchParam@Observation(component-code:not)',
    'searchParam@Observation(status:not)',
  ],
  ['ignores the type of :of-type', 'searchParam@Patient(identifier:of-type)', 'searchParam@Patient(identifier)'],
  [
    'ignores the end of a chain',
    'searchParam@PractitionerRole(practitioner.name)',
    'searchParam@PractitionerRole(practitioner)',
  ],
  [
    'ignores the value of _has',
    'searchParam@Patient(_has:Observation:patient:value-quantity)',
    'searchParam@Observation(subject:Patient.family)',
  ],
  [
    'matches a composite across components',
    'searchParam@Observation(component-code-value-quantity)',
    'searchParam@Observation(code-value-quantity)',
  ],

  ['ignores _sort', 'searchParam@Observation(_sort)', 'searchParam@Observation(_count)'],
  ['ignores the minus of _sort', 'searchParam@Observation(_sort)', 'searchParam@Observation(date)'],
  ['ignores _count', 'searchParam@Observation(_count)', 'searchPaging@Observation'],
  ['ignores _summary', 'searchParam@Observation(_summary)', 'searchParam@Observation(_elements)'],
  ['counts the whole type for _summary', 'searchParam@Observation(_summary)', 'searchParam@Observation(_count)'],
  ['drops what _elements asks for', 'searchParam@Observation(_elements)', 'searchParam@Observation(_summary)'],
  ['sorts each page by itself', 'searchParam@Observation(_sort)', 'searchPaging@Observation'],

  ['skips a record between pages', 'searchPaging@Observation', 'searchParam@Observation(code)'],
  ['repeats a record between pages', 'searchPaging@Observation', 'searchParam@Observation(code)'],
  ['loses the filter in next links', 'searchPaging@Observation', 'searchParam@Patient(name)'],
  ['has dead next links', 'searchPaging@Observation', 'searchParam@Observation(code)'],
  ['has no next link with _count', 'searchPaging@Observation', 'searchParam@Observation(_count)'],
  ['takes no POST', 'searchPost@Observation', 'search-type@Observation'],
  ['ignores the body of a POST', 'searchPost@Observation', 'searchParam@Observation(patient)'],
  ['ignores _include', 'searchInclude@MedicationRequest(medication)', 'searchRevInclude@Encounter(Provenance:target)'],
  [
    'includes only for the first match',
    'searchInclude@MedicationRequest(medication)',
    'searchParam@MedicationRequest(intent)',
  ],
  [
    'ignores _revinclude',
    'searchRevInclude@Encounter(Provenance:target)',
    'searchInclude@MedicationRequest(medication)',
  ],
];

const ALSO_SOUND = [
  ...'eq ne gt lt ge le sa eb ap'
    .split(' ')
    .flatMap((prefix) => [
      `searchComparator@Observation(date:${prefix})`,
      `searchComparator@Observation(value-quantity:${prefix})`,
      `searchComparator@Patient(birthdate:${prefix})`,
    ]),
  ...[
    '_lastUpdated',
    '_profile',
    '_profile:below',
    '_profile:above',
    'subject',
    'subject:Patient',
    'patient.identifier',
  ].map((key) => `searchParam@Observation(${key})`),
  'searchParam@MedicationRequest(authoredon)',
  'searchParam@Patient(gender)',
  'searchParam@Patient(_sort)',
  'searchCombination@Patient(birthdate+name)',
  'searchMultipleOr@Observation(patient)',
  'searchPost@Patient',
  'refersTo@MedicationRequest(Medication)',
];
const ALL = [...new Set([...BUGS.flatMap(([, ...expressions]) => expressions), ...ALSO_SOUND])];

const notYes = ({ results }) =>
  results
    .filter(({ answer, source }) => answer !== 'yes' || source !== 'probe')
    .map(({ id, reason }) => `${id}: ${reason}`);

describe('search probes', () => {
  for (const [scope, patient] of [
    ['open searches', undefined],
    ['given patients', PATIENT_IDS],
  ]) {
    it(`confirm all that a sound server does, by ${scope}, and send no request twice`, async () => {
      const server = await clinicServer();
      expect(notYes(await probed(ALL, server, { patient }))).to.deep.equal([]);
      const sent = server.requests.map(({ method, url, body }) => `${method} ${url} ${body}`);
      expect(sent.filter((request, at) => sent.indexOf(request) < at)).to.deep.equal([]);
    });
  }

  it('accuse a sound server of nothing with one patient, with few records, or on pages of 2 or 1,000', async () => {
    for (const [options, patient] of [
      [{}, PATIENT_IDS[1]],
      [{ records: clinicRecords(1) }],
      [{ pageSize: 2 }],
      [{ pageSize: 1000 }],
    ]) {
      const { results } = await probed(ALL, await clinicServer(options), { patient });
      const faulted = results.filter(({ answer, source }) => source === 'probe' && answer !== 'yes');
      expect(faulted.map(({ id, reason }) => `${id}: ${reason}`)).to.deep.equal([]);
    }
  });

  for (const [bug, catches, spared] of BUGS) {
    it(`catch a server that ${bug}, by ${catches}`, async () => {
      for (const records of [clinicRecords(), clinicRecords().reverse()]) {
        const target = await probed([catches, spared], await clinicServer({ records, bugs: [bug] }), {
          // Beside the _id that given patients bring, an ignored filter would be unknown.
          patient: catches.includes('_has') ? undefined : PATIENT_IDS,
        });
        const reasons = target.results.map(({ reason }) => reason).join('\n');
        expect(said(target), reasons).to.deep.equal({ ...each([catches], 'no'), ...each([spared], 'yes') });
      }
    });
  }
});
