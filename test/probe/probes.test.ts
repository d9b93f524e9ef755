import { join } from 'node:path';
import { expect } from 'chai';
import { filesUnder } from '../../lib/base/files.js';
import { assay } from '../support/cli.js';
import { read } from '../support/files.js';
import { on, probed as probedBy, said, without } from '../support/probing.js';
import { judged, suiteFile } from '../support/statements.js';
import { claimsEverything, medplumServer, PATIENTS, PRIVATE } from '../support/store.js';

const outcome = (status, code, diagnostics?) => ({
  status,
  body: { resourceType: 'OperationOutcome', issue: [{ severity: 'error', code, diagnostics }] },
});
const ok = (body, headers = {}) => ({ status: 200, headers, body });
const get = (path, query = '') => ({ method: 'GET', path, query: new URLSearchParams(query), headers: {}, body: '' });

/** Adds what Medplum's store lacks, so that one server is sound in every way that is probed. */
async function sound(request, next) {
  const { method, path, query, headers } = request;
  const cors = { 'access-control-allow-origin': '*' };
  if (method === 'OPTIONS') return { status: 204, headers: cors };
  if (/\$(versions|meta|lookup)$/.test(path)) return ok({ resourceType: 'Parameters' });
  if (path.endsWith('$expand')) return ok({ resourceType: 'ValueSet', expansion: { total: 0 } });
  if (path.endsWith('$validate'))
    return ok({ resourceType: 'OperationOutcome', issue: [{ severity: 'information', code: 'informational' }] });
  if (path.endsWith('$apply'))
    return next({
      ...get('/CarePlan'),
      method: 'POST',
      body: JSON.stringify({
        resourceType: 'CarePlan',
        status: 'draft',
        intent: 'plan',
        subject: { reference: JSON.parse(request.body).parameter[0].valueString },
      }),
    });
  if (/^(\/\w+)?\/_history$/.test(path)) return ok({ resourceType: 'Bundle', type: 'history' });
  if (path === '/' && method === 'GET') return next(without({ ...request, path: `/${query.get('_type')}` }, '_type'));
  if (method === 'DELETE' && query.size) {
    for (const { resource } of (await next({ ...request, method: 'GET' })).body.entry ?? [])
      await next({ ...get(`${path}/${resource.id}`), method });
    return { status: 204 };
  }
  if (method === 'PATCH' && query.size)
    return next({
      ...request,
      path: `${path}/${(await next(get(path, query))).body.entry[0].resource.id}`,
      query: new URLSearchParams(),
    });
  const plain = without(request, '_include', '_revinclude', '_format');
  if (query.has('patient')) plain.query.set('patient', query.get('patient').replace(/^(Patient\/)?/, 'Patient/'));
  const reply = await next(plain);
  if (query.has('_include'))
    reply.body.entry.push({ resource: (await next(get('/Patient/pt-84213'))).body, search: { mode: 'include' } });
  if (query.has('_revinclude'))
    reply.body.entry.push({ resource: (await next(get('/Provenance/pv-1'))).body, search: { mode: 'include' } });
  const isFresh =
    reply.headers.etag &&
    (headers['if-none-match'] === reply.headers.etag ||
      Date.parse(headers['if-modified-since']) >= Date.parse(reply.headers['last-modified']));
  return isFresh ? { status: 304 } : { ...reply, headers: { ...reply.headers, ...cors } };
}

const soundBut = (fault, more = {}) =>
  medplumServer({
    resources: PATIENTS,
    ...more,
    around: async (request, store) => {
      const next = (each = request) => sound(each, store);
      const reply = await fault(request, next);
      return reply === undefined ? next() : reply;
    },
  });
const probed = (expressions, server, probe = {}, target = {}) =>
  probedBy(expressions, server, { probe: { mode: 'write', ...probe }, options: { timeout: 1 }, ...target });

const ignoring = (name) => (request, next) => next(without(request, name));
const dropping = (header) => (request, next) =>
  next({ ...request, headers: { ...request.headers, [header]: undefined } });
const echoing = ({ path }, next) => next(get(path));

/** Each probe, and a server that is broken in just that way. */
const FAULTS = {
  'resource@Observation': on('GET', /^\/Observation/, outcome(404, 'not-supported')),
  'read@Patient': on('GET', /^\/Patient\/[^/]+$/, (_, next) => next(get('/Patient/pt-2'))),
  'vread@Patient': on('GET', /_history\/./, ({ path }, next) => next(get(path.replace(/\/_history.*/, '')))),
  'history-instance@Patient': on('GET', /_history$/, outcome(404, 'not-found')),
  'history-type@Patient': on('GET', /_history/, (_, next) => next(get('/Patient'))),
  'history-system': on('GET', /^\/_history/, 501),
  'search-type@Patient': ({ path }) => (/^\/Patient(\/_search)?$/.test(path) ? 405 : undefined),
  'search-system': on('GET', /^\/\?/, ok({ resourceType: 'Bundle', type: 'searchset' })),
  'conditionalRead@Patient(not-match)': dropping('if-none-match'),
  'conditionalRead@Patient(modified-since)': ({ headers }) => (headers['if-modified-since'] ? 304 : undefined),
  'format(xml)': ({ headers, query }) => (/xml/.test(headers.accept + query) ? 406 : undefined),
  'security.cors': async ({ method }, next) => (method === 'OPTIONS' ? 405 : { ...(await next()), headers: {} }),
  'searchParam@Patient(birthdate)': ignoring('birthdate'),
  'searchParam@Patient(gender)': on(
    'GET',
    /gender=/,
    outcome(400, 'invalid', 'Unknown search parameter "gender". Valid search parameters for this search are: [name]'),
  ),
  'searchParam@Patient(name)': on('GET', /name=/, ok({ resourceType: 'Bundle', type: 'searchset', total: 0 })),
  'searchParam@Patient(identifier)': ignoring('identifier'),
  'searchParam@Observation(patient)': ignoring('patient'),
  'searchParam@Observation(date)': ignoring('date'),
  'searchCombination@Observation(patient+code)': (request, next) =>
    request.query.has('patient') ? next(without(request, 'code')) : undefined,
  'searchInclude@Observation(patient)': ignoring('_include'),
  'searchRevInclude@Observation(Provenance:target)': ignoring('_revinclude'),
  'operation@Patient(validate)': on('POST', /\$validate/, outcome(400, 'not-supported')),
  'operation@Patient(meta)': on('GET', /\$meta/, outcome(404, 'not-found')),
  'operation@rest(versions)': on('GET', /\$versions/, 404),
  'operation@ValueSet(expand)': on('GET', /\$expand/, (_, next) => next(get('/ValueSet/vs-1'))),
  'operation@CodeSystem(lookup)': on('GET', /\$lookup/, 501),
  'create@Patient': on('POST', /^\/Patient$/, 405),
  'update@Patient': on('PUT', /./, echoing),
  'patch@Patient': on('PATCH', /./, echoing),
  'updateCreate@Patient': on('PUT', /./, outcome(404, 'not-found')),
  'versioning@Patient(versioned-update)': dropping('if-match'),
  'readHistory@Patient': on('GET', /_history\/./, outcome(404, 'not-found')),
  'conditionalCreate@Patient': dropping('if-none-exist'),
  'conditionalUpdate@Patient': on('PUT', /\?/, (request, next) =>
    next({ ...without(request, 'identifier'), method: 'POST' }),
  ),
  'conditionalPatch@Patient': on('PATCH', /\?/, 405),
  'conditionalDelete@Patient(single)': on('DELETE', /\?/, 204),
  'conditionalDelete@Patient(multiple)': on('DELETE', /\?/, async ({ path, query }, next) =>
    next({ ...get(`${path}/${(await next(get(path, query))).body.entry[0].resource.id}`), method: 'DELETE' }),
  ),
  batch: on('POST', /^\/$/, 405),
  transaction: on('POST', /^\/$/, outcome(400, 'not-supported')),
  'operation@PlanDefinition(apply)': on('POST', /\$apply/, outcome(404, 'not-found')),
};
const ALL = [...Object.keys(FAULTS), 'delete@Patient'];

describe('probes', () => {
  it('accuse a sound server of nothing, and leave its data as it was', async () => {
    const server = await soundBut(() => undefined);
    const before = await server.contents();
    const target = await probed(ALL, server);
    expect(said(target)).to.deep.equal(Object.fromEntries(ALL.map((each) => [each, 'yes'])));
    expect([target.problems, await server.contents()]).to.deep.equal([undefined, before]);
    const written = server.requests.filter(({ method, path }) => method === 'POST' && /^\/[A-Z]\w+$/.test(path));
    for (const { body } of written) expect(body).to.include('HTEST').and.not.include('"reference"');
  });

  for (const [expression, fault] of Object.entries(FAULTS)) {
    it(`catch a server that breaks ${expression}, and leave nothing behind`, async () => {
      const server = await soundBut(fault);
      const before = await server.contents();
      expect(said(await probed([expression], server))).to.deep.equal({ [expression]: 'no' });
      expect(await server.contents()).to.deep.equal(before);
    });
  }

  it("confirm what Medplum's own store does, and find its missing _include, type history and bare ids", async () => {
    const works = [
      'read@Patient',
      'vread@Patient',
      'history-instance@Patient',
      'searchParam@Patient(birthdate)',
      'searchParam@Observation(date)',
      'searchForm@Observation(patient:type-id)',
      'create@Patient',
      'update@Patient',
      'patch@Patient',
      'delete@Patient',
      'conditionalCreate@Patient',
      'versioning@Patient(versioned-update)',
      'batch',
      'transaction',
    ];
    const lacks = ['searchInclude@Observation(patient)', 'history-type@Patient', 'searchParam@Observation(patient)'];
    const target = await probed([...works, ...lacks], await medplumServer({ resources: PATIENTS }));
    expect(said(target)).to.deep.equal(
      Object.fromEntries([...works.map((each) => [each, 'yes']), ...lacks.map((each) => [each, 'no'])]),
    );
    expect(target.results.filter(({ verdict, conflict }) => verdict === 'fail' && conflict)).to.have.length(3);
  });

  it('fit all of US Core in the default budget, and change nothing when reading', async () => {
    const server = await medplumServer({ resources: PATIENTS });
    const { results } = await judged('us-core-6.1.0', server.base, { probe: { mode: 'read', rate: 1e5 } });
    expect(results.filter(({ reason }) => reason.includes('budget'))).to.deep.equal([]);
    expect(
      server.requests.filter(
        ({ method, path }) => !['GET', 'OPTIONS'].includes(method) && !path.includes('$feature-query'),
      ),
    ).to.deep.equal([]);
  });

  const NAME = 'searchParam@Patient(name)';
  it('follow paging to the sample', async () => {
    const paged = on('GET', /name=Q/, (request, next) =>
      request.query.has('page')
        ? next(without(request, 'page'))
        : ok({ resourceType: 'Bundle', link: [{ relation: 'next', url: `${request.url}&page=2` }] }),
    );
    expect(said(await probed([NAME], await soundBut(paged)))).to.deep.equal({ [NAME]: 'yes' });
  });

  it('work from --patient on a server that refuses open searches, with the parameters required beside', async () => {
    const server = await soundBut(({ path, query }) =>
      /^\/[A-Z]\w+$/.test(path) && !query.has('patient') ? outcome(400, 'required') : undefined,
    );
    const expressions = ['searchParam@Observation(code)', 'searchCombination@Observation(patient+code)'];
    expect((await probed(expressions, server)).problems.join()).to.include('No probe decided anything');
    expect(Object.values(said(await probed(expressions, server, {}, { patient: 'pt-84213' })))).to.deep.equal([
      'yes',
      'yes',
    ]);
  });

  it('show what works but is not declared, and what a prohibition forbids', async () => {
    const server = await soundBut(() => undefined, { metadata: claimsEverything(['Patient'], 'search-type') });
    const { results } = await probed(['read@Patient', 'vread@Patient(false)'], server);
    expect(results.map(({ verdict, conflict }) => [verdict, conflict])).to.deep.equal([
      ['pass', true],
      ['fail', true],
    ]);
  });

  it('keep to the budget and the rate', async () => {
    const times = [];
    const server = await soundBut(({ path }) => void (path.startsWith('/Patient') && times.push(performance.now())));
    const { results } = await probed(['read@Patient', 'vread@Patient', 'searchParam@Patient(identifier)'], server, {
      budget: 4,
      rate: 10,
    });
    expect(times).to.have.length(4);
    expect(times[3] - times[1]).to.be.at.least(100);
    expect(results[2].reason).to.include('budget of 4 requests');
  });

  describe('that write', () => {
    const writesTo = ({ requests }) => requests.filter(({ method, path }) => method !== 'GET' && !path.includes('$'));

    it('send nothing conditional to a server that ignores search parameters', async () => {
      const server = await soundBut(ignoring('identifier'));
      const before = await server.contents();
      const conditional = ALL.filter((each) => /^conditional(?!Read)/.test(each));
      expect(new Set(Object.values(said(await probed(conditional, server))))).to.deep.equal(new Set(['undecided']));
      expect(writesTo(server).filter(({ query, headers }) => query.size || headers['if-none-exist'])).to.deep.equal([]);
      expect(await server.contents()).to.deep.equal(before);
    });

    it('create only where delete is declared, and never a Provenance', async () => {
      const server = await soundBut(() => undefined, { metadata: claimsEverything(['Patient'], 'read create') });
      await probed(['create@Patient', 'batch'], server);
      await probed(['create@Provenance', 'create@AuditEvent', 'create@Subscription'], server, { allowLeftovers: true });
      expect(writesTo(server)).to.deep.equal([]);
      expect(said(await probed(['create@Patient'], server, { allowLeftovers: true }))).to.deep.equal({
        'create@Patient': 'yes',
      });
    });

    it('stop at the first delete that fails, list what is left, and exit 2', async () => {
      const server = await soundBut(on('DELETE', /./, 204));
      const run = await assay([
        'run',
        suiteFile([{ shall: ['delete@Patient', 'create@Observation'] }]),
        '--server',
        server.base,
        '--probe',
        'write',
        '--report',
        'json',
      ]);
      const left = (await server.contents()).filter(({ meta }) => meta.security);
      expect([run.code, left.length, said(run.results().targets[0])]).to.deep.equal([
        2,
        1,
        { 'delete@Patient': 'no', 'create@Observation': 'undecided' },
      ]);
      expect(run.stdout).to.include(`Patient/${left[0].id}`);
    });

    it("do not touch a real resource that the server names in place of the test's", async () => {
      const server = await soundBut(on('POST', /^\/Patient$/, { status: 201, headers: { location: '/Patient/pt-2' } }));
      const { problems } = await probed(['update@Patient', 'read@Patient'], server);
      expect(writesTo(server).map(({ method }) => method)).to.deep.equal(['POST']);
      expect(problems.join()).to.include('possibly a Patient');
    });

    const unseen = {
      'answers 500 to a create that it stored': [
        'create@Patient',
        on('POST', /^\/Patient$/, async (_, next) => ({ ...(await next()), status: 500 })),
      ],
      'answers a create with a bare 200': [
        'create@Patient',
        on('POST', /^\/Patient$/, async (_, next) => (await next()) && 200),
      ],
      'duplicates on a conditional create, and answers a bare 200': [
        'conditionalCreate@Patient',
        async (request, next) =>
          request.headers['if-none-exist'] && (await dropping('if-none-exist')(request, next)) && 200,
      ],
      'stores what it is asked to validate': [
        'operation@Patient(validate)',
        on('POST', /\$validate/, (request, next) => next({ ...request, path: '/Patient' })),
      ],
    };
    for (const [behaviour, [expression, fault]] of Object.entries(unseen)) {
      it(`list what may be left on a server that ${behaviour}`, async () => {
        const target = await probed([expression, 'read@Patient'], await soundBut(fault));
        expect([target.problems.join().includes('left over'), said(target)[expression] === 'yes']).to.deep.equal([
          true,
          false,
        ]);
      });
    }

    it('take a complaint about their own data for no proof', async () => {
      const server = await soundBut(
        on('POST', /^\/Patient$/, outcome(422, 'not-supported', 'Unrecognized identifier system')),
      );
      expect(Object.values(said(await probed(['create@Patient', 'update@Patient'], server)))).to.deep.equal([
        'unknown',
        'undecided',
      ]);
    });

    it('clean up after Ctrl-C', async () => {
      const state = {};
      const server = await soundBut(
        on('PUT', /./, async (_, next) => {
          state.running.child.kill('SIGINT');
          await new Promise((resolve) => state.running.child.stderr.once('data', resolve));
          return next();
        }),
      );
      const before = await server.contents();
      state.running = assay([
        'run',
        suiteFile([{ shall: ['update@Patient', 'update@Observation'] }]),
        '--server',
        server.base,
        '--probe',
        'write',
        '--report',
        'json',
      ]);
      const run = await state.running;
      expect([run.code, run.results().incomplete, await server.contents()]).to.deep.equal([2, true, before]);
    });
  });

  it('keep patient data out of every output unless asked, and are judged again by verify', async () => {
    const server = await soundBut(on('GET', /gender=/, outcome(400, 'invalid', `Cannot search ${PRIVATE.join()}`)));
    const args = [
      'run',
      suiteFile([{ shall: ALL }]),
      '--server',
      server.base,
      '--probe',
      'write',
      '--patient',
      PRIVATE[0],
      '--probe-rate',
      '9999',
      '--report',
      'allure-results,matrix,junit,csv,markdown,testreport,evidence',
    ];
    const leaked = (run) =>
      PRIVATE.filter((each) =>
        [run.stdout, run.stderr, ...filesUnder(run.out).map((name) => read(run.out, name))].join().includes(each),
      );
    const run = await assay(args);
    expect(leaked(run)).to.deep.equal([]);
    expect(await assay(['verify', join(run.out, 'evidence')]))
      .to.include({ code: 0 })
      .and.have.property('stdout')
      .that.includes('recorded facts');
    expect(leaked(await assay([...args, '--keep-bodies']))).to.deep.equal(PRIVATE);
  });
});
