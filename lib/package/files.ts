import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { AssayError, attempt } from '../base/errors.js';
import { fileError, kindOfPath, readBytes } from '../base/files.js';

/** The files of a package, or of a folder of loose ones. Each is read when it is asked for. */
export interface PackageFiles {
  origin: string;
  /** By their paths under `package/`. */
  names: string[];
  /** Undefined for one that cannot be read. */
  read(name: string): Buffer | undefined;
  /** For the reports, about which version was opened. */
  notes?: string[];
}

export function filesInMemory(files: Map<string, Buffer>, origin: string): PackageFiles {
  return { origin, names: [...files.keys()], read: (name) => files.get(name) };
}

/** Of the folders inside, only `other` holds definitions. */
export function filesInFolder(folder: string, maxBytes: number): PackageFiles {
  try {
    const others = kindOfPath(join(folder, 'other')) === 'folder' ? readdirSync(join(folder, 'other')) : [];
    const names = [...readdirSync(folder), ...others.map((name) => `other/${name}`)]
      .filter((name) => /\.(?:json|xml|ttl)$/i.test(name))
      .sort();
    const read = (name: string): Buffer | undefined => {
      const bytes = attempt(() => readBytes(join(folder, name), maxBytes));
      return bytes instanceof AssayError ? undefined : bytes;
    };
    return { origin: folder, names, read };
  } catch (error) {
    throw fileError('read', folder, error);
  }
}

/** An unpacked package is named by its own folder, or by the one around it. */
export function packageFolder(folder: string): string {
  return kindOfPath(join(folder, 'package')) === 'folder' ? join(folder, 'package') : folder;
}

/** Whether a file, or a package's folder, has been written to after `time`. False for what is no path. */
export function hasChangedSince(path: string, time: number): boolean {
  const isNewer = (each: string): boolean => Math.floor(statSync(each, { throwIfNoEntry: false })?.ctimeMs ?? 0) > time;
  const kind = kindOfPath(path);
  if (kind !== 'folder') return kind === 'file' && isNewer(path);
  const folder = packageFolder(path);
  return isNewer(folder) || readdirSync(folder).some((name) => isNewer(join(folder, name)));
}
