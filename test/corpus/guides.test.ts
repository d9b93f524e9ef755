import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'chai';
import { readDocument } from '../../lib/fhir/document.js';
import { loadSuite } from '../../lib/index.js';
import { run } from '../../lib/run/run.js';
import { readStatement } from '../../lib/statement/read.js';
import { printSuite } from '../../lib/suite/print.js';
import { importReference } from '../../lib/suite/resolve.js';
import { snapshotSuite } from '../../lib/suite/snapshot.js';
import { start } from '../support/cli.js';
import { corpus, corpusFiles } from '../support/corpus.js';
import { fileWith, folderWith, ROOT, read, readJson } from '../support/files.js';
import { idsWith, judged, verdicts } from '../support/statements.js';

const OPTIONS = { skipMissingImports: true, offline: true, packageCache: folderWith() };

async function judgeInMemory(suite, resource) {
  const open = () => ({ readFile: () => Buffer.from(JSON.stringify(resource)), close: async () => {} });
  return (await run([suite], [{ name: 'server', location: 'server.json' }], {}, open)).targets[0];
}

/** The guide's own statement, with those of its imports that lie beside it in one version, read as a server's. */
async function serverFor(path) {
  const resource = await readDocument(readFileSync(path), path);
  const siblings = resource.imports ? corpusFiles('requirements', /\.json$/).map((each) => readJson(each)) : [];
  for (const url of resource.imports ?? []) {
    const found = siblings.filter((each) => each.url === url);
    if (found.length === 1) resource.rest.push(...found[0].rest);
  }
  // Two guides misname a parameter. A server has it under the name that its core definition gives.
  const parameters = (resource.rest ?? [])
    .flatMap((rest) => rest.resource ?? [])
    .flatMap((each) => each.searchParam ?? []);
  for (const each of parameters) {
    if (each.name === '_lastupdated') each.name = '_lastUpdated';
    if (each.name === 'organization' && each.definition?.endsWith('/Encounter-location')) each.name = 'location';
  }
  return { ...resource, kind: 'instance', imports: undefined };
}

/** The statement without the one thing that a result is about, worked out on the raw JSON. */
function without(resource, { feature, context, value }) {
  const copy = structuredClone(resource);
  const type = context?.replace('rest:client.resource:', '');
  const places =
    type && !type.startsWith('rest')
      ? copy.rest.flatMap((rest) => rest.resource ?? []).filter((entry) => entry.type === type)
      : [copy, ...copy.rest];
  const drop = (owners, name, isIt) => {
    for (const owner of owners)
      if (owner[name]) owner[name] = [owner[name]].flat().filter((item) => item && !isIt(item));
  };
  const sameUrl = (item) => (item.reference ?? item).split('|')[0] === String(value).split('|')[0];
  const everywhere = [copy, ...copy.rest, ...copy.rest.flatMap((rest) => rest.resource ?? [])];
  if (feature === 'resource') drop(copy.rest, 'resource', (entry) => entry.type === type);
  else if (feature === 'searchParam') drop([...places, ...copy.rest], feature, ({ name }) => name === value);
  else if (feature === 'operation')
    drop(context ? [...places, ...copy.rest] : everywhere, feature, (each) =>
      JSON.stringify([each.name, each.definition]).includes(value),
    );
  else if (feature === 'profile')
    for (const name of ['profile', 'supportedProfile']) drop(context ? [...places, copy] : everywhere, name, sameUrl);
  else if (feature === 'format') drop(places, feature, (item) => item.includes(value));
  else if (feature === 'fhirVersion') copy.fhirVersion = '1.4.0';
  else if (feature === 'security.cors') for (const rest of copy.rest) rest.security = { cors: false };
  else if (feature === 'searchCombination')
    drop(
      places,
      'extension',
      (each) =>
        each.extension
          ?.flatMap((part) => (part.url === 'required' ? part.valueString : []))
          .sort()
          .join() === value.split('+').sort().join(),
    );
  else if (/^(conditional|versioning|readHistory|updateCreate)/.test(feature))
    for (const place of places)
      place[feature] = value === true ? false : ({ versioning: 'no-version' }[feature] ?? 'not-supported');
  else if (value === true) drop(places, 'interaction', ({ code }) => code === feature);
  else drop(places, feature, (item) => item === value);
  return copy;
}

describe('real guides', () => {
  const vendors = ['epic-r4', 'inferno-reference-r4'].map((name) => corpus('servers', `${name}.json`));

  for (const path of [...corpusFiles('requirements'), ...corpusFiles('packages', /\.tgz$/)]) {
    it(`${basename(path)} gives the same verdicts printed as at its source`, async () => {
      const options = {
        ...OPTIONS,
        statement: path.includes('pdqm-3.2.0.tgz') ? 'IHE.PDQm.PatientDemographicsSupplier' : undefined,
      };
      const printed = fileWith(printSuite(await importReference(path, options)), 'printed.yaml');
      for (const vendor of vendors)
        expect(verdicts(await judged(printed, vendor))).to.deep.equal(
          verdicts(await judged(await loadSuite(path, options), vendor)),
        );
    });
  }

  for (const path of corpusFiles('requirements')) {
    it(`${basename(path)} passes what it lists, and catches each SHALL taken away`, async () => {
      const [suite, server] = [await loadSuite(path, OPTIONS), await serverFor(path)];
      const whole = await judgeInMemory(suite, server);
      expect(
        whole.results
          .filter(({ verdict, expectation }) => verdict !== 'pass' && !expectation.endsWith('NOT'))
          .map(({ id }) => id),
      ).to.deep.equal([]);
      const isUsCore = path.includes('us-core-6.1.0-server');
      for (const result of whole.results.filter(({ expectation }) => expectation === 'SHALL')) {
        const { results } = await judgeInMemory(suite, without(server, result));
        const { verdict } = results.find(({ id }) => id === result.id);
        // A statement is silent on these, or a wildcard or a plain name still covers them.
        const mayBeUnknown =
          result.feature === 'searchCombination' ||
          (!isUsCore &&
            (/Include|referencePolicy/.test(result.feature) ||
              (result.feature === 'searchParam' && /[:.]/.test(result.value))));
        if (
          !(
            mayBeUnknown &&
            /Include/.test(result.feature) &&
            verdict === 'pass' &&
            /\*/.test(JSON.stringify(server.rest))
          )
        )
          expect(verdict, result.id).to.be.oneOf(mayBeUnknown ? ['fail', 'inconclusive'] : ['fail']);
        if (isUsCore && result.feature !== 'resource')
          expect(
            idsWith({ results }, 'fail').filter((id) => id !== result.id),
            result.id,
          ).to.deep.equal([]);
        if (isUsCore)
          expect(results.filter((each) => each.verdict === 'fail' && each.context !== result.context)).to.deep.equal(
            [],
          );
      }
    });
  }

  it('has imported suites that the script remakes unchanged', async () => {
    const out = folderWith();
    expect((await start('npm', ['run', '-s', 'suites', '--', corpus(), out], { cwd: ROOT })).code).to.equal(0);
    // onc-g10 is derived from the others, by `npm run generate`.
    const imported = readdirSync(join(ROOT, 'suites', 'imported')).filter((name) => name !== 'onc-g10.yaml');
    expect(readdirSync(out)).to.deep.equal(imported);
    // The corpus lacks the packages of AU Core and CARIN.
    const made = readdirSync(out, { recursive: true }).filter((name) => name !== 'data');
    expect(made).to.include('data/us-core-6.1.0.yaml');
    for (const name of made) expect(read(ROOT, 'suites', 'imported', name), name).to.equal(read(out, name));
  });

  it('fails Bulk Data only where there is no export', async () => {
    const verdictOn = async (name) =>
      verdicts(await judged('bulk-data-2.0.0', corpus('servers', `${name}.json`)))['one-export'];
    for (const name of [
      'smart-bulk-r4',
      'smart-bulk-stu3',
      'epic-r4-apotti',
      'cms-dpc-stu3',
      'azure-api-r4',
      'inferno-reference-r4',
    ])
      expect(await verdictOn(name), name).to.equal('pass');
    expect(await verdictOn('cerner-r4')).to.equal('fail');
  });

  it("passes each server on its own snapshot, and fails none on the core's surveys", async () => {
    for (const path of corpusFiles('servers').filter(
      (each) => !/smart-config|terminology-caps|hapi|microsoft|smile|candle/.test(each),
    )) {
      const snapshot = fileWith(
        printSuite(snapshotSuite(await readStatement(readFileSync(path), path), 'today')),
        'today.yaml',
      );
      expect((await judged(snapshot, path)).outcome, path).to.equal('conformant');
      for (const survey of ['fhir-features', 'fhir-operations', 'fhir-rest'])
        expect((await judged(survey, path)).outcome, `${survey} ${path}`).to.equal('conformant');
    }
  });
});
