import { createHash, type KeyObject } from 'node:crypto';
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { AssayError, attempt } from '../base/errors.js';
import { filesUnder, readBytes } from '../base/files.js';
import { refuseNewerFormat } from '../base/format-version.js';
import { parseJson, pretty } from '../base/json.js';
import { LARGEST_OWN_FILE } from '../base/limits.js';
import { listOf } from '../base/text.js';
import { MANIFEST, type Manifest, manifestFile, SIGNATURE } from './format.js';
import { signedContent } from './signature.js';

export interface Findings {
  problems: string[];
  notes: string[];
}

/** What a file manager or an archiver leaves in a folder that was merely opened or copied. */
const LITTER = /(?:^|\/)(?:\.DS_Store|(?:eh)?Thumbs\.db|desktop\.ini|\.directory|\._[^/]*)$|:Zone\.Identifier$/i;

/** An evidence folder. Only the plain files that are in it can be read, whatever its other files name. */
export class EvidenceFolder {
  readonly names: ReadonlySet<string>;

  constructor(private readonly path: string) {
    this.names = new Set(filesUnder(path));
  }

  read(name: string): Buffer {
    if (!this.names.has(name)) throw new AssayError(`${name} is missing.`);
    if (!lstatSync(join(this.path, name)).isFile()) throw new AssayError(`${name} is not a plain file.`);
    return readBytes(join(this.path, name), LARGEST_OWN_FILE);
  }

  json(name: string): unknown {
    return parseJson(this.read(name).toString(), name, { isOwn: true });
  }
}

/** Checks each file against the manifest, and the manifest against its signature. */
export async function checkIntegrity(
  folder: EvidenceFolder,
  key: KeyObject | undefined,
  { problems, notes }: Findings,
): Promise<Manifest | undefined> {
  const data = attempt(() => folder.json(MANIFEST));
  refuseNewerFormat(data, 'manifest', MANIFEST);
  const manifest = manifestFile.safeParse(data).data;
  if (!manifest) {
    problems.push(data instanceof AssayError ? data.message : `${MANIFEST} has been changed: it is not a manifest.`);
    return undefined;
  }
  const bytes = folder.read(MANIFEST);
  if (bytes.toString() !== pretty(manifest))
    problems.push(`${MANIFEST} has been changed: it is not as fhir-assay writes it.`);
  for (const { path, sha256 } of manifest.files) {
    const content = attempt(() => folder.read(path));
    if (content instanceof AssayError) problems.push(content.message);
    else if (createHash('sha256').update(content).digest('hex') !== sha256)
      problems.push(`${path} has been changed: its SHA-256 is not the one in ${MANIFEST}.`);
  }
  const expected = new Set([
    MANIFEST,
    ...(manifest.signed ? [SIGNATURE] : []),
    ...manifest.files.map(({ path }) => path),
  ]);
  const added = [...folder.names].filter((name) => !expected.has(name));
  const litter = added.filter((name) => LITTER.test(name));
  if (litter.length)
    notes.push(`Passed over, as an operating system's files and no part of the evidence: ${listOf(litter)}.`);
  for (const name of added.filter((each) => !litter.includes(each)))
    problems.push(`${name} has been added: ${MANIFEST} does not list it.`);
  await checkSignature(folder, manifest, key, { problems, notes });
  return manifest;
}

async function checkSignature(
  folder: EvidenceFolder,
  manifest: Manifest,
  key: KeyObject | undefined,
  { problems, notes }: Findings,
): Promise<void> {
  if (!folder.names.has(SIGNATURE)) {
    if (manifest.signed) problems.push(`${SIGNATURE} is missing, though ${MANIFEST} says that it was signed.`);
    else if (key) problems.push(`The evidence is not signed: there is no ${SIGNATURE} to check against the key.`);
    else notes.push('It is not signed, so anyone could have made or remade the whole folder.');
    return;
  }
  const signed = await signedContent(folder.read(SIGNATURE).toString(), key);
  if (!signed) problems.push(`${SIGNATURE} is not a sound signature${key ? ' by the given key' : ''}.`);
  else if (!signed.equals(folder.read(MANIFEST))) problems.push(`${MANIFEST} has been changed since it was signed.`);
  else
    notes.push(
      key
        ? 'The signature is by the given key.'
        : "It is signed, but by whom was not checked. Give the signer's public key with --key.",
    );
}
