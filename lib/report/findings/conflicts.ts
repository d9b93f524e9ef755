import { groupBy } from '../../base/collections.js';
import type { Result } from '../../run/results.js';

/** Where two witnesses disagree. */

export function conflictKind({ witnesses = [], value }: Result): string {
  const probe = witnesses.find(({ source }) => source === 'probe');
  if (!probe) return '$feature-query and the statement disagree';
  // To `delete(false)`, a no means that delete works.
  return (probe.answer === 'yes') === (value !== false) ? 'Works but is not declared' : 'Declared but does not work';
}

export function conflictsOf(results: Result[]): Map<string, Result[]> {
  return groupBy(
    results.filter(({ conflict }) => conflict),
    conflictKind,
  );
}
