import { readdirSync } from 'node:fs';
import { IS_BUILT, readShippedJson, shipped } from '../base/package.js';
import type { Suite } from './model.js';

export function builtInNames(): string[] {
  return readdirSync(shipped('suites'))
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => file.slice(0, -'.yaml'.length))
    .sort();
}

export function builtInPath(name: string): string {
  return shipped('suites', `${name}.yaml`);
}

/** The build resolves each built-in suite to JSON, so that running one loads no YAML parser and no schema. */
export function precompiled(name: string): Suite | undefined {
  return IS_BUILT ? readShippedJson<Suite>('dist', 'suites', `${name}.json`) : undefined;
}
