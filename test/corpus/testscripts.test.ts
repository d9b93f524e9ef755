import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { expect } from 'chai';
import { loadSuite } from '../../lib/index.js';
import { runScripts } from '../../lib/run/scripts.js';
import { exportSuite } from '../../lib/testscript/export/script.js';
import { loadScript } from '../../lib/testscript/script.js';
import { corpus, corpusFiles } from '../support/corpus.js';
import { readJson } from '../support/files.js';
import { serveStatement } from '../support/servers.js';
import { judged } from '../support/statements.js';
import { medplumServer } from '../support/store.js';

const OPTIONS = {
  allowWrites: true,
  ignoreCapabilities: true,
  variables: { PatientSearchFamilyName: 'Chalmers', PatientSearchGivenName: 'Peter' },
};

async function recordOf(script, servers) {
  return (
    await runScripts(
      [script],
      servers.map(({ base }) => ({ name: base, location: base })),
      OPTIONS,
      () => {},
    )
  ).runs[0].record;
}

/** Each way in which a script ends other than by passing, traced to its cause. */
const OF_THE_STORE = {
  'the status equals 201, but it is 200': 'answers 200 to update-as-create',
  'the status in 200,204, but it is 404': 'answers 404 to the delete of what is not there, as FHIR permits',
  'navigation links, but there are none': 'gives no Bundle.link',
  'must have a fullUrl': 'gives no fullUrl',
  'entry.request': 'gives no request or response in a history',
};
/** These are not mended. */
const OF_THE_WRAPPER = { 'It is out of order': "writes XML in the JSON's order" };
const OF_THE_SCRIPT = [
  [
    /readtest|read_testscript/,
    'the status equals 400, but it is 404',
    'takes an id with capitals to be invalid, which FHIR allows',
  ],
  [/expectFailure/, 'holds all of fixture-example', 'is meant to fail'],
  [/dynamic_variable/, 'the status equals 200, but it is 404', 'reads the id "default" unless given --var'],
  [/fhirpath_test/, 'entry.count() greaterThan', 'wants more than 5 entries of a fixture that has fewer'],
  [/general_testscript_obs/, 'named fixture-observation-minimum', 'names a fixture that it does not have'],
  [/search_testscript_autocreate/, 'named PatientCreateResponse', 'names a response that no operation gives'],
  [
    /example-(update|history)|update_testscript_autocreate/,
    'the status equals 200, but it is 400',
    'puts a resource with one id to the URL of another, which FHIR must refuse',
  ],
  [
    /main.general_testscript/,
    'the status equals 200, but it is 201',
    'wants 200 for an update of what it has just deleted',
  ],
  [/example-rule/, 'a rules engine', 'uses STU3 rules, which the engine does not run'],
];

/** Mends the store's gaps, so that the scripts get past them to their later steps. */
async function mended(request, next) {
  const isNew = request.method === 'PUT' && (await next({ ...request, method: 'GET', body: '' })).status === 404;
  const reply = await next(request);
  if (reply.body.type === 'searchset') reply.body.link = [{ relation: 'self', url: request.url }];
  for (const entry of reply.body.entry ?? []) {
    const url = `${entry.resource.resourceType}/${entry.resource.id}`;
    entry.fullUrl = `http://store.test/${url}`;
    if (reply.body.type === 'history')
      Object.assign(entry, { request: { method: 'PUT', url }, response: { status: '200' } });
  }
  return { ...reply, status: isNew && reply.status === 200 ? 201 : request.method === 'DELETE' ? 204 : reply.status };
}

describe('public TestScripts', () => {
  for (const path of corpusFiles('testscripts', /testscript[^/]*\.(json|xml)$/i)) {
    const name = relative(corpus('testscripts'), path);
    it(`${name} fails on Medplum's store only for known causes`, async () => {
      const resources = [readJson(corpus('testscripts', 'spec-r4', 'Patient', 'example.json'))];
      const own = OF_THE_SCRIPT.filter(([pattern]) => pattern.test(name)).map(([, message]) => message);
      own.push(...Object.keys(OF_THE_WRAPPER));
      for (const [around, known] of [
        [undefined, [...own, ...Object.keys(OF_THE_STORE)]],
        [mended, own],
      ]) {
        const record = await recordOf(await loadScript(path), [
          await medplumServer({ resources, around }),
          await medplumServer({ resources, around }),
        ]);
        const steps = [...record.setup, ...record.tests.flatMap((test) => test.steps)];
        const untraced = steps.filter(
          ({ result, message }) =>
            ['fail', 'error'].includes(result) && !known.some((cause) => message.includes(cause)),
        );
        expect([record.skipped, steps[0].result, untraced.map(({ message }) => message)]).to.deep.equal([
          undefined,
          /fhirpath_test/.test(name) ? 'fail' : 'pass',
          [],
        ]);
      }
    });
  }
});

describe('an exported suite', () => {
  const pairs = [
    ['us-core-6.1.0', 'epic-r4-apotti'],
    ['us-core-6.1.0', 'cerner-r4-open'],
    ['us-core-6.1.0', 'inferno-reference-r4'],
    ['us-core-6.1.0', 'tx-fhir-org-r4-summary'],
    ['carin-bb-1.1.0', 'cms-bfd-r4'],
    ['bulk-data-2.0.0', 'azure-api-r4'],
    ['bulk-data-2.0.0', 'smart-bulk-r4'],
    ['terminology-service', 'tx-fhir-org-r4-summary'],
  ];
  for (const [name, vendor] of pairs) {
    it(`${name} passes and fails ${vendor} as the suite does`, async () => {
      const [suite, server] = [
        await loadSuite(name),
        await serveStatement(readFileSync(corpus('servers', `${vendor}.json`))),
      ];
      const { script, leftOut } = exportSuite(suite);
      const { tests } = await recordOf({ id: name, path: corpus('none'), release: 'R4', resource: script }, [server]);
      const byScript = tests.map((test) => [
        test.name,
        ['fail', 'error', 'skip', 'warning', 'pass'].find((result) =>
          test.steps.some((step) => step.result === result),
        ),
      ]);
      // These need the connection or SMART's configuration, which an exported script does not see.
      const isBeyond = ({ id }) => /^tls\.|-endpoint$/.test(id);
      const { results } = await judged(suite, server.base);
      const bySuite = results
        .filter((result) => !isBeyond(result))
        .map(({ expectation, id, verdict }) => [
          `${expectation} ${id}`,
          ['pass', 'fail'].includes(verdict) ? verdict : 'warning',
        ]);
      expect([leftOut, byScript]).to.deep.equal([results.filter(isBeyond).map(({ id }) => id), bySuite]);
    });
  }
});
