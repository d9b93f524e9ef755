import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { guideOf } from '../lib/feature/canonical.js';
import { importGuide } from '../lib/suite/guide/import.js';
import { openGuide } from '../lib/suite/guide/open.js';
import { printSuite } from '../lib/suite/print.js';

// Remakes the imported suites: npm run suites -- <folder with the guides' statements> [<output folder>]

const US_CORE = ['3.1.1', '4.0.0', '5.0.1', '6.1.0', '7.0.0', '8.0.0'];
const GUIDES: Record<string, string> = {
  ...Object.fromEntries(
    US_CORE.map((version) => [`us-core-${version}`, `requirements/us-core-${version}-server.json`]),
  ),
  'ipa-1.0.0': 'requirements/ipa-1.0.0-server.json',
  'ips-1.1.0': 'requirements/ips-1.1.0-server.json',
  'bulk-data-2.0.0': 'requirements/bulk-data-2.0.0.json',
  'carin-bb-1.1.0': 'requirements/carin-bb-1.1.0.json',
  'carin-bb-2.0.0': 'requirements/carin-bb-2.0.0.json',
  'au-core-1.0.0': 'requirements/au-core-1.0.0-responder.json',
  'au-core-2.0.0': 'requirements/au-core-2.0.0-responder.json',
  'terminology-service': 'spec/r4/capabilitystatement-terminology-server.json',
  'knowledge-repository': 'spec/r4/capabilitystatement-knowledge-repository.json',
  'measure-processor': 'spec/r4/capabilitystatement-measure-processor.json',
};

const [corpus, out = 'suites/imported'] = process.argv.slice(2);
if (!corpus) throw new Error('Name the folder that holds the statements. docs/architecture.md gives its layout.');

// Other versions of US Core define the search parameters that they share with 6.1.0 under the same URLs.
const { findSearchParameter } = await openGuide(join(corpus, 'packages/hl7.fhir.us.core-6.1.0.tgz'), {});
for (const [name, file] of Object.entries(GUIDES)) {
  const guide = await openGuide(join(corpus, file), {});
  // These guides give each of their own profiles the guide's version.
  const { url, version } = guide.statement.resource as { url: string; version: string };
  const versionOfProfile = (profile: string): string | undefined =>
    guideOf(profile) === guideOf(url) ? version : undefined;
  const suite = await importGuide({ ...guide, name, notes: undefined, findSearchParameter, versionOfProfile });
  writeFileSync(
    join(out, `${name}.yaml`),
    printSuite(suite, 'Made by scripts/import-suites.ts from the statement under "source". Do not edit.'),
  );
}
