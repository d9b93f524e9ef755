import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AssayError, orFault } from '../lib/base/errors.js';
import { guideOf } from '../lib/feature/canonical.js';
import { CORE_STRUCTURES } from '../lib/profile/definitions/core.js';
import { type Guide, importGuide } from '../lib/suite/guide/import.js';
import { openGuide } from '../lib/suite/guide/open.js';
import { printSuite } from '../lib/suite/print.js';
import type { SuiteFile } from '../lib/suite/schema.js';
import { searchByPost, searchForms } from './prose-demands.js';

// Remakes the imported suites: npm run suites -- <folder with the guides' statements> [<output folder>]
// A guide's package is taken from that folder's packages/, or else from the package cache.

interface Source {
  statement: string;
  /** As `name#version`, and the address of that edition's pages. */
  package?: [id: string, site: string];
}

const US_CORE = { '3.1.1': '3.1.1', '4.0.0': '4', '5.0.1': '5.0.1', '6.1.0': '6.1', '7.0.0': '7', '8.0.0': '8' };
const guide = (name: string, version: string, file: string, id: string, site: string): [string, Source] => [
  `${name}-${version}`,
  { statement: `requirements/${name}-${version}${file}.json`, package: [`${id}#${version}`, `http://${site}`] },
];
const GUIDES = new Map<string, Source>([
  ...Object.entries(US_CORE).map(([version, edition]) =>
    guide('us-core', version, '-server', 'hl7.fhir.us.core', `hl7.org/fhir/us/core/STU${edition}`),
  ),
  guide('ipa', '1.0.0', '-server', 'hl7.fhir.uv.ipa', 'hl7.org/fhir/uv/ipa/STU1'),
  guide('ips', '1.1.0', '-server', 'hl7.fhir.uv.ips', 'hl7.org/fhir/uv/ips/STU1.1'),
  guide('carin-bb', '1.1.0', '', 'hl7.fhir.us.carin-bb', 'hl7.org/fhir/us/carin-bb/STU1.1'),
  guide('carin-bb', '2.0.0', '', 'hl7.fhir.us.carin-bb', 'hl7.org/fhir/us/carin-bb/STU2'),
  guide('au-core', '1.0.0', '-responder', 'hl7.fhir.au.core', 'hl7.org.au/fhir/core/1.0.0'),
  guide('au-core', '2.0.0', '-responder', 'hl7.fhir.au.core', 'hl7.org.au/fhir/core/2.0.0'),
  ['bulk-data-2.0.0', { statement: 'requirements/bulk-data-2.0.0.json' }],
  ['terminology-service', { statement: 'spec/r4/capabilitystatement-terminology-server.json' }],
  ['knowledge-repository', { statement: 'spec/r4/capabilitystatement-knowledge-repository.json' }],
  ['measure-processor', { statement: 'spec/r4/capabilitystatement-measure-processor.json' }],
]);

/** Profiles that a guide requires, and that its statement leaves out. */
const UNLISTED: Record<string, string[]> = {
  'us-core-3.1.1': ['bp', 'bodyheight', 'bodytemp', 'bodyweight', 'heartrate', 'resprate'].map(
    (name) => CORE_STRUCTURES + name,
  ),
  'us-core-5.0.1': ['http://hl7.org/fhir/us/core/StructureDefinition/us-core-encounter'],
};
const MADE = 'Made by scripts/import-suites.ts from the statement under "source". Do not edit.';

const [corpus, out = 'suites/imported'] = process.argv.slice(2) as [string, string?];
if (!corpus) throw new Error('Name the folder that holds the statements. docs/architecture.md gives its layout.');

/** What `--probe data` adds. */
async function fromPackage(own: Guide, [id, site]: [string, string]): Promise<SuiteFile | AssayError> {
  const archive = join(corpus, 'packages', `${id.replace('#', '-')}.tgz`);
  const { url, id: statement } = own.statement.resource as { url: string; id: string };
  const options = { statement: url, offline: true, packageCache: process.env.FHIR_PACKAGE_CACHE };
  const packaged = await orFault(openGuide(existsSync(archive) ? archive : id, options));
  if (packaged instanceof AssayError) return packaged;

  const { findSearchParameter, profiles } = packaged;
  const unlisted = UNLISTED[own.name];
  const { source, requirements = [] } = await importGuide(
    { ...own, findSearchParameter, profiles: profiles && { ...profiles, unlisted } },
    {},
    (demands) => [
      ...searchForms(own, demands, `${site}/CapabilityStatement-${statement}.html`),
      ...(own.name.startsWith('us-core') ? searchByPost(demands) : []),
    ],
  );
  const added = requirements.filter(({ needs }) => needs).map((entry) => ({ ...entry, since: '0.2.0' }));
  return { formatVersion: 1, source, packages: id, requirements: added };
}

// Other versions of US Core define the search parameters that they share with 6.1.0 under the same URLs.
const { findSearchParameter } = await openGuide(join(corpus, 'packages/hl7.fhir.us.core-6.1.0.tgz'), {});
mkdirSync(join(out, 'data'), { recursive: true });
for (const [name, source] of GUIDES) {
  const opened = await openGuide(join(corpus, source.statement), {});
  // These guides give each of their own profiles the guide's version.
  const { url, version } = opened.statement.resource as { url: string; version: string };
  const versionOfProfile = (profile: string): string | undefined =>
    guideOf(profile) === guideOf(url) ? version : undefined;
  const own = { ...opened, name, notes: undefined, findSearchParameter, versionOfProfile };
  const suite = await importGuide(own);
  const requirements = suite.requirements?.filter(({ needs }) => !needs);
  writeFileSync(join(out, `${name}.yaml`), printSuite({ ...suite, requirements }, MADE));

  const deeper = source.package && (await fromPackage(own, source.package));
  if (deeper instanceof AssayError) process.stderr.write(`data/${name}.yaml was left as it is. ${deeper.message}\n`);
  else if (deeper)
    writeFileSync(
      join(out, 'data', `${name}.yaml`),
      printSuite(deeper, MADE.replace('"source"', '"source", and its package')),
    );
}
