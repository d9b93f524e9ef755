import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { validateResource } from '@medplum/core';
import { expect } from 'chai';
import fc from 'fast-check';
import { filesUnder } from '../../lib/base/files.js';
import { firstMissing } from '../../lib/testscript/asserts/minimum.js';
import { assay } from '../support/cli.js';
import { fileWith, folderWith, read, readJson } from '../support/files.js';
import {
  asserts,
  does,
  FIXTURES,
  fixtures,
  NEW,
  READ,
  recordOf,
  resultsIn,
  script,
  store,
  variable,
} from '../support/scripts.js';
import { serve, serveStatement } from '../support/servers.js';
import { combination, HL7, judged, statement, suiteFile, type } from '../support/statements.js';
import { PRIVATE } from '../support/store.js';

describe('the TestScript engine', () => {
  // Each row: an assert that holds of the sample patient, and the change that makes it fail.
  const cases = [
    [{ response: 'okay' }, { response: 'notFound' }],
    [{ responseCode: '200,201', operator: 'in' }, { operator: 'notIn' }],
    [{ responseCode: '300', operator: 'lessThan' }, { operator: 'greaterThan' }],
    [{ resource: 'Patient' }, { operator: 'notEquals' }],
    [{ contentType: 'json' }, { contentType: 'xml' }],
    [{ headerField: 'etag', operator: 'notEmpty' }, { operator: 'empty' }],
    [{ headerField: 'Accept', direction: 'request', operator: 'contains', value: 'json' }, { operator: 'notContains' }],
    [{ requestMethod: 'get' }, { requestMethod: 'post' }],
    [{ requestURL: '/Patient/', operator: 'contains' }, { operator: 'equals' }],
    [{ expression: "gender = 'female'" }, { expression: 'deceased' }],
    [{ expression: 'birthDate', operator: 'greaterThan', value: '1961-01-01' }, { value: '1962-01-01' }],
    [{ path: 'fhir:Patient/fhir:name/fhir:family/@value', value: 'Quixotte' }, { value: 'Quix' }],
    [{ path: 'Patient/gender', value: variable('gender') }, { path: 'Patient/deceased' }],
    [{ path: "$.identifier[?(@.system=='urn:mrn')].value", value: 'MRN-55120' }, { path: '$.id' }],
    [{ compareToSourceId: 'min', compareToSourceExpression: 'name', expression: 'name' }, { compareToSourceId: 'new' }],
    [{ compareToSourceId: 'min', compareToSourcePath: 'Patient/name/family' }, { compareToSourceId: 'new' }],
    [{ minimumId: 'min', sourceId: 'got' }, { minimumId: 'new' }],
  ];
  for (const [holds, change] of cases) {
    it(`judges ${JSON.stringify(holds)}`, async () => {
      const content = script(
        [
          [READ, asserts(holds)],
          [READ, asserts({ ...holds, ...change })],
        ],
        { ...fixtures(), variable: [{ name: 'gender', expression: 'Patient.gender', sourceId: 'got' }] },
      );
      expect(resultsIn(await recordOf(content, await store()))).to.deep.equal(['pass pass', 'pass fail']);
    });
  }

  it('stops a test at its first failure, but for warningOnly and stopTestOnFail: false', async () => {
    const tests = [{}, { warningOnly: true }, { stopTestOnFail: false }].map((more) => [
      READ,
      asserts({ response: 'gone', ...more }),
      asserts({ response: 'okay' }),
    ]);
    expect(resultsIn(await recordOf(script(tests), await store()))).to.deep.equal([
      'pass fail skip',
      'pass warning pass',
      'pass fail pass',
    ]);
  });

  it('fails an error status that no assert tests for', async () => {
    const missing = does('read', { params: '/none' });
    expect(
      resultsIn(
        await recordOf(
          script([
            [missing],
            [missing, asserts({ contentType: 'json' })],
            [missing, asserts({ response: 'notFound' })],
          ]),
          await store(),
        ),
      ),
    ).to.deep.equal(['fail', 'fail skip', 'pass pass']);
  });

  it('never passes what it cannot do', async () => {
    const undoable = [
      { rule: { ruleId: 'r' } },
      { expression: 'id', operator: 'manualEval' },
      { expression: 'a.(' },
      { path: '///' },
      { label: 'empty' },
      { validateProfileId: 'p', warningOnly: true },
      { path: 'Patient/id', value: variable('none') },
    ];
    const content = script(
      undoable.map((each) => [READ, asserts(each)]),
      { profile: [{ id: 'p', reference: 'urn:p' }] },
    );
    expect(new Set(resultsIn(await recordOf(content, await store())))).to.deep.equal(new Set(['pass error']));
  });

  it("validates through the server's $validate, and checks navigation links", async () => {
    const server = await store((request, next) => {
      if (request.query.has('page'))
        return {
          body: { resourceType: 'Bundle', total: 9, link: [{ relation: request.query.get('page'), url: 'x' }] },
        };
      return request.path.endsWith('$validate')
        ? {
            body: {
              resourceType: 'OperationOutcome',
              issue: [{ severity: request.query.get('profile') === 'urn:good' ? 'information' : 'error' }],
            },
          }
        : next(request);
    });
    const tests = [
      ...['good', 'bad'].map((id) => [READ, asserts({ validateProfileId: id })]),
      ...['next', 'self'].map((page) => [
        does('search', { params: `?page=${page}` }),
        asserts({ navigationLinks: true }),
      ]),
    ];
    expect(
      resultsIn(
        await recordOf(
          script(tests, { profile: ['urn:good', 'urn:bad'], _profile: [{ id: 'good' }, { id: 'bad' }] }),
          server,
        ),
      ),
    ).to.deep.equal(['pass pass', 'pass fail', 'pass pass', 'pass fail']);
  });

  it('creates and deletes fixtures by the ids that the server gives, in XML too', async () => {
    const server = await store();
    const before = await server.contents();
    const steps = [
      does('vread', { targetId: 'new', accept: 'xml' }),
      asserts({ minimumId: 'new' }),
      does('update', { targetId: 'new', sourceId: 'min', contentType: 'xml' }),
      does('history', { targetId: 'new' }),
      asserts({ expression: 'entry.count()', value: '2' }),
    ];
    const record = await recordOf(script([steps], fixtures({ autocreate: true, autodelete: true })), server, {
      allowWrites: true,
    });
    expect([resultsIn(record), await server.contents()]).to.deep.equal([['pass pass pass pass pass'], before]);
    expect(server.requests.find(({ method }) => method === 'PUT').body).to.match(/^<Patient xmlns/);
  });

  it("skips the tests after a failed setup, and its teardown spares the data under a fixture's own id", async () => {
    const server = await store((request, next) => (request.method === 'POST' ? { status: 422 } : next(request)));
    const content = script([[READ]], {
      ...fixtures(),
      setup: { action: [does('create', { sourceId: 'min' }), does('create', { sourceId: 'new' })] },
      teardown: { action: [does('delete', { targetId: 'new' })] },
    });
    expect(resultsIn(await recordOf(content, server, { allowWrites: true }))).to.deep.equal(['skip']);
    expect(server.requests.map(({ method }) => method)).to.deep.equal(['POST']);
  });

  it('deletes each copy that it made, and nothing that a conditional create found', async () => {
    const server = await store();
    const before = await server.contents();
    const steps = [{}, {}, { requestHeader: [{ field: 'If-None-Exist', value: 'name=Quixotte' }] }].map((more) =>
      does('create', { sourceId: 'new', ...more }),
    );
    expect(
      resultsIn(await recordOf(script([steps], fixtures({ autodelete: true })), server, { allowWrites: true })),
    ).to.deep.equal(['pass pass pass']);
    expect(await server.contents()).to.deep.equal(before);
  });

  it('passes no assert on a page that is not FHIR', async () => {
    const content = script([[READ, asserts({ expression: 'deceased', operator: 'empty' })]]);
    expect(resultsIn(await recordOf(content, await serve(() => ({ body: '<html>Sign in</html>' }))))).to.deep.equal([
      'pass fail',
    ]);
  });

  it('takes variables from headers, defaults and the command line, and sends to each destination', async () => {
    const [first, second] = [await store(), await store()];
    const variables = [
      { name: 'tag', headerField: 'ETag', sourceId: 'got' },
      { name: 'a', defaultValue: 'x' },
      { name: 'b', defaultValue: 'x' },
    ];
    const search = does('search', {
      destination: 2,
      params: `?name=${variable('a')}&family=${variable('b')}`,
      requestHeader: [{ field: 'X-Tag', value: variable('tag') }],
    });
    await recordOf(script([[READ, search]], { variable: variables }), [first, second], { variables: { b: 'A&B' } });
    expect([first.requests.length, second.requests[0].url]).to.deep.equal([1, '/Patient?name=x&family=A%26B']);
    expect(second.requests[0].headers['x-tag']).to.match(/^W\//);
  });

  it('sends nothing to another server, and reads no fixture from another folder', async () => {
    const [server, other] = [await store(), await serve(() => 200)];
    expect(
      resultsIn(await recordOf(script([[does('read', { url: `${other.base}/Patient/1` })]]), server)),
    ).to.deep.equal(['error']);
    const [outside, folder] = [fileWith(NEW), folderWith()];
    symlinkSync(outside, join(folder, 'link.json'));
    for (const reference of [outside, 'link.json', `${other.base}/Patient/1`]) {
      expect(
        (
          await recordOf(
            script([[READ, asserts({ minimumId: 'f' })]], { fixture: [{ id: 'f', resource: { reference } }] }),
            server,
            {
              fixtures: [folder],
            },
          )
        ).skipped,
      ).to.include('nothing is read from elsewhere');
    }
    expect([other.requests, server.asked('Patient')]).to.deep.equal([[], []]);
  });

  it('checks required capabilities first', async () => {
    const content = script([[READ]], {
      metadata: { capability: [{ required: true, capabilities: 'http://x.test/CapabilityStatement/needs' }] },
    });
    const needing = (name) => ({ 'CapabilityStatement-needs.json': statement([type(name)]) });
    expect(resultsIn(await recordOf(content, await store(), {}, needing('Patient')))).to.deep.equal(['pass']);
    expect((await recordOf(content, await store(), {}, needing('Goal'))).skipped).to.include('read@Goal(true)');
    expect(resultsIn(await recordOf(content, await store(), { ignoreCapabilities: true }))).to.deep.equal(['pass']);
  });

  it('finds any subset in any order to be a minimum, and nothing more', () => {
    const names = fc.array(
      fc.record({ family: fc.constantFrom('a', 'b'), text: fc.constantFrom('c', 'd') }, { requiredKeys: [] }),
      { maxLength: 5 },
    );
    fc.assert(
      fc.property(
        names.chain((all) => fc.tuple(fc.constant(all), fc.shuffledSubarray(all))),
        ([all, some]) => {
          const patient = (name) => ({ resourceType: 'Patient', name });
          return (
            firstMissing(patient(some), patient(all)) === undefined &&
            firstMissing(patient([...all, {}]), patient(all)) === 'Patient.name'
          );
        },
      ),
      { seed: 2, numRuns: 300 },
    );
  });
});

describe('fhir-assay testscript', () => {
  const exits = [
    [0, [READ]],
    [1, [READ, asserts({ response: 'gone' })]],
    [2, [READ, asserts({ rule: {} })]],
    [2, [does('delete', { params: '/pt-2' })]],
    [2, [does('search', { method: 'post', url: 'Patient' })]],
  ];
  for (const [code, actions] of exits) {
    it(`exits ${code} for ${JSON.stringify(actions.at(-1))}, and writes valid, numbered TestReports`, async () => {
      const [server, path] = [await store(), fileWith(script([actions]))];
      const run = await assay(['testscript', path, path, '--server', server.base, '--report', 'junit']);
      expect([run.code, server.requests.every(({ method }) => method === 'GET')]).to.deep.equal([code, true]);
      const report = readJson(run.out, 'TestReport-s-2.json');
      expect([report.result, validateResource(report).filter(({ severity }) => severity === 'error')]).to.deep.equal([
        ['pass', 'fail', 'pending'][code],
        [],
      ]);
    });
  }

  it('keeps patient data out of every output', async () => {
    const checks = [
      { path: 'Patient/name/family', value: 'MRN-55120', description: 'Is it MRN-55120?' },
      { expression: "birthDate != @1961-07-23 or name.family != 'Quixotte'" },
      { minimumId: 'new' },
    ];
    const content = script(
      checks.map((each) => [does('read', { params: `/${variable('id')}` }), asserts(each)]),
      fixtures(),
    );
    const cwd = folderWith({
      's.json': content,
      ...FIXTURES,
      'suite.yaml': 'requirements:\n  - shall: { testscript: s.json }',
    });
    const common = ['--server', (await store()).base, '--var', 'id=pt-84213', '--report'];
    for (const args of [
      ['testscript', 's.json', ...common, 'allure-results,junit'],
      ['run', 'suite.yaml', ...common, 'evidence'],
    ]) {
      const run = await assay(args, { cwd });
      expect([
        run.code,
        PRIVATE.filter((each) =>
          [run.stdout, run.stderr, ...filesUnder(run.out).map((name) => read(run.out, name))].join().includes(each),
        ),
      ]).to.deep.equal([1, []]);
    }
    expect((await assay(['verify', 'reports/latest/evidence'], { cwd })).code).to.equal(0);
  });
});

describe('fhir-assay export', () => {
  it('gives a valid TestScript with the passes and failures of its suite', async () => {
    const checks = [
      'fhirVersion(R4)',
      'format(xml)',
      'batch',
      'security.cors',
      'read',
      'searchParam(_id)',
      'delete@Goal(false)',
      'operation@rest(export)',
      'operation(everything)',
      { fhirpath: 'software.exists()' },
    ];
    const onTypes = [
      'read',
      'searchParam(name:exact)',
      'versioning(versioned)',
      'updateCreate(false)',
      'searchCombination(name+_id)',
      'searchInclude(link)',
      'searchRevInclude(Goal:name)',
      'profile(urn:p|1.2.0)',
      'operation(everything)',
      'operation(export)',
    ];
    const suite = suiteFile([
      { shall: checks },
      { shall: onTypes, for: ['Patient', 'Goal', 'Device'] },
      { 'shall-not': 'create', for: ['Patient', 'Goal'], when: 'readHistory' },
      { should: 'format(ttl)' },
      { may: 'smart.capability(x)' },
    ]);
    const exported = await assay(['export', suite]);
    expect(exported.stderr).to.include('Left out 1 requirement');
    const operation = [
      { name: 'everything', definition: `${HL7}/OperationDefinition/Patient-everything` },
      { name: 'export', definition: 'urn:x/export' },
    ];
    const rich = {
      versioning: 'versioned-update',
      updateCreate: false,
      readHistory: true,
      searchInclude: ['*'],
      searchRevInclude: ['Goal:*'],
      profile: 'urn:p|1.2',
      extension: [combination('_id', 'name')],
    };
    for (const resource of [
      statement(),
      statement(
        [
          type('Patient', 'read create', 'name link', rich),
          type('Goal', 'create', 'name', { updateCreate: true, supportedProfile: ['urn:p|2'] }),
        ],
        { operation, searchParam: [{ name: '_id' }] },
      ),
    ]) {
      const server = await serveStatement(resource);
      const { tests } = await recordOf(JSON.parse(exported.stdout), server);
      const byScript = tests.map(({ name, steps }) => [
        name,
        ['fail', 'warning', 'error', 'pass'].find((result) => steps.some((step) => step.result === result)),
      ]);
      const bySuite = (await judged(suite, server.base)).results
        .slice(0, -1)
        .map(({ expectation, id, verdict }) => [
          `${expectation} ${id}`,
          ['pass', 'fail'].includes(verdict) ? verdict : 'warning',
        ]);
      expect(byScript).to.deep.equal(bySuite);
    }
    await store();
    expect(validateResource(JSON.parse(exported.stdout)).filter(({ severity }) => severity === 'error')).to.deep.equal(
      [],
    );
  });
});
