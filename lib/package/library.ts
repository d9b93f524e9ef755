import { createHash } from 'node:crypto';
import { AssayError, attempt, orFault } from '../base/errors.js';
import { kindOfPath, readBytes } from '../base/files.js';
import { isArchive } from '../fhir/document.js';
import { text } from '../fhir/elements.js';
import { NetworkError } from '../http/exchange.js';
import { type DefinitionSource, Library, type Want } from '../profile/definitions/library.js';
import { definitionsIn, definitionsOf, readDefinitionFile } from './definitions.js';
import type { PackageFiles } from './files.js';
import { manifestOf } from './manifest.js';
import { openNamedFiles, openPackageFiles, type PackageOptions } from './open.js';
import { readPackageReference } from './reference.js';

/** Names one package or file that definitions came from. */
export interface PackageIdentity {
  name: string;
  version?: string;
  /** Of its definitions' files, so the same for an archive and its unpacked folder. */
  sha256(): string;
}

/** How far a library has got, so that a copy of it can follow. */
export interface LibraryState {
  ids: string[];
  /** The dependencies that it has tried to load, in order. */
  tried: [id: string, isLoaded: boolean][];
}

/** Large packages, and the addresses of all that they hold. No other is looked in for those, nor they for any other. */
const OWNERS: [name: RegExp, holds: RegExp][] = [
  [/^hl7\.terminology/, /^https?:\/\/terminology\.hl7\.org\//],
  [/^us\.nlm\.vsac/, /^https?:\/\/cts\.nlm\.nih\.gov\//],
  [/^us\.cdc\.phinvads/, /^https?:\/\/phinvads\.cdc\.gov\//],
  [/^hl7\.fhir\.uv\.extensions/, /^http:\/\/hl7\.org\/fhir\/(?:StructureDefinition|ValueSet)\//],
  [/^fhir\.dicom/, /^https?:\/\/dicom\.nema\.org\//],
];
/** No package holds these. */
const EXTERNAL =
  /^https?:\/\/(?:snomed\.info|loinc\.org|unitsofmeasure\.org|www\.nlm\.nih\.gov|www\.ama-assn\.org|hl7\.org\/fhir\/sid\/)|^urn:(?:ietf|iso):/;
const CORE_PACKAGE = /^hl7\.fhir\.r\w+\.(?:core|examples|expansions)$|^hl7\.fhir\.core$/;

function refuseOtherRelease(origin: string, versions: string[]): void {
  if (versions.length && !versions.some((version) => /^4\.0\b|^R4$/.test(version)))
    throw new AssayError(
      `${origin} is for FHIR ${versions.join(', ')}, and only R4 (4.0) can be validated. Give the guide's R4 edition.`,
    );
}

function hashOf({ names, read }: Pick<PackageFiles, 'names' | 'read'>): string {
  const hash = createHash('sha256');
  for (const name of names.filter((each) => /^[^/.][^/]*$/.test(each)).sort())
    hash.update(`${name}\n`).update(read(name) ?? '');
  return hash.digest('hex');
}

/** The definitions of some packages, and of as many of their dependencies as turn out to be needed. */
export class PackageLibrary {
  library = new Library([]);
  /** Those that were given, and then the dependencies that have been loaded. */
  readonly packages: PackageIdentity[] = [];
  /** Why each dependency that was needed could not be had. */
  readonly unavailable = new Map<string, string>();
  private readonly sources: DefinitionSource[] = [];
  /** As `name#version`. */
  private readonly waiting = new Set<string>();
  /** Whether each could be loaded. */
  private readonly tried = new Map<string, boolean>();
  private wantsSeen = 0;

  constructor(private options: PackageOptions) {}

  /** Each `name#version`. */
  get ids(): string[] {
    return this.packages.map(({ name, version }) => `${name}#${version}`);
  }

  get state(): LibraryState {
    return { ids: this.ids, tried: [...this.tried] };
  }

  /** A `.tgz`, a folder, a definition file, or `name#version`. */
  async add(reference: string | PackageFiles): Promise<void> {
    const kind = typeof reference === 'string' ? kindOfPath(reference) : 'folder';
    if (typeof reference !== 'string') this.addFiles(reference);
    else if (!kind && !readPackageReference(reference))
      throw new AssayError(
        `Cannot read the package ${reference}: there is no such file. Give a .tgz, a folder, a definition, or name#version.`,
      );
    else if (kind === 'file' && !isArchive(readBytes(reference, this.options.maxBytes))) this.addDefinition(reference);
    else this.addFiles(await openPackageFiles(reference, this.options));
    this.rebuild();
  }

  private addDefinition(path: string): void {
    const bytes = readBytes(path, this.options.maxBytes);
    const resource = readDefinitionFile(bytes, path);
    // A differential often states a release that it does not depend on, but a snapshot holds that release's elements.
    const release = resource?.snapshot ? text(resource.fhirVersion) : undefined;
    if (release) refuseOtherRelease(path, [release]);
    this.sources.push({ listed: definitionsIn(resource) });
    this.packages.push({
      name: text(resource?.url) ?? path,
      version: text(resource?.version),
      sha256: () => hashOf({ names: ['file'], read: () => bytes }),
    });
  }

  private addFiles(files: PackageFiles): void {
    const { name = files.origin, version, fhirVersions, dependencies } = manifestOf(files);
    refuseOtherRelease(files.origin, fhirVersions);
    if (this.packages.some((known) => known.name === name && known.version === version)) return;
    this.sources.push(definitionsOf(files));
    this.packages.push({ name, version, sha256: () => hashOf(files) });
    for (const [dependency, wanted] of dependencies)
      if (!CORE_PACKAGE.test(dependency)) this.waiting.add(`${dependency}#${wanted}`);
  }

  /** Where several packages define one URL, the first counts. */
  prefer(ids: string[]): void {
    const ranks = new Map(this.ids.map((id, at) => [this.sources[at], ids.includes(id) ? 0 : 1]));
    this.sources.sort((left, right) => Number(ranks.get(left)) - Number(ranks.get(right)));
    this.rebuild();
  }

  private rebuild(): void {
    this.library = new Library([...this.sources]);
    this.wantsSeen = 0;
  }

  /** The library has looked in vain for something since `satisfyWants` last ran. */
  get hasNewWants(): boolean {
    return this.waiting.size > 0 && this.library.wants.size > this.wantsSeen;
  }

  /** Loads the dependencies that may hold what was looked for in vain. Tells whether the library is a new one. */
  async satisfyWants(): Promise<boolean> {
    const wants = [...this.library.wants.values()].slice(this.wantsSeen);
    this.wantsSeen = this.library.wants.size;
    const before = this.sources.length;
    for (const want of wants) {
      const isHeld = (): boolean =>
        this.sources.slice(before).some(({ listed }) => listed.some(({ url }) => url === want.url));
      for (let next = this.likeliestFor(want); next && !isHeld(); next = this.likeliestFor(want)) await this.load(next);
    }
    if (this.sources.length > before) this.rebuild();
    return this.sources.length > before;
  }

  /** Whether `satisfyWants` would try a dependency. */
  lacksDependency(): boolean {
    if (!this.hasNewWants) return false;
    if ([...this.library.wants.values()].slice(this.wantsSeen).some((want) => this.likeliestFor(want))) return true;
    this.wantsSeen = this.library.wants.size;
    return false;
  }

  /** Loads the dependencies that another library has, and gives up on those that it has given up on. */
  async follow({ ids, tried }: LibraryState): Promise<void> {
    const before = this.sources.length;
    for (const [id, isLoaded] of tried.slice(this.tried.size))
      if (isLoaded) await this.load(id);
      else this.tried.set(id, false);
    if (this.sources.length > before) this.rebuild();
    // A range such as `latest` may have meant another version to the registry than it does in the cache.
    if (String(this.ids) !== String(ids)) throw new Error('The same packages could not be opened again.');
  }

  private likeliestFor({ url }: Want): string | undefined {
    const owner = OWNERS.find(([, holds]) => holds.test(url))?.[0];
    const words = new Set(url.toLowerCase().split(/[^a-z0-9]+/));
    const affinity = (id: string): number => id.split(/[.#-]/).filter((word) => words.has(word)).length;
    const isLoaded = (id: string): boolean => this.packages.some(({ name }) => id.startsWith(`${name}#`));
    return [...this.waiting]
      .filter((id) => !this.tried.has(id) && !isLoaded(id) && !EXTERNAL.test(url))
      .filter((id) => (owner ? owner.test(id) : !OWNERS.some(([name]) => name.test(id))))
      .sort((left, right) => affinity(right) - affinity(left))[0];
  }

  private async load(id: string): Promise<void> {
    const files = await orFault(openNamedFiles(id, this.options));
    const fault = files instanceof AssayError ? files : attempt(() => this.addFiles(files));
    this.tried.set(id, !(fault instanceof AssayError));
    if (!(fault instanceof AssayError)) return;
    this.unavailable.set(id, fault.message);
    // A registry that cannot be reached is not waited for again.
    if (fault instanceof NetworkError) this.options = { ...this.options, offline: true };
  }
}
