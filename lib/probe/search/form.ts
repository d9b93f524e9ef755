import type { SearchParameterDefinition } from '../../search/definitions.js';
import type { Value } from '../../search/parameters.js';

/** A way to write a search value. Making the values, sending them and judging the replies are kept apart. */
export interface Form {
  /** As a reason names it. */
  as: string;
  /** The value of `searchForm` that it belongs to. */
  code?: string;
  /** Searches worth making, from one record's values. None, if the form does not suit them. */
  write(values: Value[], around: Around): Written[];
  /** Well-formed values that the record does not have, the real ones first. */
  absent?(values: Value[], around: Around): Written[];
}

export interface Written {
  /** With several, the parameter is repeated. */
  text: string | string[];
  /** Values that a server could get wrong in a way of their own. One of each series is tried. */
  series?: string;
  /** Is tried only if the others leave something unshown. */
  isSpare?: boolean;
  /** The higher, the fewer records match. Without it, the rarer value is taken for the narrower. */
  narrowness?: number;
  /** A server may refuse or drop it, since no record has it. */
  isInvented?: boolean;
}

export interface Around {
  base: string;
  definition: SearchParameterDefinition;
  /** Codes that the parameter can have, whether or not a record has them. */
  codes: string[];
  /** The values of all known records of the type. */
  all: Value[];
  /** The question is about this very form. */
  isAsked: boolean;
}

/** Two, so that a failure can be confirmed. They look like the record's own, since a server may take only digits. */
export function placeholders(like: string): string[] {
  return /^\d+$/.test(like) ? ['987654321098', '987654321097'] : ['zq7assay1', 'zq7assay2'];
}

export function invented(texts: string[], series?: string): Written[] {
  return texts.map((text) => ({ text, series, isInvented: true }));
}
