import { expect } from 'chai';
import { queryFeatures } from '../../lib/index.js';
import { featureServer, isMadeUp, questionsIn } from '../support/dialects.js';
import { faultOf, fileWith } from '../support/files.js';
import { serve } from '../support/servers.js';
import { declaration, judged, statement, verdicts } from '../support/statements.js';

const spell = ({ feature, context, value }) => `${feature}${context ? `@${context}` : ''}(${value})`;
const literal = (known, more = {}) =>
  featureServer({
    decide: (question) => (isMadeUp(question) ? { status: 'feature' } : known.includes(spell(question))),
    ...more,
  });
const heard = async (expressions, { base }) =>
  (await queryFeatures(expressions, { server: base })).map(({ answer, source }) => `${answer} ${source}`);

describe('a server that matches $feature-query letter by letter', () => {
  const spellings = {
    'searchInclude@Coverage(Coverage:payor)': [
      'searchInclude@Coverage(payor)',
      'searchInclude@Coverage(Coverage:payor)',
    ],
    'security.cors(true)': ['security.cors(true)', 'security.cors@rest(true)'],
    'fhirVersion(4.0)': ['fhirVersion(4.0.1)'],
    'format(json)': ['format(application/fhir+json)'],
    'versioning@Patient(versioned)': ['versioning@Patient(versioned-update)'],
  };
  for (const [asked, all] of Object.entries(spellings)) {
    for (const known of all)
      it(`says yes to ${asked} if it knows ${known}`, async () =>
        expect(await heard(asked, await literal([known]))).to.deep.equal(['yes feature-query']));
  }

  it('is asked first as HL7 writes it, and no further after a yes', async () => {
    const server = await literal(['searchInclude@Coverage(payor)', 'security.cors(true)']);
    await heard(Object.keys(spellings).slice(0, 2), server);
    expect(server.requests).to.have.length(1);
  });

  it('is believed where every spelling gets a no, and only there', async () => {
    expect(await heard(Object.keys(spellings), await literal([]))).to.deep.equal(
      Object.keys(spellings).map(() => 'no feature-query'),
    );
    const hesitant = await featureServer({
      decide: (question) => (isMadeUp(question) || question.context === 'rest' ? { status: 'context' } : false),
    });
    expect(await heard('batch(true)', hesitant)).to.deep.equal(['no metadata']);
  });

  it('leaves an edition to the statement where it knows the canonical without one', async () => {
    const server = await literal(['instantiates(urn:a)'], { metadata: statement([], {}, { instantiates: ['urn:a'] }) });
    expect(await heard(['instantiates(urn:a|1.0)', 'instantiates(urn:b|1.0)'], server)).to.deep.equal([
      'yes metadata',
      'no feature-query',
    ]);
  });
});

describe('a server that takes few questions at once', () => {
  const asked = ['Patient', 'Goal', 'Device', 'Group', 'Media'].map((type) => `create@${type}(true)`);
  for (const [most, status] of [
    [2, 413],
    [1, 413],
    [2, 400],
  ]) {
    it(`is found where more than ${most} get ${status}`, async () => {
      const server = await literal(asked, { refuse: (_, questions) => (questions.length > most ? status : undefined) });
      expect(await heard(asked, server)).to.deep.equal(asked.map(() => 'yes feature-query'));
    });
  }
});

describe("a server's own names", () => {
  for (const prefix of ['https://own.test/FeatureDefinition/', 'urn:own:features#']) {
    it(`count as an echo: ${prefix}read`, async () => {
      const { base } = await serve((request) => {
        if (request.path === '/metadata') return statement();
        if (request.method !== 'GET') return 405;
        const parameter = questionsIn(request, []).map(({ feature, context, value }) => ({
          name: 'feature',
          part: [
            { name: 'definition', valueCanonical: prefix + feature },
            { name: 'context', valueString: context },
            { name: 'value', valueBoolean: value },
            { name: 'processing-status', valueCode: 'feature' },
          ],
        }));
        return { resourceType: 'Parameters', parameter };
      });
      expect(verdicts(await judged([{ shall: 'framework.get' }], base))).to.deep.equal({
        'framework.get(true)': 'pass',
      });
    });
  }

  it('serve as the context of a custom feature, asked or declared', async () => {
    const feature = 'https://own.test/FeatureDefinition/format';
    expect(await heard(`${feature}@sql-run(csv)`, await literal([`${feature}@sql-run(csv)`]))).to.deep.equal([
      'yes feature-query',
    ]);
    const declaring = statement([], {}, { extension: [declaration(feature, { valueCode: 'csv' }, 'sql-run')] });
    expect(
      Object.values(verdicts(await judged([{ shall: `${feature}(csv)`, for: ['sql-run', 'sql-export'] }], declaring))),
    ).to.deep.equal(['pass', 'inconclusive']);
    expect((await faultOf(queryFeatures('read@sql-run', { server: fileWith(declaring) }))).message).to.include(
      'is not a context',
    );
  });
});
