import { z } from 'zod';
import { manifestFile } from '../lib/evidence/format.js';
import { storedSuitesFile } from '../lib/evidence/stored-suites.js';
import { CATALOGUE, type Feature } from '../lib/feature/catalogue.js';
import { attestationsFile } from '../lib/run/attestations-file.js';
import { resultsFile } from '../lib/run/results-schema.js';
import { waiversFile } from '../lib/run/waivers-file.js';
import { suiteFile } from '../lib/suite/schema.js';
import { targetsFile } from '../lib/targets/schema.js';
import { deriveG10 } from './derive-g10.js';

const SCHEMAS = {
  results: resultsFile,
  suite: suiteFile,
  waivers: waiversFile,
  attestations: attestationsFile,
  manifest: manifestFile,
  'evidence-suites': storedSuitesFile,
  targets: targetsFile,
};

const HEADINGS: Record<string, string> = {
  statement: 'From `$feature-query` or the statement',
  terminology: 'From the terminology statement (`metadata?mode=terminology`)',
  smart: 'From `.well-known/smart-configuration`',
  lint: 'From lint',
  connection: 'From the connection',
  records: "From the server's records",
  export: 'From trying an [export](export.md)',
  auth: 'From trying the [authorization server](authorization.md)',
  framework: "From testing the server's `$feature-query`",
};
const CONTEXTS: Record<Feature['scope'], string> = {
  none: '',
  rest: '`rest`',
  type: 'type',
  'type-or-rest': 'type or `rest`',
  any: 'any',
};

function featureReference(): string {
  const sections = Object.entries(HEADINGS).map(([source, heading]) => {
    const rows = [...CATALOGUE.values()]
      .filter(({ from = 'statement' }) => from === source)
      .map(({ code, scope, type, codes, summary, silenceIsUnknown }) => {
        const silence = silenceIsUnknown ? 'unknown' : ['statement', 'smart'].includes(source) ? 'no' : '';
        return `| \`${code}\` | ${CONTEXTS[scope]} | ${codes?.map((each) => `\`${each}\``).join(', ') ?? type} | ${silence} | ${summary.replaceAll('|', '\\|')} |`;
      });
    return [
      `## ${heading}`,
      '',
      '| Feature | Context | Value | If absent | Meaning |',
      '|---|---|---|---|---|',
      ...rows,
    ].join('\n');
  });
  const lead =
    'Made from the catalogue by `npm run generate`. [Verdicts](verdicts.md) gives the grammar and the matching rules.\nAny full URI is a feature too: see [custom features](suites.md#custom-features).';
  return `${['# Features', lead, ...sections].join('\n\n')}\n`;
}

/** The committed files that are made from the code, by path. */
export const GENERATED: Record<string, string> = {
  'docs/features.md': featureReference(),
  'suites/imported/onc-g10.yaml': await deriveG10(),
  ...Object.fromEntries(
    Object.entries(SCHEMAS).map(([name, schema]) => [
      `schemas/${name}.schema.json`,
      `${JSON.stringify({ title: `fhir-assay ${name}`, ...z.toJSONSchema(schema, { target: 'draft-7', io: 'input' }) }, null, 2)}\n`,
    ]),
  ),
};
