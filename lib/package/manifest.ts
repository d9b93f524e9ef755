import { decodeText } from '../base/decode.js';
import { attempt } from '../base/errors.js';
import { parseJson } from '../base/json.js';
import { isElement, text, texts } from '../fhir/elements.js';
import type { PackageFiles } from './files.js';

export interface Manifest {
  name?: string;
  version?: string;
  fhirVersions: string[];
  dependencies: [name: string, version: string][];
}

/** Nothing of the package.json of a Node project that the files happen to lie in. */
export function manifestOf(files: PackageFiles): Manifest {
  const bytes = files.names.includes('package.json') ? files.read('package.json') : undefined;
  const parsed = bytes && attempt(() => parseJson(decodeText(bytes), 'package.json'));
  const manifest = isElement(parsed) && !(parsed instanceof Error) ? parsed : {};
  const name = text(manifest.name);
  const fhirVersions = texts(manifest.fhirVersions ?? manifest['fhir-version-list']);
  if (!(fhirVersions.length || manifest.canonical || name?.includes('.'))) return { fhirVersions, dependencies: [] };
  const dependencies = Object.entries(isElement(manifest.dependencies) ? manifest.dependencies : {});
  return {
    name,
    version: text(manifest.version),
    fhirVersions,
    dependencies: dependencies.map(([each, version]) => [each.replace(/.*@npm:/, ''), String(version)]),
  };
}
