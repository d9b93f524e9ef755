import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from './decode.js';
import { AssayError, codeOf, messageOf } from './errors.js';
import { DEFAULT_MAX_BYTES, MEGABYTE, tooLarge } from './limits.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path',
  EISDIR: 'it is a folder. Name a file',
  ENOTDIR: 'a part of the path is a file, not a folder. Check the path',
  EEXIST: 'a file is in the way. Choose another path',
  EACCES: 'permission was denied. Check its owner and mode',
  EPERM: 'permission was denied. Check its owner and mode',
  EROFS: 'the file system is read-only. Choose another folder',
  ENOSPC: 'the disk is full. Free some space, or choose another folder',
  EDQUOT: 'the disk quota is spent. Free some space, or choose another folder',
  EFBIG: 'the file would pass the size that this system allows. Choose another folder',
};

export function fileError(verb: 'read' | 'write', path: string, error: unknown): AssayError {
  if (error instanceof AssayError) return error;
  return new AssayError(`Cannot ${verb} ${path}: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}.`);
}

export function readBytes(path: string, maxBytes: number = DEFAULT_MAX_BYTES): Buffer {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const stats = fstatSync(file);
    if (stats.size > maxBytes) throw tooLarge(path, maxBytes);
    return stats.isFile() ? readFileSync(file) : readPipe(file, path, maxBytes);
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** A pipe or device has no size to check beforehand. */
function readPipe(file: number, path: string, maxBytes: number): Buffer {
  const chunks: Buffer[] = [];
  const scratch = Buffer.allocUnsafe(MEGABYTE);
  for (let total = 0; total <= maxBytes; ) {
    const count = readSync(file, scratch);
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(scratch.subarray(0, count)));
    total += count;
  }
  throw tooLarge(path, maxBytes);
}

export function readText(path: string, maxBytes?: number): string {
  return decodeText(readBytes(path, maxBytes));
}

/** Never replaces a file. */
export function writeNewFile(path: string, content: string, mode?: number): void {
  try {
    writeFileSync(path, content, { flag: 'wx', mode });
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Every file below a folder, by its path from there. */
export function filesUnder(folder: string, prefix = ''): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(folder, `${prefix}${entry.name}/`) : prefix + entry.name,
  );
}

export function kindOfPath(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

/** The mode of a file that holds a secret. */
export const FOR_OWNER_ALONE = 0o600;
