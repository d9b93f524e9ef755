import { asArray } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { listOf, plural } from '../base/text.js';
import { isUrl, type Target } from '../http/target.js';
import { type ProbeOptions, probeDepth } from '../probe/settings.js';
import { isOnRecords, type Need, type Requirement, type Suite } from '../suite/model.js';
import type { RunResults } from './results.js';

type LeftOut = NonNullable<RunResults['leftOut']>;

export function isProbed({ name, location }: Target, probe: ProbeOptions | undefined): boolean {
  return probe !== undefined && isUrl(location) && (probe.only?.includes(name) ?? true);
}

/** How far some targets can be judged: by which probes, and whether any has its records as files. */
export interface Depth {
  probes: readonly string[];
  hasFiles: boolean;
}

export function depthOf(targets: Target[], probe: ProbeOptions | undefined): Depth {
  return {
    probes: probe && targets.some((target) => isProbed(target, probe)) ? probeDepth(probe.mode) : [],
    hasFiles: targets.some(({ data }) => asArray(data).length > 0),
  };
}

/** Takes out the requirements that need more than the depth has, and counts them. */
export function withinDepth(suites: Suite[], { probes, hasFiles }: Depth): { suites: Suite[]; leftOut?: LeftOut } {
  const leftOut: LeftOut = {};
  const isKept = (requirement: Requirement): boolean => {
    const { needs } = requirement;
    if (needs === undefined || probes.includes(needs) || (hasFiles && isOnRecords(requirement))) return true;
    leftOut[needs] = (leftOut[needs] ?? 0) + 1;
    return false;
  };
  const narrowed = suites.map((suite) => ({ ...suite, requirements: suite.requirements.filter(isKept) }));
  return Object.keys(leftOut).length ? { suites: narrowed, leftOut } : { suites };
}

/** As `withinDepth`, for a whole run. */
export function judgedIn(
  suites: Suite[],
  targets: Target[],
  probe: ProbeOptions | undefined,
): ReturnType<typeof withinDepth> {
  const within = withinDepth(suites, depthOf(targets, probe));
  if (within.leftOut && within.suites.every(({ requirements }) => requirements.length === 0))
    throw new AssayError(`There is nothing to judge. ${leftOutRemark(within.leftOut)}`);
  return within;
}

export function leftOutRemark(leftOut: LeftOut): string {
  const entries = Object.entries(leftOut) as [Need, number][];
  const total = entries.reduce((sum, [, count]) => sum + count, 0);
  const ways = entries.map(
    ([need, count]) => `--probe ${need} adds ${entries.length > 1 ? count : total > 1 ? 'them' : 'it'}`,
  );
  return `${plural(total, 'requirement')} ${total > 1 ? 'were' : 'was'} left out: ${listOf(ways)}.`;
}

export const LESS_DEEP = 'Not judged as deeply as another target';
