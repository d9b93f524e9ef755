import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { AssayError } from '../base/errors.js';
import { fileError, kindOfPath } from '../base/files.js';
import { isUrl, locateTarget, type Target } from '../http/target.js';

/** A folder stands for each statement file in it. */
export function withFolderOpened(target: Target): Target[] {
  const { location } = target;
  if (isUrl(location) || kindOfPath(location) !== 'folder') return [target];
  let names: string[];
  try {
    names = readdirSync(location).filter((name) => /^[^.].*\.(?:json|xml|ttl)$/i.test(name));
  } catch (error) {
    throw fileError('read', location, error);
  }
  if (names.length === 0)
    throw new AssayError(
      `${location} is a folder with no .json, .xml or .ttl file. Name a statement, or a folder of them.`,
    );
  return names.sort().map((name) => locateTarget(join(location, name)));
}
