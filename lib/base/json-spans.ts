import { closeSync, openSync, readSync } from 'node:fs';
import { AssayError } from './errors.js';
import { fileError } from './files.js';
import { MEGABYTE } from './limits.js';

/** Finds the parts of a JSON file that is too large to parse whole. */

export interface Span {
  start: number;
  end: number;
}

/** A member of the file's object, from its name on, and the objects that stand directly in its value. */
export interface Member extends Span {
  items: Span[];
}

const [QUOTE, BACKSLASH, COMMA, OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST] = [34, 92, 44, 123, 125, 91, 93];

function withFile<T>(path: string, work: (file: number) => T): T {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    return work(file);
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

export function readSpan(path: string, { start, end }: Span): string {
  const bytes = Buffer.allocUnsafe(end - start);
  return withFile(path, (file) => bytes.toString('utf8', 0, readSync(file, bytes, 0, bytes.length, start)));
}

class Scanner {
  readonly members: Member[] = [];
  depth = 0;
  private isInString = false;
  /** The next chunk starts with an escaped character. */
  private skipped = 0;
  private itemStart = 0;

  scan(chunk: Buffer, length: number, offset: number): void {
    let at = this.skipped;
    while (at < length) {
      if (this.isInString) {
        while (at < length && chunk[at] !== QUOTE) at += chunk[at] === BACKSLASH ? 2 : 1;
        if (at >= length) break;
        this.isInString = false;
      } else this.step(chunk[at] as number, offset + at);
      at++;
    }
    this.skipped = at - length;
  }

  private step(byte: number, at: number): void {
    if (byte === QUOTE) this.isInString = true;
    else if (byte === OPEN_OBJECT || byte === OPEN_LIST) {
      if (++this.depth === 1) this.startMember(at);
      if (this.depth === 3) this.itemStart = at;
    } else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) {
      if (this.depth === 3) this.members.at(-1)?.items.push({ start: this.itemStart, end: at + 1 });
      if (--this.depth === 0) this.endMember(at);
    } else if (byte === COMMA && this.depth === 1) {
      this.endMember(at);
      this.startMember(at);
    }
  }

  private startMember(after: number): void {
    this.members.push({ start: after + 1, end: after + 1, items: [] });
  }

  private endMember(at: number): void {
    (this.members.at(-1) as Member).end = at;
  }
}

export function membersOf(path: string, chunkSize = MEGABYTE): Member[] {
  const [scanner, chunk] = [new Scanner(), Buffer.allocUnsafe(chunkSize)];
  withFile(path, (file) => {
    for (let offset = 0, length = readSync(file, chunk); length > 0; offset += length, length = readSync(file, chunk))
      scanner.scan(chunk, length, offset);
  });
  if (scanner.depth !== 0 || scanner.members.length === 0)
    throw new AssayError(
      `${path} is not valid JSON: it is cut short, or holds no object. Check that it is whole and unedited.`,
    );
  return scanner.members;
}
