import { isClaimedShall } from '../run/basis.js';
import type { FailOn } from '../run/comparison.js';
import { couldNotBeDone } from '../run/completeness.js';
import type { RunResults, Verdict } from '../run/results.js';
import { isUnconfirmed } from '../run/verdict.js';

export function exitCodeOf(results: RunResults, failOn: FailOn[] = []): 0 | 1 | 2 {
  if (couldNotBeDone(results)) return 2;
  if (results.comparison) return results.comparison.changes.some(({ kind }) => kind === 'regressed') ? 1 : 0;
  const failing: Verdict[] = failOn.includes('warn') ? ['fail', 'warn'] : ['fail'];
  const isUnmet = results.targets.some(
    (target) =>
      target.outcome === 'nonconformant' ||
      target.results.some(({ verdict }) => failing.includes(verdict)) ||
      (failOn.includes('claimed') && target.results.some(isClaimedShall)) ||
      (failOn.includes('inconclusive') && (target.outcome === 'inconclusive' || target.results.some(isUnconfirmed))),
  );
  return isUnmet ? 1 : 0;
}
