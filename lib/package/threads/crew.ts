import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { MEGABYTE } from '../../base/limits.js';
import { Helper, type HelperSetup } from './helper.js';

export interface CrewSetup extends HelperSetup {
  /** In the whole process, since several targets may be judged at once. */
  mostHelpers: number;
  /** A larger one stays on this thread, so that only one such is in memory at a time. */
  largestBatch: number;
  /** The size of the whole input, where that is known. */
  expectedBytes?: number;
}

export interface Task<Batch, Result> {
  /** What a helper is sent. */
  batch: Batch;
  bytes: number;
  /** The same work, on this thread. It may be done twice, and so must change nothing. */
  doHere(): Promise<Result>;
  /** Is called in the order in which the tasks were added. */
  take(result: Result): void;
}

/** Small, so that a batch is garbage before the collector moves it among the long-lived. */
export const BATCH_BYTES = 48 * 1024;
/** Below this, starting another thread costs more than it saves. */
const WORTH_HELPERS = 12 * MEGABYTE;
const AHEAD_PER_HELPER = 8;

let helpersInProcess = 0;

/** Shares a large input's batches between this thread and helpers on the other cores. */
export class Crew<Batch, Result> {
  private readonly helpers: Helper<Batch, Result>[] = [];
  /** For each of the latest tasks, when its result has been taken. */
  private readonly ahead: Promise<void>[] = [];
  private mostHelpers: number;
  private bytes = 0;

  constructor(private readonly setup: CrewSetup) {
    this.mostHelpers = Math.min(setup.mostHelpers, availableParallelism() - 1);
  }

  /** Resolves when there is room for the next. */
  async add(task: Task<Batch, Result>): Promise<void> {
    const { largestBatch, expectedBytes = 0 } = this.setup;
    this.bytes += task.bytes;
    const isShared = task.bytes <= largestBatch && Math.max(this.bytes, expectedBytes) > WORTH_HELPERS;
    if (isShared) this.hire();

    const helper = isShared ? this.helpers.find(({ hasRoom }) => hasRoom) : undefined;
    const packagesAtStart = this.packageCount;
    const result = helper ? helper.do(task.batch) : task.doHere();
    const taken = Promise.all([result, this.ahead.at(-1)]).then(async ([done]) => {
      // An earlier batch may have had a dependency loaded since, and that counts for this one too.
      const isCurrent = done !== undefined && this.packageCount === packagesAtStart;
      task.take(isCurrent ? done : await task.doHere());
    });
    // It is awaited in its turn.
    taken.catch(() => {});
    this.ahead.push(taken);

    // Lets the helpers' replies in.
    await nextTurn();
    await this.takeAllBut(isShared ? AHEAD_PER_HELPER * this.helpers.length : 0);
  }

  finish(): Promise<void> {
    return this.takeAllBut(0);
  }

  async close(): Promise<void> {
    const leaving = this.helpers.splice(0);
    await Promise.all(leaving.map((helper) => helper.close()));
    helpersInProcess -= leaving.length;
  }

  private get packageCount(): number {
    return this.setup.engines.reduce((sum, { packages }) => sum + packages.packages.length, 0);
  }

  private hire(): void {
    try {
      for (; helpersInProcess < this.mostHelpers; helpersInProcess++) this.helpers.push(new Helper(this.setup));
    } catch {
      // Node's permission model may forbid threads. This one can do it all.
      this.mostHelpers = 0;
    }
  }

  private async takeAllBut(count: number): Promise<void> {
    while (this.ahead.length > count) await this.ahead.shift();
  }
}
