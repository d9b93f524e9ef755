import { readFileSync } from 'node:fs';

const TYPES = JSON.parse(readFileSync('data/resource-types.json', 'utf8')) as string[];
const INTERACTIONS = ['read', 'vread', 'update', 'delete', 'create', 'search-type', 'history-instance'];
const USUAL = ['_id', 'patient', 'code', 'date', 'status', 'category', 'identifier', 'name'];

/** The same, but with lists of its own for each `variant`, so that no two servers share their reasons. */
export function varied(statement: Record<string, unknown>): (variant: number) => string {
  const text = JSON.stringify(statement);
  return (variant) =>
    text
      .replaceAll('"name":"_id"', `"name":"own-${variant}"`)
      .replaceAll('{"code":"vread"},', variant % 2 ? '' : '$&')
      .replaceAll('"name":"date"', variant % 3 ? '$&' : `"name":"day-${variant}"`)
      .replaceAll('"Provenance:target"', `"Provenance:own-${variant}"`);
}

/** A statement in the manner of a large general-purpose server, of about this many bytes as JSON. */
export function statementOfSize(bytes: number): Record<string, unknown> {
  const build = (perType: number): Record<string, unknown> => ({
    resourceType: 'CapabilityStatement',
    status: 'active',
    date: '2026-01-01',
    kind: 'instance',
    software: { name: 'Benchmark', version: '1' },
    implementation: { description: 'Benchmark' },
    fhirVersion: '4.0.1',
    format: ['json', 'xml'],
    rest: [
      {
        mode: 'server',
        resource: TYPES.map((type) => {
          const names = Array.from({ length: perType }, (_, index) => USUAL[index] ?? `parameter-${index}`);
          return {
            type,
            interaction: INTERACTIONS.map((code) => ({ code })),
            searchInclude: names.map((name) => `${type}:${name}`),
            searchRevInclude: [
              'Provenance:target',
              ...names.map((name, index) => `${TYPES[index % TYPES.length]}:${name}`),
            ],
            searchParam: names.map((name) => ({
              name,
              definition: `http://hl7.org/fhir/SearchParameter/${type}-${name}`,
              type: 'token',
              documentation: `The ${name} of the ${type}`,
            })),
          };
        }),
      },
    ],
  });
  const [small, large] = [10, 20].map((count) => JSON.stringify(build(count)).length) as [number, number];
  return build(Math.max(1, Math.round(10 + ((bytes - small) * 10) / (large - small))));
}
