import { AssayError } from '../base/errors.js';
import { listOf, plural } from '../base/text.js';
import type { Need, Suite } from '../suite/model.js';
import type { RunResults } from './results.js';

type LeftOut = NonNullable<RunResults['leftOut']>;

/** Takes out the requirements that need a probe which the run does not have, and counts them. */
export function withinDepth(suites: Suite[], depth: readonly string[]): { suites: Suite[]; leftOut?: LeftOut } {
  const leftOut: LeftOut = {};
  const narrowed = suites.map((suite) => ({
    ...suite,
    requirements: suite.requirements.filter(({ needs }) => {
      if (needs === undefined || depth.includes(needs)) return true;
      leftOut[needs] = (leftOut[needs] ?? 0) + 1;
      return false;
    }),
  }));
  if (Object.keys(leftOut).length === 0) return { suites };
  if (narrowed.every(({ requirements }) => requirements.length === 0))
    throw new AssayError(`There is nothing to judge. ${leftOutRemark(leftOut)}`);
  return { suites: narrowed, leftOut };
}

export function leftOutRemark(leftOut: LeftOut): string {
  const entries = Object.entries(leftOut) as [Need, number][];
  const total = entries.reduce((sum, [, count]) => sum + count, 0);
  const ways = entries.map(
    ([need, count]) => `--probe ${need} adds ${entries.length > 1 ? count : total > 1 ? 'them' : 'it'}`,
  );
  return `${plural(total, 'requirement')} ${total > 1 ? 'were' : 'was'} left out: ${listOf(ways)}.`;
}
