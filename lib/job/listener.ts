import type { RunResults } from '../run/results.js';

/** How a job tells what it is doing. A job itself prints nothing. */
export interface JobListener {
  /** A remark for the user. */
  tell?(message: string): void;
  /** A `milestone` is worth a line in a log. */
  progress?(message: string, milestone: boolean): void;
  /** Comes before the reports are written, which can take a while. */
  onResults?(results: RunResults): void;
  /** What a user would open of all that was written. */
  onWritten?(paths: string[]): void;
}
