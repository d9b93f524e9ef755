import { groupBy } from '../base/collections.js';
import { lastSegment } from '../feature/canonical.js';
import { readContext } from '../feature/context.js';
import { isAboutRecords, readSubject } from '../feature/records.js';
import type { Result } from '../run/results.js';

/** How reports sort results by type and by profile. */

export const WHOLE_SERVER = 'Whole server';

export function resourceTypeOf({ context }: Pick<Result, 'context'>): string {
  return (context && readContext(context)?.type) || WHOLE_SERVER;
}

/** The profiles that a result bears on: its own, or all those required of its type. */
export function profileFinder(results: Result[]): (result: Result) => string[] {
  const keyOf = ({ suite, context }: Result): string => `${suite}\n${context}`;
  const nameOf = ({ value }: Result): string => lastSegment(String(value));
  const byType = groupBy(
    results.filter(({ feature, context, value }) => feature === 'profile' && context && value),
    keyOf,
  );
  return (result) => {
    if (isAboutRecords(result)) return [lastSegment(readSubject(result.value).profile)];
    if (result.feature === 'profile') return result.value ? [nameOf(result)] : [];
    return (byType.get(keyOf(result)) ?? []).map(nameOf);
  };
}
