import { statSync } from 'node:fs';
import { AssayError } from '../../base/errors.js';
import { DEFAULT_MAX_BYTES, MEGABYTE } from '../../base/limits.js';
import { type Piece, piecesOf, recordFiles, STANDARD_INPUT } from '../../fhir/record-files.js';
import { PackagedEngine } from '../../package/engine.js';
import type { PackageOptions } from '../../package/open.js';
import { BATCH_BYTES, Crew } from '../../package/threads/crew.js';
import type { ValidationItem } from '../../profile/item.js';
import { type BatchSettings, sizeOf, validateBatch } from './batch.js';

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

/** Validates every resource of some files. `onItems` gets them in the order of the input, and nothing is kept. */
export async function runValidation(
  job: ValidationJob,
  onItems: (items: ValidationItem[]) => void,
): Promise<ValidationEnd> {
  const { packages, maxBytes = DEFAULT_MAX_BYTES } = job;
  const files = recordFiles(job.paths);
  const engine = await PackagedEngine.open(packages, { ...job, withWarnings: true });
  const profiles = await Promise.all(job.profiles.map((name) => engine.findProfile(name)));
  const settings: BatchSettings = { profiles, maxBytes };
  const crew = new Crew<Piece[], ValidationItem[]>({
    script: 'validation-worker.js',
    engines: [engine],
    settings,
    mostHelpers: 5,
    largestBatch: 12 * MEGABYTE,
    expectedBytes: files.reduce((sum, file) => sum + (file === STANDARD_INPUT ? 0 : statSync(file).size), 0),
  });

  const problems: string[] = [];
  try {
    for await (const batch of batchesOf(files, maxBytes, problems)) {
      const bytes = batch.reduce((sum, piece) => sum + sizeOf(piece), 0);
      await crew.add({ batch, bytes, doHere: () => validateBatch(batch, engine, settings), take: onItems });
    }
    await crew.finish();
  } finally {
    await crew.close();
  }
  return { problems, unavailable: engine.packages.unavailable };
}
