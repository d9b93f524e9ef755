import { isAlias, isCollection, isMap, isNode, isPair, isScalar, LineCounter, parseDocument } from 'yaml';
import type { z } from 'zod';
import { AssayError, messageOf } from './errors.js';
import { parseJson } from './json.js';
import { MAX_DEPTH, tooDeep } from './limits.js';
import { didYouMean } from './suggest.js';

export type DataPath = readonly PropertyKey[];

/** A settings file (YAML or JSON) that can say on which line each of its parts stands. */
export interface SettingsFile {
  data: unknown;
  fault(path: DataPath, message: string): AssayError;
}

const DEEP_LINE = new RegExp(`^(?: {${MAX_DEPTH * 2}}|(?: *[-?] ){${MAX_DEPTH}})`, 'm');

export function parseSettings(text: string, origin: string): SettingsFile {
  if (DEEP_LINE.test(text) || hasDeepBrackets(text)) throw tooDeep(origin);
  const lines = new LineCounter();
  const document = parseDocument(text.replace(/\r\n?/g, '\n'), {
    lineCounter: lines,
    prettyErrors: false,
    merge: true,
    logLevel: 'silent',
  });
  const faultAt = (offset: number, message: string): AssayError =>
    new AssayError(`${origin}:${lines.linePos(offset).line}: ${message}`);
  const [problem] = document.errors;
  let data: unknown;
  if (/^\s*(?:\/[/*]|\{\s*["/])/.test(text)) data = parseJson(text, origin);
  else if (problem) throw faultAt(problem.pos[0], `this is not valid YAML: ${problem.message}.`);
  else if (expandedSize(document.contents, new Map()) > text.length + MOST_FROM_ALIASES)
    throw new AssayError(`${origin} cannot be read: its aliases expand without bound. Write the repeated parts out.`);
  else {
    try {
      data = document.toJS({ maxAliasCount: -1 });
    } catch (error) {
      throw new AssayError(`${origin} cannot be read: ${messageOf(error)}. A value that starts with * needs quotes.`);
    }
  }

  function fault(path: DataPath, message: string): AssayError {
    for (let length = path.length; length > 0; length--) {
      const parent = document.getIn(path.slice(0, length - 1), true);
      const key =
        isMap(parent) && parent.items.find((pair) => isScalar(pair.key) && pair.key.value === path[length - 1])?.key;
      const node = key || document.getIn(path.slice(0, length), true);
      if (isNode(node) && node.range) return faultAt(node.range[0], message);
    }
    return faultAt(0, message);
  }
  return { data, fault };
}

const MOST_FROM_ALIASES = 1_000_000;

/** The size with every alias written out. The library's own guard overlooks aliases of empty lists. */
function expandedSize(node: unknown, anchors: Map<string, number>): number {
  if (isAlias(node)) return anchors.get(node.source) ?? 1;
  if (isPair(node)) return expandedSize(node.key, anchors) + expandedSize(node.value, anchors);
  if (!isNode(node)) return 0;
  // An alias inside its own anchor never ends.
  if (node.anchor) anchors.set(node.anchor, Number.POSITIVE_INFINITY);
  const size = isCollection(node)
    ? (node.items as unknown[]).reduce<number>((sum, item) => sum + expandedSize(item, anchors), 1)
    : String(node).length + 1;
  if (node.anchor) anchors.set(node.anchor, size);
  return size;
}

function hasDeepBrackets(text: string): boolean {
  let depth = 0;
  for (const [bracket] of text.matchAll(/[[\]{}]/g)) {
    depth = bracket === '[' || bracket === '{' ? depth + 1 : Math.max(0, depth - 1);
    if (depth > MAX_DEPTH) return true;
  }
  return false;
}

/** The file's data in the schema's shape, or a fault at the line of the first mistake. */
export function validate<T>(file: SettingsFile, schema: z.ZodType<T>, knownKeys: readonly string[]): T {
  const parsed = schema.safeParse(file.data, { reportInput: true });
  if (parsed.success) return parsed.data;
  const { issue, path } = deepest(parsed.error.issues, []);
  if (issue.code === 'unrecognized_keys') {
    const key = issue.keys[0] as string;
    const hint =
      didYouMean(
        key,
        knownKeys.filter((known) => known !== key),
      ) || ` The keys are ${knownKeys.join(', ')}.`;
    throw file.fault([...path, key], `unknown key "${key}".${hint}`);
  }
  const name = path.findLast((part) => typeof part === 'string');
  const subject = name ? `"${name}"` : path.length ? 'this entry' : 'the file';
  if (issue.input === undefined || issue.input === null)
    throw file.fault(path, `${subject} is ${name ? 'missing or ' : ''}empty.`);
  throw file.fault(path, `${subject} is wrong: ${issue.message.replace(/^Invalid (input|option): /, '')}.`);
}

/** Of a union's branches, the one that the author came nearest to explains the mistake best. */
function deepest(issues: z.core.$ZodIssue[], base: DataPath): { issue: z.core.$ZodIssue; path: DataPath } {
  const issue = issues.find((each) => each.code === 'unrecognized_keys') ?? (issues[0] as z.core.$ZodIssue);
  const path = [...base, ...issue.path];
  if (issue.code !== 'invalid_union') return { issue, path };
  const branches = issue.errors.map((branch) => deepest(branch, path));
  return (
    branches.find(
      (branch) => branch.path.length > path.length || !['invalid_type', 'invalid_union'].includes(branch.issue.code),
    ) ?? { issue, path }
  );
}
