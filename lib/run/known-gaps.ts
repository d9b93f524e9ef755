import { compareRuns, type FailOn } from './comparison.js';
import type { RunResults } from './results.js';
import { applyWaivers, type Waiver } from './waivers.js';

export interface KnownGaps {
  waivers?: Waiver[];
  baseline?: RunResults;
  failOn?: FailOn[];
}

/** Waivers come first, since a waived failure is never a regression. */
export function applyKnownGaps(judged: RunResults, { waivers, baseline, failOn }: KnownGaps): RunResults {
  const waived = waivers ? applyWaivers(judged, waivers) : judged;
  return baseline ? { ...waived, comparison: compareRuns(baseline, waived, failOn) } : waived;
}
