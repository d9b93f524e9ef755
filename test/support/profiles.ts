import { createValidator } from '../../lib/index.js';
import { folderWith } from './files.js';

/** Profiles with only a differential, written briefly, and what the validator says by them. */

export const CORE = 'http://hl7.org/fhir/StructureDefinition';
export const GUIDE = 'http://x.test/ig';
export const urlOf = (name) => `${GUIDE}/StructureDefinition/${name}`;

/** `elements` are by id, without the type: `{ 'identifier:mrn.system': { fixedUri } }`. '' is the root. */
export function profile(name, type, elements, more = {}) {
  const element = Object.entries(elements).map(([tail, rules]) => {
    const id = tail ? `${type}.${tail}` : type;
    return { id, path: id.replace(/:[^.]*/g, ''), sliceName: /:([^.]*)$/.exec(id)?.[1], ...rules };
  });
  return {
    resourceType: 'StructureDefinition',
    id: name,
    url: urlOf(name),
    version: '1.0.0',
    type,
    baseDefinition: `${CORE}/${type}`,
    derivation: 'constraint',
    differential: { element },
    ...more,
  };
}

export const extensionOf = (name, on, elements, more = {}) =>
  profile(
    name,
    'Extension',
    { ...elements, url: { fixedUri: urlOf(name) } },
    { context: [{ type: 'element', expression: on }], ...more },
  );

export const slicedBy = (type, path, more = {}) => ({
  slicing: { discriminator: [{ type, path }], rules: 'open', ...more },
});
export const valueSet = (name, compose) => ({ resourceType: 'ValueSet', url: `${GUIDE}/ValueSet/${name}`, compose });
export const boundTo = (name, strength = 'required') => ({
  binding: { strength, valueSet: `${GUIDE}/ValueSet/${name}` },
});
export const folderOf = (definitions) =>
  folderWith(Object.fromEntries(definitions.map((each, at) => [`${at}.json`, each])));

export const validatorOf = (definitions = []) =>
  createValidator({ packages: definitions.length ? [folderOf(definitions)] : [], offline: true });

/** By the first definition, if that is a profile of the resource's type. */
export async function validated(resource, definitions = []) {
  const [first] = definitions;
  const asked = first?.type && first.type === resource.resourceType ? first.url : undefined;
  return (await validatorOf(definitions)).validate(resource, { profile: asked });
}

export const errorsOf = ({ issues }) =>
  issues.filter(({ severity }) => severity === 'error').map(({ path, key }) => `${path} ${key}`);

export const patient = (more = {}) => ({ resourceType: 'Patient', ...more });
export const observation = (more = {}) => ({
  resourceType: 'Observation',
  status: 'final',
  code: { text: 'a' },
  ...more,
});
export const coded = (system, code) => ({ coding: [{ system, code }] });
