import { readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, extname, relative, resolve, sep } from 'node:path';
import { cached, unique } from '../base/collections.js';
import { AssayError, attempt, orFault } from '../base/errors.js';
import { kindOfPath, readBytes } from '../base/files.js';
import { documentText, readDocument } from '../fhir/document.js';
import { elements } from '../fhir/elements.js';
import { Unsupported } from './faults.js';
import { documentsUnder, isWithin, repositoryOf } from './folders.js';
import type { ScriptOptions } from './options.js';
import { loadScript, type Script } from './script.js';

export interface ScriptFile {
  origin: string;
  content: string;
}

/** What the scripts of one job have found out about their folders. */
export class FolderIndex {
  readonly listings = new Map<string, string[]>();
  readonly searches = new Map<string, Promise<string | undefined>>();
}

const FILE_NAME = /\.(?:json|xml)$/i;
const isUrl = (reference: string): boolean => /^\w{2,}:/.test(reference);

/** `Patient/example` also stands for `Patient-example`, and each for its `.json` and `.xml`. */
function spellingsOf(name: string, preferred: string): string[] {
  const stems = unique([name, name.replace('/', '-'), name.replace('/', '-').toLowerCase()]);
  return stems.flatMap((stem) => unique(['', preferred, '.json', '.xml']).map((ending) => stem + ending));
}

/** Finds what a script refers to: in its repository and the folders that the user named, and nowhere else. */
export class ScriptFiles {
  private readonly own: string;
  private readonly named: string[];
  private readonly roots: string[];

  constructor(
    private readonly script: Script,
    private readonly options: Pick<ScriptOptions, 'fixtures' | 'maxBytes'>,
    private readonly index: FolderIndex,
  ) {
    this.own = realpathSync(dirname(script.path));
    this.named = (options.fixtures ?? []).map((folder) => realpathSync(folder));
    const around = [script.folder && realpathSync(script.folder), repositoryOf(this.own)];
    this.roots = unique([this.own, ...this.named, ...around.filter((each) => each !== undefined)]);
  }

  private mayRead(path: string): boolean {
    if (kindOfPath(path) !== 'file') return false;
    const real = realpathSync(path);
    const isHidden = (root: string): boolean =>
      relative(root, real)
        .split(sep)
        .some((part) => part.startsWith('.'));
    return this.roots.some((root) => isWithin(root, real) && !isHidden(root));
  }

  private get documents(): string[] {
    const listed = (root: string): string[] => {
      const paths = attempt(() => documentsUnder(root));
      return paths instanceof AssayError ? [] : paths;
    };
    return unique(this.roots.flatMap((root) => cached(this.index.listings, root, () => listed(root))));
  }

  read(path: string): ScriptFile {
    const bytes = attempt(() => readBytes(path, this.options.maxBytes));
    if (bytes instanceof AssayError) throw new Unsupported('fixture', bytes.message);
    return { origin: path, content: documentText(bytes) };
  }

  /** A definition's folder, for the definitions that it builds on. A link there might lead anywhere. */
  surroundingsOf(path: string): string {
    const entries = readdirSync(dirname(path), { recursive: true, withFileTypes: true });
    return entries.some((entry) => entry.isSymbolicLink()) ? path : dirname(path);
  }

  /** A URL is never fetched. */
  async find(reference: string): Promise<ScriptFile> {
    const contained = elements(this.script.resource.contained).find(({ id }) => `#${id}` === reference);
    if (contained) return { origin: reference, content: JSON.stringify(contained) };
    const path = await this.locate(reference);
    if (path !== undefined) return this.read(path);
    throw new Unsupported(
      'fixture',
      `${reference} is not in the script's repository or a folder that you named, and nothing is read from elsewhere. Name its folder with --fixtures.`,
    );
  }

  async locate(reference: string): Promise<string | undefined> {
    const bare = reference.replace(/\|.*/, '').replaceAll('\\', '/');
    const name = isUrl(bare) ? bare.split('/').slice(-2).join('/') : bare;
    const isCanonical = isUrl(bare) && !FILE_NAME.test(bare);
    return this.atPath(name) ?? (isCanonical ? undefined : this.elsewhere(name)) ?? this.byContent(bare);
  }

  private atPath(name: string): string | undefined {
    return [this.own, ...this.named]
      .flatMap((folder) => spellingsOf(name, '.json').map((spelling) => resolve(folder, spelling)))
      .find((path) => this.mayRead(path));
  }

  /**
   * Scripts name files by their place on Touchstone's server, or as an implementation guide does. The file meant is the
   * one whose path ends most like the name, and then the nearest. Two that are as good, and differ, are no answer.
   */
  private elsewhere(name: string): string | undefined {
    const parts = name
      .toLowerCase()
      .split('/')
      .filter((part) => !/^\.{0,2}$/.test(part));
    const isFileName = FILE_NAME.test(name);
    // A file of the same name in a folder of another name is another file, unless the folders are another machine's.
    const starts = name.startsWith('/') || parts.length === 1 ? parts : parts.slice(1);
    const tails = isFileName ? starts.map((_, at) => parts.slice(at).join('/')) : [parts.join('/')];
    const endings = tails.flatMap((tail) => (isFileName ? tail : spellingsOf(tail, extname(this.script.path))));
    const { documents } = this;
    for (const ending of endings) {
      const found = documents.filter(
        (path) => path.replaceAll(sep, '/').toLowerCase().endsWith(`/${ending}`) && this.mayRead(path),
      );
      const nearest = found.filter(
        (path) => this.stepsUpTo(path) === Math.min(...found.map((each) => this.stepsUpTo(each))),
      );
      if (unique(nearest.map((path) => this.read(path).content)).length > 1)
        throw new Unsupported('fixture', `Several files may be meant by ${name}. Name its folder with --fixtures.`);
      if (nearest.length) return nearest[0];
    }
    return undefined;
  }

  /** The nearest file that holds `hint`, and whose resource has these values. */
  private search(hint: string, wanted: Record<string, string>): Promise<string | undefined> {
    return cached(this.index.searches, JSON.stringify([wanted, this.roots]), async () => {
      for (const path of this.documents.sort((left, right) => this.stepsUpTo(left) - this.stepsUpTo(right))) {
        const bytes = this.mayRead(path) && attempt(() => readBytes(path, this.options.maxBytes));
        if (!Buffer.isBuffer(bytes) || !bytes.includes(hint)) continue;
        const resource = await orFault(readDocument(bytes, path));
        if (resource instanceof AssayError) continue;
        if (Object.entries(wanted).every(([key, value]) => resource[key] === value)) return path;
      }
      return undefined;
    });
  }

  private stepsUpTo(path: string): number {
    return relative(this.own, path)
      .split(sep)
      .filter((part) => part === '..').length;
  }

  /** In `Patient/amy.json` the first part may be the file's type, and no folder. */
  private async ofType(resourceType: string, fileName: string): Promise<string | undefined> {
    const path = this.elsewhere(fileName);
    if (path === undefined) return undefined;
    const resource = await orFault(readDocument(Buffer.from(this.read(path).content), path));
    return !(resource instanceof AssayError) && resource.resourceType === resourceType ? path : undefined;
  }

  private async byContent(reference: string): Promise<string | undefined> {
    const [, resourceType, id] = /^([A-Z]\w+)\/([\w.-]+)$/.exec(reference) ?? [];
    if (resourceType && id)
      return FILE_NAME.test(id) ? this.ofType(resourceType, id) : this.search(id, { resourceType, id });
    return isUrl(reference) ? this.search(basename(reference), { url: reference }) : undefined;
  }

  async scriptNamed(name: string): Promise<Script> {
    const path = await this.search(name, { resourceType: 'TestScript', name });
    if (path === undefined)
      throw new Unsupported('fixture', `No script is named ${name}. Name its folder with --fixtures.`);
    return { ...(await loadScript(path, this.options.maxBytes)), folder: this.script.folder };
  }
}
