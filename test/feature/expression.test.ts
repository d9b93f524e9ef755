import { expect } from 'chai';
import fc from 'fast-check';
import { AssayError } from '../../lib/base/errors.js';
import { matchesWildcard } from '../../lib/base/text.js';
import { parseExpression } from '../../lib/feature/expression.js';

const SEEDED = { seed: 11, numRuns: 300 };

describe('feature expressions', () => {
  const spellings = {
    ' read @ Patient ( TRUE ) ': 'read@Patient(true)',
    'security-cors(false)': 'security.cors(false)',
    'read@rest:server.resource:Patient(true)': 'read@Patient(true)',
    'read@rest:client.resource:Patient(true)': 'read@rest:client.resource:Patient(true)',
    'searchCombination@Observation(patient + code)': 'searchCombination@Observation(patient+code)',
    'http://hl7.org/fhir/uv/application-feature/FeatureDefinition/FeatureSupport(1.0.0)': 'FeatureSupport(1.0.0)',
    'http://x.test/f@rest:server.resource:Patient.searchParam:birthdate(a(b)@c)':
      'http://x.test/f@rest:server.resource:Patient.searchParam:birthdate(a(b)@c)',
    'read@rest:server.resource:WidgetFactory(true)': 'read@rest:server.resource:WidgetFactory(true)',
  };
  for (const [written, normal] of Object.entries(spellings))
    it(`reads ${written}`, () => expect(parseExpression(written).text).to.equal(normal));

  const mistakes = {
    'raed@Patient': 'Did you mean read?',
    'read@Pateint': 'Did you mean Patient?',
    'read@patient': 'Did you mean Patient?',
    'read@rest:server.resource:Pateint': 'Did you mean Patient?',
    'versioning@Patient(versoned)': 'Did you mean versioned?',
    'format(jsno)': 'Did you mean json?',
    'security.service(SMART-on-FIHR)': 'Did you mean SMART-on-FHIR?',
    'searchRevInclude@Patient(Provenence:target)': 'Did you mean Provenance?',
    'resource(Patient)': 'Did you mean resource@Patient?',
    'fhirVersion(four)': 'such as 4.0',
    'format@Patient(json)': 'takes no context',
    'batch@Patient': 'whole API',
    'read@Patient(true': 'do not close',
    'read@Patient()': 'empty value',
  };
  for (const [written, hint] of Object.entries(mistakes))
    it(`refuses ${written}`, () => expect(() => parseExpression(written)).to.throw(AssayError, hint));

  it('reads its own spelling back, or refuses with its own error', () => {
    const piece = fc.constantFrom(
      'read',
      'format',
      'searchParam',
      'operation',
      '@',
      'Patient',
      'rest',
      ':client',
      '(',
      ')',
      'true',
      'json',
      ' ',
      '>=',
      '1',
      'urn:x',
      '|',
      '*',
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 7 }), (pieces) => {
        let text = '';
        try {
          text = parseExpression(pieces.join('')).text;
        } catch (error) {
          return error instanceof AssayError;
        }
        return parseExpression(text).text === text;
      }),
      { ...SEEDED, numRuns: 3000 },
    );
  });

  it('matches wildcards as the same RegExp does', () => {
    const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
    fc.assert(
      fc.property(
        text('a', 'b', '*'),
        text('a', 'b'),
        (pattern, subject) =>
          matchesWildcard(pattern, subject) === new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(subject),
      ),
      SEEDED,
    );
  });
});
