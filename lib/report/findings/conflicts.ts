import { groupBy } from '../../base/collections.js';
import type { Result } from '../../run/results.js';

/** Where two witnesses disagree. */

export const CONFLICTS = {
  broken: 'Declared but does not work',
  undeclared: 'Works but is not declared',
  ofClaims: '$feature-query and the statement disagree',
};

export function conflictKind({ witnesses = [], value }: Result): string {
  const probe = witnesses.find(({ source }) => source === 'probe');
  if (!probe) return CONFLICTS.ofClaims;
  // To `delete(false)`, a no means that delete works.
  return (probe.answer === 'yes') === (value !== false) ? CONFLICTS.undeclared : CONFLICTS.broken;
}

export function conflictsOf(results: Result[]): Map<string, Result[]> {
  return groupBy(
    results.filter(({ conflict }) => conflict),
    conflictKind,
  );
}
