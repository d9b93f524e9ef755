import { Worker } from 'node:worker_threads';
import { unique } from '../../base/collections.js';
import { shipped } from '../../base/package.js';
import type { EngineRecipe, PackagedEngine } from '../engine.js';
import type { LibraryState } from '../library.js';

export interface HelperSetup {
  /** A file of `dist` that calls `serve`. */
  script: string;
  /** The helper opens a copy of each. */
  engines: PackagedEngine[];
  settings: unknown;
}

export interface Start<Settings> {
  /** Of the distinct engines. */
  recipes: EngineRecipe[];
  /** For each engine of the setup, its place among those. */
  places: number[];
  settings: Settings;
}

export interface Order<Batch> {
  batch: Batch;
  /** Of the distinct engines. */
  states: LibraryState[];
}

/** Under a limit below 2 GB, V8 lets a heap grow to twice what is in use, and not to four times. */
const HEAP_LIMITS = { maxOldGenerationSizeMb: 1024 };
/** A few, so that it is not idle while the main thread is busy with one. */
const MOST_WAITING = 3;

/** Another thread that does batches, in the order given. */
export class Helper<Batch, Result> {
  private readonly engines: PackagedEngine[];
  private readonly worker: Worker;
  private readonly waiting: ((result: Result | undefined) => void)[] = [];
  private isReady = false;

  constructor({ script, engines, settings }: HelperSetup) {
    this.engines = unique(engines);
    const workerData: Start<unknown> = {
      recipes: this.engines.map(({ recipe }) => recipe),
      places: engines.map((engine) => this.engines.indexOf(engine)),
      settings,
    };
    this.worker = new Worker(shipped('dist', script), { workerData, resourceLimits: HEAP_LIMITS });
    this.worker.on('message', (reply: Result | undefined | 'ready') => {
      if (reply === 'ready') this.isReady = true;
      else this.waiting.shift()?.(reply);
    });
    // The main thread does again whatever a helper could not, and so meets and reports the same fault.
    this.worker.on('error', () => {});
    this.worker.on('exit', () => {
      this.isReady = false;
      for (const resolve of this.waiting.splice(0)) resolve(undefined);
    });
  }

  get hasRoom(): boolean {
    return this.isReady && this.waiting.length < MOST_WAITING;
  }

  /** Undefined if it has failed, or needs a dependency that the main thread has not tried to load. */
  do(batch: Batch): Promise<Result | undefined> {
    const states = this.engines.map(({ packages }) => packages.state);
    this.worker.postMessage({ batch, states } satisfies Order<Batch>);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  async close(): Promise<void> {
    this.isReady = false;
    await this.worker.terminate();
  }
}
