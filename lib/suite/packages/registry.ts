import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { AssayError } from '../../base/errors.js';
import { fileError, kindOfPath, readBytes } from '../../base/files.js';
import { DEFAULT_MAX_BYTES } from '../../base/limits.js';
import { matchesWildcard } from '../../base/text.js';
import { compareVersions } from '../../feature/canonical.js';
import { readDocument } from '../../fhir/document.js';
import { isElement } from '../../fhir/elements.js';
import { connect } from '../../http/client.js';
import type { NetworkOptions } from '../../http/connection.js';
import { isSuccess } from '../../http/exchange.js';
import { isUrl, locateTarget } from '../../http/target.js';
import { readArchive } from './archive.js';
import { packageFolder, type Shelf, shelve, shelveFolder } from './shelf.js';

const DEFAULT_REGISTRY = 'https://packages.fhir.org';
const PACKAGE_ID = /^([A-Za-z0-9][\w.-]*)#([A-Za-z0-9][\w.+*-]*)$/;

export interface PackageOptions extends NetworkOptions {
  /** A FHIR package registry's URL. */
  registry?: string;
  /** Default `~/.fhir/packages`. */
  packageCache?: string;
  /** Use the cache alone. */
  offline?: boolean;
}

/** Opens a `.tgz`, a folder, or `name#version`. */
export async function openPackage(reference: string, options: PackageOptions): Promise<Shelf> {
  const { maxBytes = DEFAULT_MAX_BYTES } = options;
  const kind = kindOfPath(reference);
  if (kind === 'folder') return shelveFolder(packageFolder(reference), maxBytes);
  if (kind === 'file') return shelve(await readArchive(readBytes(reference, maxBytes), reference, maxBytes), reference);
  return openNamedPackage(reference, options);
}

export async function openNamedPackage(id: string, options: PackageOptions): Promise<Shelf> {
  const { maxBytes = DEFAULT_MAX_BYTES, packageCache = join(homedir(), '.fhir', 'packages') } = options;
  const [, name, range] = PACKAGE_ID.exec(id) ?? [];
  if (!name || !range || id.includes('..'))
    throw new AssayError(`"${id}" is not a package. Write name#version, such as hl7.fhir.us.core#6.1.0.`);
  const inCache =
    kindOfPath(packageCache) === 'folder'
      ? readdirSync(packageCache).flatMap((each) => (each.startsWith(`${name}#`) ? each.slice(name.length + 1) : []))
      : [];
  const cachedVersion = range === 'latest' && !options.offline ? undefined : newest(inCache, range);
  if (cachedVersion) return shelveFolder(packageFolder(join(packageCache, `${name}#${cachedVersion}`)), maxBytes);
  if (options.offline)
    throw new AssayError(
      `${id} is not in the package cache ${packageCache}, and --offline forbids fetching it. Give its .tgz, or drop --offline.`,
    );

  const address = options.registry ?? DEFAULT_REGISTRY;
  if (!isUrl(address))
    throw new AssayError(
      'The package registry must be an http or https URL. Check --registry and FHIR_PACKAGE_REGISTRY.',
    );
  const registry = locateTarget(address);
  const connection = connect(registry, options);
  const get = async (path: string): Promise<Buffer> => {
    const url = `${registry.location}/${path}`;
    const reply = await connection.send({ method: 'GET', url });
    if (!isSuccess(reply.status))
      throw new AssayError(
        `Cannot fetch the package ${id}: ${url} answered HTTP ${reply.status}. Check its name and version, or --registry.`,
      );
    return reply.body;
  };
  try {
    const isRange = range === 'latest' || /[x*]$/.test(range);
    const listing = isRange
      ? (await readDocument(await get(name), `The registry's list of ${name}`)).versions
      : undefined;
    const version = isRange
      ? newest(
          Object.keys(isElement(listing) ? listing : {}).filter((each) => /^[\w.+-]+$/.test(each)),
          range,
        )
      : range;
    if (!version)
      throw new AssayError(`The registry has no version of ${name} that matches ${range}. Name an exact version.`);
    const files = await readArchive(await get(`${name}/${version}`), id, maxBytes);
    const shelf = await shelve(files, id);
    if (shelf.name && shelf.name.toLowerCase() !== name.toLowerCase())
      throw new AssayError(`The registry sent ${shelf.name} in place of ${id}. Check --registry.`);
    store(files, packageCache, `${name}#${version}`);
    return shelf;
  } finally {
    await connection.close();
  }
}

function newest(versions: string[], range: string): string | undefined {
  if (versions.includes(range)) return range;
  const pattern = range === 'latest' ? '*' : range.replace(/\.x/g, '.*');
  return versions
    .filter((version) => /^[\d.]+$/.test(version) && matchesWildcard(pattern, version))
    .sort((left, right) => compareVersions(right, left) ?? 0)[0];
}

/** Other FHIR tools share the cache, so a package appears in it whole or not at all. */
function store(files: Map<string, Buffer>, cache: string, id: string): void {
  let draft: string | undefined;
  try {
    mkdirSync(cache, { recursive: true });
    draft = mkdtempSync(join(cache, '.fhir-assay-'));
    for (const [name, bytes] of files) {
      const path = join(draft, 'package', name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, bytes);
    }
    if (!kindOfPath(join(cache, id))) renameSync(draft, join(cache, id));
  } catch (error) {
    throw fileError('write', `the package cache ${cache}`, error);
  } finally {
    if (draft) rmSync(draft, { recursive: true, force: true });
  }
}
