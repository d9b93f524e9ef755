import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { AssayError, attempt, orFault } from '../base/errors.js';
import { fileError, kindOfPath, readBytes } from '../base/files.js';
import { documentText, readDocument } from '../fhir/document.js';
import { type Element, isElement, text } from '../fhir/elements.js';
import { STATEMENT_TYPES } from '../statement/read.js';

const WANTED = [...STATEMENT_TYPES, 'SearchParameter', 'FeatureDefinition', 'StructureDefinition'];
/** Tells the wanted files from the rest of a package without parsing them. */
const LOOKS_WANTED = new RegExp(`(?:"resourceType"\\s*:\\s*"|<(?:\\w+:)?|\\ba fhir:)(?:${WANTED.join('|')})\\b`);

/** The conformance resources of one package, or of one folder of loose files. */
export interface PackageContents {
  origin: string;
  /** From package.json, where there is one. */
  name?: string;
  version?: string;
  dependencies: [name: string, version: string][];
  resources: { file: string; resource: Element }[];
  /** By URL. A profile's version need not be its package's. */
  profileVersions: Map<string, string | undefined>;
  /** For the reports, about which version was opened. */
  notes?: string[];
}

export async function readPackageFiles(files: Iterable<[string, Buffer]>, origin: string): Promise<PackageContents> {
  const contents: PackageContents = { origin, dependencies: [], resources: [], profileVersions: new Map() };
  for (const [file, bytes] of files) {
    const isManifest = file === 'package.json';
    const isWanted = /^(?:other\/)?[^/.][^/]*\.(?:json|xml|ttl)$/i.test(file) && LOOKS_WANTED.test(documentText(bytes));
    const resource = isManifest || isWanted ? await orFault(readDocument(bytes, file)) : undefined;
    if (resource === undefined || resource instanceof AssayError) continue;
    if (isManifest) Object.assign(contents, readManifest(resource));
    else if (resource.resourceType === 'StructureDefinition')
      contents.profileVersions.set(String(resource.url), text(resource.version));
    else if (WANTED.includes(resource.resourceType as string)) contents.resources.push({ file, resource });
  }
  return contents;
}

/** Nothing of the package.json of a Node project that the files happen to lie in. */
function readManifest(manifest: Element): Partial<PackageContents> {
  const name = text(manifest.name);
  if (!(manifest.fhirVersions || manifest['fhir-version-list'] || manifest.canonical || name?.includes('.'))) return {};
  const dependencies = Object.entries(isElement(manifest.dependencies) ? manifest.dependencies : {});
  return {
    name,
    version: text(manifest.version),
    dependencies: dependencies.map(([each, version]) => [each.replace(/.*@npm:/, ''), String(version)]),
  };
}

export function readPackageFolder(folder: string, maxBytes: number): Promise<PackageContents> {
  function* files(): Generator<[string, Buffer]> {
    let names: string[];
    try {
      const others = kindOfPath(join(folder, 'other')) === 'folder' ? readdirSync(join(folder, 'other')) : [];
      names = [...readdirSync(folder), ...others.map((name) => `other/${name}`)].sort();
    } catch (error) {
      throw fileError('read', folder, error);
    }
    for (const name of names.filter((each) => /\.(?:json|xml|ttl)$/i.test(each))) {
      const bytes = attempt(() => readBytes(join(folder, name), maxBytes));
      if (!(bytes instanceof AssayError)) yield [name, bytes];
    }
  }
  return readPackageFiles(files(), folder);
}

/** An unpacked package is named by its own folder, or by the one around it. */
export function packageFolder(folder: string): string {
  return kindOfPath(join(folder, 'package')) === 'folder' ? join(folder, 'package') : folder;
}
