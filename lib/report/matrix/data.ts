import type { Outcome, Verdict } from '../../run/results.js';

/** What the matrix page holds, shared by the code that writes it and the code that shows it. */

export interface Row {
  suite: string;
  id: string;
  title: string;
  area: string;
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
  /** Its place among the vendor's findings, or -1. */
  finding: number,
];

export interface Vendor {
  name: string;
  outcome: Outcome;
  error?: string;
  /** The suites that were chosen for it. */
  yardstick: string;
  /** How many of its SHALL passes are only claimed. */
  claimed: number;
  /** A cell for each row, or 0 where the vendor was not judged by it. */
  cells: (Cell | 0)[];
  /** Indexes into `texts`. */
  findings: [kind: number, headline: number, next: number][];
}

export const CONFLICT = 1;
export const REGRESSED = 2;
export const CLAIMED = 4;

/** A pass that rests on the server's word. */
export const CLAIMED_MARK = { verdict: 'claimed', mark: '(✓)', meaning: 'Met, only claimed' };

export interface MatrixData {
  rows: Row[];
  areas: string[];
  vendors: Vendor[];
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

export const OUTCOME_MARKS: Record<Outcome, (typeof MARKS)[number]> = {
  conformant: { verdict: 'pass', mark: '✓', meaning: 'Conformant' },
  'conformant-with-waivers': { verdict: 'waived', mark: 'W', meaning: 'Conformant with waivers' },
  inconclusive: { verdict: 'inconclusive', mark: '?', meaning: 'Inconclusive' },
  nonconformant: { verdict: 'fail', mark: '✕', meaning: 'Nonconformant' },
  error: { verdict: 'warn', mark: '!', meaning: 'Could not be judged' },
};

export function markOf(verdict: number, flags: number): typeof CLAIMED_MARK | undefined {
  return MARKS[verdict]?.verdict === 'pass' && flags & CLAIMED ? CLAIMED_MARK : MARKS[verdict];
}
