import { pause, retryAfter } from '../../http/retries.js';
import type { ProbeSettings } from '../settings.js';
import { Troubled } from '../undecided.js';
import type { Exchange } from './wire.js';

const FIRST_PAUSE = 500;
const LONGEST_PAUSE = 30_000;
const SHORTEST_PAUSE = 100;

/** The time that one export has, from its kick-off to its last file. */
export class Clock {
  private readonly seconds: number;
  private readonly end: number;
  private unasked = FIRST_PAUSE;

  constructor(private readonly settings: ProbeSettings) {
    this.seconds = settings.exportTimeout ?? 1800;
    this.end = performance.now() + this.seconds * 1000;
  }

  get left(): number {
    return this.end - performance.now();
  }

  get lateness(): string {
    return `it was not done within ${this.seconds} s (--export-timeout)`;
  }

  /** As long as a reply asks; or else a little longer each time. Throws where that would pass the end. */
  async waitAfter({ headers }: Pick<Exchange, 'headers'>): Promise<void> {
    const header = headers['retry-after'];
    const wait =
      header === undefined ? Math.min(this.unasked, this.left) : Math.max(SHORTEST_PAUSE, retryAfter(header));
    this.unasked = Math.min(LONGEST_PAUSE, this.unasked * 1.5);
    if (this.left <= 0) throw new Troubled(this.lateness);
    if (header !== undefined && wait > this.left)
      throw new Troubled(`the server asked for a pause of ${Math.ceil(wait / 1000)} s, so ${this.lateness}`);
    await pause(Math.ceil(Math.max(0, wait)), this.settings.signal);
  }
}
