import { join } from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { withIdInText } from '../../lib/testscript/ids-in-text.js';
import { folderWith } from '../support/files.js';
import {
  asserts,
  does,
  judgedAfter,
  READ,
  recordOf,
  resultsIn,
  script,
  store,
  variable,
  withFixture,
} from '../support/scripts.js';
import { serve } from '../support/servers.js';

const WRITES = { allowWrites: true, fhirVersion: '4.0' };
const UNSENT = { modifierExtension: [{ url: 'urn:m' }] };

async function sentBy(content, files = {}) {
  const sent = [];
  const server = await serve((request) => {
    sent.push(request);
    return { resourceType: 'Patient', id: 'made' };
  });
  return { record: await recordOf(content, server, WRITES, files), sent };
}

describe('scripts that leave room for doubt', () => {
  it('do not carry out an assert of which a part would be ignored', async () => {
    const checks = [
      { expression: 'name.exists()', operator: 'eval', value: 'false' },
      { expression: 'gender', compareToSourceExpression: 'id', value: 'female' },
      { expression: 'gender', compareToSourceId: 'got', value: 'male' },
      { expression: 'photo.url', compareToSourceId: 'got' },
      { minimumId: 'got', operator: 'notEquals' },
      { responseCode: '2xx' },
      { expression: 'photo.count()' },
      { headerField: 'User-Agent', direction: 'request', operator: 'empty' },
      { expression: `id = '${variable('whole')}'` },
    ];
    const more = { variable: [{ name: 'whole', expression: 'name' }] };
    expect(await judgedAfter(READ, checks, more)).to.deep.equal(checks.map(() => 'error'));
  });

  it('fill variables into a status and a type, and order a year beside a day', async () => {
    const more = {
      variable: [
        { name: 'code', defaultValue: '200' },
        { name: 'type', defaultValue: 'Patient' },
      ],
    };
    const checks = [
      { responseCode: variable('code') },
      { resource: variable('type') },
      { expression: 'birthDate', operator: 'greaterThan', value: '1800' },
      { path: 'name.family[*]', operator: 'empty' },
    ];
    const read = does('read', { resource: variable('type'), params: '/pt-84213' });
    expect(await judgedAfter(read, checks, more)).to.deep.equal(['pass', 'pass', 'pass', 'fail']);
  });

  it("apply an XPath function to a Bundle's one entry, and to none of several", async () => {
    const check = [{ path: 'count(Patient/name)', value: '0' }];
    expect(await judgedAfter(does('search', { params: '?_id=pt-84213' }), check)).to.deep.equal(['fail']);
    expect(await judgedAfter(does('search'), check)).to.deep.equal(['error']);
  });

  it('take an assert on the OperationOutcome to expect a refusal, and no crash', async () => {
    const content = script([[READ, asserts({ resource: 'OperationOutcome' })]]);
    const after = async (status) => {
      const server = await serve(() => ({ status, body: { resourceType: 'OperationOutcome' } }));
      return resultsIn(await recordOf(content, server, WRITES))[0];
    };
    expect([await after(404), await after(500)]).to.deep.equal(['pass pass', 'fail skip']);
  });

  it('never delete a default id in place of one that an unsent create would have given', async () => {
    const { record, sent } = await sentBy(
      script(
        [
          [does('create', { sourceId: 'f', responseId: 'made', ...UNSENT })],
          [does('delete', { params: `/${variable('id')}` })],
        ],
        {
          ...withFixture('Patient/new'),
          variable: [{ name: 'id', sourceId: 'made', expression: 'id', defaultValue: 'example' }],
        },
      ),
    );
    expect([resultsIn(record), sent]).to.deep.equal([['error', 'error'], []]);
  });

  it('do not blame a lacking _revinclude on the server, after an unsent write of another type', async () => {
    const content = script(
      [
        [does('create', { resource: 'Provenance', sourceId: 'f', ...UNSENT })],
        [
          does('search', { params: '?_revinclude=Provenance:target' }),
          asserts({ expression: 'entry.resource.ofType(Provenance).exists()' }),
        ],
      ],
      withFixture('Patient/new'),
    );
    expect(resultsIn(await recordOf(content, await store(), WRITES))).to.deep.equal(['error', 'pass error']);
  });

  it('follow a create whose URL has a query, and encode a variable in a url', async () => {
    const headers = ['a', 'b'].map((value) => ({ field: 'Prefer', value }));
    const { sent } = await sentBy(
      script(
        [
          [
            does('create', { sourceId: 'f', params: '?_format=json' }),
            does('read', { targetId: 'f' }),
            does('search', { url: `Patient?name=${variable('n')}`, requestHeader: headers }),
          ],
        ],
        { ...withFixture('Patient/new'), variable: [{ name: 'n', defaultValue: 'A&B' }] },
      ),
    );
    expect(sent[1].path).to.equal('/Patient/made');
    expect([sent[2].query.get('name'), sent[2].headers.prefer]).to.deep.equal(['A&B', 'a, b']);
  });

  it("keep a fixture's faults when its id is taken out", async () => {
    const faulty =
      '<Patient xmlns="http://hl7.org/fhir"><id value="x"/><gender value="male"/><active value="true"/><gender value="other"/></Patient>';
    const { sent } = await sentBy(script([[does('create', { sourceId: 'f' })]], withFixture('f.xml')), {
      'f.xml': faulty,
    });
    expect(String(sent[0].body)).to.equal(faulty.replace('<id value="x"/>', ''));
  });

  it('change the id of any JSON fixture, and nothing else', () => {
    const id = fc.option(fc.stringMatching(/^[a-z"$&]{1,5}$/), { nil: undefined });
    const members = fc.dictionary(
      fc.constantFrom('id', 'a', '"id"'),
      fc.oneof(fc.constantFrom('id', '"id":"x",', '{'), fc.constant([{ id: 'inner' }])),
    );
    fc.assert(
      fc.property(members, id, id, fc.nat(2), (before, own, wanted, indent) => {
        const resource = { resourceType: 'Patient', ...before, id: own };
        const changed = JSON.parse(withIdInText(JSON.stringify(resource, null, indent), 'json', wanted));
        expect(changed).to.deep.equal(JSON.parse(JSON.stringify({ ...resource, id: wanted })));
      }),
      { seed: 18 },
    );
  });

  it('do not take a missing fixture for a file of its name in another folder', async () => {
    const { record, sent } = await sentBy(
      script([[does('create', { sourceId: 'f' })]], withFixture('invalid/new.json')),
    );
    expect([record.skipCause, sent]).to.deep.equal(['fixture', []]);
  });

  it('take Type/file.json for the file of that name, if it holds that type', async () => {
    const causeFor = async (reference) =>
      (
        await sentBy(script([[does('create', { sourceId: 'f' })]], withFixture(reference)), {
          'data/kim.json': { resourceType: 'Patient' },
        })
      ).record.skipCause;
    expect([await causeFor('Patient/kim.json'), await causeFor('Device/kim.json')]).to.deep.equal([
      undefined,
      'fixture',
    ]);
  });

  it("know a profile by its published page, in that page's edition alone", async () => {
    const profile = ['STU2.1/', '2.1.0/', '', 'STU3/'].map((edition, at) => ({
      id: `p${at}`,
      reference: `http://example.org/guide/${edition}StructureDefinition-any.html`,
    }));
    const definition = {
      resourceType: 'StructureDefinition',
      url: 'http://example.org/guide/StructureDefinition/any',
      version: '2.1.0',
      kind: 'resource',
      type: 'Patient',
      derivation: 'constraint',
      baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Patient',
      differential: { element: [{ id: 'Patient.photo', path: 'Patient.photo', min: 1 }] },
    };
    const packages = [join(folderWith({ 'any.json': definition }), 'any.json')];
    const checks = profile.map(({ id }) => ({ validateProfileId: id }));
    expect(await judgedAfter(READ, checks, { profile }, { packages })).to.deep.equal(['fail', 'fail', 'fail', 'error']);
  });
});
