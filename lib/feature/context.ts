import { AssayError } from '../base/errors.js';
import { didYouMean, nearest } from '../base/suggest.js';
import { ABSTRACT_TYPES, RESOURCE_TYPES } from '../fhir/resource-types.js';

/** Where a feature holds: the API's base, a type, or one thing on either. */
export interface Context {
  mode: 'server' | 'client';
  type?: string;
  /** Such as `searchParam:birthdate`. */
  detail?: string;
}

/** In a suite's `for`: each type that the server lists. */
export const EVERY_TYPE = '*';

const LONG_FORM =
  /^(?:rest(?::(server|client))?(?:\.|$))?(?:resource:([A-Za-z][\w-]*)(?:\.|$))?((?:interaction|searchParam|operation|compartment):\S+)?$/;

/** Reads a context without judging its type, as a statement or a reply gives it. */
export function readContext(text: string): Context | undefined {
  const plain = /^(?:http:\/\/hl7\.org\/fhir\/(?:StructureDefinition\/)?)?([A-Z][A-Za-z0-9]*|\*)$/.exec(text);
  if (plain) return { mode: 'server', type: plain[1] };
  const parts = text === '' ? null : LONG_FORM.exec(text);
  return parts ? { mode: parts[1] === 'client' ? 'client' : 'server', type: parts[2], detail: parts[3] } : undefined;
}

/** Reads a context that a person typed. The long form also admits a type that FHIR does not define. */
export function parseContext(text: string): Context {
  const context = readContext(text);
  if (!context) {
    const hint =
      didYouMean(text, ['rest', ...RESOURCE_TYPES]) ||
      ' Write a resource type, rest, or the long form: rest:server.resource:Patient.';
    throw new AssayError(`"${text}" is not a context.${hint}`);
  }
  const { type } = context;
  if (type === undefined || type === EVERY_TYPE || RESOURCE_TYPES.has(type) || ABSTRACT_TYPES.has(type)) return context;
  if (text.includes(':') && nearest(type, RESOURCE_TYPES) === undefined) return context;
  const hint = didYouMean(type, RESOURCE_TYPES) || ` For a custom type, write rest:server.resource:${type}.`;
  throw new AssayError(`"${type}" is not a resource type.${hint}`);
}

const OWN = 'other:';

/** A context that a server defines for a custom feature, such as `sql-run`. */
export function ownContext(name: string): Context {
  return { mode: 'server', detail: OWN + name };
}

export function isOwnContext(context: Context | undefined): boolean {
  return context?.detail?.startsWith(OWN) === true;
}

/** As `parseContext`, but a name that is no slip for one of FHIR's is taken for the server's own. */
export function parseAnyContext(text: string): Context {
  const isOwn =
    /^[^A-Z@()*\s][^@()*\s]*$/.test(text) &&
    !readContext(text) &&
    !/^rest[:.]/.test(text) &&
    !nearest(text, ['rest', ...RESOURCE_TYPES]);
  return isOwn ? ownContext(text) : parseContext(text);
}

/** The shortest spelling that `parseAnyContext` reads back. */
export function formatContext({ mode, type, detail }: Context): string {
  if (detail?.startsWith(OWN)) return detail.slice(OWN.length);
  if (mode === 'server' && detail === undefined) {
    if (type === undefined) return 'rest';
    if (type === EVERY_TYPE || RESOURCE_TYPES.has(type) || ABSTRACT_TYPES.has(type)) return type;
  }
  return [`rest:${mode}`, type && `resource:${type}`, detail].filter(Boolean).join('.');
}

/** The context itself and each wider one, narrowest first. */
export function widening({ mode, type, detail }: Context): Context[] {
  return [...(detail ? [{ mode, type, detail }] : []), ...(type ? [{ mode, type }] : []), { mode }];
}
