/** Cuts a stream of bytes into runs of whole lines, in bounded memory. */

export interface Lines {
  /** The number of the first of them, from 1. */
  first: number;
  /** Undefined for one line that is too long to keep. */
  bytes?: Uint8Array;
}

const NEWLINE = 10;

function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) count++;
  return count;
}

export async function* cutUp(chunks: AsyncIterable<Buffer>, size: number): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) for (let at = 0; at < chunk.length; at += size) yield chunk.subarray(at, at + size);
}

export async function* wholeLines(chunks: AsyncIterable<Buffer>, longest: number): AsyncGenerator<Lines> {
  let first = 1;
  /** The start of a line that has not ended yet; undefined while the rest of one that is too long is passed over. */
  let held: Buffer[] | undefined = [];
  let heldBytes = 0;
  for await (const chunk of chunks) {
    const start: number = held ? 0 : chunk.indexOf(NEWLINE) + 1;
    if (!held && start === 0) continue;
    held ??= [];

    const end = chunk.lastIndexOf(NEWLINE) + 1;
    if (end > start) {
      const bytes = Buffer.concat([...held, chunk.subarray(start, end)]);
      yield { first, bytes };
      first += countLines(bytes);
      [held, heldBytes] = [[], 0];
    }
    held.push(chunk.subarray(Math.max(start, end)));
    heldBytes += chunk.length - Math.max(start, end);
    if (heldBytes > longest) {
      yield { first: first++ };
      [held, heldBytes] = [undefined, 0];
    }
  }
  if (held && heldBytes > 0) yield { first, bytes: Buffer.concat(held) };
}

/** Bytes that have crossed from another thread are a plain Uint8Array. */
export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Those that are not blank, each with its number. One that is too long has no bytes. */
export function* eachLine(run: Lines, longest: number): Generator<[line: number, bytes?: Buffer]> {
  const bytes = run.bytes && asBuffer(run.bytes);
  if (!bytes) yield [run.first];
  for (let [line, start] = [run.first, 0]; bytes && start < bytes.length; line++) {
    const found = bytes.indexOf(NEWLINE, start);
    const own = bytes.subarray(start, found < 0 ? undefined : found);
    start += own.length + 1;
    if (own.some((byte) => byte > 32)) yield [line, own.length > longest ? undefined : own];
  }
}
