import { groupBy } from '../base/collections.js';
import { BASES, basisOf, isClaimedPass } from '../run/basis.js';
import { type Result, VERDICTS, type Verdict } from '../run/results.js';
import { isMandatory } from '../run/verdict.js';
import { EXPECTATIONS, type Expectation, weakness } from '../suite/model.js';

/** How reports count verdicts. */

export type Counts = Record<Verdict, number>;

export function countVerdicts(results: Result[]): Counts {
  const counts = Object.fromEntries(VERDICTS.map((verdict) => [verdict, 0])) as Counts;
  for (const { verdict } of results) counts[verdict]++;
  return counts;
}

export function byExpectation(results: Result[]): [Expectation, Result[]][] {
  return [...groupBy(results, ({ expectation }) => expectation)].sort(
    ([left], [right]) => EXPECTATIONS.indexOf(left) - EXPECTATIONS.indexOf(right),
  );
}

/** To follow a count of passes. */
export function unpinnedRemark(results: Result[]): string {
  const count = results.filter(({ unpinned, verdict }) => unpinned && verdict === 'pass').length;
  return count ? ` (${count} with edition not stated)` : '';
}

/** Such as "120 shown, 40 declared, 35 only claimed". The first and the last are told even at 0. */
export function passesByBasis(results: Result[]): string {
  const passes = groupBy(
    results.filter(({ verdict }) => verdict === 'pass'),
    basisOf,
  );
  return BASES.filter((basis) => passes.has(basis) || basis === 'shown' || basis === 'claimed')
    .map((basis) => `${passes.get(basis)?.length ?? 0} ${basis === 'claimed' ? 'only claimed' : basis}`)
    .join(', ');
}

/** Goes with every outcome. Empty if no SHALL passed. */
export function basisHeadline(results: Result[]): string {
  const passes = results.filter((result) => result.verdict === 'pass' && isMandatory(result));
  return passes.length ? `SHALL passes: ${passesByBasis(passes)}` : '';
}

export interface Tally {
  met: number;
  unmet: number;
  waived: number;
  unconfirmed: number;
  /** Of `met`, those that rest on the server's word alone. */
  claimed: number;
  /** To follow `met`: how many of those name no edition. */
  remark: string;
  /** Of those that apply. */
  total: number;
}

/** 0 counts SHALL and SHALL-NOT; 1 counts SHOULD and SHOULD-NOT. */
export function tally(results: Result[], strength: 0 | 1): Tally {
  const own = results.filter(({ expectation }) => weakness(expectation) === strength);
  const { pass, fail, warn, waived, inconclusive } = countVerdicts(own);
  return {
    remark: unpinnedRemark(own),
    met: pass,
    claimed: own.filter(isClaimedPass).length,
    unmet: fail + warn,
    waived,
    unconfirmed: inconclusive,
    total: pass + fail + warn + waived + inconclusive,
  };
}
