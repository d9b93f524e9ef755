import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { AssayError } from '../base/errors.js';
import { fileError, readText } from '../base/files.js';

/** Lists the files that earlier runs wrote, which are the only ones ever replaced or removed. */
const INDEX = '.fhir-assay.json';

/** Outlives a run, so that trends carry over. */
export const ALLURE_HISTORY = 'allure-history.jsonl';

export interface ReportContext {
  output: Output;
  /** Tells the user something about the report itself. */
  tell(message: string): void;
}

export function filesUnder(folder: string, prefix = ''): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(folder, `${prefix}${entry.name}/`) : prefix + entry.name,
  );
}

/** A run's output. Files are drafted beside their place and moved in together, so a failure damages no earlier run. */
export class Output {
  private readonly draft: string;
  private readonly earlier: Set<string>;

  constructor(readonly folder: string) {
    try {
      mkdirSync(folder, { recursive: true });
      this.draft = mkdtempSync(join(folder, '.draft-'));
    } catch (error) {
      throw fileError('write', folder, error);
    }
    this.earlier = new Set(this.readIndex());
  }

  private readIndex(): string[] {
    try {
      return (JSON.parse(readText(join(this.folder, INDEX))).files as unknown[]).filter(
        (name) => typeof name === 'string',
      );
    } catch {
      return [];
    }
  }

  /** Where a file is drafted, for a library that writes by itself. */
  draftPath(name: string): string {
    return join(this.draft, name);
  }

  write(name: string, content: string | Buffer | Iterable<string | Buffer>): void {
    const path = this.draftPath(name);
    let file: number | undefined;
    try {
      if (name.includes('/')) mkdirSync(dirname(path), { recursive: true });
      file = openSync(path, 'w');
      for (const piece of typeof content === 'string' || Buffer.isBuffer(content) ? [content] : content)
        writeFileSync(file, piece);
    } catch (error) {
      throw fileError('write', join(this.folder, name), error);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }

  /** Refuses to replace a file that this product did not write. */
  claim(names: string[]): void {
    for (const name of names) {
      const path = join(this.folder, name);
      if (!this.earlier.has(name) && existsSync(path) && !isOwnData(path)) {
        throw new AssayError(
          `${path} is in the way, and fhir-assay has no record of writing it. Move it, or choose another --out.`,
        );
      }
    }
  }

  /** Moves the drafts in, and removes the earlier run's other files but those to `keep`. */
  commit(keep: string[] = []): void {
    const drafted = filesUnder(this.draft);
    this.claim(drafted);
    const kept = keep.filter((name) => this.earlier.has(name));
    const current = new Set([...drafted, ...kept]);
    const writeIndex = (files: Iterable<string>): void => {
      this.write(INDEX, JSON.stringify({ files: [...new Set(files)] }));
      renameSync(this.draftPath(INDEX), join(this.folder, INDEX));
    };
    try {
      // First, so that a crash half-way leaves no file that a later run would not know.
      writeIndex([...this.earlier, ...current]);
      for (const folder of new Set(drafted.map(dirname))) mkdirSync(join(this.folder, folder), { recursive: true });
      for (const name of drafted) renameSync(this.draftPath(name), join(this.folder, name));
      this.remove([...this.earlier].filter((name) => !current.has(name)));
      writeIndex(current);
    } catch (error) {
      throw fileError('write', this.folder, error);
    }
    this.discard();
  }

  private remove(names: string[]): void {
    const root = realpathSync(this.folder);
    const folders = new Set<string>();
    for (const path of names.map((name) => join(this.folder, name)).filter((each) => existsSync(each))) {
      // The index is only a file, and may have been edited to lead elsewhere.
      if (relative(root, realpathSync(dirname(path))).split(sep)[0] === '..') continue;
      rmSync(path, { force: true });
      for (let folder = dirname(path); relative(this.folder, folder) !== ''; folder = dirname(folder))
        folders.add(folder);
    }
    for (const folder of [...folders].sort().reverse()) if (readdirSync(folder).length === 0) rmdirSync(folder);
  }

  discard(): void {
    rmSync(this.draft, { recursive: true, force: true });
  }
}

/** CI caches often restore results and history without the hidden index. */
function isOwnData(path: string): boolean {
  if (path.endsWith(ALLURE_HISTORY)) return true;
  if (!path.endsWith('results.json')) return false;
  const head = Buffer.alloc(200);
  try {
    const file = openSync(path, 'r');
    readSync(file, head);
    closeSync(file);
  } catch {
    return false;
  }
  return head.includes('"formatVersion"');
}
