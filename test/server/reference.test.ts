import { once } from 'node:events';
import { join } from 'node:path';
import { expect } from 'chai';
import { listen } from '../../lib/server/http.js';
import { referenceServer } from '../../lib/server/reference.js';
import { indexStatement } from '../../lib/statement/read.js';
import { assay } from '../support/cli.js';
import { valueIn } from '../support/dialects.js';
import { fileWith, folderWith, readJson } from '../support/files.js';
import { serve, serveStatement } from '../support/servers.js';
import { answersTo, HL7, idsWith, judged, statement, type, verdicts } from '../support/statements.js';

const OWN = statement(
  [type('Patient', 'read create search-type', 'name', { versioning: 'versioned-update' }), type('Goal', 'read')],
  {},
  { url: 'urn:own' },
);

describe('the reference server', () => {
  let server = null;
  before(async () => {
    server = await listen(referenceServer(indexStatement(OWN)));
  });
  after(() => server.close());

  async function call(path, body?, headers = {}) {
    const reply = await fetch(`${server.base}/${path}`, {
      method: body ? 'POST' : 'GET',
      body: typeof body === 'object' ? JSON.stringify(body) : body,
      headers,
    });
    return { status: reply.status, resource: await reply.json() };
  }
  const partsOf = ({ resource }) =>
    resource.parameter.map(({ part }) => Object.fromEntries(part.map((each) => [each.name, valueIn(each)])));
  const parameters = (named) => ({
    resourceType: 'Parameters',
    parameter: Object.entries(named).map(([name, resource]) => ({ name, resource })),
  });

  it('answers by GET, with a status where it cannot', async () => {
    const parts = partsOf(
      await call(
        '$feature-query?param=create(true)&param=versioning@Patient&param=nope(true)&param=read@Nope(true)&param=readHistory@Goal(true)',
      ),
    );
    expect(parts.map((each) => [each.answer ?? each.value, each['processing-status']])).to.deep.equal([
      [false, 'all-ok'],
      ['versioned-update', 'all-ok'],
      [true, 'feature'],
      [true, 'context'],
      [true, 'unknown'],
    ]);
  });

  it('answers the ballot in its own words', async () => {
    const reply = await call('$feature-query', {
      resourceType: 'Parameters',
      parameter: [
        {
          name: 'feature',
          part: [
            { name: 'name', valueUri: 'read' },
            { name: 'value', valueBoolean: true },
          ],
        },
      ],
    });
    expect(partsOf(reply)).to.deep.equal([{ name: 'read', value: true, answer: true, 'processing-status': 'all-ok' }]);
  });

  it('refuses bad requests with an OperationOutcome', async () => {
    const replies = [
      await call('$feature-query'),
      await call('$feature-query', '{'),
      await call('$feature-query', ' '.repeat(9e6)),
      await call('Patient/1'),
      await call('%ff'),
      await call('metadata', undefined, { 'required-features': 'param=delete@Goal(true)' }),
    ];
    expect(replies.map(({ status, resource }) => `${status} ${resource.resourceType}`)).to.deep.equal(
      [400, 400, 413, 404, 400, 501].map((status) => `${status} OperationOutcome`),
    );
  });

  it('offers $versions, $implements, $conforms and $subset', async () => {
    expect((await call('$versions')).resource.parameter[0]).to.deep.equal({ name: 'version', valueCode: '4.0' });
    const client = (interactions) =>
      parameters({ resource: statement([type('Goal', interactions)], { mode: 'client' }) });
    expect([
      (await call('CapabilityStatement/$implements', client('read'))).status,
      (await call('CapabilityStatement/$implements', client('create'))).status,
    ]).to.deep.equal([200, 422]);
    const { resource } = await call(
      'CapabilityStatement/$conforms',
      parameters({ right: statement([type('Goal', 'read delete')]) }),
    );
    expect(resource.parameter.find(({ name }) => name === 'intersection').resource.rest[0].resource).to.deep.equal([
      type('Goal', 'read'),
    ]);
    const subset = (await call('CapabilityStatement/$subset?resource=Goal')).resource;
    expect([subset.meta.tag[0].code, subset.rest[0].resource.length]).to.deep.equal(['SUBSETTED', 1]);
  });

  describe('under the feature-framework suite', () => {
    it('passes everything, and its dialect is reported', async () => {
      const target = await judged('feature-framework', server.base);
      expect([new Set(Object.values(verdicts(target))), target.dialect]).to.deep.equal([
        new Set(['pass']),
        '1.0.0, by POST',
      ]);
    });

    const has = (entry, name) => entry.part.find((each) => each.name === name);
    const isAbout = (entry, feature) => valueIn(entry.part[0]).includes(feature);
    const each = (change) => (_, reply) => {
      for (const entry of reply.parameter ?? []) change(entry);
    };
    const without = (entry, ...names) => {
      entry.part = entry.part.filter(({ name }) => !names.includes(name));
    };
    const faults = {
      'framework.get(true)': ({ method, path }) =>
        method === 'GET' && path.includes('feature-query') ? 405 : undefined,
      'framework.post(true)': ({ method }) => (method === 'POST' ? 405 : undefined),
      'framework.pattern(feature)': each(
        (entry) => isAbout(entry, 'read') && !has(entry, 'context') && !has(entry, 'answer') && without(entry, 'value'),
      ),
      'framework.pattern(feature-context)': each(
        (entry) =>
          has(entry, 'context') && !has(entry, 'answer') && entry.part.push({ name: 'value', valueBoolean: false }),
      ),
      'framework.pattern(feature-value)': each(
        (entry) =>
          !has(entry, 'context') && has(entry, 'answer') && Object.assign(has(entry, 'answer'), { valueBoolean: true }),
      ),
      'framework.several(true)': (_, reply) => void (reply.parameter?.length === 3 && reply.parameter.pop()),
      'framework.replyShape(true)': each(
        (entry) =>
          has(entry, 'answer') &&
          Object.assign(has(entry, 'answer'), {
            valueString: String(has(entry, 'answer').valueBoolean),
            valueBoolean: undefined,
          }),
      ),
      'framework.unknownFeature(true)': each(
        (entry) => isAbout(entry, 'no-such') && entry.part.push({ name: 'answer', valueBoolean: false }),
      ),
      'framework.unauthorized(true)': ({ path, headers }) =>
        path.includes('feature-query') && !headers.authorization ? 401 : undefined,
      'framework.agreement(true)': each(
        (entry) => isAbout(entry, 'delete') && Object.assign(has(entry, 'answer'), { valueBoolean: true }),
      ),
      'framework.header(true)': ({ headers }) => (headers['required-features'] ? OWN : undefined),
      'framework.featureSupport(true)': each((entry) => isAbout(entry, 'FeatureSupport') && without(entry, 'value')),
      'framework.declaresHeader(true)': each(
        (entry) => isAbout(entry, 'feature-header') && Object.assign(has(entry, 'answer'), { valueBoolean: false }),
      ),
      'framework.dialect(1.0.0)': each((entry) => Object.assign(entry.part[0], { name: 'name' })),
    };
    async function unmetWith(spoil) {
      const { base } = await serve(async (request) => {
        const { status, resource } = await call(request.url.slice(1), request.body || undefined, {
          'required-features': request.headers['required-features'] ?? '',
        });
        return spoil(request, resource) ?? { status, body: resource };
      });
      const target = await judged('feature-framework', {
        name: 'spoiled',
        location: base,
        auth: { type: 'bearer', token: 'token-123456' },
      });
      return [...idsWith(target, 'fail'), ...idsWith(target, 'warn')];
    }
    for (const [id, spoil] of Object.entries(faults))
      it(`catches a server that breaks only ${id}`, async () => expect(await unmetWith(spoil)).to.deep.equal([id]));

    it('catches a server that gives no answer to a full question', async () => {
      const silent = each((entry) => has(entry, 'context') && isAbout(entry, 'read') && without(entry, 'answer'));
      expect(await unmetWith(silent)).to.include('framework.pattern(feature-context-value)');
    });

    it('fails a server without the operation on that alone', async () => {
      expect(idsWith(await judged('feature-framework', (await serveStatement(OWN)).base), 'fail')).to.deep.equal([
        'framework.get(true)',
        'framework.post(true)',
      ]);
    });
  });
});

describe('serve, compare, snapshot and init', () => {
  it('serve listens until it is stopped', async () => {
    const running = assay(['serve', fileWith(OWN), '--port', '0']);
    const [base] = await once(running.child.stdout, 'data');
    expect(await (await fetch(`${base.trim()}/metadata`)).json()).to.deep.equal(OWN);
    running.child.kill('SIGINT');
    expect((await running).code).to.equal(0);
  });

  it('compare goes by meaning, and writes the union and the intersection', async () => {
    const everything = { name: '$everything', definition: `${HL7}/OperationDefinition/Patient-everything` };
    const left = statement([type('Patient', 'read', '', { searchInclude: ['link'], conditionalRead: 'not-match' })], {
      searchParam: [{ name: '_id', type: 'token' }],
      operation: [everything],
    });
    const right = statement(
      [
        type('Patient', 'read create', '_id', {
          searchInclude: ['Patient.link'],
          conditionalRead: 'modified-since',
          operation: [{ ...everything, name: 'everything' }],
        }),
      ],
      {},
      { format: ['application/fhir+json'] },
    );
    const { stdout, cwd } = await assay([
      'compare',
      fileWith(left),
      fileWith(right),
      '--json',
      '--union',
      'u.json',
      '--intersection',
      'i.json',
    ]);
    const { onlyLeft, onlyRight } = JSON.parse(stdout);
    expect([...onlyLeft, ...onlyRight].map(({ expression }) => expression)).to.have.members([
      'conditionalRead@Patient(not-match)',
      'conditionalRead@Patient(modified-since)',
      'create@Patient(true)',
    ]);
    const inUnion = {
      'create@Patient(true)': 'yes',
      'conditionalRead@Patient(full-support)': 'yes',
      'operation@Patient(everything)': 'yes',
    };
    expect(answersTo(readJson(cwd, 'u.json'), inUnion)).to.deep.equal(inUnion);
    expect(Object.values(answersTo(readJson(cwd, 'i.json'), inUnion))).to.deep.equal(['no', 'unknown', 'yes']);
    expect((await assay(['lint', join(cwd, 'u.json')])).code).to.equal(0);
  });

  it('a snapshot passes today, and fails on what is lost', async () => {
    const suite = fileWith((await assay(['import', '--snapshot', fileWith(OWN)])).stdout, 'today.yaml');
    expect((await judged(suite, OWN)).outcome).to.equal('conformant');
    const later = statement([
      type('Patient', 'read search-type', 'name', { versioning: 'versioned' }),
      type('Goal', 'read'),
    ]);
    expect(idsWith(await judged(suite, later), 'fail')).to.deep.equal([
      'create@Patient(true)',
      'versioning@Patient(versioned-update)',
    ]);
  });

  it('init writes a suite that runs, and replaces nothing', async () => {
    const cwd = folderWith({ 'targets.yaml': 'mine' });
    expect((await assay(['init'], { cwd })).stdout).to.include('Kept  targets.yaml');
    expect(
      (await assay(['run', '--server', fileWith(OWN), '--report', 'json'], { cwd })).results().suites[0].name,
    ).to.equal('my-suite');
  });
});
