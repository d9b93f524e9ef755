import { groupBy } from '../base/collections.js';
import { type Result, VERDICTS, type Verdict } from '../run/results.js';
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

export interface Tally {
  met: number;
  unmet: number;
  waived: number;
  unconfirmed: number;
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
    unmet: fail + warn,
    waived,
    unconfirmed: inconclusive,
    total: pass + fail + warn + waived + inconclusive,
  };
}
