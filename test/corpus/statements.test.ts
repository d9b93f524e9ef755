import { readFileSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { expect } from 'chai';
import { groupBy } from '../../lib/base/collections.js';
import { CATALOGUE } from '../../lib/feature/catalogue.js';
import { readDocument } from '../../lib/fhir/document.js';
import { loadSuite, queryFeatures } from '../../lib/index.js';
import { LINTED_TYPES, lint } from '../../lib/statement/lint/lint.js';
import { corpus, corpusFiles } from '../support/corpus.js';
import { readJson } from '../support/files.js';
import { serveStatement } from '../support/servers.js';
import { idsWith, judged, verdicts } from '../support/statements.js';

const isStatement = (path) => !/smart-config|terminology-?cap|FeatureDefinition/.test(basename(path));

describe('real statements', () => {
  for (const path of corpusFiles('servers').filter(isStatement)) {
    it(`judges ${basename(path)} alike from the file and over HTTP`, async () => {
      const suite = await loadSuite('us-core-6.1.0');
      const fromFile = await judged(suite, path);
      expect(fromFile.results).to.have.length(suite.requirements.filter(({ needs }) => !needs).length);
      expect(verdicts(await judged(suite, (await serveStatement(readFileSync(path))).base))).to.deep.equal(
        verdicts(fromFile),
      );
    });
  }

  for (const name of ['hapi-r4', 'inferno-reference-r4', 'epic-r4', 'cerner-r4', 'microsoft-r4']) {
    it(`fails ${name} only on what its raw JSON lacks`, async () => {
      const raw = readJson(corpus('servers', `${name}.json`));
      const { results } = await judged('us-core-6.1.0', corpus('servers', `${name}.json`));
      for (const { feature, context, value, id } of results.filter(({ verdict }) => verdict === 'fail')) {
        const entry = context
          ? raw.rest[0].resource.find((each) => each.type === context)
          : { instantiates: raw.instantiates };
        const shared = (raw.rest[0].searchParam ?? []).map((each) => each.name);
        const lists = {
          resource: entry ? [true] : [],
          searchParam: entry ? [...shared, ...(entry.searchParam ?? []).map((each) => each.name)] : [],
          operation: (entry?.operation ?? []).map((each) => each.name),
          profile: [entry?.profile, ...(entry?.supportedProfile ?? [])].flatMap((url) => [url, `${url}|6.1.0`]),
          searchRevInclude: entry?.searchRevInclude ?? [],
          instantiates: entry?.instantiates ?? [],
        };
        if (feature === 'searchCombination')
          expect(
            value.split('+').every((member) => lists.searchParam.includes(member)),
            id,
          ).to.equal(false);
        else if (lists[feature]) expect(lists[feature], id).to.not.include(value);
        else
          expect(
            (entry?.interaction ?? []).map(({ code }) => code),
            id,
          ).to.not.include(feature);
      }
      expect(idsWith({ results }, 'fail')).to.not.deep.equal([]);
    });
  }

  it('reads and lints every other file, or says what it is instead', async () => {
    for (const path of ['servers', 'spec', 'requirements'].flatMap((under) => corpusFiles(under))) {
      const resource = await readDocument(readFileSync(path), path);
      if (LINTED_TYPES.includes(resource.resourceType)) {
        const findings = lint(resource);
        expect(
          findings.filter(({ message }) => message.startsWith('Could not')),
          path,
        ).to.deep.equal([]);
        if (/spec.(r4|r4b|r5|stu3)\W/.test(path))
          expect(
            findings.filter(({ severity }) => severity === 'error'),
            path,
          ).to.deep.equal([]);
      } else
        expect((await judged([{ shall: 'batch' }], path)).error, path).to.match(
          /type FeatureDefinition|no resourceType/,
        );
    }
  });

  const twins = [
    ...groupBy(
      ['servers', 'spec'].flatMap((under) => corpusFiles(under)),
      (path) => path.replace(/\.\w+$/, ''),
    ),
  ];
  // These pairs are separate captures of a server, not one resource in two syntaxes.
  for (const [stem, paths] of twins.filter(([each, group]) => group.length > 1 && !/servers.(hapi|cms)/.test(each))) {
    it(`answers every feature alike in each syntax of ${relative(corpus(), stem)}`, async () => {
      // The corpus's R5 XML is of an earlier edition, whose text differs in these.
      const otherEdition = /spec.r5/.test(stem)
        ? /^(fhirVersion|implementationGuide|terminology\.codeSystem(\.content)?)$/
        : /^$/;
      const types =
        readJson(`${stem}.json`)
          .rest?.flatMap((rest) => rest.resource ?? [])
          .map((entry) => entry.type) ?? [];
      const expressions = [...CATALOGUE.values()]
        .filter(({ from }) => from === (stem.includes('terminologycap') ? 'terminology' : undefined))
        .filter(({ code }) => !otherEdition.test(code))
        .flatMap(({ code, scope }) => [
          code,
          ...(scope.startsWith('type') ? types.map((type) => `${code}@${type}`) : []),
        ]);
      const [first, ...others] = await Promise.all(
        paths.map(async (server) =>
          (await queryFeatures(expressions, { server })).map(({ expression, answer, values }) => [
            expression,
            answer,
            values,
          ]),
        ),
      );
      for (const answers of others) expect(answers).to.deep.equal(first);
    });
  }
});
