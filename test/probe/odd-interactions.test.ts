import { expect } from 'chai';
import { PATIENT_IDS } from '../support/clinic/records.js';
import { clinicServer, outcome } from '../support/clinic/server.js';
import { each, on, probed, said } from '../support/probing.js';
import { judged, statement, type } from '../support/statements.js';
import { claimsEverything, medplumServer, PATIENTS } from '../support/store.js';

const parameters = (...parameter) => ({ resourceType: 'Parameters', parameter });

describe('read probes', () => {
  const READS = ['read@Patient', 'vread@Patient', 'history-instance@Patient'];
  const ODD = {
    'has no history': on('GET', new RegExp(`${PATIENT_IDS[0]}/_history`), outcome(404, 'not-found')),
    'is merged, and redirects': on('GET', new RegExp(`^/Patient/${PATIENT_IDS[0]}`), ({ url }) => ({
      status: 301,
      headers: { location: url.replace(PATIENT_IDS[0], PATIENT_IDS[1]) },
    })),
  };
  for (const [oddity, around] of Object.entries(ODD)) {
    it(`go on to the next record where one ${oddity}`, async () => {
      expect(said(await probed(READS, await clinicServer({ around })))).to.deep.equal(each(READS, 'yes'));
    });
  }

  it('call $docref and $everything once each, and only under --probe data', async () => {
    const asked = ['operation@DocumentReference(docref)', 'operation@Patient(everything)'];
    const server = await clinicServer({
      around: on('GET', /\$docref|\$everything/, {
        resourceType: 'Bundle',
        type: 'searchset',
        link: [{ relation: 'next', url: '$everything?page=2' }],
      }),
    });
    await probed(asked, server, { patient: PATIENT_IDS });
    expect(server.asked('$docref').concat(server.asked('$everything'))).to.deep.equal([]);

    const both = [...asked, 'operation@DocumentReference(http://hl7.org/fhir/us/core/OperationDefinition/docref)'];
    expect(said(await probed(both, server, { probe: { mode: ['data'] }, patient: PATIENT_IDS }))).to.deep.equal(
      each(both, 'yes'),
    );
    expect(
      server
        .asked('/$')
        .map(({ url }) => url)
        .filter((url) => !url.includes('feature'))
        .sort(),
    ).to.deep.equal([
      `/DocumentReference/$docref?patient=${PATIENT_IDS[0]}`,
      `/Patient/${PATIENT_IDS[0]}/$everything?_count=5`,
    ]);
  });

  describe('on a terminology service', () => {
    const records = [
      {
        resourceType: 'ValueSet',
        id: 'vs',
        url: 'urn:vs',
        compose: { include: [{ system: 'urn:cs', concept: [{ code: 'a' }] }] },
      },
      { resourceType: 'CodeSystem', id: 'cs', url: 'urn:cs', concept: [{ code: 'a' }] },
      { resourceType: 'ConceptMap', id: 'cm', url: 'urn:cm', group: [{ source: 'urn:cs', element: [{ code: 'a' }] }] },
    ];
    const service = (isValid) =>
      clinicServer({
        records,
        metadata: statement(records.map(({ resourceType }) => type(resourceType))),
        around: ({ path, query }) =>
          ({
            '/ValueSet/$expand': { ...records[0], expansion: { total: 1 } },
            '/CodeSystem/$lookup': parameters({ name: 'display', valueString: 'A' }),
            '/ConceptMap/$translate': parameters({ name: 'result', valueBoolean: true }),
            '/ValueSet/$validate-code': parameters({ name: 'result', valueBoolean: isValid(query.get('code')) }),
          })[path],
      });
    const answersOf = async (server) =>
      said(await judged('terminology-service', server.base, { probe: { mode: 'read', rate: 1e5 } }));

    it('try its operations, by URL, and its formats without a Patient', async () => {
      const tried = [
        ...['expand', 'lookup', 'validate-code', 'translate'].map((name) => `operation(${name})`),
        'format(json)',
      ];
      expect(await answersOf(await service((code) => code === 'a'))).to.include(each(tried, 'yes'));
    });

    it('catch a $validate-code that finds every code valid', async () => {
      expect(await answersOf(await service(() => true))).to.include({ 'operation(validate-code)': 'no' });
    });
  });
});

describe('write probes', () => {
  const WRITES = ['create@Patient', 'update@Patient', 'patch@Patient', 'delete@Patient'];
  const isInstance = ({ path }) => /^\/Patient\/[^/]+$/.test(path);
  const edited = (request, edit) => ({ ...request, body: JSON.stringify(edit(JSON.parse(request.body))) });
  const shown = new Map();

  const ODD = {
    'keeps identifiers fixed': async (request, next) => {
      if (request.method === 'PATCH')
        return next(edited(request, (steps) => steps.filter(({ path }) => !path.startsWith('/identifier'))));
      if (request.method !== 'PUT') return next(request);
      const { identifier } = (await next({ ...request, method: 'GET', body: '' })).body;
      return next(edited(request, (resource) => ({ ...resource, identifier })));
    },
    'refuses a change of identifiers': (request, next) =>
      /^P(UT|ATCH)/.test(request.method) && /"value":"[\w-]+-changed"/.test(request.body)
        ? outcome(422, 'business-rule')
        : next(request),
    'drops identifiers': (request, next) =>
      next(
        /^P(OST|UT)/.test(request.method) && request.path.startsWith('/Patient')
          ? edited(request, (resource) => ({ ...resource, identifier: [] }))
          : request,
      ),
    'demands If-Match': (request, next) =>
      isInstance(request) && request.method !== 'GET' && !request.headers['if-match']
        ? outcome(412, 'required')
        : next(request),
    'shows a write only half a second later': async (request, next) => {
      const lagging = shown.get(request.path);
      if (request.method === 'GET') return lagging?.until > Date.now() ? lagging.reply : next(request);
      const before = isInstance(request)
        ? await next({ ...request, method: 'GET', body: '' })
        : outcome(404, 'not-found');
      const reply = await next(request);
      shown.set(isInstance(request) ? request.path : `/Patient/${reply.body.id}`, {
        reply: before,
        until: Date.now() + 500,
      });
      return reply;
    },
    'limits the rate of deletes': (request, next) => {
      const isFirst = request.method === 'DELETE' && !shown.has(request.url);
      if (isFirst) shown.set(request.url, {});
      return isFirst ? { status: 429, headers: { 'retry-after': '0.1' } } : next(request);
    },
  };
  for (const [oddity, around] of Object.entries(ODD)) {
    it(`confirm a server that ${oddity}, and leave nothing behind`, async () => {
      const server = await medplumServer({ resources: PATIENTS, around });
      const before = await server.contents();
      const target = await probed(WRITES, server, { probe: { mode: 'write' } });
      expect([said(target), target.problems], target.results.map(({ reason }) => reason).join('\n')).to.deep.equal([
        each(WRITES, 'yes'),
        undefined,
      ]);
      expect(await server.contents()).to.deep.equal(before);
    });
  }

  it('confirm a create on a server with no read or search, and delete what they made', async () => {
    const around = async (request, next) => {
      if (request.path.startsWith('/Patient') && (request.method === 'GET' || request.path.endsWith('_search')))
        return 405;
      const reply = await next(request);
      return request.path === '/Patient' ? { ...reply, body: '' } : reply;
    };
    const server = await medplumServer({ metadata: claimsEverything(['Patient'], 'create delete'), around });
    const target = await probed(['create@Patient'], server, { probe: { mode: 'write' } });
    expect([said(target), target.problems, await server.contents()]).to.deep.equal([
      { 'create@Patient': 'yes' },
      undefined,
      [],
    ]);
  });

  it('name by its id a resource that has lost every mark', async () => {
    const around = (request, next) =>
      next(
        request.path === '/Patient' && request.method === 'POST'
          ? edited(request, ({ resourceType }) => ({ resourceType }))
          : request,
      );
    const server = await medplumServer({ around });
    const { problems } = await probed(['create@Patient'], server, { probe: { mode: 'write' } });
    expect(problems.join()).to.include(`Patient/${(await server.contents())[0].id}`);
  });
});
