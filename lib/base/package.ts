import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This code runs from lib/base/ in the tests and from dist/ when built.
const here = new URL('.', import.meta.url);
export const IS_BUILT: boolean = here.pathname.endsWith('/dist/');
const root = fileURLToPath(new URL(IS_BUILT ? '..' : '../..', here));

/** The path of a file that ships with the package. */
export function shipped(...parts: string[]): string {
  return join(root, ...parts);
}

export function readShippedJson<T>(...parts: string[]): T {
  return JSON.parse(readFileSync(shipped(...parts), 'utf8')) as T;
}

export const VERSION: string = readShippedJson<{ version: string }>('package.json').version;
