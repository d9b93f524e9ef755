import type { ProbeSettings } from './settings.js';

/** An estimate from fewer probes than this would be noise. */
const FEWEST_TO_GO_BY = 20;

/** Tells how far the probes of one target are, and how long the rest should take. */
export class Progress {
  private done = 0;
  private began = performance.now();

  constructor(
    private readonly settings: ProbeSettings,
    private readonly total: number,
  ) {
    settings.onProgress?.(settings.target, 0, total);
  }

  /** The time that gathering took says nothing about the rest. */
  begin(): void {
    this.began = performance.now();
  }

  advance(): void {
    const done = ++this.done;
    const secondsLeft = ((performance.now() - this.began) / 1000 / done) * (this.total - done);
    this.settings.onProgress?.(
      this.settings.target,
      done,
      this.total,
      done < FEWEST_TO_GO_BY ? undefined : secondsLeft,
    );
  }
}
