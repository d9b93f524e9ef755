import fhirpath from 'fhirpath';
import { AssayError, messageOf } from '../base/errors.js';
import { clip } from '../base/text.js';
import type { Element } from './elements.js';
import { modelOf } from './models.js';
import type { Release } from './releases.js';

export type Evaluator = (focus: unknown, resource?: Element) => unknown[];

export interface FhirPathOptions {
  /** The element's path, where the focus is not a whole resource. */
  base?: string;
  /** Leaves results as fhirpath's own nodes, which know their types. */
  keepTypes?: boolean;
}

/** No terminology or FHIR server is configured, so an expression can never make a request. */
export function compileFhirPath(
  expression: string,
  release: Release,
  { base, keepTypes }: FhirPathOptions = {},
): Evaluator {
  const fault = (verb: string, error: unknown): AssayError =>
    new AssayError(
      `The FHIRPath "${clip(expression, 200)}" ${verb}: ${clip(messageOf(error).split('\n')[0] as string, 200)}.`,
    );
  try {
    const options = { traceFn: () => {}, resolveInternalTypes: !keepTypes };
    const compiled = fhirpath.compile(base ? { base, expression } : expression, modelOf(release) as never, options);
    return (focus, resource = focus as Element) => {
      try {
        return compiled(focus, { resource, rootResource: resource }) as unknown[];
      } catch (error) {
        throw fault('cannot be evaluated', error);
      }
    };
  } catch (error) {
    throw fault('is not valid', error);
  }
}

/** One result of an evaluator with `keepTypes`. The value is undefined for a primitive that has only extensions. */
export function typedResult(node: unknown): { type: string; value: unknown; parent?: unknown } {
  const [type = ''] = fhirpath.types([node]);
  const [value] = fhirpath.resolveInternalTypes([node]) as unknown[];
  const parent = (node as { parentResNode?: { data?: unknown } }).parentResNode?.data;
  return { type: type.replace(/^\w+\./, ''), value: value ?? undefined, parent };
}
