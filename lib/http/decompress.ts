import { promisify } from 'node:util';
import { AssayError, codeOf } from '../base/errors.js';
import { tooLarge } from '../base/limits.js';

export const ACCEPTED_ENCODINGS = 'gzip, deflate, br';

const LEAST_CHUNK = 16 * 1024;

/**
 * Undoes a Content-Encoding, stopping as soon as the result passes the size limit.
 * A result of up to `expectedBytes` is made in one piece, which takes half the memory.
 */
export async function decompress(
  body: Buffer,
  contentEncoding: string,
  origin: string,
  maxBytes: number,
  expectedBytes = 0,
): Promise<Buffer> {
  const zlib = await import('node:zlib');
  const encodings = contentEncoding
    .toLowerCase()
    .split(',')
    .map((name) => name.trim())
    .reverse();
  if (encodings.length > 3)
    throw new AssayError(`${origin} is compressed ${encodings.length} times over. Ask its owner to check the server.`);
  const limits = { maxOutputLength: maxBytes, chunkSize: Math.max(LEAST_CHUNK, Math.min(expectedBytes, maxBytes) + 1) };
  let bytes = body;
  for (const encoding of encodings) {
    // Some servers send deflate without its zlib wrapper, and some put a charset in this header.
    const inflate = ((bytes[0] ?? 0) & 0x0f) === 8 ? zlib.inflate : zlib.inflateRaw;
    const decoder = new Map([
      ['gzip', zlib.gunzip],
      ['x-gzip', zlib.gunzip],
      ['deflate', inflate],
      ['br', zlib.brotliDecompress],
    ]).get(encoding);
    if (!decoder) continue;
    try {
      bytes = await promisify<Buffer, object, Buffer>(decoder)(bytes, limits);
    } catch (error) {
      if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(`${origin}, once decompressed,`, maxBytes);
      throw new AssayError(`${origin} should be ${encoding}-compressed, but does not decompress. Check its source.`);
    }
  }
  return bytes;
}
