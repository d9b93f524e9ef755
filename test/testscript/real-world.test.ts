import { expect } from 'chai';
import {
  asserts,
  does,
  fixtures,
  judgedAfter,
  READ,
  recordOf,
  resultsIn,
  script,
  store,
  touchstone,
  variable,
  withFixture,
} from '../support/scripts.js';
import { serve } from '../support/servers.js';
import { statement } from '../support/statements.js';

const WRITES = { allowWrites: true };
const SEARCH = does('search');
const ruleCall = (...more) => ({
  extension: [touchstone('assert-rule', { extension: [{ url: 'ruleId', valueId: 'r1' }, ...more] })],
});

describe('scripts written for other engines', () => {
  it("read expressions by the server's release, or by the one given", async () => {
    const request = { resourceType: 'MedicationRequest', medicationReference: { reference: 'Medication/1' } };
    const goesOn = { extension: [touchstone('assert-stopTestOnFail', { valueBoolean: false })] };
    const content = script([
      [READ, ...['empty', 'exists'].map((name) => asserts({ expression: `medication.${name}()`, ...goesOn }))],
    ]);
    const on = async (fhirVersion, options?) =>
      resultsIn(
        await recordOf(
          content,
          await serve(({ path }) => (path === '/metadata' ? { ...statement(), fhirVersion } : request)),
          options,
        ),
      )[0];
    expect([await on('4.0.1'), await on('5.0.0'), await on('5.0.0', { fhirVersion: '4.0' })]).to.deep.equal([
      'pass fail pass',
      'pass pass fail',
      'pass fail pass',
    ]);
  });

  it('never pass on what cannot be evaluated, even where no data leads to it', async () => {
    const checks = [
      ...[
        'name.family.startsWith()',
        'photo.where($this.is())',
        'photo.where(foo())',
        'photo.ofType(Nonsense)',
        "gender.memberOf('urn:x')",
        '%nope',
      ].map((start) => ({ expression: `${start}.empty()` })),
      ...["Patient/photo[matches(url,'Z')]", 'x:Patient/x:name', '$.name.first()'].map((path) => ({
        path,
        operator: 'empty',
      })),
      { expression: 'true | false' },
      { headerField: 'ETag', operator: 'eval' },
      { response: 'okay', compareToSourceId: 'got' },
      { response: 'okay', operator: 'manualEval' },
      { response: 'okay', modifierExtension: [{ url: 'urn:m' }] },
      { response: 'okay', extension: [touchstone('assert-unheardOf')] },
    ];
    expect(await judgedAfter(READ, checks)).to.deep.equal(checks.map(() => 'error'));
    const modified = does('read', { params: '/pt-2', modifierExtension: [{ url: 'urn:m' }] });
    expect(resultsIn(await recordOf(script([[modified]]), await store()))).to.deep.equal(['error']);
  });

  it('take the spellings whose meaning is plain', async () => {
    const holding = [
      { path: 'Patient.gender', value: 'female' },
      { path: 'Patient.name.family', value: 'Quixotte' },
      { path: 'name[0].family', value: 'Quixotte' },
      { path: ".identifier[?(@.system=='urn:mrn')].value", value: 'MRN-55120' },
      { path: 'name/family', value: 'Quixotte' },
      { expression: 'identifier.first().is(identifier) and gender is Code' },
      { expression: 'name.family = "Quixotte" and text.div.empty()' },
      { expression: "identifier.value.matches('^MRN-\\d+$') and identifier.value.matches('^MRN\\.').not()" },
      { expression: "id.substring(0, indexOf('-')) = 'pt'" },
      { expression: 'name' },
      { expression: 'is(ProcedureRequest).not()' },
      { responseCode: '200,201' },
      { response: 'okay', extension: [{ url: 'http://example.org/reviewed', valueBoolean: true }] },
    ];
    expect(await judgedAfter(READ, holding)).to.deep.equal(holding.map(() => 'pass'));
    const failing = [
      { path: 'Patient.gender', operator: 'notEquals', value: 'female' },
      { path: 'gender', operator: 'empty' },
      { expression: 'identifier.first().is(coding)' },
    ];
    expect(await judgedAfter(READ, failing)).to.deep.equal(failing.map(() => 'fail'));
  });

  it('resolve references inside a reply, and no others', async () => {
    const entry = [
      {
        resource: {
          resourceType: 'Observation',
          subject: { reference: 'Patient/1' },
          encounter: { reference: 'Encounter/1' },
        },
      },
      { resource: { resourceType: 'Patient', id: '1' } },
    ];
    const checks = ['subject.resolve().is(Patient)', 'encounter.resolve().empty()'].map((end) =>
      asserts({ expression: `entry.resource.${end}` }),
    );
    expect(
      resultsIn(await recordOf(script([[SEARCH, ...checks]]), await serve(() => ({ resourceType: 'Bundle', entry })))),
    ).to.deep.equal(['pass pass error']);
  });

  it("look into a Bundle's entries, in whichever order they come", async () => {
    const checks = [
      { path: 'Patient/id', value: 'pt-2' },
      { path: 'Patient/id', value: 'pt-84213' },
      { path: '.name[0].family', value: 'Other' },
      { minimumId: 'min' },
      { path: 'Patient/id', value: 'pt-3' },
      { path: 'Patient/id', operator: 'notEquals', value: 'pt-2' },
      { minimumId: 'new' },
    ];
    expect((await judgedAfter(SEARCH, checks, fixtures())).join(' ')).to.equal('pass pass pass pass fail fail fail');
  });

  it('take an empty element of an XML minimum for any value', async () => {
    const having = (name) =>
      judgedAfter(
        READ,
        [{ minimumId: 'f' }],
        withFixture('f.xml'),
        {},
        { 'f.xml': `<Patient xmlns="http://hl7.org/fhir"><${name}/></Patient>` },
      );
    expect([await having('gender'), await having('name'), await having('active')].flat()).to.deep.equal([
      'pass',
      'pass',
      'fail',
    ]);
  });

  it('keep a quote in a variable as text, and quote only the template', async () => {
    const name = variable('name');
    const checks = [
      { expression: `'${name}'.length() = 7` },
      { path: `string-length('${name}')`, value: '7' },
      { expression: `foo(${name})` },
    ];
    const record = await recordOf(script(checks.map((each) => [READ, asserts(each)])), await store(), {
      variables: { name: "O'Zzyzx" },
    });
    expect(resultsIn(record)).to.deep.equal(['pass pass', 'pass pass', 'pass error']);
    expect(JSON.stringify(record)).to.include(`foo(${name})`).and.not.include('Zzyzx');
  });

  it('send an operation with no type, a purge and a JSON Patch as they are meant', async () => {
    const server = await serve(() => 200);
    const steps = [
      { operation: { url: 'metadata' } },
      { operation: { resource: 'Patient', params: '?name=x' } },
      { operation: { sourceId: 'new' } },
      { operation: { type: { code: 'get' }, url: 'Patient/1' } },
      does('purge', { params: '1/$purge' }),
      does('patch', { params: '/1', sourceId: 'f' }),
    ];
    const content = script([steps], { fixture: [...fixtures().fixture, ...withFixture('patch.json').fixture] });
    await recordOf(content, server, WRITES, { 'patch.json': [{ op: 'remove', path: '/gender' }] });
    expect(server.requests.map(({ method, url }) => `${method} ${url}`)).to.deep.equal([
      'GET /metadata',
      'GET /Patient?name=x',
      'POST /Patient',
      'GET /Patient/1',
      'POST /Patient/1/$purge',
      'PATCH /Patient/1',
    ]);
    expect(server.requests.at(-1).headers['content-type']).to.equal('application/json-patch+json');
    expect((await recordOf(script([[does('get', { url: 'Patient/1/$purge' })]]), server)).skipCause).to.equal('writes');
  });

  it("send a fixture as it was written, or as XML in R4's order", async () => {
    const server = await store();
    const written = '{"resourceType":"Observation","valueQuantity":{"unit":"g","value":1.50},"status":"final"}';
    const steps = ['json', 'xml'].map((contentType) =>
      does('create', { resource: 'Observation', sourceId: 'f', contentType }),
    );
    await recordOf(script([steps], withFixture('f.json')), server, WRITES, { 'f.json': written });
    const [json, xml] = server.asked('Observation').map(({ body }) => body);
    expect([json, [...xml.matchAll(/<(\w+)/g)].map(([, name]) => name).join()]).to.deep.equal([
      written,
      'Observation,status,valueQuantity,value,unit',
    ]);
  });

  it('name a rule, and go on with what does not depend on it', async () => {
    const output = { url: 'output', extension: [{ url: 'name', valueString: 'made' }] };
    const definition = touchstone('rule', {
      extension: [
        { url: 'ruleId', valueId: 'r1' },
        { url: 'path', valueString: '../rules/self.groovy' },
      ],
    });
    const tests = [
      [does('read', { params: '/none' }), asserts(ruleCall())],
      [READ, asserts(ruleCall(output)), asserts({ response: 'okay' }), does('create', { sourceId: 'made' })],
    ];
    const record = await recordOf(
      script(tests, { extension: [definition], setup: { action: [READ, asserts(ruleCall())] } }),
      await store(),
      WRITES,
    );
    expect(resultsIn(record)).to.deep.equal(['pass error', 'pass error pass error']);
    expect(record.tests[1].steps.at(-1).cause).to.equal('rule');
    expect(record.setup[1].message).to.include('r1 (self.groovy)');
  });

  it('do not blame the server for a write that was never sent', async () => {
    const tests = [
      [does('update', { params: `/${variable('none')}`, sourceId: 'new', responseId: 'put' })],
      [does('read', { params: '/never-put' }), asserts({ response: 'okay' })],
      [asserts({ sourceId: 'put', response: 'okay' })],
      [does('read', { resource: 'Goal', params: '/none' })],
    ];
    expect(resultsIn(await recordOf(script(tests, fixtures()), await store(), WRITES))).to.deep.equal([
      'error',
      'pass error',
      'error',
      'fail',
    ]);
  });

  it('are skipped if they test a client', async () => {
    const marked = (valueBoolean) => ({
      origin: [{ index: 1, extension: [{ url: 'http://x.test/CL-ext-SUT', valueBoolean }] }],
    });
    const read = does('read', { params: '/pt-2', origin: 1 });
    const onRequest = asserts({ direction: 'request', headerField: 'X-App', operator: 'notEmpty' });
    const server = await store();
    for (const content of [
      script([[read, asserts({ response: 'okay' })]], marked(true)),
      script([[read, onRequest]], marked(false)),
      script([[does('create', { origin: 1 })]], marked(false)),
    ])
      expect((await recordOf(content, server, WRITES)).skipped).to.include('tests a client');
    expect(server.requests).to.deep.equal([]);
    expect(
      resultsIn(await recordOf(script([[read, onRequest, asserts({ response: 'okay' })]], marked(false)), server)),
    ).to.deep.equal(['pass error pass']);
  });

  it('validate R4 themselves, by a profile of FHIR or of their own folder', async () => {
    const url = 'http://x.test/StructureDefinition/with-phone';
    const definition = {
      resourceType: 'StructureDefinition',
      url,
      type: 'Patient',
      kind: 'resource',
      derivation: 'constraint',
      baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Patient',
      differential: { element: [{ id: 'Patient.telecom', path: 'Patient.telecom', min: 1 }] },
    };
    const references = [definition.baseDefinition, url, 'http://hl7.org/fhir/StructureDefinition/Bundle', `${url}-2`];
    const profile = references.map((reference, at) => ({ id: `p${at}`, reference }));
    const checks = profile.map(({ id }) => ({ validateProfileId: id }));
    const on = async (options) =>
      (await judgedAfter(READ, checks, { profile }, options, { 'profiles/phone.json': definition })).join(' ');
    expect([await on({}), await on({ fhirVersion: '3.0' })]).to.deep.equal([
      'pass fail fail error',
      'error error error error',
    ]);
  });

  it('run another script for each value', async () => {
    const each = (testName, allMustPass) => ({
      expression: 'entry.resource.id',
      extension: [
        {
          url: 'https://fhir-crucible.github.io/testscript-engine-ig/StructureDefinition/assert-subtest-each',
          extension: [
            { url: 'testName', valueString: testName },
            { url: 'bindEachTarget', valueString: 'id' },
            { url: 'allMustPass', valueBoolean: allMustPass },
          ],
        },
      ],
    });
    const inner = script(
      [[does('read', { params: `/${variable('id')}` }), asserts({ expression: "gender = 'male'" })]],
      { name: 'IsMale' },
    );
    const checks = [each('IsMale', false), each('IsMale', true), each('Outer', true), each('Missing', true)];
    expect((await judgedAfter(SEARCH, checks, { name: 'Outer' }, {}, { 'inner.json': inner })).join(' ')).to.equal(
      'pass fail error error',
    );
  });
});
