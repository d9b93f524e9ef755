import { Parser } from 'tar/parse';
import { AssayError, messageOf } from '../base/errors.js';
import { decompress } from '../http/decompress.js';

/** Gzip ends with the size of its content. */
const statedSize = (gzip: Buffer): number => (gzip.length < 4 ? 0 : gzip.readUInt32LE(gzip.length - 4));

/** The plain files under `package/`, in memory. Links, and paths that would lead elsewhere, are left out. */
export async function readArchive(bytes: Buffer, origin: string, maxBytes: number): Promise<Map<string, Buffer>> {
  const tar = bytes[0] === 0x1f ? await decompress(bytes, 'gzip', origin, maxBytes, statedSize(bytes)) : bytes;
  const damaged = (cause: string): AssayError =>
    new AssayError(`${origin} is not a FHIR package: ${cause}. Download it again.`);
  // Checked here, or tar would undo a second layer of compression with no limit.
  if (tar.toString('latin1', 257, 262) !== 'ustar' || tar[0] === 0x1f || tar[0] === 0x28)
    throw damaged('it is not a tar archive');
  const files = new Map<string, Buffer>();
  await new Promise<void>((resolve, reject) => {
    const parser = new Parser({
      strict: true,
      onReadEntry(entry) {
        const path = /^(?:\.\/)?package\/(.+)$/.exec(entry.path)?.[1];
        const isSafe = path?.split('/').every((part) => /^[^\\:\p{Cc}]+$/u.test(part) && part !== '..' && part !== '.');
        const chunks: Buffer[] = [];
        // One chunk is a view of the archive, and spares a copy.
        const content = (): Buffer => (chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks));
        entry.on('end', () => path && isSafe && /File$/.test(entry.type) && files.set(path, content()));
        entry.on('data', (chunk) => chunks.push(chunk));
      },
    });
    parser.on('error', (error) => reject(damaged(messageOf(error))));
    parser.on('end', resolve);
    parser.end(tar);
  });
  if (!files.has('package.json')) throw damaged('it has no package/package.json');
  return files;
}
