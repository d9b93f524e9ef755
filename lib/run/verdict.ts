import type { Truth } from '../feature/answer.js';
import { type Expectation, weakness } from '../suite/model.js';
import type { Outcome, Result, Verdict } from './results.js';

const TABLE: Record<Expectation, { yes: Verdict; no: Verdict }> = {
  SHALL: { yes: 'pass', no: 'fail' },
  SHOULD: { yes: 'pass', no: 'warn' },
  MAY: { yes: 'pass', no: 'absent' },
  'SHOULD-NOT': { yes: 'warn', no: 'pass' },
  'SHALL-NOT': { yes: 'fail', no: 'pass' },
};

/** `applies` is the answer to the requirement's `when`. */
export function verdictOf(expectation: Expectation, answer: Truth, applies: Truth = 'yes'): Verdict {
  if (applies === 'no') return 'not-applicable';
  const verdict = answer === 'unknown' ? 'inconclusive' : TABLE[expectation][answer];
  return applies === 'unknown' && (verdict === 'fail' || verdict === 'warn') ? 'inconclusive' : verdict;
}

export function isMandatory({ expectation }: { expectation: Expectation }): boolean {
  return weakness(expectation) === 0;
}

export function isUnconfirmed(result: Result): boolean {
  return result.verdict === 'inconclusive' && isMandatory(result);
}

/** A target that was `halted` is never conformant, whatever could still be read of it. */
export function outcomeOf(results: Result[], halted?: string): Outcome {
  if (results.some(({ verdict }) => verdict === 'fail')) return 'nonconformant';

  const nothingApplied = results.every(({ verdict }) => verdict === 'not-applicable');
  if (nothingApplied || halted !== undefined || results.some(isUnconfirmed)) return 'inconclusive';
  return results.some((result) => result.verdict === 'waived' && isMandatory(result))
    ? 'conformant-with-waivers'
    : 'conformant';
}
