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
import { fileError, filesUnder, readText } from '../base/files.js';
import { lockFolder } from './output-lock.js';

/** Lists the files that earlier runs wrote, which are the only ones ever replaced or removed. */
const INDEX = '.fhir-assay.json';

/** Outlives a run, so that trends carry over. */
export const ALLURE_HISTORY = 'allure-history.jsonl';

export interface ReportContext {
  output: Output;
  /** Tells the user something about the report itself. */
  tell(message: string): void;
}

export const RESULTS = 'results.json';
const DRAFT = '.draft-';

interface Index {
  files: string[];
  /** Its `results.json` is of a run that could not be done in full. */
  partial?: boolean;
}

function readIndex(folder: string): Index {
  try {
    const { files, partial } = JSON.parse(readText(join(folder, INDEX))) as { files: unknown[]; partial?: unknown };
    return { files: files.filter((name) => typeof name === 'string'), partial: partial === true };
  } catch {
    return { files: [] };
  }
}

export function holdsWholeRun(folder: string): boolean {
  return isOwnData(join(folder, RESULTS)) && !readIndex(folder).partial;
}

/** `summary.partial.md` for `summary.md`, and `allure.partial/index.html` for `allure/index.html`. */
export function partialName(name: string): string {
  return isPartialName(name) ? name : name.replace(/^([^/]+?)(\.\w+$|\/|$)/, '$1.partial$2');
}

const isPartialName = (name: string): boolean => /^[^/]+\.partial(?:\.\w+$|\/)/.test(name);

/** A run's output. Files are drafted beside their place and moved in together, so a failure damages no earlier run. */
export class Output {
  private readonly draft: string;
  private readonly index: Index;
  private readonly earlier: Set<string>;
  private readonly unlock: () => void;
  private readonly onExit = (): void => this.discard();

  constructor(readonly folder: string) {
    try {
      mkdirSync(folder, { recursive: true });
      this.unlock = lockFolder(folder);
      // With the lock held, any other draft is that of a run that was killed.
      for (const name of readdirSync(folder).filter((each) => /^\.draft-\w{6}$/.test(each)))
        rmSync(join(folder, name), { recursive: true, force: true });
      this.draft = mkdtempSync(join(folder, DRAFT));
    } catch (error) {
      throw fileError('write', folder, error);
    }
    process.once('exit', this.onExit);
    this.index = readIndex(folder);
    this.earlier = new Set(this.index.files);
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
  commit(keep: string[] = [], { partial = false } = {}): void {
    const moves = filesUnder(this.draft).map((name): [string, string] => [name, name]);
    const replacesResults = moves.some(([name]) => name === RESULTS);
    this.moveIn(
      moves,
      keep.filter((name) => this.earlier.has(name)),
      replacesResults ? partial : this.index.partial,
    );
  }

  /** Moves the drafts in under `partialName`, and leaves the earlier run and its trend as they are. */
  commitBeside(): void {
    const moves = filesUnder(this.draft)
      .filter((name) => !name.startsWith(ALLURE_HISTORY))
      .map((name): [string, string] => [name, partialName(name)]);
    this.moveIn(
      moves,
      [...this.earlier].filter((name) => !isPartialName(name)),
      this.index.partial,
    );
  }

  private moveIn(moves: [draft: string, name: string][], kept: string[], partial: boolean | undefined): void {
    const names = moves.map(([, name]) => name);
    this.claim(names);
    const current = new Set([...names, ...kept]);
    const writeIndex = (files: Iterable<string>): void => {
      this.write(INDEX, JSON.stringify({ files: [...new Set(files)], partial: partial || undefined }));
      renameSync(this.draftPath(INDEX), join(this.folder, INDEX));
    };
    try {
      // First, so that a crash half-way leaves no file that a later run would not know.
      writeIndex([...this.earlier, ...current]);
      for (const folder of new Set(names.map(dirname))) mkdirSync(join(this.folder, folder), { recursive: true });
      for (const [draft, name] of moves) renameSync(this.draftPath(draft), join(this.folder, name));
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
    process.off('exit', this.onExit);
    rmSync(this.draft, { recursive: true, force: true });
    this.unlock();
  }
}

/** CI caches often restore results and history without the hidden index. */
function isOwnData(path: string): boolean {
  if (path.endsWith(ALLURE_HISTORY)) return true;
  if (!/results(?:\.partial)?\.json$/.test(path)) return false;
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
