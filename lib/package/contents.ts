import { AssayError, orFault } from '../base/errors.js';
import { documentText, readDocument } from '../fhir/document.js';
import { type Element, text } from '../fhir/elements.js';
import { STATEMENT_TYPES } from '../statement/read.js';
import type { PackageFiles } from './files.js';
import { type Manifest, manifestOf } from './manifest.js';

const WANTED = [...STATEMENT_TYPES, 'SearchParameter', 'FeatureDefinition', 'StructureDefinition'];
/** Tells the wanted files from the rest of a package without parsing them. */
const LOOKS_WANTED = new RegExp(`(?:"resourceType"\\s*:\\s*"|<(?:\\w+:)?|\\ba fhir:)(?:${WANTED.join('|')})\\b`);

/** What suites are made from, of one package or of one folder of loose files. */
export interface PackageContents extends Manifest {
  origin: string;
  files: PackageFiles;
  resources: { file: string; resource: Element }[];
  /** By URL. A profile's version need not be its package's. */
  profileVersions: Map<string, string | undefined>;
  /** For the reports, about which version was opened. */
  notes?: string[];
}

export async function readContents(files: PackageFiles): Promise<PackageContents> {
  const { origin, notes } = files;
  const contents: PackageContents = {
    ...manifestOf(files),
    origin,
    files,
    notes,
    resources: [],
    profileVersions: new Map(),
  };
  for (const file of files.names.filter((name) => /^(?:other\/)?[^/.][^/]*\.(?:json|xml|ttl)$/i.test(name))) {
    const bytes = files.read(file);
    const resource =
      bytes && LOOKS_WANTED.test(documentText(bytes)) ? await orFault(readDocument(bytes, file)) : undefined;
    if (resource === undefined || resource instanceof AssayError) continue;
    if (resource.resourceType === 'StructureDefinition')
      contents.profileVersions.set(String(resource.url), text(resource.version));
    else if (WANTED.includes(resource.resourceType as string)) contents.resources.push({ file, resource });
  }
  return contents;
}
