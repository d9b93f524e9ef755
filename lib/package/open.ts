import { AssayError, orFault } from '../base/errors.js';
import { kindOfPath, readBytes } from '../base/files.js';
import { DEFAULT_MAX_BYTES } from '../base/limits.js';
import type { NetworkOptions } from '../http/connection.js';
import { readArchive } from './archive.js';
import { PackageCache } from './cache.js';
import { filesInFolder, filesInMemory, type PackageFiles, packageFolder } from './files.js';
import { manifestOf } from './manifest.js';
import { bestVersion, isBuild, isRange, type PackageReference, readPackageReference } from './reference.js';
import type { RegistryPackage } from './registry.js';

export interface PackageOptions extends NetworkOptions {
  /** A FHIR package registry's URL. */
  registry?: string;
  /** Default `~/.fhir/packages`. */
  packageCache?: string;
  /** Use the cache alone. */
  offline?: boolean;
}

/** Opens a `.tgz`, a folder, or `name#version`. */
export async function openPackageFiles(reference: string, options: PackageOptions): Promise<PackageFiles> {
  const { maxBytes = DEFAULT_MAX_BYTES } = options;
  const kind = kindOfPath(reference);
  if (kind === 'folder') return filesInFolder(packageFolder(reference), maxBytes);
  if (kind === 'file')
    return filesInMemory(await readArchive(readBytes(reference, maxBytes), reference, maxBytes), reference);
  return openNamedFiles(reference, options);
}

export async function openNamedFiles(id: string, options: PackageOptions): Promise<PackageFiles> {
  const reference = readPackageReference(id);
  if (!reference) throw new AssayError(`"${id}" is not a package. Write name#version, such as hl7.fhir.us.core#6.1.0.`);
  const { name, wanted } = reference;
  const cache = new PackageCache(options.packageCache);
  const inCache = bestVersion(cache.versionsOf(name), wanted);
  const judged = (contents: PackageFiles, version: string, how = ''): PackageFiles => ({
    ...contents,
    notes: version === wanted ? undefined : [`${id} was judged as version ${version}${how}.`],
  });

  if (inCache && (options.offline || !isRange(wanted)))
    return judged(openCached(cache, name, inCache, options), inCache, ', the highest in the cache');
  if (isBuild(wanted))
    throw new AssayError(
      `${id} is not in the package cache ${cache.folder}, and no registry holds such builds. They come from the guide's page on build.fhir.org, or from your own run of its publisher: give that package.tgz.`,
    );
  if (options.offline)
    throw new AssayError(
      `${id} is not in the package cache ${cache.folder}, and --offline forbids fetching it. Give its .tgz, or drop --offline.`,
    );

  const registry = new (await import('./registry.js')).RegistryPackage(reference, options);
  try {
    const version = isRange(wanted) ? await orFault(registry.resolve()) : wanted;
    if (!(version instanceof AssayError))
      return judged(await fetchInto(cache, registry, { name, wanted: version }, options), version);
    if (!inCache || wanted === 'latest') throw version;
    const how = `, the highest in the cache, since the registry could not tell of a later one. ${version.message.replace(/\.$/, '')}`;
    return judged(openCached(cache, name, inCache, options), inCache, how);
  } finally {
    await registry.close();
  }
}

function openCached(cache: PackageCache, name: string, version: string, options: PackageOptions): PackageFiles {
  return filesInFolder(packageFolder(cache.pathOf(name, version)), options.maxBytes ?? DEFAULT_MAX_BYTES);
}

async function fetchInto(
  cache: PackageCache,
  registry: RegistryPackage,
  { name, wanted: version }: PackageReference,
  options: PackageOptions,
): Promise<PackageFiles> {
  if (cache.versionsOf(name).includes(version)) return openCached(cache, name, version, options);
  const id = `${name}#${version}`;
  const files = await readArchive(await registry.download(version), id, options.maxBytes ?? DEFAULT_MAX_BYTES);
  const contents = filesInMemory(files, id);
  const sent = manifestOf(contents).name;
  if (sent && sent.toLowerCase() !== name.toLowerCase())
    throw new AssayError(`The registry sent ${sent} in place of ${id}. Check --registry.`);
  cache.store(name, version, files);
  return contents;
}
