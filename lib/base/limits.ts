import { AssayError } from './errors.js';

export const MEGABYTE: number = 1024 * 1024;
export const DEFAULT_MAX_BYTES: number = 64 * MEGABYTE;
/** Results and evidence can be far larger than a statement. This is near the longest text that Node can hold. */
export const LARGEST_OWN_FILE: number = 500 * MEGABYTE;
export const MAX_DEPTH = 200;

export function tooLarge(origin: string, maxBytes: number): AssayError {
  const limit = Number((maxBytes / MEGABYTE).toFixed(3));
  return new AssayError(`${origin} is larger than the size limit of ${limit} MB. Raise it with --max-size <MB>.`);
}

export function tooDeep(origin: string): AssayError {
  return new AssayError(
    `${origin} is nested more than ${MAX_DEPTH} levels deep, which no real document is. Check its source.`,
  );
}
