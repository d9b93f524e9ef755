import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../lib/base/collections.js';
import { child, type Element, elements, link, text, texts } from '../lib/fhir/elements.js';
import type { SearchParameterDetails, SearchParameterRow } from '../lib/search/definitions.js';
import type { Definition } from '../lib/statement/lint/definitions.js';
import { printSuite } from '../lib/suite/print.js';

// Remakes the tables in data/ and the operations survey from the specification's packages (CC0).
// Usage: npm run tables -- <folder>, where the folder holds each package below, unpacked under its name.

const PACKAGES = {
  STU3: 'hl7.fhir.r3.examples',
  R4: 'hl7.fhir.r4.examples',
  R4B: 'hl7.fhir.r4b.core',
  R5: 'hl7.fhir.r5.core',
};
type Published = keyof typeof PACKAGES;

const [folder] = process.argv.slice(2);
if (!folder) throw new Error(`Name a folder that holds ${Object.values(PACKAGES).join(', ')}.`);

function load(release: Published, prefix: string): Element[] {
  const path = join(folder as string, PACKAGES[release]);
  return readdirSync(path)
    .filter((name) => name.startsWith(prefix))
    .sort()
    .map((name) => JSON.parse(readFileSync(join(path, name), 'utf8').replace(/^\uFEFF/, '')));
}

function codeFinder(release: Published): (valueSet: string) => string[] | undefined {
  const [sets, systems] = ['ValueSet-', 'CodeSystem-'].map(
    (prefix) => new Map(load(release, prefix).map((each) => [each.url, each])),
  );
  const flatten = (concepts: unknown): string[] =>
    elements(concepts).flatMap((concept) => [...texts(concept.code), ...flatten(concept.concept)]);
  return (url) => {
    const parts = elements(child(sets?.get(url.replace(/\|.*/, '')), 'compose', 'include')).map((part) =>
      part.filter ? [] : flatten(part.concept ?? systems?.get(part.system)?.concept),
    );
    // Media types and languages have no list.
    return parts.length && parts.every((codes) => codes.length) ? parts.flat() : undefined;
  };
}

function snapshotOf(release: Published, type: string): Element[] {
  return elements(child(load(release, `StructureDefinition-${type}.json`)[0], 'snapshot', 'element'));
}

const domainInvariants = elements(snapshotOf('R5', 'DomainResource')[0]?.constraint);
// R4's own dom-3 applies as() to a list, which FHIRPath forbids. R5 mended it.
const mendedDom3 = domainInvariants.find(({ key }) => key === 'dom-3')?.expression;

function lintRules(release: Published): Record<string, Definition> {
  const codesOf = codeFinder(release);
  const definitionOf = (type: string): Definition =>
    Object.fromEntries(
      snapshotOf(release, type).map((element) => {
        const below = (path: unknown): string =>
          String(path)
            .replace(/^.*#/, '')
            .replace(/^\w+\.?/, '');
        const code = text(elements(element.type)[0]?.code) ?? 'BackboneElement';
        const binding = element.binding as Element | undefined;
        const valueSet =
          binding?.strength === 'required' && code === 'code'
            ? link(binding.valueSet ?? binding.valueSetReference ?? binding.valueSetUri)
            : undefined;
        // R5's snapshots leave out what a resource inherits.
        const inherited = element.path === type && release === 'R5' ? domainInvariants : [];
        const invariants = [...elements(element.constraint), ...inherited]
          .filter(({ key }) => /^(?:cpb|tcp|cnl|dom)-\d/.test(String(key)))
          .map(({ key, severity, expression }) => ({
            key,
            severity,
            expression: key === 'dom-3' && release !== 'STU3' ? mendedDom3 : expression,
          }));
        const rule = {
          type: code.startsWith('http') ? 'string' : code,
          required: Number(element.min) > 0 || undefined,
          repeats: element.max === '*' || undefined,
          codes: valueSet && codesOf(valueSet),
          sameAs: element.contentReference ? below(element.contentReference) : undefined,
          invariants: invariants.length ? invariants : undefined,
        };
        return [below(element.path), rule];
      }),
    ) as Definition;
  const types = release === 'STU3' ? ['CapabilityStatement'] : ['CapabilityStatement', 'TerminologyCapabilities'];
  return Object.fromEntries(types.map((type) => [type, definitionOf(type)]));
}

/** Enough for a probe to find a real code that no record has, or each value of a status. */
const MOST_CODES = 10;

/** For a token on one element with a binding that can be listed: its system and its first codes. */
function bindingFinder(release: Published): (expression: string) => SearchParameterDetails {
  const codesOf = codeFinder(release);
  const sets = new Map(load(release, 'ValueSet-').map((each) => [each.url, each]));
  const snapshots = new Map<string, Element[]>();
  return (expression) => {
    const type = /^(\w+)(?:\.\w+)+$/.exec(expression)?.[1];
    const snapshot = type ? cached(snapshots, type, () => snapshotOf(release, type)) : [];
    const binding = snapshot.find(({ path }) => path === expression)?.binding as Element | undefined;
    const url = link(binding?.valueSet ?? binding?.valueSetReference ?? binding?.valueSetUri)?.replace(/\|.*/, '');
    const [part, ...others] = elements(child(sets.get(url), 'compose', 'include'));
    const isWorthKeeping = binding?.strength !== 'example' || /\.(?:category|class)$/.test(expression);
    const codes = url && isWorthKeeping ? codesOf(url) : undefined;
    const system = others.length === 0 ? text(part?.system) : undefined;
    // SNOMED CT and LOINC have licences of their own.
    return codes && !/snomed|loinc/.test(JSON.stringify([part, others]))
      ? { system, codes: codes.filter((code) => !code.startsWith('_')).slice(0, MOST_CODES) }
      : {};
  };
}

/** `Type.name` to its type, that type's part of its expression, and any details. */
function searchParameters(release: Published): Record<string, SearchParameterRow> {
  const all = load(release, 'SearchParameter-');
  const bindingOf = bindingFinder(release);
  const componentsOf = (component: unknown): SearchParameterDetails['components'] =>
    elements(component).map(({ definition, expression }) => ({
      type: String(all.find(({ url }) => url === link(definition))?.type),
      expression: String(expression),
    }));

  const table: Record<string, SearchParameterRow> = {};
  for (const { url, base, code, type, expression, component } of all) {
    if (typeof expression !== 'string' || /example|extensions|questionnaireresponse-item-subject/i.test(String(url)))
      continue;
    for (const owner of texts(base)) {
      const own = expression
        .split(/ \| (?=\(*[A-Z])/)
        .filter((part) => texts(base).length === 1 || part.replace(/^\(+/, '').startsWith(`${owner}.`))
        .join(' | ');
      if (!own) continue;
      const binding = type === 'token' ? bindingOf(own) : {};
      const details = component ? { components: componentsOf(component) } : binding;
      table[`${owner}.${code}`] = Object.keys(details).length ? [String(type), own, details] : [String(type), own];
    }
  }
  return table;
}

function operationsSurvey(): string {
  const requirements = load('R4', 'OperationDefinition-')
    .filter(({ id }) => id !== 'example')
    .flatMap(({ code, url, resource, system, type, instance }) => {
      const contexts = [
        ...(system ? ['rest'] : []),
        ...(type || instance ? texts(resource).map((name) => (name === 'Resource' ? '*' : name)) : []),
      ];
      return contexts.map((context) => ({
        may: { anyOf: [`operation(${code})`, `operation(${url})`] },
        for: context,
        id: `operation@${context}(${code})`,
      }));
    });
  const source = {
    url: 'http://hl7.org/fhir/R4/operationslist.html',
    version: '4.0.1',
    publisher: 'HL7 International',
  };
  const distinct = [...new Map(requirements.map((each) => [each.id, each])).values()];
  return printSuite(
    {
      formatVersion: 1,
      name: 'fhir-operations',
      title: 'Survey of every R4 operation',
      source,
      requirements: distinct,
    },
    'Made by scripts/derive-core-tables.ts. Do not edit.',
  );
}

/** One entry a line, so that a change diffs well. */
function write(name: string, table: object, depth: number): void {
  const format = (value: object, left: number): string =>
    left === 0
      ? JSON.stringify(value)
      : `{\n${Object.entries(value)
          .map(([key, each]) => `${JSON.stringify(key)}:${format(each, left - 1)}`)
          .join(',\n')}\n}`;
  writeFileSync(join('data', name), `${format(table, depth)}\n`);
}

write(
  'lint-rules.json',
  Object.fromEntries((Object.keys(PACKAGES) as Published[]).map((release) => [release, lintRules(release)])),
  3,
);
for (const release of ['STU3', 'R4', 'R5'] as const)
  write(`search-parameters-${release.toLowerCase()}.json`, searchParameters(release), 1);
writeFileSync('suites/fhir-operations.yaml', operationsSurvey());
