import { AssayError } from './errors.js';
import { VERSION } from './package.js';

/** The newest version of each stored format. Every earlier version must keep opening. */
const FORMAT_VERSIONS = { results: 1, suite: 1, waivers: 1, manifest: 1 } as const;

export function refuseNewerFormat(data: unknown, format: keyof typeof FORMAT_VERSIONS, origin: string): void {
  const version = (data as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version === 'number' && version > FORMAT_VERSIONS[format]) {
    throw new AssayError(
      `${origin} has ${format} format version ${version}, from a newer fhir-assay; ${VERSION} reads up to version ${FORMAT_VERSIONS[format]}. Upgrade fhir-assay.`,
    );
  }
}
