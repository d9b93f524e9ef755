import { readdirSync } from 'node:fs';
import { IS_BUILT, readShippedJson, shipped } from '../base/package.js';
import type { Suite } from './model.js';

export function builtInNames(): string[] {
  return readdirSync(shipped('suites'))
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => file.slice(0, -'.yaml'.length))
    .sort();
}

/** The built-in suites that a loose name such as "US Core 6.1", "smart" or "uscore" may stand for. */
export function builtInsLike(name: string): string[] {
  const bare = (text: string): string => text.toLowerCase().replace(/(?<![a-z])(?:v|stu) ?(?=\d)|[^a-z\d]/g, '');
  const wanted = bare(name);
  if (wanted.length < 3) return [];
  const [guide, names] = [wanted.replace(/\d+$/, ''), builtInNames()];
  const starting = (start: string): string[] => names.filter((each) => bare(each).startsWith(start));
  return starting(wanted).length || guide.length < 3 ? starting(wanted) : starting(guide);
}

export function builtInPath(name: string): string {
  return shipped('suites', `${name}.yaml`);
}

/** The build resolves each built-in suite to JSON, so that running one loads no YAML parser and no schema. */
export function precompiled(name: string): Suite | undefined {
  return IS_BUILT ? readShippedJson<Suite>('dist', 'suites', `${name}.json`) : undefined;
}
