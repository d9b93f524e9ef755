import { existsSync, readdirSync } from 'node:fs';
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
