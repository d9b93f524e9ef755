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
  extensionUrl,
  flag,
  isElement,
  isSubsetted,
  link,
  text,
} from '../fhir/elements.js';
import { CORE, releaseOf } from '../fhir/releases.js';
import { ABSTRACT_TYPES } from '../fhir/resource-types.js';
import { readDeclarations } from './declarations.js';
import type { Api, Declaration, Declared, Place, Statement } from './model.js';

export const STATEMENT_TYPES: readonly string[] = ['CapabilityStatement', 'Conformance', 'CapabilityStatement2'];
export const COMBINATION_EXTENSION = `${CORE}/StructureDefinition/capabilitystatement-search-parameter-combination`;

const TYPE_FLAGS = ['readHistory', 'updateCreate', 'conditionalCreate', 'conditionalUpdate', 'conditionalPatch'];
const TYPE_VALUES = [
  ...TYPE_FLAGS,
  'versioning',
  'conditionalRead',
  'conditionalDelete',
  'referencePolicy',
  'searchInclude',
  'searchRevInclude',
  'profile',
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

type Listed = Map<string, Declared[]>;
type Declarations = Map<string, Declaration[]>;

export async function readStatement(bytes: Buffer, origin: string): Promise<Statement> {
  return indexStatement(findResource(await readDocument(bytes, origin), STATEMENT_TYPES, origin));
}

/** A statement of what some server or product does, as against one of what a guide requires. */
export function describesAServer(resource: Element): boolean {
  return (
    !describesAGuide(resource) && Boolean(resource.kind === 'instance' || resource.implementation || resource.software)
  );
}

export function describesAGuide(resource: Element): boolean {
  if (resource.implementation) return false;
  return (
    resource.kind === 'requirements' ||
    /(?:capabilitystatement|conformance)-expectation"/.test(JSON.stringify(resource))
  );
}

/** Brings a statement of any version into the one model. What has no clear meaning is passed over; lint reports it. */
export function indexStatement(resource: Element): Statement {
  const fhirVersion = text(resource.fhirVersion);
  const [name, version] = [text(child(resource, 'software', 'name')), text(child(resource, 'software', 'version'))];
  const listed: Listed = new Map();
  const statement = {
    resource,
    release: releaseOf(fhirVersion, resource.resourceType),
    fhirVersion,
    software: name || version ? { name, version } : undefined,
    subsetted: isSubsetted(resource),
    root: { path: '', listed },
    server: newApi(),
    client: newApi(),
    declarations: new Map(),
  };
  for (const feature of ROOT_VALUES) addValues(listed, feature, resource, '');
  readDeclarations(resource, '', undefined, statement.declarations);
  each(resource, 'document', '', (document, path) =>
    addValues(listed, 'document', document, path, 'profile', document),
  );
  each(resource, 'messaging', '', (messaging, path) =>
    each(messaging, 'supportedMessage', path, (message, at) =>
      addValues(listed, 'message', message, at, 'definition', message),
    ),
  );
  each(resource, 'rest', '', (rest, path) => {
    const mode = text(rest.mode)?.toLowerCase() === 'client' ? 'client' : 'server';
    append(listed, 'mode', { value: mode, path: `${path}.mode` });
    if (statement[mode].path === 'rest') statement[mode].path = path;
    addApi(statement[mode], rest, path, { mode }, statement.declarations);
  });
  return statement;
}

/** A type is indexed when it is first asked about. Most runs ask about few of a large server's types. */
class TypePlace implements Place {
  readonly entries: [entry: Element, path: string][] = [];
  private index?: Listed;

  constructor(readonly path: string) {}

  get listed(): Listed {
    if (this.index) return this.index;
    this.index = new Map();
    for (const [entry, path] of this.entries) addType(this.index, entry, path);
    return this.index;
  }
}

interface OpenApi extends Api {
  types: Map<string, TypePlace>;
  everyType: TypePlace;
}

function newApi(): OpenApi {
  return {
    path: 'rest',
    listed: new Map(),
    types: new Map(),
    everyType: new TypePlace('rest'),
    typeOfProfile: new Map(),
  };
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
  listed: Listed,
  feature: string,
  parent: Element,
  path: string,
  name = feature,
  owner?: Element,
): void {
  const raw = parent[name];
  if (raw === undefined) return;
  const parallel = asArray(parent[`_${name}`]);
  const [base, read] = [join(path, name), TYPE_FLAGS.includes(feature) || name === 'cors' ? flag : link];
  asArray(raw).forEach((item, index) => {
    const value = read(item);
    if (value === undefined) return;
    const marks = parallel.length || owner || isElement(item) ? [parallel[index], item, owner] : undefined;
    append(listed, feature, { value, path: Array.isArray(raw) ? `${base}[${index}]` : base, marks });
  });
}

function addApi(api: OpenApi, rest: Element, path: string, context: Context, declarations: Declarations): void {
  const { listed } = api;
  addCommon(listed, rest, path);
  addValues(listed, 'compartment', rest, path);
  findDeclarations(rest, path, context, declarations);
  const mode = text(rest.transactionMode);
  for (const code of ['transaction', 'batch']) {
    if (mode === code || mode === 'both') append(listed, code, { value: true, path: `${path}.transactionMode` });
  }
  for (const security of elements(rest.security)) {
    const at = `${path}.security`;
    addValues(listed, 'security.cors', security, at, 'cors');
    readDeclarations(security, at, context, declarations);
    each(security, 'service', at, (service, servicePath) => {
      const concept = readConcept(service);
      if (concept) append(listed, 'security.service', { ...concept, path: servicePath, marks: [service] });
    });
  }
  each(rest, 'resource', path, (entry, at) => {
    const type = text(entry.type);
    if (type === undefined) return;
    const abstract = ABSTRACT_TYPES.has(type);
    (abstract ? api.everyType : cached(api.types, type, () => new TypePlace(at))).entries.push([entry, at]);
    findDeclarations(entry, at, abstract ? context : { mode: context.mode, type }, declarations);
    for (const profile of [entry.profile, ...asArray(entry.supportedProfile)])
      if (link(profile)) api.typeOfProfile.set((link(profile) as string).split('|')[0] as string, type);
  });
}

/** The features declared on the API's base or a type, and on each thing that it lists. */
function findDeclarations(element: Element, path: string, context: Context, declarations: Declarations): void {
  if (element.extension || element.feature) readDeclarations(element, path, context, declarations);
  for (const kind of ['interaction', 'searchParam', 'operation', 'compartment']) {
    asArray(element[kind]).forEach((item, index) => {
      if (!isElement(item) || !(item.extension || item.feature)) return;
      const name = (text(item.code) ?? text(item.name) ?? link(item.definition))?.replace(/^\$/, '');
      readDeclarations(item, `${path}.${kind}[${index}]`, { ...context, detail: `${kind}:${name}` }, declarations);
    });
  }
}

/** What the API's base and a type both list. */
function addCommon(listed: Listed, element: Element, path: string): void {
  each(element, 'interaction', path, (interaction, at) => {
    const code = text(interaction.code);
    if (code === undefined) return;
    const marks = [interaction, interaction._code];
    if ((element.type === undefined ? SYSTEM_INTERACTIONS : TYPE_INTERACTIONS).includes(code))
      append(listed, code, { value: true, path: at, marks });
    append(listed, 'interaction', { value: code, path: at, marks });
  });
  for (const feature of ['searchParam', 'operation']) {
    each(element, feature, path, (item, at) => {
      const definition = link(item.definition);
      const name = text(item.name) ?? (feature === 'operation' ? definition : undefined);
      if (name !== undefined)
        append(listed, feature, { value: name, definition, path: at, marks: [item, item._name, item._definition] });
    });
  }
}

function addType(listed: Listed, entry: Element, path: string): void {
  append(listed, 'resource', { value: true, path, marks: [entry, entry._type] });
  addCommon(listed, entry, path);
  for (const feature of TYPE_VALUES) addValues(listed, feature, entry, path);
  addValues(listed, 'profile', entry, path, 'supportedProfile');
  each(entry, 'extension', path, (extension, at) => {
    if (extensionUrl(extension) !== COMBINATION_EXTENSION) return;
    const members = (role: string): string[] =>
      extensions(extension, role).flatMap((member) => choiceText(member) ?? []);
    const required = members('required');
    if (required.length)
      append(listed, 'searchCombination', {
        value: required.join('+'),
        optional: members('optional'),
        path: at,
        marks: [extension],
      });
  });
}
