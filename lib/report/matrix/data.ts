import type { Verdict } from '../../run/results.js';

/** What the matrix page holds, shared by the code that writes it and the code that shows it. */

export interface Row {
  suite: string;
  id: string;
  expectation: string;
  assumed?: boolean;
  feature: string;
  type: string;
  profiles: string[];
  note?: string;
  links?: string[];
}

/** A verdict's index, then indexes into `texts`, where 0 is the empty text. Reasons repeat, so this keeps the page small. */
export type Cell = [
  verdict: number,
  reason: number,
  witness: number,
  excerpt: number,
  request: number,
  remarks: number,
  flags: number,
];

export const CONFLICT = 1;
export const REGRESSED = 2;
export const CLAIMED = 4;

/** A pass that rests on the server's word. */
export const CLAIMED_MARK = { verdict: 'claimed', mark: '(✓)', meaning: 'Met, only claimed' };

export interface MatrixData {
  rows: Row[];
  /** A cell for each row, or 0 where the vendor was not judged by it. */
  vendors: { name: string; error?: string; cells: (Cell | 0)[] }[];
  texts: string[];
}

/** Worst first. Each has a mark of its own, so that no meaning rests on colour. */
export const MARKS: { verdict: Verdict; mark: string; meaning: string }[] = [
  { verdict: 'fail', mark: '✕', meaning: 'SHALL not met' },
  { verdict: 'warn', mark: '!', meaning: 'SHOULD not met' },
  { verdict: 'waived', mark: 'W', meaning: 'Waived' },
  { verdict: 'inconclusive', mark: '?', meaning: 'Unconfirmed' },
  { verdict: 'absent', mark: '–', meaning: 'MAY, not offered' },
  { verdict: 'pass', mark: '✓', meaning: 'Met' },
  { verdict: 'not-applicable', mark: '·', meaning: 'Not applicable' },
];

export function markOf(verdict: number, flags: number): typeof CLAIMED_MARK | undefined {
  return MARKS[verdict]?.verdict === 'pass' && flags & CLAIMED ? CLAIMED_MARK : MARKS[verdict];
}
