import { basename, dirname } from 'node:path';
import { asArray, cached, once, unique } from '../../base/collections.js';
import { AssayError, orFault } from '../../base/errors.js';
import { kindOfPath, readBytes } from '../../base/files.js';
import { DEFAULT_MAX_BYTES } from '../../base/limits.js';
import { didYouMean } from '../../base/suggest.js';
import { listOf } from '../../base/text.js';
import { canonicalsMatch, splitCanonical } from '../../feature/canonical.js';
import { isArchive } from '../../fhir/document.js';
import { type Element, elements, text } from '../../fhir/elements.js';
import { majorMinor } from '../../fhir/releases.js';
import { type PackageContents, readContents } from '../../package/contents.js';
import { filesInFolder } from '../../package/files.js';
import { openNamedFiles, openPackageFiles, type PackageOptions } from '../../package/open.js';
import { listedIn, type Statement } from '../../statement/model.js';
import { describesAServer, indexStatement, readStatement, STATEMENT_TYPES } from '../../statement/read.js';
import type { Guide } from './import.js';

export interface OpenOptions extends PackageOptions {
  /** Which of a package's statements: its id, name, URL or file name. */
  statement?: string;
  /** Further definitions, each a `.tgz`, a folder, a definition file, or `name#version`. */
  packages?: string | string[];
  /** Records are to be judged, so profiles are sought in dependencies too. */
  judgesRecords?: boolean;
  /** The suite is to be printed, so it names its package, and not a path. */
  isPortable?: boolean;
}

type PackagedResource = PackageContents['resources'][number];

/** Opens a statement file, a package file or folder, or `name#version`. */
export async function openGuide(reference: string, options: OpenOptions): Promise<Guide> {
  const { maxBytes = DEFAULT_MAX_BYTES } = options;
  const packages = new Map<string, Promise<PackageContents | AssayError>>();

  function guideOf(
    name: string,
    statement: Statement,
    home: () => Promise<PackageContents>,
    contents?: PackageContents,
  ): Guide {
    return {
      name,
      statement,
      findImport: async (canonical) => findImport(name, canonical, await home()),
      versionOfProfile: (url) => contents?.profileVersions.get(url),
      findSearchParameter: (url) => contents && searchParameterIn(contents, url),
    };
  }

  function packagedGuide({ file, resource }: PackagedResource, contents: PackageContents): Guide {
    const name = [text(resource.id) ?? file, text(resource.version) ?? contents.version].filter(Boolean).join('-');
    return guideOf(name, indexStatement(resource), async () => contents, contents);
  }

  /** Looks in the importer's own package or folder, then in its dependencies, nearest first. */
  async function findImport(importer: string, canonical: string, home: PackageContents): Promise<Guide> {
    const missing: string[] = [];
    const visited = new Set<string>();
    const queue: (PackageContents | string)[] = [home];
    for (const next of queue) {
      const contents =
        typeof next === 'string'
          ? await cached(packages, next, () => orFault(openNamedFiles(next, options).then(readContents)))
          : next;
      if (contents instanceof AssayError) {
        missing.push(next as string);
        continue;
      }
      const matches = statementsIn(contents).filter(({ resource }) =>
        canonicalsMatch(canonical, `${text(resource.url)}|${text(resource.version) ?? ''}`),
      );
      const versions = unique(matches.map(({ resource }) => text(resource.version) ?? 'none'));
      if (versions.length > 1) {
        throw new AssayError(
          `${importer} imports ${canonical}, which ${contents.origin} holds in several versions: ${listOf(versions)}. Run the guide's package, whose dependencies decide, or keep only one version beside it.`,
        );
      }
      if (matches[0]) return packagedGuide(matches[0], contents);
      for (const id of likeliestFirst(contents, canonical)) if (!visited.has(id) && visited.add(id)) queue.push(id);
    }
    const unavailable = missing.length ? ` These dependencies could not be had: ${listOf(missing)}.` : '';
    throw new AssayError(
      `${importer} imports ${canonical}, which is not in ${home.origin} or its dependencies.${unavailable} Put that statement beside it, or run the guide's package.`,
    );
  }

  const bytes = kindOfPath(reference) === 'file' ? readBytes(reference, maxBytes) : undefined;
  if (bytes && !isArchive(bytes)) {
    const statement = await readStatement(bytes, reference);
    const home = once(() => readContents(filesInFolder(dirname(reference), maxBytes)));
    // Siblings are read only for a statement that needs them: for its imports, or as part of a package.
    const isPackaged = basename(dirname(reference)) === 'package' || listedIn(statement.root, 'imports').length > 0;
    const contents = isPackaged ? await home() : undefined;
    const guide = guideOf(basename(reference).replace(/\.\w+$/, ''), statement, home, contents);
    const notice = `${basename(reference)} is a server's own statement, and not a guide's. As a suite, it requires all that this server offers.`;
    return withProfiles(
      { ...guide, notes: describesAServer(statement.resource) ? [notice] : undefined },
      contents?.profileVersions.size ? contents : undefined,
      options,
    );
  }
  const contents = await readContents(await openPackageFiles(reference, options));
  if (statementsIn(contents).length || contents.profileVersions.size === 0)
    return withProfiles(
      { ...packagedGuide(choose(contents, options.statement), contents), notes: contents.notes },
      contents,
      options,
    );

  const name = [contents.name ?? basename(reference), contents.version].filter(Boolean).join('-');
  const blank = indexStatement({ resourceType: 'CapabilityStatement', version: contents.version });
  const guide = await withProfiles(
    guideOf(name, blank, async () => contents, contents),
    contents,
    options,
  );
  if (!guide.profiles) throw noStatement(contents);
  return {
    ...guide,
    notes: contents.notes,
    profiles: { ...guide.profiles, unlisted: [...contents.profileVersions.keys()] },
  };
}

/** A lone statement asks about records only where they are to be judged, or its package is given. */
async function withProfiles(guide: Guide, contents: PackageContents | undefined, options: OpenOptions): Promise<Guide> {
  const given = asArray(options.packages);
  const { fhirVersion } = guide.statement;
  const isR4 = fhirVersion === undefined || majorMinor(fhirVersion) === '4.0';
  if (!isR4 || !(contents || given.length || options.judgesRecords)) return guide;

  const profiles = await (await import('./open-profiles.js')).openProfiles(contents, options);
  const beside = await Promise.all(
    (contents ? [] : given).map((reference) => orFault(openPackageFiles(reference, options).then(readContents))),
  );
  const readable = beside.filter((each): each is PackageContents => !(each instanceof AssayError));
  const findSearchParameter = (url: string): Element | undefined =>
    guide.findSearchParameter(url) ?? readable.map((each) => searchParameterIn(each, url)).find(Boolean);
  return { ...guide, profiles, findSearchParameter };
}

function searchParameterIn({ resources }: PackageContents, canonical: string): Element | undefined {
  const { url } = splitCanonical(canonical);
  return resources.find(({ resource }) => resource.resourceType === 'SearchParameter' && resource.url === url)
    ?.resource;
}

function noStatement({ origin }: PackageContents): AssayError {
  return new AssayError(
    `${origin} holds no CapabilityStatement and no R4 profile, so it states no requirements for a server. Write a suite for it.`,
  );
}

function statementsIn(contents: PackageContents): PackagedResource[] {
  return contents.resources.filter(({ resource }) => STATEMENT_TYPES.includes(resource.resourceType as string));
}

/** So that the right package is usually the only one fetched. The core and terminology packages are large and hold no guide's statement. */
function likeliestFirst({ dependencies }: PackageContents, canonical: string): string[] {
  const words = new Set(canonical.toLowerCase().split(/[^a-z0-9]+/));
  const affinity = (name: string): number => name.split(/[.-]/).filter((word) => words.has(word)).length;
  const wantsCore = canonical.startsWith('http://hl7.org/fhir/CapabilityStatement/');
  return dependencies
    .filter(
      ([name]) =>
        !/^hl7\.terminology|^hl7\.fhir\.uv\.extensions|^us\.nlm\.vsac/.test(name) &&
        (wantsCore || !/^hl7\.fhir\.r\w+\.(?:core|examples)/.test(name)),
    )
    .sort(([left], [right]) => affinity(right) - affinity(left))
    .map(([name, version]) => `${name}#${version}`);
}

function choose(contents: PackageContents, wanted: string | undefined): PackagedResource {
  const all = statementsIn(contents);
  const namesOf = ({ file, resource }: PackagedResource): string[] =>
    [text(resource.id), text(resource.name), text(resource.url), file, file.replace(/\.\w+$/, '')].flatMap(
      (name) => name ?? [],
    );
  const isServer = (resource: Element): boolean =>
    elements(resource.rest).some((rest) => rest.mode !== 'client') || !resource.rest;
  const servers = all.filter(({ resource }) => isServer(resource));
  const candidates =
    wanted === undefined ? (servers.length ? servers : all) : all.filter((each) => namesOf(each).includes(wanted));
  if (candidates.length === 1) return candidates[0] as PackagedResource;
  if (all.length === 0) throw noStatement(contents);
  const list = (candidates.length ? candidates : all)
    .map((each) => `\n  ${namesOf(each)[0]}  ${text(each.resource.title) ?? each.file}`)
    .join('');
  const problem = candidates.length
    ? `has ${candidates.length} statements to choose from.`
    : `has no statement "${wanted}".${didYouMean(wanted as string, all.flatMap(namesOf))}`;
  throw new AssayError(`${contents.origin} ${problem} Pick one with --statement <id>:${list}`);
}
