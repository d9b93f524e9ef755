import { expect } from 'chai';
import { clinicRecords, PATIENT_IDS } from '../support/clinic/records.js';
import { clinicServer, outcome } from '../support/clinic/server.js';
import { each, on, probed, said, without } from '../support/probing.js';
import { statement, type } from '../support/statements.js';

const CODE = 'searchParam@Observation(code)';
const DATE = 'searchParam@Observation(date)';
const CATEGORY = 'searchParam@Observation(category)';
const WITH_CODE = 'searchCombination@Observation(patient+code)';
const PAGING = 'searchPaging@Observation';
const INCLUDE = 'searchInclude@MedicationRequest(medication)';
const USUAL = [
  CODE,
  DATE,
  CATEGORY,
  WITH_CODE,
  'searchParam@Observation(patient)',
  'searchParam@Patient(name)',
  INCLUDE,
];
const GIVEN = { patient: PATIENT_IDS };

const isSearch = ({ path }) => /^\/[A-Z]\w+(\/_search)?$/.test(path);
/** Changes each Bundle that a search gives. */
const editing = (edit) => (request, next) => {
  const reply = next();
  return isSearch(request) && reply.status === 200
    ? { ...reply, body: edit(reply.body, request) ?? reply.body }
    : reply;
};
const warning = (code) => ({ resource: outcome(200, code, undefined, 'warning').body, search: { mode: 'outcome' } });
const withNext = (bundle, edit) => ({
  ...bundle,
  link: bundle.link.map((link) => (link.relation === 'next' ? { ...link, url: edit(link.url) } : link)),
});
const reasonOf = ({ results }, id) => results.find((result) => result.id.startsWith(id)).reason;

describe('search probes, on a sound server that', () => {
  const SOUND = {
    'warns of suppressed results in every reply': editing((bundle) => void bundle.entry?.push(warning('suppressed'))),
    'warns of gaps in every reply, and of no results in an empty one': editing(
      (bundle) => void bundle.entry.push(warning('incomplete'), ...(bundle.total ? [] : [warning('not-found')])),
    ),
    'counts its warning in the total': editing((bundle) => ({
      ...bundle,
      total: bundle.total + 1,
      entry: [...bundle.entry, warning('informational')],
    })),
    'gives no total, mode or self link': editing(({ link, entry }) => ({
      resourceType: 'Bundle',
      link: link.slice(1),
      entry: entry.map(({ resource }) => ({ resource })),
    })),
    'starts with an empty page': (request, next) =>
      isSearch(request) && !request.query.has('_from')
        ? {
            body: {
              resourceType: 'Bundle',
              link: [{ relation: 'next', url: `${request.url}${request.query.size ? '&' : '?'}_from=0` }],
            },
          }
        : next(),
    'gives next links that are only a query': editing((bundle) => withNext(bundle, (url) => url.replace(/^[^?]*/, ''))),
    'puts includes on a page of their own': (request, next) => {
      if (!request.query.has('_include')) return undefined;
      const { body } = next(without(request, 'rest'));
      const isRest = request.query.has('rest');
      return {
        body: {
          ...body,
          entry: body.entry.filter(({ search }) => (search.mode === 'include') === isRest),
          link: isRest ? [] : [{ relation: 'next', url: `${request.url}&rest=1` }],
        },
      };
    },
    'takes searches by POST only': ({ method, path, query }) =>
      method === 'GET' && isSearch({ path }) && !query.has('_from') ? 405 : undefined,
    'demands a status, and calls all else not supported': ({ path, query }) =>
      path === '/Observation' && !query.has('status') ? outcome(400, 'not-supported') : undefined,
    'demands a patient, and a category or a code': ({ path, query }) =>
      path === '/Observation' && !(query.has('patient') && (query.has('category') || query.has('code')))
        ? outcome(400, 'required', 'A required element is missing.')
        : undefined,
    'refuses one category': ({ path, query }) =>
      path === '/Observation' && !['vital-signs', 'survey'].includes(query.get('category')?.replace(/.*\|/, ''))
        ? outcome(400, 'business-rule')
        : undefined,
    'drops a made-up category or system with a warning': (request, next) => {
      const dropped = ['category', 'code'].filter((key) => /zq|example|9876/.test(request.query.get(key)));
      const { body } = next(without(request, ...dropped));
      return dropped.length ? { body: { ...body, entry: [...body.entry, warning('code-invalid')] } } : undefined;
    },
    'takes only digits as the id of a patient that it lacks': ({ query }) =>
      /zq/.test(query.get('patient')) ? outcome(400, 'value') : undefined,
  };
  for (const [oddity, around] of Object.entries(SOUND)) {
    it(`${oddity}, confirm it all`, async () => {
      for (const target of [GIVEN, {}]) {
        const judged = await probed(USUAL, await clinicServer({ around }), target);
        expect(said(judged), judged.results.map(({ reason }) => reason).join('\n')).to.deep.equal(each(USUAL, 'yes'));
      }
    });
  }

  it('drops a made-up category, find a real one that no record has', async () => {
    const records = clinicRecords().filter(({ category }) => category?.[0].coding[0].code !== 'laboratory');
    const server = await clinicServer({ records, around: SOUND['drops a made-up category or system with a warning'] });
    expect(said(await probed([CATEGORY], server, GIVEN))).to.deep.equal({ [CATEGORY]: 'yes' });
  });

  it('caps its replies and says nothing of it, never say no', async () => {
    const around = editing(({ entry }) => ({ resourceType: 'Bundle', type: 'searchset', entry }));
    for (const records of [clinicRecords(30), clinicRecords(30).reverse()]) {
      const answers = said(
        await probed(
          [...USUAL, 'searchParam@Observation(status)'],
          await clinicServer({ records, around, pageSize: 20 }),
        ),
      );
      expect(Object.values(answers)).to.not.include('no');
      expect(answers).to.include({ [CODE]: 'yes', [DATE]: 'yes' });
    }
  });

  it('does not index a code UNK, an old name or a date that is only text, try other records', async () => {
    const records = clinicRecords();
    records.find(({ id }) => id === 'ob-0000x').code = { coding: [{ code: 'UNK' }] };
    records[0].name[0].use = 'old';
    const shots = [{ occurrenceString: '2020-01-01' }, { occurrenceDateTime: '2021-01-01T10:00:00Z' }];
    records.push(
      ...shots.map((when, at) => ({
        resourceType: 'Immunization',
        id: `im-${at}`,
        patient: { reference: `Patient/${PATIENT_IDS[0]}` },
        ...when,
      })),
    );
    const asked = [CODE, 'searchParam@Patient(name)', 'searchParam@Patient(family)', 'searchParam@Immunization(date)'];
    expect(
      said(await probed(asked, await clinicServer({ records, bugs: ['does not index placeholders'] }))),
    ).to.deep.equal(each(asked, 'yes'));
  });

  it('has the only record with a value on a late page, find it', async () => {
    const records = clinicRecords();
    records.findLast(({ resourceType }) => resourceType === 'Observation').method = { coding: [{ code: 'm' }] };
    expect(said(await probed(['searchParam@Observation(method)'], await clinicServer({ records })))).to.deep.equal({
      'searchParam@Observation(method)': 'yes',
    });
  });

  it('searches nothing but by patient, reach the other types through references', async () => {
    const around = ({ path, query }) =>
      isSearch({ path }) && !['patient', '_id', 'name', 'practitioner'].some((key) => query.has(key))
        ? outcome(400, 'required')
        : undefined;
    const asked = ['read@Medication', 'searchParam@Practitioner(name)', 'read@PractitionerRole', 'read@Provenance'];
    expect(said(await probed(asked, await clinicServer({ around }), GIVEN))).to.deep.equal(each(asked, 'yes'));
  });

  it('always adds the Medication, leave _include to the statement', async () => {
    const around = (request, next) =>
      request.path === '/MedicationRequest'
        ? next({
            ...request,
            query: new URLSearchParams([
              ...without(request, '_include').query,
              ['_include', 'MedicationRequest:medication'],
            ]),
          })
        : undefined;
    const [result] = (await probed([INCLUDE], await clinicServer({ around }), GIVEN)).results;
    expect(result).to.include({ verdict: 'pass', basis: 'claimed' });
    expect(result.reason).to.include('comes without _include too');
  });

  it('sends whole records for _elements, as FHIR allows, neither pass nor fail it', async () => {
    const asked = 'searchParam@Observation(_elements)';
    const metadata = statement([type('Observation', 'search-type', '_elements')]);
    expect(said(await probed([asked], await clinicServer({ metadata, bugs: ['ignores _elements'] })))).to.deep.equal({
      [asked]: 'unknown',
    });
  });
});

describe('search probes', () => {
  it('count the records that do not match, in any order, and read the self link', async () => {
    let turn = 0;
    const around = editing((bundle) => ({ ...bundle, entry: turn++ % 2 ? bundle.entry.reverse() : bundle.entry }));
    const judged = await probed([CODE], await clinicServer({ around, bugs: ['ignores all but _id'], pageSize: 20 }));
    expect(judged.results[0]).to.include({ answer: 'no', basis: 'shown', conflict: true });
    expect(judged.results[0].reason).to.include(
      'gave 20 records, of which 15 do not match, and its self link lacks the parameter',
    );
  });

  it('find a fault at the only value that can show it', async () => {
    const [patient, records] = [PATIENT_IDS[0], clinicRecords(1)];
    const faults = {
      'takes ge for gt': DATE,
      'takes gt for ge': 'searchComparator@Observation(date:gt)',
      'searches only family names': 'searchParam@Patient(name)',
      'ignores the body of a POST': 'searchPost@Observation',
    };
    const own = records.filter((record) => !/pt-[56]/.test(JSON.stringify(record)));
    for (const [bug, asked] of Object.entries(faults))
      expect(
        said(await probed([asked], await clinicServer({ records: own, bugs: [bug] }), { patient })),
        bug,
      ).to.deep.equal({ [asked]: 'no' });
  });

  it("pass nothing on a server that gives only other patients' records", async () => {
    const server = await clinicServer({ bugs: ['ignores patient'] });
    const answers = said(await probed(['searchParam@Observation(patient)', CODE], server, { patient: PATIENT_IDS[2] }));
    expect(Object.values(answers)).to.deep.equal(['no', 'unknown']);
  });

  it('catch an ignored filter where all records are alike, and each reply holds another part of them', async () => {
    let turn = 0;
    const around = editing(({ entry }) => ({ resourceType: 'Bundle', entry: entry.slice(turn++ % 30).slice(0, 20) }));
    const records = clinicRecords(30).map((record) => ({ ...record, status: 'final' }));
    const asked = 'searchParam@Observation(status)';
    expect(
      said(await probed([asked], await clinicServer({ records, around, pageSize: 100, bugs: ['ignores status'] }))),
    ).to.deep.equal({ [asked]: 'no' });
  });

  it('do not let a warning hide a fault', async () => {
    const warning = (code, severity) => ({ resource: outcome(200, code, undefined, severity).body });
    const always = editing((bundle) => void bundle.entry.push(warning('suppressed', 'warning')));
    expect(
      said(await probed([CODE], await clinicServer({ around: always, bugs: ['indexes only the first coding'] }))),
    ).to.deep.equal({ [CODE]: 'unknown' });
    const onCode = editing(
      (bundle, { query }) => void (query.has('code') && bundle.entry.push(warning('informational', 'information'))),
    );
    expect(
      said(await probed([CODE], await clinicServer({ around: onCode, bugs: ["ignores a token's system"] }))),
    ).to.deep.equal({ [CODE]: 'no' });
  });

  it('name the form that is refused, beside one that works', async () => {
    const judged = await probed(
      ['searchParam@Observation(patient)'],
      await clinicServer({ bugs: ['refuses Type/id'] }),
      GIVEN,
    );
    expect(judged.results[0].reason).to.include('It was refused (HTTP 400) with patient as Type/id');
  });

  it("catch an ignored code on a server that forbids other patients' ids", async () => {
    const around = ({ query }) =>
      query.has('patient') && !query.get('patient').endsWith(PATIENT_IDS[0]) ? outcome(403, 'forbidden') : undefined;
    const judge = async (bugs) =>
      said(
        await probed([CODE, WITH_CODE, 'searchParam@Observation(patient)'], await clinicServer({ around, bugs }), {
          patient: PATIENT_IDS[0],
        }),
      );
    expect(Object.values(await judge(['ignores code']))).to.deep.equal(['no', 'no', 'undecided']);
    expect(Object.values(await judge([]))).to.deep.equal(['yes', 'yes', 'undecided']);
  });

  it('give the true reason for a next link that is dead, or on another origin', async () => {
    const lost = on('GET', /code=/, (_, next) => ({
      body: { ...next().body, entry: [], link: [{ relation: 'next', url: 'expired?page=2' }] },
    }));
    const dead = await probed([CODE], await clinicServer({ around: lost }), GIVEN);
    expect(dead.results[0])
      .to.include({ verdict: 'inconclusive' })
      .and.have.property('reason')
      .that.includes('its next link is dead (HTTP 404)');

    const other = await clinicServer();
    const away = await probed(
      [PAGING],
      await clinicServer({
        around: editing((bundle) => withNext(bundle, (url) => url.replace(/^http:\/\/[^/]*/, other.base))),
      }),
      GIVEN,
    );
    expect([away.results[0].answer, other.requests]).to.deep.equal(['unknown', []]);
    expect(reasonOf(away, PAGING)).to.include('another origin');
  });

  it("keep to the given patients' records", async () => {
    const server = await clinicServer();
    const asked = [
      ...USUAL,
      'searchParam@Patient(gender)',
      'searchParam@Patient(family)',
      'searchParam@Observation(encounter:missing)',
      'searchParam@Observation(_sort)',
      'searchPost@Observation',
      'searchRevInclude@Encounter(Provenance:target)',
    ];
    expect(
      said(await probed(asked, server, { patient: `Patient/${PATIENT_IDS[0]}, ${PATIENT_IDS[2]}` })),
    ).to.deep.equal(each(asked, 'yes'));
    const searches = server.requests.filter(isSearch).map(({ url, body }) => url + body);
    expect(searches.filter((each) => !/(patient|_id)=|^\/Patient\?name=/.test(each))).to.deep.equal([]);
    expect(server.requests.filter(({ url }) => url.includes(PATIENT_IDS[1]))).to.deep.equal([]);
  });

  it('leave unknown what fails only beside an _id that they added', async () => {
    const around = (request, next) =>
      request.query.has('_id') ? next(without(request, 'gender', 'family')) : undefined;
    const asked = ['searchParam@Patient(gender)', 'searchParam@Patient(family)'];
    expect(Object.values(said(await probed(asked, await clinicServer({ around }), GIVEN)))).to.deep.equal([
      'unknown',
      'yes',
    ]);
  });

  it('stay within their bounds on a server that pages for ever, and say what they did not see', async () => {
    let made = 0;
    const [sample] = clinicRecords().filter(({ resourceType }) => resourceType === 'Observation');
    const around = on('GET', /^\/Observation\?/, (request) => ({
      body: {
        resourceType: 'Bundle',
        entry: [{ resource: { ...sample, id: `endless-${made++}` } }],
        link: [{ relation: 'next', url: `${request.url.replace(/&page=.*/, '')}&page=${made}` }],
      },
    }));
    const server = await clinicServer({ around });
    const judged = await probed([PAGING, 'read@Observation'], server, { patient: PATIENT_IDS[0] });
    expect(judged.results.map(({ answer }) => answer)).to.not.include('yes');
    expect(judged.notes.join())
      .to.include('Not all Observation records were seen')
      .and.include('more pages than the 20');
    expect(server.requests.length).to.be.below(70);
  });

  it('keep to a few patients on a server with a million records', async () => {
    const around = editing((bundle, { query, path }) =>
      path === '/Observation' && !query.has('patient') ? { ...bundle, total: 1e6 } : bundle,
    );
    const server = await clinicServer({ around });
    expect(said(await probed([CODE, DATE], server))).to.deep.equal(each([CODE, DATE], 'yes'));
    expect(server.asked('/Observation').filter(({ query }) => !query.has('patient'))).to.have.length(1);
  });

  it('tell from the records whether they refer to a type', async () => {
    const asked = ['refersTo@MedicationRequest(Medication)', 'refersTo@Observation(Specimen)'];
    expect(Object.values(said(await probed(asked, await clinicServer(), GIVEN)))).to.deep.equal(['yes', 'no']);
  });

  it('are the only witness to how a search behaves, unless the statement lacks the parameter', async () => {
    const asked = [
      'searchComparator@Observation(date:ge)',
      'searchPost@Observation',
      'searchMultipleOr@Observation(method)',
      'searchPaging@Device',
    ];
    const { results } = await probed(
      asked,
      await clinicServer({ metadata: statement([type('Observation', 'search-type', 'date')]) }),
      { options: { probe: undefined } },
    );
    expect(results.map(({ answer }) => answer)).to.deep.equal(['unknown', 'unknown', 'no', 'no']);
  });
});
