import { createRequire } from 'node:module';
import { AssayError, messageOf } from './errors.js';
import { MAX_DEPTH, nodeLimit, tooDeep, tooManyNodes } from './limits.js';

/** JSON, with or without comments. A fault names its line and quotes none of the text, which may be private. */
export function parseJson(text: string, origin: string, { isOwn = false } = {}): unknown {
  checkBounds(text, origin, isOwn ? Number.POSITIVE_INFINITY : nodeLimit(text.length));
  try {
    return JSON.parse(text);
  } catch {
    const bare = /\/[/*]/.test(text) ? stripJsonComments(text) : text;
    try {
      return JSON.parse(bare);
    } catch (error) {
      throw new AssayError(
        `${origin} is not valid JSON: ${describeJsonFault(messageOf(error), bare)}. Check that it is whole and unedited.`,
      );
    }
  }
}

/** Loaded on first use, since few documents need it. */
function stripJsonComments(text: string): string {
  return (createRequire(import.meta.url)('strip-json-comments') as typeof import('strip-json-comments')).default(text);
}

export function describeJsonFault(message: string, text: string): string {
  const located = /^(.*?) (?:in JSON )?at position (\d+)/.exec(message);
  if (!located) return /end of JSON/.test(message) ? 'it ends too early' : 'it has an unexpected character';
  const position = Number(located[2]);
  if (position >= text.trimEnd().length) return 'it ends too early';
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < position; at = text.indexOf('\n', at + 1)) line++;
  return `${located[1]?.toLowerCase()} on line ${line}`;
}

const QUOTE = 34;
const SLASH = 47;
const BACKSLASH = 92;

const COMMA = 44;

/** Checked before parsing: a deep or crowded document costs far more memory than its size. */
function checkBounds(text: string, origin: string, mostNodes: number): void {
  let [depth, nodes] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = endOfString(text, at);
    else if (code === SLASH) at = endOfComment(text, at);
    else if (code === COMMA) nodes++;
    else if (code === 93 || code === 125) depth--;
    else if (code === 91 || code === 123) {
      nodes++;
      if (++depth > MAX_DEPTH) throw tooDeep(origin);
    }
  }
  if (nodes > mostNodes) throw tooManyNodes(origin, mostNodes);
}

function endOfComment(text: string, start: number): number {
  const end = text.indexOf(text[start + 1] === '*' ? '*/' : '\n', start + 2);
  return end < 0 ? text.length : end + Number(text[start + 1] === '*');
}

export function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let before = at - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((at - before) % 2 === 1) return at;
  }
  return text.length;
}

export function pretty(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
