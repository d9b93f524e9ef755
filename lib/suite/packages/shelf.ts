import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { AssayError, attempt, orFault } from '../../base/errors.js';
import { fileError, kindOfPath, readBytes } from '../../base/files.js';
import { documentText, readDocument } from '../../fhir/document.js';
import { type Element, isElement, text } from '../../fhir/elements.js';
import { STATEMENT_TYPES } from '../../statement/read.js';

const WANTED = [...STATEMENT_TYPES, 'SearchParameter', 'FeatureDefinition'];
/** Tells the wanted files from the rest of a package without parsing them. */
const LOOKS_WANTED = new RegExp(`(?:"resourceType"\\s*:\\s*"|<(?:\\w+:)?|\\ba fhir:)(?:${WANTED.join('|')})\\b`);

/** The conformance resources of one package, or of one folder of loose files. */
export interface Shelf {
  origin: string;
  /** From package.json, where there is one. */
  name?: string;
  version?: string;
  dependencies: [name: string, version: string][];
  resources: { file: string; resource: Element }[];
}

export async function shelve(files: Iterable<[string, Buffer]>, origin: string): Promise<Shelf> {
  const shelf: Shelf = { origin, dependencies: [], resources: [] };
  for (const [file, bytes] of files) {
    const isManifest = file === 'package.json';
    if (
      !isManifest &&
      (!/^(?:other\/)?[^/.][^/]*\.(?:json|xml|ttl)$/i.test(file) || !LOOKS_WANTED.test(documentText(bytes)))
    )
      continue;
    const resource = await orFault(readDocument(bytes, file));
    if (resource instanceof AssayError) continue;
    if (!isManifest) {
      if (WANTED.includes(resource.resourceType as string)) shelf.resources.push({ file, resource });
    } else if (
      resource.fhirVersions ||
      resource['fhir-version-list'] ||
      resource.canonical ||
      /\./.test(text(resource.name) ?? '')
    ) {
      const dependencies = Object.entries(isElement(resource.dependencies) ? resource.dependencies : {});
      Object.assign(shelf, {
        name: text(resource.name),
        version: text(resource.version),
        dependencies: dependencies.map(([name, version]) => [name.replace(/.*@npm:/, ''), String(version)]),
      });
    }
  }
  return shelf;
}

export function shelveFolder(folder: string, maxBytes: number): Promise<Shelf> {
  function* files(): Generator<[string, Buffer]> {
    let names: string[];
    try {
      names = readdirSync(folder).sort();
    } catch (error) {
      throw fileError('read', folder, error);
    }
    for (const name of names.filter((each) => /\.(?:json|xml|ttl)$/i.test(each))) {
      const bytes = attempt(() => readBytes(join(folder, name), maxBytes));
      if (!(bytes instanceof AssayError)) yield [name, bytes];
    }
  }
  return shelve(files(), folder);
}

/** An unpacked package is named by its own folder, or by the one around it. */
export function packageFolder(folder: string): string {
  return kindOfPath(join(folder, 'package')) === 'folder' ? join(folder, 'package') : folder;
}
