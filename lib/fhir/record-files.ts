import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { AssayError, codeOf } from '../base/errors.js';
import { fileError, filesUnder, kindOfPath } from '../base/files.js';
import { tooLarge } from '../base/limits.js';
import { type Lines, wholeLines } from '../base/lines.js';

/** Files of records, as users bring them: JSON, XML or NDJSON, gzipped or not, alone or in folders. */

export const STANDARD_INPUT = '-';

/** A whole file that holds one resource, or some lines of NDJSON. */
export type Piece = { file: string; whole: Buffer } | { file: string; lines: Lines };

const RECORD_FILE = /\.(?:json|xml|ndjson|jsonl)(?:\.gz)?$/i;
/** What lies beside records in a package, a project or an export, and is none. */
const NO_RECORD = /(?:^|\/)(?:\.|node_modules\/|package(?:-lock)?\.json$|manifest\.json$)/;

/** Throws for a path that is not there, and for a folder with no records. */
export function recordFiles(paths: string[]): string[] {
  const files = paths.flatMap((path) => {
    const kind = path === STANDARD_INPUT ? 'file' : kindOfPath(path);
    if (!kind) throw new AssayError(`Cannot read ${path}: there is no such file or folder. Check the path.`);
    if (kind === 'file') return path;
    const names = namesUnder(path).filter(
      (name) => RECORD_FILE.test(name) && !NO_RECORD.test(name) && kindOfPath(join(path, name)) === 'file',
    );
    if (names.length === 0) throw new AssayError(`${path} holds no .json, .xml or .ndjson file. Check the path.`);
    return names.sort().map((name) => join(path, name));
  });
  return [...new Set(files)];
}

function namesUnder(folder: string): string[] {
  try {
    return filesUnder(folder);
  } catch (error) {
    throw fileError('read', folder, error);
  }
}

/** Reads ahead until the start tells enough, and gives that start with the stream as it was. */
async function peek(
  chunks: AsyncIterable<Buffer>,
  isEnough: (head: Buffer) => boolean,
): Promise<[head: Buffer, all: AsyncIterable<Buffer>]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head: Buffer = Buffer.alloc(0);
  for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
    head = head.length ? Buffer.concat([head, next.value]) : next.value;
    if (isEnough(head)) break;
  }
  async function* all(): AsyncGenerator<Buffer> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [head, all()];
}

const CHUNK = 64 * 1024;
const LOOK_AHEAD = 64 * CHUNK;

/** Told by the content. */
export async function unzipped(chunks: AsyncIterable<Buffer>): Promise<AsyncIterable<Buffer>> {
  const [head, all] = await peek(chunks, ({ length }) => length >= 2);
  const isGzip = head[0] === 0x1f && head[1] === 0x8b;
  // An error destroys the last stream too, and so reaches its reader.
  return isGzip ? pipeline(Readable.from(all), createGunzip({ chunkSize: CHUNK }), () => {}) : all;
}

/** The first two lines that are not blank, as far as they have been read. */
function startOf(head: Buffer): [first: string, second: string] {
  const [, first = '', second = ''] = /^\W*?(\{[^\n]*)\n\s*(\S?)/.exec(head.toString('latin1', 0, LOOK_AHEAD)) ?? [];
  return [first.trimEnd(), second];
}

function isNdjson(file: string, head: Buffer): boolean {
  if (head.subarray(0, 4).includes(0)) return false;
  const [first, second] = startOf(head);
  return /\.(?:ndjson|jsonl)(?:\.gz)?$/i.test(file) || (first.endsWith('}') && second === '{');
}

async function collect(chunks: AsyncIterable<Buffer>, file: string, maxBytes: number): Promise<Buffer> {
  const all: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(file, maxBytes);
    all.push(chunk);
  }
  return Buffer.concat(all);
}

/** NDJSON is told by its name or its content, and streamed. `maxBytes` bounds each resource. */
export async function* piecesOf(file: string, maxBytes: number): AsyncGenerator<Piece> {
  const name = file === STANDARD_INPUT ? 'standard input' : file;
  try {
    const raw = file === STANDARD_INPUT ? process.stdin : createReadStream(file, { highWaterMark: CHUNK });
    const [head, chunks] = await peek(
      await unzipped(raw),
      (start) => start.length >= LOOK_AHEAD || startOf(start)[1] !== '',
    );
    if (head.toString('latin1', 257, 262) === 'ustar' || head.toString('latin1', 0, 4) === 'PK\x03\x04')
      throw new AssayError(
        `${name} is an archive, and not a resource. Unpack it; or, if it is a guide, give it with --package.`,
      );
    if (!isNdjson(file, head)) yield { file, whole: await collect(chunks, name, maxBytes) };
    else for await (const lines of wholeLines(chunks, maxBytes)) yield { file, lines };
  } catch (error) {
    if (codeOf(error)?.startsWith('Z_'))
      throw new AssayError(`${name} is a damaged gzip file, so not all of it was read. Get it again.`);
    throw fileError('read', name, error);
  }
}
