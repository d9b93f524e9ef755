import { groupBy } from '../base/collections.js';
import { lastSegment } from '../feature/canonical.js';
import { readContext } from '../feature/context.js';
import { isAboutRecords, readSubject } from '../feature/records.js';
import type { Result } from '../run/results.js';

/** How reports sort results by area, by type and by profile. */

export const AREAS = ['API', 'Search', 'Records', 'Export', 'Authorization'] as const;
export type Area = (typeof AREAS)[number];

export function areaOf(result: Pick<Result, 'feature' | 'value' | 'expression'>): Area {
  const { feature, expression } = result;
  // Of several questions, the first stands for all.
  const code = /^a(?:ny|ll)Of$/.test(feature) ? expression.replace(/^(?:a(?:ny|ll)Of\()+/, '') : feature;
  if (code.startsWith('search')) return 'Search';
  // To declare a profile says nothing of the records, so that is the API's.
  if (/^(?:valid|mustSupport|resolves|refersTo)\b/.test(code)) return 'Records';
  if (code.startsWith('export.') || (code.startsWith('operation') && /export\b/.test(expression))) return 'Export';
  return /^(?:auth\.|smart\.|security\.service|tls\.)/.test(code) ? 'Authorization' : 'API';
}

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
