import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  LineCounter,
  parseDocument,
  visit,
} from 'yaml';
import { AssayError, messageOf } from './errors.js';
import { parseJson } from './json.js';
import { MAX_DEPTH, tooDeep, tooManyNodes } from './limits.js';

export type DataPath = readonly PropertyKey[];

/** A settings file (YAML or JSON) that can say on which line each of its parts stands. */
export interface SettingsFile {
  data: unknown;
  fault(path: DataPath, message: string): AssayError;
}

const DEEP_LINE = new RegExp(`^(?: {${MAX_DEPTH * 2}}|(?: *[-?] ){${MAX_DEPTH}})`, 'm');
const CODE_FENCE = /^```\w*$/gm;
const MOST_NODES = 500_000;
const MOST_FROM_ALIASES = 1_000_000;

/** The only keys whose values are not text. */
const TYPED_KEYS = /^\s*(?:formatVersion|assumed|insecure|narrow|asDeclared|tried|optional)\s*$/i;
/** Left empty, these say nothing. An empty `for`, `when` or `auth` is a slip that would change a verdict. */
const MAY_BE_EMPTY =
  /^\s*(?:name|title|description|notes?|links?|tags|source|version|publisher|headers|tls|patient|samples|scope|keyId|tokenUrl|requirements|features|definitions|waivers)\s*$/i;

export function parseSettings(given: string, origin: string): SettingsFile {
  checkBounds(given, origin);
  const isJson = /^\s*(?:\/[/*]|\{\s*["/])/.test(given);
  const text = isJson ? given : withPlainSpaces(given.replace(/\r\n?/g, '\n').replace(CODE_FENCE, ''));
  const lines = new LineCounter();
  const document = parseDocument(text, { lineCounter: lines, prettyErrors: false, merge: true, logLevel: 'silent' });
  const faultAt = (offset: number, message: string): AssayError =>
    new AssayError(`${origin}:${lines.linePos(offset).line}: ${message}`);
  const fault = (path: DataPath, message: string): AssayError => faultAt(offsetOf(document, path), message);

  const [problem] = document.errors;
  if (isJson) {
    const data = parseJson(text, origin);
    // Plain JSON is YAML too, and read as that its numbers keep their spelling.
    if (problem || !isPlainJson(text)) return { data, fault };
  }
  const hint = /^\t/m.test(text) ? ' Indent with spaces, and not with tabs.' : '';
  if (problem) throw faultAt(problem.pos[0], `this is not valid YAML: ${problem.message}.${hint}`);
  if (expandedSize(document.contents, new Map()) > text.length + MOST_FROM_ALIASES)
    throw new AssayError(`${origin} cannot be read: its aliases expand without bound. Write the repeated parts out.`);
  keepAsTyped(document);
  try {
    return { data: document.toJS({ maxAliasCount: -1 }), fault };
  } catch (error) {
    throw new AssayError(`${origin} cannot be read: ${messageOf(error)}. A value that starts with * needs quotes.`);
  }
}

function isPlainJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Text pasted from a web page has no-break spaces, which YAML takes for letters. Those inside a value stay. */
function withPlainSpaces(text: string): string {
  const plain = (run: string): string => run.replace(/[\u00A0\u2007\u202F\u3000]/g, ' ').replace(/[\u200B\uFEFF]/g, '');
  const gap = '[ \\u00A0\\u2007\\u202F\\u3000\\u200B\\uFEFF]';
  return text
    .replace(new RegExp(`^(?:${gap}|-)*(?:[\\w$.-]+${gap}*:${gap}*)?|(?<!${gap})${gap}+(?=$|[\\]}#])`, 'gm'), plain)
    .replace(new RegExp(`[[{,]${gap}*(?:[\\w-]+${gap}*:${gap}*)?`, 'g'), plain);
}

/** YAML would read `0012345` as 12345, and `1.10` as 1.1. */
function keepAsTyped(document: Document): void {
  visit(document, {
    Pair(_, { key, value }) {
      const name = isScalar(key) ? String(key.value) : '';
      if (TYPED_KEYS.test(name) && isScalar(value)) return visit.SKIP;
      const isEmpty =
        value === null || (isScalar(value) && (value.value ?? '') === '' && !/^null$/i.test(value.source ?? ''));
      return isEmpty && MAY_BE_EMPTY.test(name) ? visit.REMOVE : undefined;
    },
    Scalar(_, node) {
      if (['number', 'boolean'].includes(typeof node.value) || node.value instanceof Date) node.value = node.source;
    },
  });
}

/** Where the deepest part of the path that exists stands. */
function offsetOf(document: Document, path: DataPath): number {
  for (let length = path.length; length > 0; length--) {
    const parent = document.getIn(path.slice(0, length - 1), true);
    const key =
      isMap(parent) && parent.items.find((pair) => isScalar(pair.key) && pair.key.value === path[length - 1])?.key;
    const node = key || document.getIn(path.slice(0, length), true);
    if (isNode(node) && node.range) return node.range[0];
  }
  return 0;
}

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

function checkBounds(text: string, origin: string): void {
  if (DEEP_LINE.test(text)) throw tooDeep(origin);
  let [depth, nodes] = [0, 0];
  for (const [mark] of text.matchAll(/[[\]{},\n]/g)) {
    if (mark === '[' || mark === '{') depth++;
    else if (mark === ']' || mark === '}') depth = Math.max(0, depth - 1);
    else nodes++;
    if (depth > MAX_DEPTH) throw tooDeep(origin);
    if (nodes > MOST_NODES) throw tooManyNodes(origin, MOST_NODES);
  }
}
