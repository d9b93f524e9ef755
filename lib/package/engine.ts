import { AssayError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { listOf } from '../base/text.js';
import { lastSegment } from '../feature/canonical.js';
import { Engine, type EngineOptions } from '../profile/engine.js';
import { hasChangedSince, type PackageFiles } from './files.js';
import { type LibraryState, PackageLibrary } from './library.js';
import type { PackageOptions } from './open.js';

/** What it takes to open an engine again, on another thread. */
export interface EngineRecipe {
  references: string[];
  preferred: string[];
  openedAt: number;
  options: Pick<PackageOptions, 'packageCache' | 'maxBytes'> & EngineOptions;
}

/** An engine over some packages. Where it misses a definition, it loads the dependencies that may hold it, and goes again. */
export class PackagedEngine {
  private current: Engine;
  private loading: Promise<unknown> = Promise.resolve();
  private preferred: string[] = [];
  private isCopy = false;

  private constructor(
    readonly packages: PackageLibrary,
    private readonly references: (string | PackageFiles)[],
    private readonly options: PackageOptions & EngineOptions,
    private readonly openedAt: number,
  ) {
    this.current = new Engine(packages.library, options);
  }

  static async open(
    references: (string | PackageFiles)[],
    options: PackageOptions & EngineOptions,
  ): Promise<PackagedEngine> {
    const [packages, openedAt] = [new PackageLibrary(options), Date.now()];
    for (const reference of references) await packages.add(reference);
    return new PackagedEngine(packages, references, options, openedAt);
  }

  /** A copy asks no registry, and loads a dependency only when it is told to `follow`. */
  static async copy({ references, preferred, openedAt, options }: EngineRecipe): Promise<PackagedEngine> {
    const engine = await PackagedEngine.open(references, { ...options, offline: true });
    if (references.some((each) => hasChangedSince(each, openedAt))) throw new Error('A package has been rebuilt.');
    engine.isCopy = true;
    return engine.preferring(preferred);
  }

  get recipe(): EngineRecipe {
    const { packageCache, maxBytes, withWarnings, allowsLaterCodes } = this.options;
    return {
      references: this.references.filter((each) => typeof each === 'string'),
      preferred: this.preferred,
      openedAt: this.openedAt,
      options: { packageCache, maxBytes, withWarnings, allowsLaterCodes },
    };
  }

  async follow(state: LibraryState): Promise<void> {
    await this.packages.follow(state);
    if (this.current.library !== this.packages.library) this.current = new Engine(this.packages.library, this.options);
  }

  /** Puts some of its packages, each `name#version`, before the others. */
  preferring(ids: string[]): this {
    this.preferred = ids;
    this.packages.prefer(ids);
    this.current = new Engine(this.packages.library, this.options);
    return this;
  }

  /** `work` may be done several times, and so must change nothing. */
  async use<T>(work: (engine: Engine) => T): Promise<T> {
    for (;;) {
      const engine = this.current;
      const result = work(engine);
      if (this.isCopy) return result;
      if (this.packages.hasNewWants) this.loading = this.loading.then(() => this.load());
      await this.loading;
      if (engine === this.current) return result;
    }
  }

  private async load(): Promise<void> {
    if (await this.packages.satisfyWants()) this.current = new Engine(this.packages.library, this.options);
  }

  /** The canonical of a profile that is named by its URL or id. Rejects unless it can be used. */
  async findProfile(name: string): Promise<string> {
    const found = await this.use(({ library }): string | AssayError => {
      const urls = name.includes(':') ? [name] : library.profilesNamed(name);
      if (urls.length > 1)
        return new AssayError(`Several profiles are named ${name}: ${listOf(urls)}. Give the URL of one.`);
      const profile = urls[0] === undefined ? undefined : library.exactProfile(urls[0]);
      if (profile && !(profile instanceof AssayError)) return urls[0] as string;
      if (profile && !profile.message.endsWith('not at hand'))
        return new AssayError(`The profile ${profile.message}. Mend it, or give its package with --package.`);
      const known = library.sources
        .flatMap(({ listed }) => listed)
        .filter(({ type }) => type === 'StructureDefinition');
      const hint = didYouMean(
        lastSegment(name),
        known.map(({ url }) => lastSegment(url)),
      );
      return new AssayError(
        `The profile ${profile?.message ?? `${name} is not at hand`}.${hint} Give its package or file with --package.`,
      );
    });
    if (found instanceof AssayError) throw found;
    return found;
  }
}
