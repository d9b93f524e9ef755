import { Worker } from 'node:worker_threads';
import { shipped } from '../../base/package.js';
import type { Piece } from '../../fhir/record-files.js';
import type { ValidationItem } from '../../profile/item.js';
import type { BatchSettings } from './batch.js';

export interface HelperSettings extends BatchSettings {
  packages: string[];
  packageCache?: string;
}

export interface HelperReply {
  items: ValidationItem[];
  /** The dependencies that it has needed, and not found in the cache. */
  lacked: string[];
}

/** Another thread that validates batches, in the order given. */
export class Helper {
  private readonly worker: Worker;
  private readonly waiting: ((reply: HelperReply | undefined) => void)[] = [];
  private isReady = false;

  constructor(settings: HelperSettings) {
    this.worker = new Worker(shipped('dist', 'validation-worker.js'), { workerData: settings });
    this.worker.on('message', (reply: HelperReply | 'ready') => {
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

  /** A few batches ahead, so that it is not idle while the main thread is busy with one. */
  get hasRoom(): boolean {
    return this.isReady && this.waiting.length < 3;
  }

  validate(pieces: Piece[]): Promise<HelperReply | undefined> {
    this.worker.postMessage(pieces);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  async close(): Promise<void> {
    this.isReady = false;
    await this.worker.terminate();
  }
}
