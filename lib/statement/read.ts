import { append, asArray, cached } from '../base/collections.js';
import { SYSTEM_INTERACTIONS, TYPE_INTERACTIONS } from '../feature/catalogue.js';
import type { Context } from '../feature/context.js';
import { readConcept } from '../feature/values.js';
import { findResource, readDocument } from '../fhir/document.js';
import {
  child,
  choiceText,
  type Element,
  elements,
  extensions,
  flag,
  isElement,
  link,
  text,
} from '../fhir/elements.js';
import { CORE, releaseOf } from '../fhir/releases.js';
import { ABSTRACT_TYPES } from '../fhir/resource-types.js';
import { readDeclarations } from './declarations.js';
import type { Api, Declaration, Place, Statement } from './model.js';

export const STATEMENT_TYPES: readonly string[] = ['CapabilityStatement', 'Conformance', 'CapabilityStatement2'];
export const COMBINATION_EXTENSION = `${CORE}/StructureDefinition/capabilitystatement-search-parameter-combination`;

export const TYPE_FLAGS: readonly string[] = [
  'readHistory',
  'updateCreate',
  'conditionalCreate',
  'conditionalUpdate',
  'conditionalPatch',
];
const TYPE_VALUES = [
  'versioning',
  'conditionalRead',
  'conditionalDelete',
  'referencePolicy',
  'searchInclude',
  'searchRevInclude',
];
const ROOT_VALUES = [
  'fhirVersion',
  'kind',
  'format',
  'patchFormat',
  'acceptLanguage',
  'instantiates',
  'implementationGuide',
  'imports',
  'profile',
];

export async function readStatement(bytes: Buffer, origin: string): Promise<Statement> {
  return indexStatement(findResource(await readDocument(bytes, origin), STATEMENT_TYPES, origin));
}

/** Brings a statement of any version into the one model. What has no clear meaning is passed over; lint reports it. */
export function indexStatement(resource: Element): Statement {
  const fhirVersion = text(resource.fhirVersion);
  const [name, version] = [text(child(resource, 'software', 'name')), text(child(resource, 'software', 'version'))];
  const statement: Statement = {
    resource,
    release: releaseOf(fhirVersion, resource.resourceType),
    fhirVersion,
    software: name || version ? { name, version } : undefined,
    subsetted: elements(child(resource, 'meta', 'tag')).some((tag) => tag.code === 'SUBSETTED'),
    root: newPlace(''),
    server: newApi(),
    client: newApi(),
    declarations: new Map(),
  };
  for (const feature of ROOT_VALUES) addValues(statement.root, feature, resource, '');
  readDeclarations(resource, '', undefined, statement.declarations);
  each(resource, 'document', '', (document, path) =>
    addValues(statement.root, 'document', document, path, 'profile', document),
  );
  each(resource, 'messaging', '', (messaging, path) =>
    each(messaging, 'supportedMessage', path, (message, at) =>
      addValues(statement.root, 'message', message, at, 'definition', message),
    ),
  );
  each(resource, 'rest', '', (rest, path) => {
    const mode = text(rest.mode)?.toLowerCase() === 'client' ? 'client' : 'server';
    append(statement.root.listed, 'mode', { value: mode, path: `${path}.mode` });
    if (statement[mode].path === 'rest') statement[mode].path = path;
    addApi(statement[mode], rest, path, { mode }, statement.declarations);
  });
  return statement;
}

function newPlace(path: string): Place {
  return { path, listed: new Map() };
}

function newApi(): Api {
  return { ...newPlace('rest'), types: new Map(), everyType: newPlace('rest') };
}

function join(path: string, name: string): string {
  return path ? `${path}.${name}` : name;
}

function each(parent: Element, name: string, path: string, visit: (element: Element, path: string) => void): void {
  asArray(parent[name]).forEach((element, index) => {
    if (isElement(element)) visit(element, `${join(path, name)}[${index}]`);
  });
}

/** Lists a primitive element, single or repeating. Its strength sits in the parallel `_name`, or on its owner. */
function addValues(
  place: Place,
  feature: string,
  parent: Element,
  path: string,
  name = feature,
  owner?: Element,
): void {
  const raw = parent[name];
  if (raw === undefined) return;
  const parallel = asArray(parent[`_${name}`]);
  const base = join(path, name);
  asArray(raw).forEach((item, index) => {
    const value = TYPE_FLAGS.includes(feature) || name === 'cors' ? flag(item) : link(item);
    if (value === undefined) return;
    const marks = parallel.length || owner || isElement(item) ? [parallel[index], item, owner] : undefined;
    append(place.listed, feature, { value, path: Array.isArray(raw) ? `${base}[${index}]` : base, marks });
  });
}

type Declarations = Map<string, Declaration[]>;

function addApi(api: Api, rest: Element, path: string, context: Context, declarations: Declarations): void {
  addCommon(api, rest, path, context, declarations);
  addValues(api, 'compartment', rest, path);
  each(rest, 'compartment', path, (compartment, at) =>
    readDeclarations(
      compartment,
      at,
      { ...context, detail: `compartment:${text(compartment.code) ?? text(compartment.definition)}` },
      declarations,
    ),
  );
  const mode = text(rest.transactionMode);
  for (const code of ['transaction', 'batch']) {
    if (mode === code || mode === 'both') append(api.listed, code, { value: true, path: `${path}.transactionMode` });
  }
  for (const security of elements(rest.security)) {
    const at = `${path}.security`;
    addValues(api, 'security.cors', security, at, 'cors');
    readDeclarations(security, at, context, declarations);
    each(security, 'service', at, (service, servicePath) => {
      const concept = readConcept(service);
      if (concept) append(api.listed, 'security.service', { ...concept, path: servicePath, marks: [service] });
    });
  }
  each(rest, 'resource', path, (entry, at) => {
    const type = text(entry.type);
    if (type === undefined) return;
    const abstract = ABSTRACT_TYPES.has(type);
    const place = abstract ? api.everyType : cached(api.types, type, () => newPlace(at));
    append(place.listed, 'resource', { value: true, path: at, marks: [entry, entry._type] });
    addCommon(place, entry, at, abstract ? context : { ...context, type }, declarations);
    for (const feature of [...TYPE_FLAGS, ...TYPE_VALUES, 'profile']) addValues(place, feature, entry, at);
    addValues(place, 'profile', entry, at, 'supportedProfile');
    addCombinations(place, entry, at);
  });
}

/** What the API's base and a type both have. */
function addCommon(place: Place, element: Element, path: string, context: Context, declarations: Declarations): void {
  readDeclarations(element, path, context, declarations);
  const declare = (item: Element, at: string, detail: string): void => {
    if (item.extension || item.feature) readDeclarations(item, at, { ...context, detail }, declarations);
  };
  each(element, 'interaction', path, (interaction, at) => {
    const code = text(interaction.code);
    if (code === undefined) return;
    const declared = { value: true, path: at, marks: [interaction, interaction._code] };
    if (TYPE_INTERACTIONS.includes(code) || SYSTEM_INTERACTIONS.includes(code)) append(place.listed, code, declared);
    append(place.listed, 'interaction', { ...declared, value: code });
    declare(interaction, at, `interaction:${code}`);
  });
  for (const feature of ['searchParam', 'operation']) {
    each(element, feature, path, (item, at) => {
      const definition = link(item.definition);
      const name = text(item.name) ?? (feature === 'operation' ? definition : undefined);
      if (name === undefined) return;
      append(place.listed, feature, { value: name, definition, path: at, marks: [item, item._name, item._definition] });
      declare(item, at, `${feature}:${name.replace(/^\$/, '')}`);
    });
  }
}

function addCombinations(place: Place, entry: Element, path: string): void {
  each(entry, 'extension', path, (extension, at) => {
    if (extension.url !== COMBINATION_EXTENSION) return;
    const members = (role: string): string[] =>
      extensions(extension, role).flatMap((member) => choiceText(member) ?? []);
    const required = members('required');
    if (required.length)
      append(place.listed, 'searchCombination', {
        value: required.join('+'),
        optional: members('optional'),
        path: at,
        marks: [extension],
      });
  });
}
