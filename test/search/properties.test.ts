import { matchesSearchRequest, parseSearchRequest } from '@medplum/core';
import { expect } from 'chai';
import fc from 'fast-check';
import { Matcher } from '../../lib/search/matcher.js';
import { SearchParameters } from '../../lib/search/parameters.js';
import { escapeValue, splitValue, unescapeValue } from '../../lib/search/query.js';
import { loadR4 } from '../support/medplum.js';

const matcher = new Matcher(new SearchParameters('R4'), 'https://vendor.example/fhir');
const SEEDED = { seed: 20260101, numRuns: 1500 };

/**
 * Where our matcher is certain, Medplum's must agree, but for the `settled` cases: in those Medplum departs from FHIR's
 * text. Enough cases of each answer must be compared for the property to mean something.
 */
function agreeOn(cases, settled = (..._) => false) {
  loadR4();
  const compared = { must: 0, 'must-not': 0 };
  fc.assert(
    fc.property(cases, ([record, key, value]) => {
      const ours = matcher.match(record, [[key, value]]);
      const theirs = matchesSearchRequest(
        record,
        parseSearchRequest(`${record.resourceType}?${key}=${encodeURIComponent(value)}`),
      );
      if (ours === 'may' || settled(record, value, ours)) return;
      compared[ours]++;
      expect(theirs).to.equal(ours === 'must');
    }),
    SEEDED,
  );
  expect(Math.min(...Object.values(compared))).to.be.above(100);
}

const START = Date.UTC(2020, 1, 26);
const instant = fc.tuple(fc.integer({ min: 0, max: 12 }), fc.constantFrom(0, -5, 9)).map(([halfDays, zone]) => {
  const local = new Date(START + halfDays * 43_200_000 + zone * 3_600_000).toISOString().slice(0, 19);
  return `${local}${zone < 0 ? '-' : '+'}0${Math.abs(zone)}:00`;
});
const day = fc
  .integer({ min: 0, max: 9 })
  .map((days) => new Date(START + days * 86_400_000).toISOString().slice(0, 10));
const period = fc
  .tuple(fc.option(instant, { nil: undefined }), fc.option(instant, { nil: undefined }))
  .map(([start, end]) => ({ start, end }));
const word = fc.string({ unit: fc.constantFrom(...'abAB'), minLength: 1, maxLength: 3 });
const system = fc.constantFrom('urn:a', 'urn:b');

describe('the search matcher, against Medplum', () => {
  it('agrees on the order of dates', () => {
    const effective = fc.oneof(
      instant.map((effectiveDateTime) => ({ effectiveDateTime })),
      period.map((effectivePeriod) => ({ effectivePeriod })),
    );
    const value = fc
      .tuple(fc.constantFrom('gt', 'lt', 'ge', 'le', 'sa', 'eb'), fc.oneof(instant, day))
      .map((parts) => parts.join(''));
    agreeOn(
      fc.tuple(
        effective.map((each) => ({ resourceType: 'Observation', ...each })),
        fc.constant('date'),
        value,
      ),
    );
  });

  it('agrees on equal days', () => {
    const value = fc.tuple(fc.constantFrom('', 'ne'), day).map((parts) => parts.join(''));
    agreeOn(
      fc.tuple(
        day.map((birthDate) => ({ resourceType: 'Patient', birthDate })),
        fc.constant('birthdate'),
        value,
      ),
    );
  });

  it('agrees on tokens, lists and :not', () => {
    const coding = fc.record({ system, code: word }, { requiredKeys: ['code'] });
    const one = fc.oneof(
      word,
      fc.tuple(fc.oneof(system, fc.constant('')), word).map((parts) => parts.join('|')),
      system.map((each) => `${each}|`),
    );
    const record = fc
      .array(coding, { minLength: 1, maxLength: 3 })
      .map((all) => ({ resourceType: 'Observation', code: { coding: all } }));
    agreeOn(
      fc.tuple(record, fc.constantFrom('code', 'code:not'), fc.array(one, { minLength: 1, maxLength: 2 }).map(String)),
    );
  });

  it('agrees on strings', () => {
    const record = fc
      .tuple(word, word)
      .map(([family, first]) => ({ resourceType: 'Patient', name: [{ family, given: [first] }] }));
    agreeOn(fc.tuple(record, fc.constantFrom('name', 'family', 'given:contains'), word));
  });

  it('agrees on references and :missing', () => {
    const path = fc
      .tuple(fc.constantFrom('Patient/', 'Group/'), fc.constantFrom('1', '2'))
      .map((parts) => parts.join(''));
    const record = fc
      .option(path)
      .map((reference) => ({ resourceType: 'Observation', ...(reference && { subject: { reference } }) }));
    const byValue = fc.tuple(record, fc.constantFrom('subject', 'patient'), fc.oneof(path, fc.constant('1')));
    // FHIR makes a bare id a valid reference. Medplum's matcher finds nothing by one.
    agreeOn(
      fc.oneof(byValue, fc.tuple(record, fc.constant('subject:missing'), fc.constantFrom('true', 'false'))),
      (_, value, ours) => value === '1' && ours === 'must',
    );
  });
});

describe('search values', () => {
  it('come back from a list as they went in, whatever they hold', () => {
    const text = fc.string({ unit: fc.constantFrom(...'a\\,$|é') });
    fc.assert(
      fc.property(fc.array(text, { minLength: 1 }), (values) => {
        expect(splitValue(values.map(escapeValue).join(), ',').map(unescapeValue)).to.deep.equal(values);
      }),
      SEEDED,
    );
  });

  it('never make the matcher throw, nor does any shape of record', () => {
    const keys = fc.constantFrom(
      'date',
      'code',
      'subject',
      'value-quantity',
      'value-string',
      'code-value-quantity',
      'subject.name',
      'code:text',
      'identifier:of-type',
    );
    const record = fc.dictionary(
      fc.constantFrom(
        'effectivePeriod',
        'effectiveDateTime',
        'effectiveTiming',
        'code',
        'subject',
        'valueQuantity',
        'valueString',
        'identifier',
      ),
      fc.jsonValue({ maxDepth: 2 }),
    );
    fc.assert(
      fc.property(record, keys, fc.string(), (content, key, value) => {
        expect(matcher.match({ ...content, resourceType: 'Observation' }, [[key, value]])).to.be.oneOf([
          'must',
          'may',
          'must-not',
        ]);
      }),
      SEEDED,
    );
  });
});
