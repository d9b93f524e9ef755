import { ABSTRACT_TYPES, resourceTypeInAnyCase } from '../fhir/resource-types.js';
import { splitCanonical } from './canonical.js';

/** What an OperationDefinition's URL tells about the operation. */
export interface DefinitionFacts {
  /** Its last segment, in lower case. */
  id: string;
  /** The type that the segment starts with; `Resource` stands for all. */
  type?: string;
  /** From the FHIR specification itself, absolute or relative. */
  core: boolean;
}

export function readDefinition(definition: string): DefinitionFacts {
  const url = splitCanonical(definition).url.replace(/\/_history\/.*/, '');
  let id = url.slice(url.lastIndexOf('/') + 1);
  // A link to a guide's web page starts with the kind of page, which is not the operation's type.
  if (!url.includes('OperationDefinition/'))
    id = id.replace(/^(?:Operation|Structure)Definition-/, '').replace(/\.html?$/, '');
  const type = id.includes('-') ? resourceTypeInAnyCase(id.slice(0, id.indexOf('-'))) : undefined;
  return {
    id: id.toLowerCase(),
    type: type && ABSTRACT_TYPES.has(type) ? 'Resource' : type,
    core: /^(?:https?:\/\/(?:www\.)?hl7\.org\/fhir\/|\/)?OperationDefinition\//.test(url),
  };
}

export function plainOperationName(name: string): string {
  return name.replace(/^\$/, '').toLowerCase();
}

/** The name that a definition gives its operation: `everything` for `Patient-everything`. */
export function nameFromDefinition({ id, type }: DefinitionFacts): string {
  return type ? id.slice(id.indexOf('-') + 1) : id;
}
