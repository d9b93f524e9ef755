import { AssayError } from './errors.js';
import { withCommas } from './text.js';

export const MEGABYTE: number = 1024 * 1024;
export const DEFAULT_MAX_BYTES: number = 64 * MEGABYTE;
/** Results and evidence can be far larger than a statement. This is near the longest text that Node can hold. */
export const LARGEST_OWN_FILE: number = 500 * MEGABYTE;
export const MAX_DEPTH = 200;

const MAX_NODES = 3_000_000;

/** How many values, elements or triples a text of this length may hold. Past the default size, it grows in step. */
export function nodeLimit(length: number): number {
  return Math.ceil(MAX_NODES * Math.max(1, length / DEFAULT_MAX_BYTES));
}

export function tooManyNodes(origin: string, limit: number): AssayError {
  return new AssayError(
    `${origin} has more than the limit of ${withCommas(limit)} nodes (values or elements), which no real document has. Check its source.`,
  );
}

export function tooLarge(origin: string, maxBytes: number): AssayError {
  const limit = Number((maxBytes / MEGABYTE).toFixed(3));
  return new AssayError(`${origin} is larger than the size limit of ${limit} MB. Raise it with --max-size <MB>.`);
}

export function tooDeep(origin: string): AssayError {
  return new AssayError(
    `${origin} is nested more than ${MAX_DEPTH} levels deep, which no real document is. Check its source.`,
  );
}
