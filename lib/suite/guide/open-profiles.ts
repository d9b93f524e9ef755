import { resolve } from 'node:path';
import { asArray } from '../../base/collections.js';
import { AssayError, orFault } from '../../base/errors.js';
import { kindOfPath } from '../../base/files.js';
import type { PackageContents } from '../../package/contents.js';
import { PackagedEngine } from '../../package/engine.js';
import type { GuideProfiles } from './import.js';
import type { OpenOptions } from './open.js';

/** The definitions of a guide's own package and of those given beside it. Undefined if the guide is not for R4. */
export async function openProfiles(
  contents: PackageContents | undefined,
  options: OpenOptions,
): Promise<GuideProfiles | undefined> {
  const own = contents ? [contents.files] : [];
  const alone = await orFault(PackagedEngine.open(own, options));
  if (alone instanceof AssayError) return undefined;
  const given = asArray(options.packages);
  const engine = given.length ? await PackagedEngine.open([...own, ...given], options) : alone;

  const id = contents?.name && contents.version && `${contents.name}#${contents.version}`;
  const path = contents && kindOfPath(contents.origin) && resolve(contents.origin);
  return {
    packages: (options.isPortable ? id || path : path || id) || undefined,
    // A run that judges no record asks no registry for a dependency.
    withLibrary: async (work) =>
      options.judgesRecords ? engine.use(({ library }) => work(library)) : work(engine.packages.library),
  };
}
