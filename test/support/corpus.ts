import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const folder = process.env.FHIR_ASSAY_CORPUS;
if (!folder || !existsSync(folder))
  throw new Error('Set FHIR_ASSAY_CORPUS to the folder of real statements. docs/architecture.md gives its layout.');

export const corpus = (...parts) => resolve(folder, ...parts);

export const corpusFiles = (under, pattern = /\.(json|xml|ttl)$/) =>
  readdirSync(corpus(under), { recursive: true })
    .map(String)
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(corpus(under), name));

/** The patients' files share their organizations and practitioners. Each record is given once. */
export function usCoreRecords() {
  const lines = corpusFiles('records/us-core', /\.ndjson$/).flatMap((path) => readFileSync(path, 'utf8').split('\n'));
  const records = lines.filter(Boolean).map((line) => JSON.parse(line));
  return [...new Map(records.map((record) => [`${record.resourceType}/${record.id}`, record])).values()];
}
