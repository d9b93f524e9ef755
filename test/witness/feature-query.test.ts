import { expect } from 'chai';
import { queryFeatures } from '../../lib/index.js';
import { featureServer, isMadeUp } from '../support/dialects.js';
import { serve } from '../support/servers.js';
import { idsWith, judged, statement, type } from '../support/statements.js';
import { toXml } from '../support/syntaxes.js';

// The statement of each stand-in says the opposite of its query, so each answer shows its witness.
const SUITE = [{ shall: ['read', 'create', 'searchParam(name)', 'searchParam(given)'], for: 'Patient' }];
const contrary = ({ feature, value }) => feature === 'create' || value === 'given';
const honest = (status) => (question) => (isMadeUp(question) ? { status } : contrary(question));
const heard = ({ results }) => results.map(({ answer, source }) => `${answer} ${source}`);
const BY_QUERY = ['no feature-query', 'yes feature-query', 'no feature-query', 'yes feature-query'];
const BY_STATEMENT = ['yes metadata', 'no metadata', 'yes metadata', 'no metadata'];
const MIXED = [...BY_QUERY.slice(0, 2), ...BY_STATEMENT.slice(2)];
const strictly = (_, questions) => (questions.some(({ parts }) => parts?.length > 3) ? 400 : undefined);
const onlyGet = ({ method }) => (method === 'POST' ? 405 : undefined);
const candle = {
  reads: 'feature',
  writes: 'name',
  answerPart: 'matches',
  decide: (question) => (['read', 'create'].includes(question.feature) ? contrary(question) : { status: 'unknown' }),
};

const isAskable = ({ feature }) => feature !== 'tls.version';

describe('$feature-query', () => {
  const dialects = {
    '1.0.0': [{ decide: honest('feature') }, BY_QUERY],
    '1.0.0, strict': [{ decide: honest('feature'), refuse: strictly }, BY_QUERY],
    '1.0.0, in XML': [{ decide: honest('feature'), wrap: (resource) => ({ body: toXml(resource) }) }, BY_QUERY],
    '1.0.0, refusing media-type parameters': [
      { decide: honest('feature'), refuse: ({ headers }) => (headers.accept.includes(';') ? 406 : undefined) },
      BY_QUERY,
    ],
    'ballot, strict': [{ reads: 'name', decide: honest('unknown'), refuse: strictly }, BY_QUERY],
    'ballot, GET without $': [
      { reads: 'name', decide: honest('unknown'), refuse: onlyGet, path: '/feature-query' },
      BY_QUERY,
    ],
    'fhir-candle': [candle, MIXED],
    'fhir-candle, strict': [{ ...candle, refuse: strictly }, MIXED],
    'sql-table, by GET': [
      {
        refuse: (request, questions) =>
          onlyGet(request) ?? (questions.some(({ feature }) => feature.includes('/')) ? 400 : undefined),
        decide: (question) =>
          ['read', 'create'].includes(question.feature) ? contrary(question) : { status: 'feature', answer: false },
      },
      MIXED,
    ],
    fhirserver: [
      {
        reads: 'name',
        decide: (question) =>
          question.feature === 'searchParam' || isMadeUp(question)
            ? { status: 'unsure', answer: true }
            : contrary(question),
      },
      MIXED,
    ],
    Ignixa: [{ ...candle, decide: () => ({ status: 'not-supported', answer: false }) }, BY_STATEMENT],
    'US Core draft': [
      { coded: true, statuses: false, decide: contrary },
      [...BY_QUERY.slice(0, 2), 'yes metadata', 'yes feature-query'],
    ],
    'a yes-man': [{ decide: () => true }, BY_STATEMENT],
    'a server that tells strangers nothing': [
      { decide: () => ({ status: 'unauthorized', answer: false }) },
      BY_STATEMENT,
    ],
  };
  for (const [name, [behaviour, expected]] of Object.entries(dialects)) {
    it(`speaks with ${name}`, async () => {
      const server = await featureServer(behaviour);
      expect(heard(await judged(SUITE, server.base, { fhirVersion: '4.0' }))).to.deep.equal(expected);
      expect(server.asked('feature-query').length).to.be.at.most(6);
      expect(server.asked('metadata')).to.have.length(expected === BY_QUERY ? 0 : 1);
    });
  }

  it("leaves to the statement what fhir-candle's dialect would answer for any type, or with its allowed values", async () => {
    const server = await featureServer({
      ...candle,
      decide: (question) =>
        isMadeUp(question) ? { status: 'unknown' } : { status: 'all-ok', answer: true, values: [true, false] },
    });
    const answers = await queryFeatures(['create(true)', 'create@Patient'], { server: server.base });
    expect(heard({ results: answers })).to.deep.equal(['no metadata', 'no metadata']);
  });

  it('lists values, and compares "at least" itself', async () => {
    const server = await featureServer({
      decide: (question) => (isMadeUp(question) ? { status: 'feature' } : { status: 'all-ok', values: ['1.10'] }),
    });
    const answers = await queryFeatures(['urn:v', 'urn:v(>=1.9)', 'urn:v(>=2)'], { server: server.base });
    expect(answers.map(({ answer, values }) => [answer, values])).to.deep.equal([
      ['yes', ['1.10']],
      ['yes', undefined],
      ['no', undefined],
    ]);
  });

  const agreeable = (question) => (isMadeUp(question) ? { status: 'feature' } : true);

  it('asks all of US Core in a few requests, and never fetches the statement', async () => {
    const server = await featureServer({ decide: agreeable });
    const target = await judged('us-core-6.1.0', server.base);
    expect(target.outcome).to.equal('conformant');
    expect(server.requests.length).to.be.at.most(8);
    expect(server.asked('metadata')).to.have.length(0);
  });

  for (const status of [413, 400]) {
    it(`splits a batch that gets ${status}`, async () => {
      const server = await featureServer({
        decide: agreeable,
        refuse: (_, questions) => (questions.length > 70 ? status : undefined),
      });
      const results = (await judged('us-core-6.1.0', server.base)).results.filter(isAskable);
      expect(new Set(heard({ results }))).to.deep.equal(new Set(['yes feature-query']));
    });
  }

  it('loses only the one question that a server chokes on', async () => {
    const server = await featureServer({
      decide: agreeable,
      refuse: (_, questions) => (questions.some(({ value }) => value === 'death-date') ? 500 : undefined),
    });
    const results = (await judged('us-core-6.1.0', server.base)).results.filter(isAskable);
    expect(results.filter(({ source }) => source === 'metadata').map(({ id }) => id)).to.deep.equal([
      'searchParam@Patient(death-date)',
    ]);
  });

  it('keeps a question with reserved characters out of a GET', async () => {
    const server = await featureServer({ decide: agreeable, refuse: onlyGet });
    const [wild, piped] = await queryFeatures(['searchInclude@Patient(Patient:*)', 'profile@Patient(urn:a#b|1+2)'], {
      server: server.base,
    });
    expect([wild.source, piped.source]).to.deep.equal(['metadata', 'feature-query']);
  });

  for (const reply of [
    404,
    400,
    405,
    501,
    401,
    500,
    { headers: { 'content-type': 'text/html' }, body: '<html>Portal</html>' },
  ]) {
    it(`notes, and falls back, where the operation gives ${reply.body ?? reply}`, async () => {
      const server = await serve(({ path }) =>
        path === '/metadata' ? statement([type('Patient', 'read', 'name')]) : reply,
      );
      const target = await judged(SUITE, server.base);
      expect(heard(target)).to.deep.equal(BY_STATEMENT);
      expect(target.notes.join()).to.include('No $feature-query');
      expect(server.asked('feature-query').length).to.be.at.most(6);
    });
  }

  it('shows both witnesses where a cross-check finds them at odds', async () => {
    const server = await featureServer({ decide: (question) => (isMadeUp(question) ? { status: 'feature' } : true) });
    const { results } = await judged(SUITE, server.base, { crossCheck: true });
    expect(results.map(({ conflict }) => conflict)).to.deep.equal([undefined, true, undefined, true]);
    expect(results[1].witnesses.map(({ source, answer }) => `${source} ${answer}`)).to.deep.equal([
      'feature-query yes',
      'metadata no',
    ]);
  });

  it('keeps what the query answered when the statement is missing', async () => {
    const target = await judged(SUITE, (await featureServer({ ...candle, metadata: 401 })).base);
    expect(target.outcome).to.equal('nonconformant');
    expect(idsWith(target, 'inconclusive')).to.have.length(2);
  });
});
