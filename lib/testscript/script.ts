import { readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { asArray } from '../base/collections.js';
import { AssayError, orFault } from '../base/errors.js';
import { kindOfPath, readBytes } from '../base/files.js';
import { documentText, findResource, readDocument, type Syntax, syntaxOf } from '../fhir/document.js';
import { child, type Element, elements, link, text } from '../fhir/elements.js';
import type { Release } from '../fhir/releases.js';
import { Unsupported } from './faults.js';

export interface Script {
  /** Its own id, or its file's name. */
  id: string;
  path: string;
  resource: Element;
  release: Release;
}

export interface ScriptFile {
  resource: Element;
  syntax: Syntax;
}

export async function loadScript(path: string, maxBytes?: number): Promise<Script> {
  const bytes = readBytes(path, maxBytes);
  // A TestScript states no FHIR version. These are the elements that tell them apart.
  const content = documentText(bytes);
  const release = /stopTestOnFail/.test(content)
    ? 'R5'
    : /hl7\.org\/fhir\/testscript-operation-codes/.test(content)
      ? 'STU3'
      : 'R4';
  const resource = findResource(await readDocument(bytes, path, release), ['TestScript'], path);
  return { id: text(resource.id) ?? basename(path).replace(/\.\w+$/, ''), path, resource, release };
}

export function actionsOf(section: unknown): Element[] {
  return elements(child(section, 'action'));
}

export function operationsOf({ resource }: Script): Element[] {
  return [resource.setup, ...elements(resource.test), resource.teardown]
    .flatMap(actionsOf)
    .flatMap(({ operation }) => elements(operation));
}

/** By id. R5 lists canonicals, with their ids in `_profile`. */
export function profileOf({ resource }: Script, id: string): string | undefined {
  const ids = asArray(resource._profile).map((extra) => child(extra, 'id'));
  return link(asArray(resource.profile).find((profile, index) => (child(profile, 'id') ?? ids[index]) === id));
}

/** Finds what a script refers to, in its own folder and the fixture folders, and nowhere else. */
export class ScriptFiles {
  private readonly folders: string[];

  constructor(
    private readonly script: Script,
    fixtureFolders: string[],
    private readonly maxBytes?: number,
  ) {
    this.folders = [dirname(script.path), ...fixtureFolders].map((folder) => realpathSync(folder));
  }

  private isInside(path: string): boolean {
    const real = realpathSync(path);
    return this.folders
      .map((folder) => relative(folder, real))
      .some((way) => way.split(sep)[0] !== '..' && !isAbsolute(way));
  }

  private async open(path: string): Promise<ScriptFile | AssayError> {
    const read = async (): Promise<ScriptFile> => {
      const bytes = readBytes(path, this.maxBytes);
      return { resource: await readDocument(bytes, path, this.script.release), syntax: syntaxOf(documentText(bytes)) };
    };
    return orFault(read());
  }

  /** `Patient/example` also finds `Patient/example.json`, `Patient-example.xml` and their like. A URL is never fetched. */
  async find(reference: string): Promise<ScriptFile> {
    const contained = elements(this.script.resource.contained).find(({ id }) => `#${id}` === reference);
    if (contained) return { resource: contained, syntax: 'json' };
    const isUrl = /^\w{2,}:/.test(reference);
    const name = isUrl ? reference.replace(/\|.*/, '').split('/').slice(-2).join('/') : reference;
    const stems = [name, name.replace('/', '-'), name.replace('/', '-').toLowerCase()];
    const candidates = this.folders.flatMap((folder) =>
      stems.flatMap((stem) => ['', '.json', '.xml'].map((ending) => resolve(folder, stem + ending))),
    );
    const path = candidates.find((each) => kindOfPath(each) === 'file' && this.isInside(each));
    const file = path === undefined ? (isUrl ? await this.findByUrl(reference) : undefined) : await this.open(path);
    if (file instanceof AssayError) throw new Unsupported(file.message);
    if (!file)
      throw new Unsupported(
        `${reference} is not in the script's folder or a --fixtures folder, and nothing is read from elsewhere.`,
      );
    return file;
  }

  private async findByUrl(canonical: string): Promise<ScriptFile | undefined> {
    const paths = this.folders.flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => /\.(?:json|xml)$/.test(name))
        .map((name) => join(folder, name)),
    );
    for (const path of paths.filter((each) => kindOfPath(each) === 'file' && this.isInside(each))) {
      const file = await this.open(path);
      if (!(file instanceof AssayError) && file.resource.url === canonical.replace(/\|.*/, '')) return file;
    }
    return undefined;
  }
}
