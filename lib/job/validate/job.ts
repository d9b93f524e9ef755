import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { AssayError } from '../../base/errors.js';
import { DEFAULT_MAX_BYTES, MEGABYTE } from '../../base/limits.js';
import { type Piece, piecesOf, recordFiles, STANDARD_INPUT } from '../../fhir/record-files.js';
import { PackagedEngine } from '../../package/engine.js';
import type { PackageOptions } from '../../package/open.js';
import type { ValidationItem } from '../../profile/item.js';
import { sizeOf, validateBatch } from './batch.js';
import { Helper, type HelperSettings } from './helper.js';

export interface ValidationJob extends PackageOptions {
  /** Files and folders; `-` is standard input. */
  paths: string[];
  packages: string[];
  /** By URL or id. */
  profiles: string[];
}

export interface ValidationEnd {
  /** Why each input that could not be read to its end could not. */
  problems: string[];
  /** Why each dependency that was needed could not be had. */
  unavailable: Map<string, string>;
}

/** Small, so that a batch is garbage before the collector moves it among the long-lived. */
const BATCH_BYTES = 48 * 1024;
/** Below this, starting another thread costs more than it saves. */
const WORTH_HELPERS = 12 * MEGABYTE;
const MOST_HELPERS = 5;
const MOST_AHEAD = 8 * (Math.min(MOST_HELPERS, availableParallelism() - 1) || 1);

async function* batchesOf(files: string[], maxBytes: number, problems: string[]): AsyncGenerator<Piece[]> {
  let batch: Piece[] = [];
  let size = 0;
  for (const file of files) {
    try {
      for await (const piece of piecesOf(file, maxBytes)) {
        batch.push(piece);
        size += sizeOf(piece);
        if (size < BATCH_BYTES) continue;
        yield batch;
        [batch, size] = [[], 0];
      }
    } catch (error) {
      if (!(error instanceof AssayError)) throw error;
      problems.push(error.message);
    }
  }
  if (batch.length) yield batch;
}

/** Shares batches between this thread and its helpers. */
class Crew {
  private helpers: Helper[] = [];

  constructor(
    private readonly engine: PackagedEngine,
    private readonly settings: HelperSettings,
  ) {}

  hire(): void {
    const count = Math.min(MOST_HELPERS, availableParallelism() - 1);
    while (this.helpers.length < count) this.helpers.push(new Helper(this.settings));
  }

  async validate(batch: Piece[]): Promise<ValidationItem[]> {
    const helper = this.helpers.find(({ hasRoom }) => hasRoom);
    const reply = await helper?.validate(batch);
    const isInformed = (): boolean => reply?.lacked.every((id) => this.engine.packages.unavailable.has(id)) ?? true;
    if (reply && isInformed()) return reply.items;

    const items = await validateBatch(batch, this.engine, this.settings);
    // This thread has fetched what the helper lacked. A new one will find it in the cache.
    if (helper && !isInformed() && this.helpers.includes(helper)) {
      this.helpers = this.helpers.filter((each) => each !== helper);
      await helper.close();
      this.hire();
    }
    return items;
  }

  async close(): Promise<void> {
    await Promise.all(this.helpers.map((helper) => helper.close()));
  }
}

/** Validates every resource of some files. `onItems` gets them in the order of the input, and nothing is kept. */
export async function runValidation(
  job: ValidationJob,
  onItems: (items: ValidationItem[]) => void,
): Promise<ValidationEnd> {
  const { packages, packageCache, maxBytes = DEFAULT_MAX_BYTES } = job;
  const files = recordFiles(job.paths);
  const engine = await PackagedEngine.open(packages, { ...job, withWarnings: true });
  const profiles = await Promise.all(job.profiles.map((name) => engine.findProfile(name)));
  const crew = new Crew(engine, { packages, packageCache, profiles, maxBytes });

  const problems: string[] = [];
  const known = files.reduce((sum, file) => sum + (file === STANDARD_INPUT ? 0 : statSync(file).size), 0);
  const ahead: Promise<ValidationItem[]>[] = [];
  let read = 0;
  try {
    for await (const batch of batchesOf(files, maxBytes, problems)) {
      read += batch.reduce((sum, piece) => sum + sizeOf(piece), 0);
      if (Math.max(known, read) > WORTH_HELPERS && batch.some((piece) => sizeOf(piece) < WORTH_HELPERS)) crew.hire();
      const items = crew.validate(batch);
      // It is awaited in its turn.
      items.catch(() => {});
      ahead.push(items);
      await nextTurn();
      if (ahead.length > MOST_AHEAD) onItems((await ahead.shift()) ?? []);
    }
    for (const items of ahead) onItems(await items);
  } finally {
    await crew.close();
  }
  return { problems, unavailable: engine.packages.unavailable };
}
