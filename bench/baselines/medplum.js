// Validates NDJSON with @medplum/core, each record against the first profile that it claims, as our command does.
// Usage: node medplum.js <file> <folder of a package's definitions>
import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { indexStructureDefinitionBundle, loadDataType, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';

const [file, folder] = process.argv.slice(2);
for (const name of ['types', 'resources']) indexStructureDefinitionBundle(readJson(`fhir/r4/profiles-${name}.json`));
const profiles = new Map();
for (const name of readdirSync(folder).filter((each) => each.startsWith('StructureDefinition-'))) {
  const profile = JSON.parse(readFileSync(join(folder, name), 'utf8'));
  try {
    loadDataType(profile);
    profiles.set(profile.url, profile);
  } catch {
    // It cannot read every profile. Records that claim such a one are held to FHIR alone.
  }
}

let invalid = 0;
for await (const line of createInterface({ input: createReadStream(file) })) {
  const record = JSON.parse(line);
  try {
    validateResource(record, { profile: profiles.get(record.meta?.profile?.[0]) });
  } catch {
    invalid++;
  }
}
process.stdout.write(`${invalid} invalid\n`);
