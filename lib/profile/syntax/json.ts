import { once } from '../../base/collections.js';
import { AssayError, messageOf } from '../../base/errors.js';
import { describeJsonFault, endOfString } from '../../base/json.js';
import { MAX_DEPTH, nodeLimit, tooDeep, tooManyNodes } from '../../base/limits.js';
import { child } from '../../fhir/elements.js';
import { type Layout, note, type Parsed, type SyntaxFault } from './layout.js';

/** JSON, strictly: no comments and no repeated keys, and with each number's own digits. */

interface Survey {
  keys: number;
  /** Some number may be written otherwise than JavaScript would. */
  hasOddNumber: boolean;
}

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const [QUOTE, COLON, COMMA, DOT, ZERO] = [34, 58, 44, 46, 48];

/** One quick pass before parsing, since a deep or crowded document costs far more memory than its size. */
function survey(text: string, origin: string): Survey {
  let [depth, nodes, keys, hasOddNumber] = [0, 0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = endOfString(text, at);
    else if (code === COLON) keys++;
    else if (code === COMMA) nodes++;
    else if ((code | 32) === 125) depth--;
    else if ((code | 32) === 123) {
      nodes++;
      if (++depth > MAX_DEPTH) throw tooDeep(origin);
    } else if (code === DOT) {
      while (isDigit(text.charCodeAt(at + 1))) at++;
      hasOddNumber ||= text.charCodeAt(at) === ZERO;
    } else hasOddNumber ||= (code | 32) === 101 && isDigit(text.charCodeAt(at - 1));
  }
  if (nodes > nodeLimit(text.length)) throw tooManyNodes(origin, nodeLimit(text.length));
  return { keys, hasOddNumber };
}

function countKeys(value: unknown): number {
  let count = 0;
  if (Array.isArray(value)) for (const item of value) count += typeof item === 'object' ? countKeys(item) : 0;
  else
    for (const key in value as object) {
      const inner = (value as Record<string, unknown>)[key];
      count += typeof inner === 'object' ? countKeys(inner) + 1 : 1;
    }
  return count;
}

interface Frame {
  holder: unknown;
  path: string;
  key: string | number;
  /** Undefined in a list. */
  seen?: Set<string>;
}

/** Goes through text that has parsed, beside what it gave. */
function trace(text: string, resource: unknown): { layout: Layout; repeated: SyntaxFault[] } {
  const layout: Layout = new WeakMap();
  const repeated: SyntaxFault[] = [];
  const open: Frame[] = [];
  const tokens = /[\n"{}[\],]|[-\d][\d.eE+-]*|[tfn][a-z]+/g;
  let line = 1;
  let wantsKey = false;

  const enter = (frame: Frame | undefined, isList: boolean): void => {
    const holder = frame ? (frame.holder as Record<string, unknown> | undefined)?.[frame.key] : resource;
    const path = frame
      ? frame.path + (frame.seen ? `.${frame.key}` : `[${frame.key}]`)
      : String(child(resource, 'resourceType') ?? 'Resource');
    open.push({ holder, path, key: 0, seen: isList ? undefined : new Set() });
    wantsKey = !isList;
  };
  const takeKey = (frame: Frame, key: string): void => {
    if (frame.seen?.has(key))
      repeated.push({
        path: `${frame.path}.${key}`,
        key: 'syntax',
        message: 'The key stands twice in one object.',
        line,
      });
    frame.seen?.add(key);
    frame.key = key;
    wantsKey = false;
  };
  const takeValue = (frame: Frame | undefined, token: string): void => {
    const written = { line, text: /^[-\d]/.test(token) && token !== String(Number(token)) ? token : undefined };
    if (frame?.holder && typeof frame.holder === 'object') note(layout, frame.holder, frame.key, written);
    if (token === '{' || token === '[') enter(frame, token === '[');
  };

  for (let found = tokens.exec(text); found; found = tokens.exec(text)) {
    const [token, frame] = [found[0], open.at(-1) as Frame];
    if (token === '"') tokens.lastIndex = endOfString(text, found.index) + 1;
    if (token === '\n') line++;
    else if (token === '}' || token === ']') open.pop();
    else if (token === ',') {
      wantsKey = frame.seen !== undefined;
      if (!wantsKey) frame.key = Number(frame.key) + 1;
    } else if (wantsKey) takeKey(frame, JSON.parse(text.slice(found.index, tokens.lastIndex)));
    else takeValue(frame, token);
  }
  return { layout, repeated };
}

/** Throws where the text does not parse, or passes a limit. */
export function readJson(text: string, origin: string): Parsed {
  const { keys, hasOddNumber } = survey(text, origin);
  let resource: unknown;
  try {
    resource = JSON.parse(text);
  } catch (error) {
    throw new AssayError(`${origin} is not valid JSON: ${describeJsonFault(messageOf(error), text)}.`);
  }
  const traced = once(() => trace(text, resource));
  return {
    resource,
    faults: typeof resource === 'object' && countKeys(resource) !== keys ? traced().repeated : [],
    numbers: hasOddNumber ? traced().layout : undefined,
    lines: () => traced().layout,
  };
}
