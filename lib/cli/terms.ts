import { AssayError, attempt } from '../base/errors.js';
import { readText } from '../base/files.js';
import { LARGEST_OWN_FILE } from '../base/limits.js';
import { checkBaseline, HOW_TO_MAKE_A_BASELINE } from '../run/baseline.js';
import type { FailOn } from '../run/comparison.js';
import type { Terms } from '../run/conclude.js';
import type { RunResults } from '../run/results.js';

export interface TermsFlags {
  baseline?: string;
  waivers?: string;
  failOn?: FailOn[];
}

export async function readResults(path: string): Promise<RunResults> {
  return (await import('../run/results-schema.js')).parseResults(readText(path, LARGEST_OWN_FILE), path);
}

export async function readBaseline(path: string, names: string[]): Promise<RunResults> {
  const { parseResults } = await import('../run/results-schema.js');
  const baseline = attempt(() => parseResults(readText(path, LARGEST_OWN_FILE), path));
  if (baseline instanceof AssayError) throw new AssayError(`${baseline.message} ${HOW_TO_MAKE_A_BASELINE}`);
  checkBaseline(baseline, path, names);
  return baseline;
}

/** Read before the run, so that a bad file costs no requests, and so that the baseline may be the file that the run replaces. */
export async function readTerms({ baseline, waivers, failOn }: TermsFlags, names: string[]): Promise<Terms> {
  return {
    failOn,
    waivers:
      waivers === undefined
        ? undefined
        : (await import('../run/waivers-file.js')).parseWaivers(readText(waivers), waivers),
    baseline: baseline === undefined ? undefined : await readBaseline(baseline, names),
  };
}
