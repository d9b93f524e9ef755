import { cached } from '../../base/collections.js';
import { AssayError, attempt } from '../../base/errors.js';
import { normalVersion, splitCanonical } from '../../feature/canonical.js';
import type { Element } from '../../fhir/elements.js';
import { CORE_STRUCTURES, coreDefinition, type DefinitionType, hasCoreDefinition } from './core.js';
import { buildProfile, type Profile } from './profile.js';
import { emptyRule } from './rule.js';
import { coreType } from './shapes.js';

export interface Listed {
  type: string;
  url: string;
  version?: string;
  id?: string;
  /** Undefined if it turns out not to be readable. */
  read(): Element | undefined;
}

/** The definitions of one package, folder or file. */
export interface DefinitionSource {
  listed: Listed[];
}

/** A definition that is not at hand, and that a dependency might have. */
export interface Want {
  type: DefinitionType;
  url: string;
}

/** An instance may name any number of URLs that are not at hand. No more than this many are remembered. */
export const MOST_REMEMBERED = 10_000;

/** All the definitions at hand: those of the sources, the earlier first, and then R4's own. It never changes. */
export class Library {
  /** What has been looked for in vain. */
  readonly wants = new Map<string, Want>();
  private readonly byUrl = new Map<string, Listed[]>();
  private readonly profiles = new Map<string, Profile | AssayError>();
  private readonly building = new Set<string>();

  constructor(readonly sources: DefinitionSource[]) {
    for (const { listed } of sources)
      for (const each of listed) cached(this.byUrl, `${each.type} ${each.url}`, () => []).push(each);
  }

  has(type: DefinitionType, url: string): boolean {
    return this.byUrl.has(`${type} ${url}`) || hasCoreDefinition(type, url);
  }

  /** It comes from a source, and not from R4's tables. */
  isGiven(type: DefinitionType, url: string): boolean {
    return this.byUrl.has(`${type} ${url}`);
  }

  /** The version asked for; or, if that is not at hand, another. */
  find(type: DefinitionType, canonical: string): Element | undefined {
    const { url, version } = splitCanonical(canonical);
    const all = this.byUrl.get(`${type} ${url}`) ?? [];
    const exact = version === undefined ? undefined : all.find((each) => isSameVersion(each.version, version));
    const core = exact || (all.length && version !== '4.0.1') ? undefined : coreDefinition(type, url);
    return core ?? (exact ?? all[0])?.read();
  }

  want(type: DefinitionType, canonical: string): void {
    const { url } = splitCanonical(canonical);
    if (this.wants.size < MOST_REMEMBERED) this.wants.set(`${type} ${url}`, { type, url });
  }

  /** The error's message starts with the URL, and says what is wrong with it. */
  profile(canonical: string): Profile | AssayError {
    const known = this.profiles.get(canonical);
    if (known) return known;
    if (this.building.has(canonical)) return new AssayError(`${canonical} is defined in terms of itself`);
    this.building.add(canonical);
    const built = this.build(canonical);
    this.building.delete(canonical);
    if (this.profiles.size < MOST_REMEMBERED) this.profiles.set(canonical, built);
    return built;
  }

  /** As `profile`, but another version than the one named will not do. */
  exactProfile(canonical: string): Profile | AssayError {
    const profile = this.profile(canonical);
    const { version } = splitCanonical(canonical);
    if (profile instanceof AssayError || version === undefined || isSameVersion(profile.version, version))
      return profile;
    return new AssayError(`${canonical} is not at hand: only version ${profile.version ?? '(unstated)'} is`);
  }

  /** The URLs of the profiles that have this id, or whose URL ends in it. */
  profilesNamed(id: string): string[] {
    const all = this.sources.flatMap(({ listed }) => listed).filter(({ type }) => type === 'StructureDefinition');
    const own = all.filter((each) => each.id === id || each.url.endsWith(`/${id}`)).map(({ url }) => url);
    return own.length || !this.has('StructureDefinition', CORE_STRUCTURES + id)
      ? [...new Set(own)]
      : [CORE_STRUCTURES + id];
  }

  private build(canonical: string): Profile | AssayError {
    const { url } = splitCanonical(canonical);
    const type = url.startsWith(CORE_STRUCTURES) ? coreType(url.slice(CORE_STRUCTURES.length))?.name : undefined;
    if (type)
      return {
        url,
        version: '4.0.1',
        type,
        root: emptyRule(type, type, url),
        bases: [],
        imposed: [],
        contexts: [],
        contextInvariants: [],
      };

    const definition = this.find('StructureDefinition', canonical);
    if (!definition) {
      this.want('StructureDefinition', url);
      return new AssayError(`${canonical} is not at hand`);
    }
    const profile = attempt(() => buildProfile(definition, (other) => this.profile(other)));
    return profile instanceof AssayError ? new AssayError(`${url} cannot be used: ${profile.message}`) : profile;
  }
}

/** `6.1` stands for any `6.1.x`. */
function isSameVersion(held: string | undefined, asked: string): boolean {
  return held !== undefined && (normalVersion(held) === normalVersion(asked) || held.startsWith(`${asked}.`));
}
