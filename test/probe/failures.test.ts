import { expect } from 'chai';
import { assay } from '../support/cli.js';
import { PATIENT_IDS } from '../support/clinic/records.js';
import { clinicServer, outcome } from '../support/clinic/server.js';
import { each, on, probed, said } from '../support/probing.js';
import { serve } from '../support/servers.js';
import { suiteFile } from '../support/statements.js';

const NAME = 'searchParam@Patient(name)';
const MANY = [
  'read@Patient',
  NAME,
  'searchParam@Observation(code)',
  'searchParam@Observation(date)',
  'searchParam@Encounter(date)',
];
const GIVEN = { patient: PATIENT_IDS };
const empty = (more) => ({ body: { resourceType: 'Bundle', type: 'searchset', ...more } });

describe('a claimed search that is tried', () => {
  /** A reply to every search by name, the verdict and basis that it must give, and words of the reason. */
  const REPLIES = [
    [outcome(403, 'forbidden'), 'pass claimed', 'HTTP 403'],
    [outcome(401, 'login'), 'pass claimed', 'HTTP 401'],
    [outcome(500, 'exception'), 'fail shown', 'HTTP 500 twice, while a control request worked'],
    [{ body: '[]' }, 'fail shown', 'without the FHIR reply that is due'],
    [{ body: '<html>Oops</html>' }, 'fail shown', 'without the FHIR reply that is due'],
    [
      outcome(
        400,
        'invalid',
        'Unknown search parameter "name" for resource type "Patient". Valid search parameters for this search are: [_id, gender]',
      ),
      'fail shown',
      'refuses that search',
    ],
    [outcome(400, 'processing', 'Unbekannter Suchparameter: name'), 'fail shown', 'refuses that search'],
    [outcome(400, 'not-supported'), 'fail shown', 'refuses that search'],
    [{ status: 501 }, 'fail shown', 'HTTP 501'],
    ...[400, 404, 409, 412, 422].map((status) => [outcome(status, 'processing'), 'inconclusive', `HTTP ${status}`]),
    [
      outcome(
        400,
        'not-supported',
        'Unknown search parameter "x". Valid search parameters for this search are: [name]',
      ),
      'inconclusive',
      'HTTP 400',
    ],
    [outcome(400, 'not-supported', 'A search by name without birthdate is not supported'), 'inconclusive', 'HTTP 400'],
    [outcome(400, 'invalid', 'name braucht birthdate'), 'inconclusive', 'HTTP 400'],
    [outcome(422, 'too-costly', 'Too broad: name'), 'inconclusive', 'HTTP 422'],
    [outcome(400, 'invalid', 'Cannot process /Patient?name=Quixotte'), 'inconclusive', 'HTTP 400'],
    [empty({ total: 3, link: [{ relation: 'next', url: 'gone' }] }), 'inconclusive', 'next link is dead'],
    [
      empty({ entry: [{ resource: outcome(200, 'incomplete', undefined, 'warning').body }] }),
      'inconclusive',
      'warned that results may be missing',
    ],
    [null, 'inconclusive', 'no reply'],
  ];
  for (const [reply, expected, words] of REPLIES) {
    it(`is ${expected} after ${reply?.status ?? 200} ${JSON.stringify(reply?.body ?? reply).slice(-90)}`, async () => {
      const around = (request) => (/name=/.test(request.url + request.body) ? reply : undefined);
      const judged = await probed([NAME, 'read@Patient'], await clinicServer({ around }), {
        options: { timeout: reply ? 2 : 0.2 },
        ...GIVEN,
      });
      const [{ verdict, basis, reason }] = judged.results;
      expect([[verdict, basis].join(' ').trim(), judged.halted], reason).to.deep.equal([expected, undefined]);
      expect(reason).to.include(words);
    });
  }

  it("keeps the statement's no after a try that went wrong, and lets no pass come of its yes", async () => {
    const server = await clinicServer({ around: on('GET', /_history|phone|telecom/, outcome(409, 'conflict')) });
    const asked = ['history-type@Patient', 'history-type@Patient(false)', 'vread@Patient', 'vread@Patient(false)'];
    expect((await probed(asked, server)).results.map(({ verdict }) => verdict)).to.deep.equal([
      'fail',
      'pass',
      'inconclusive',
      'inconclusive',
    ]);
  });

  it('passes nothing about search where every search gives a bare array', async () => {
    const server = await clinicServer({ around: on('GET', /^\/\w+(\?|$)/, { body: '[]' }) });
    const asked = [
      'search-type@Observation',
      'searchParam@Observation(patient)',
      NAME,
      'searchParam@Observation(code)',
      'read@Patient',
    ];
    expect(Object.values(said(await probed(asked, server, GIVEN)))).to.deep.equal(['no', 'no', 'no', 'unknown', 'yes']);
  });

  it('does not forget an error because the budget ends', async () => {
    const server = await clinicServer({ around: on('GET', /name=/, outcome(500, 'exception')) });
    for (const budget of [2, 3, 4])
      expect((await probed([NAME], server, { probe: { budget } })).results[0].verdict).to.equal('inconclusive');
  });

  it('blames nothing on a server that shows a login page for everything', async () => {
    const judged = await probed(
      ['search-type@Patient', NAME],
      await clinicServer({ around: () => ({ body: '<html>Sign in</html>' }) }),
    );
    expect(judged.results.map(({ verdict }) => verdict)).to.deep.equal(['inconclusive', 'inconclusive']);
  });

  it('passes nothing that hangs on a given patient who is not there', async () => {
    const judged = await probed(['read@Patient', 'searchParam@Observation(code)'], await clinicServer(), {
      patient: 'mistyped',
    });
    expect(
      judged.results.map(({ verdict, reason }) => [verdict, reason.includes('HTTP 404. Check the id')]),
    ).to.deep.equal([
      ['inconclusive', true],
      ['inconclusive', true],
    ]);
  });
});

describe('a probed server', () => {
  const after = (count, fault) => {
    let seen = 0;
    return (...args) => (++seen > count ? fault(...args) : undefined);
  };
  const run = (server, ...more) =>
    assay([
      'run',
      suiteFile([{ shall: MANY }]),
      '--server',
      server.base,
      '--probe',
      'read',
      '--patient',
      PATIENT_IDS[0],
      '--patient',
      PATIENT_IDS[1],
      '--probe-rate',
      '999',
      '--retries',
      '0',
      '--report',
      'json',
      ...more,
    ]);

  const ENDINGS = {
    'drops every connection': [(_, __, response) => void response.destroy() ?? null, 'stopped answering'],
    'fails behind its gateway': [() => 502, 'stopped answering: a control request got HTTP 502'],
    'is gone behind a gateway that says 404': [() => 404, 'a control request got HTTP 404'],
    'lets its token expire': [() => outcome(401, 'expired'), 'credentials worked at first, and then got HTTP 401'],
    'ends the session with a login page': [() => ({ body: '<html>Sign in</html>' }), 'no FHIR reply'],
    'asks for an hour of peace': [
      () => ({ status: 429, headers: { 'retry-after': '3600' } }),
      'asked for a pause of 3600 s',
    ],
    'never lifts its rate limit': [
      () => ({ status: 429, headers: { 'retry-after': '0' } }),
      'rate limit (HTTP 429) outlasted',
    ],
  };
  for (const [ending, [fault, words]] of Object.entries(ENDINGS)) {
    it(`that ${ending} is told of first, blamed for no feature, and not conformant`, async () => {
      const done = await run(await clinicServer({ around: after(8, fault) }));
      const [target] = done.results().targets;
      expect([done.code, target.outcome]).to.deep.equal([2, 'inconclusive']);
      expect(done.stdout.split('\n')[0])
        .to.include(words)
        .and.match(/The last request was GET \/\w+/);
      expect(target.results.filter(({ basis }) => basis === 'claimed')).to.deep.equal([]);
    });
  }

  it('that takes no credentials from the start is not conformant', async () => {
    const judged = await probed(MANY, await clinicServer({ around: () => 401 }), {
      auth: { type: 'bearer', token: 'long-since-expired' },
    });
    expect([judged.outcome, judged.halted]).to.satisfy(
      ([outcome, halted]) => outcome === 'inconclusive' && halted.includes('Check the credentials'),
    );
  });

  it('is left in peace for as long as it asks, though that is longer than the time-out', async () => {
    const times = [];
    const around = () => {
      times.push(performance.now());
      const isClosed = times.length >= 9 && times.at(-1) - times[8] < 1000;
      return isClosed ? { status: 429, headers: { 'retry-after': '1' } } : undefined;
    };
    const judged = await probed(MANY, await clinicServer({ around }), { options: { timeout: 0.5 }, ...GIVEN });
    expect(said(judged)).to.deep.equal(each(MANY, 'yes'));
    // Only those that were already under way came too early.
    expect(times.filter((time) => time >= times[8] && time - times[8] < 990).length).to.be.at.most(4);
  });

  it('whose tokens last three requests gets new ones', async () => {
    const uses = new Map();
    const tokens = await serve(() => {
      uses.set(`token-number-${uses.size}`, 0);
      return { body: { access_token: [...uses.keys()].at(-1), expires_in: 3600 } };
    });
    const around = ({ headers }) => {
      const token = headers.authorization.slice('Bearer '.length);
      uses.set(token, uses.get(token) + 1);
      return uses.get(token) > 3 ? 401 : undefined;
    };
    const auth = { type: 'client-credentials', clientId: 'c', clientSecret: 'secret-of-c', tokenUrl: tokens.base };
    const judged = await probed(MANY, await clinicServer({ around }), { auth, ...GIVEN });
    expect([judged.halted, said(judged)]).to.deep.equal([undefined, each(MANY, 'yes')]);
  });

  it('gets at most four requests at a time', async () => {
    let [open, most] = [0, 0];
    const around = async () => {
      most = Math.max(most, ++open);
      await new Promise((resolve) => setTimeout(resolve, 5));
      open--;
    };
    await probed(MANY, await clinicServer({ around }), GIVEN);
    expect(most).to.be.within(2, 4);
  });
});
