import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unique } from '../lib/base/collections.js';
import { child, choice, type Element, elements, text, texts } from '../lib/fhir/elements.js';

// Remakes the validator's two tables from HL7's packages (CC0). They keep facts, and no prose.
// Usage: npm run definitions -- <folder>, where the folder holds each package below, unpacked under its name.

const [CORE, TERMINOLOGY, EXTENSIONS] = ['hl7.fhir.r4.examples', 'hl7.terminology.r4', 'hl7.fhir.uv.extensions.r4'];

const [folder] = process.argv.slice(2);
if (!folder) throw new Error(`Name a folder that holds ${CORE}, ${TERMINOLOGY} and ${EXTENSIONS}.`);

function load(name: string, type: string): Map<string, Element> {
  const path = join(folder as string, name);
  const all = readdirSync(path)
    .filter((file) => file.startsWith(`${type}-`))
    .sort()
    .map((file) => JSON.parse(readFileSync(join(path, file), 'utf8').replace(/^\uFEFF/, '')) as Element);
  return new Map(all.filter(({ url }) => url).map((each) => [String(each.url), each]));
}

function pick(element: Element, pattern: RegExp): Element {
  return Object.fromEntries(Object.entries(element).filter(([name]) => pattern.test(name)));
}

const orNone = <T>(items: T[]): T[] | undefined => (items.length ? items : undefined);

/** Ids and URLs have a FHIRPath type, with their FHIR type in an extension. R4 has `string` there for a resource's id, by a slip. */
function typeOf(type: Element, path: string): Element {
  const stated = elements(type.extension).find(({ url }) => String(url).endsWith('fhir-type'));
  const code = path === 'Resource.id' ? 'id' : (choice(stated)?.value ?? type.code);
  return { ...pick(type, /^(?:profile|targetProfile|aggregation)$/), code };
}

function bindingOf(binding: Element | undefined): Element | undefined {
  const extension = orNone(elements(binding?.extension).filter(({ url }) => String(url).endsWith('maxValueSet')));
  const isChecked = binding?.strength === 'required' || binding?.strength === 'extensible' || extension;
  return binding && isChecked ? { strength: binding.strength, valueSet: binding.valueSet, extension } : undefined;
}

/** A snapshot repeats what the base types say. */
function trimElement(element: Element, isSnapshot: boolean): Element {
  const own = elements(element.constraint).filter(
    ({ severity, source }) => severity === 'error' && !(isSnapshot && source),
  );
  return {
    ...pick(
      element,
      /^(?:id|sliceName|min|max|contentReference|representation|maxLength|mustSupport|(?:fixed|pattern|minValue|maxValue)[A-Z].*)$/,
    ),
    isModifier: (element.path === 'Extension' && element.isModifier) || undefined,
    slicing: element.slicing && pick(element.slicing as Element, /^(?:discriminator|ordered|rules)$/),
    type: orNone(elements(element.type).map((type) => typeOf(type, String(element.path)))),
    binding: bindingOf(element.binding as Element | undefined),
    constraint: orNone(own.map((each) => pick(each, /^(?:key|severity|expression)$/))),
  };
}

const later = load(EXTENSIONS, 'StructureDefinition');

/** Where the specification's own definitions use an extension outside its stated contexts. */
const USED_BY_HL7: Record<string, string> = {
  regex: 'ElementDefinition.type',
  'valueset-concept-comments': 'CodeSystem.concept',
};

/** HL7 has since allowed some extensions in more places, and with more types. A resource is not failed for using those. */
function widen(definition: Element): void {
  const successor = later.get(String(definition.url));
  const used = USED_BY_HL7[String(definition.id)];
  if (used) definition.context = [...elements(definition.context), { type: 'element', expression: used }];
  if (!successor) return;
  const contexts = [...elements(definition.context), ...elements(successor.context)].map((each) =>
    JSON.stringify(pick(each, /^(?:type|expression)$/)),
  );
  definition.context = unique(contexts).map((each) => JSON.parse(each));
  for (const element of elements(child(definition, 'differential', 'element'))) {
    const twin = elements(child(successor, 'snapshot', 'element')).find(({ id }) => id === element.id);
    const known = elements(element.type).map(({ code }) => code);
    if (twin && element.type && String(element.path).endsWith('value[x]'))
      element.type = [...elements(element.type), ...elements(twin.type).filter(({ code }) => !known.includes(code))];
  }
}

function trimStructure(definition: Element): Element {
  if (definition.type === 'Extension') widen(definition);
  const isSnapshot = definition.derivation === 'constraint' && definition.kind === 'resource';
  const part = isSnapshot ? 'snapshot' : 'differential';
  const kept = elements(child(definition, part, 'element')).filter(
    ({ path }) => definition.kind !== 'primitive-type' || !String(path).endsWith('.value'),
  );
  return {
    ...pick(definition, /^(?:kind|abstract|type|baseDefinition|derivation|context|contextInvariant)$/),
    [part]: { element: kept.map((element) => trimElement(element, isSnapshot)) },
  };
}

/** Each concept as its code and the codes of its parents. */
function conceptsOf(concepts: unknown, parent?: string): string[][] {
  return elements(concepts).flatMap((concept) => {
    const linked = elements(concept.property).filter(({ code }) => code === 'parent' || code === 'subsumedBy');
    const parents = [...texts(parent), ...linked.flatMap(({ valueCode }) => texts(valueCode))];
    const children = elements(concept.property)
      .filter(({ code }) => code === 'child')
      .map(({ valueCode }) => [String(valueCode), String(concept.code)]);
    return [[String(concept.code), ...parents], ...children, ...conceptsOf(concept.concept, String(concept.code))];
  });
}

const laterSystems = load(TERMINOLOGY, 'CodeSystem');

/** With the codes that HL7 Terminology has added since R4, which servers rightly use. */
function trimCodeSystem(system: Element): Element {
  const successor = laterSystems.get(String(system.url));
  const parentsOf = new Map<string, string[]>();
  for (const [code = '', ...parents] of [...conceptsOf(system.concept), ...conceptsOf(successor?.concept)])
    parentsOf.set(code, unique([...(parentsOf.get(code) ?? []), ...parents]));
  return {
    content: (successor ?? system).content,
    caseSensitive: system.caseSensitive,
    codes: [...parentsOf].map(([code, parents]) => (parents.length ? [code, ...parents] : code)),
  };
}

function trimValueSet({ compose }: Element): Element {
  const trim = (parts: unknown): Element[] | undefined =>
    orNone(
      elements(parts).map((part) => ({
        ...pick(part, /^(?:system|filter|valueSet)$/),
        concept: orNone(elements(part.concept).map(({ code }) => ({ code }))),
      })),
    );
  return { compose: compose && { include: trim(child(compose, 'include')), exclude: trim(child(compose, 'exclude')) } };
}

/** One definition a line: its type, its URL and its JSON. A line is parsed only when it is needed. */
function write(name: string, rows: [type: string, url: string, content: Element][]): void {
  writeFileSync(
    join('data', name),
    rows.map(([type, url, content]) => `${type} ${url}\t${JSON.stringify(content)}\n`).join(''),
  );
}

const structures = [...load(CORE, 'StructureDefinition')].filter(
  ([url, { kind }]) => kind !== 'logical' && !url.includes('example'),
);
write(
  'r4-structures.txt',
  structures.map(([url, each]) => ['StructureDefinition', url, trimStructure(each)]),
);

const isHl7 = ([url, { content }]: [string, Element]): boolean =>
  /^http:\/\/(?:terminology\.)?hl7\.org\//.test(url) && content === 'complete' && !url.includes('/sid/');
write('r4-terminology.txt', [
  ...[...load(CORE, 'CodeSystem')]
    .filter(isHl7)
    .map(([url, each]): [string, string, Element] => ['CodeSystem', url, trimCodeSystem(each)]),
  ...[...load(CORE, 'ValueSet')]
    .filter(([, { compose }]) => text(JSON.stringify(compose)))
    .map(([url, each]): [string, string, Element] => ['ValueSet', url, trimValueSet(each)]),
]);
