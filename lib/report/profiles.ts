import { groupBy } from '../base/collections.js';
import { plural } from '../base/text.js';
import { isAboutRecords, readSubject } from '../feature/records.js';
import type { RecordSummary } from '../probe/data/decide.js';
import type { Result } from '../run/results.js';

/** What reports tell of each profile: its records, and which of its must-support elements were seen. */

export const SIGHTS = {
  seen: { mark: '■', meaning: 'seen' },
  unseen: { mark: '□', meaning: 'not seen' },
  optional: { mark: '·', meaning: 'not seen, and not required' },
} as const;

export interface ProfileReport {
  suite: string;
  name: string;
  records?: RecordSummary;
  elements: { id: string; sight: keyof typeof SIGHTS }[];
}

function sightOf({ answer, verdict, expectation }: Result): keyof typeof SIGHTS {
  if (answer === 'yes') return 'seen';
  return verdict === 'not-applicable' || expectation === 'MAY' ? 'optional' : 'unseen';
}

export function profileReports(results: Result[]): ProfileReport[] {
  const own = results.filter((result) => isAboutRecords(result) && !/^a(?:ny|ll)Of\(/.test(result.expression));
  const groups = groupBy(own, ({ suite, value }) => `${suite}\n${readSubject(value).profile}`);
  return [...groups.values()].map((group) => {
    const { suite, value } = group[0] as Result;
    const supports = group.filter(({ feature }) => feature === 'mustSupport');
    return {
      suite,
      name: readSubject(value).profile,
      records: group.find(({ records }) => records)?.records,
      elements: supports.map((result) => ({ id: readSubject(result.value).element ?? '', sight: sightOf(result) })),
    };
  });
}

export function invalidIn({ records }: ProfileReport): number {
  return records ? records.counted - records.valid - records.setAside : 0;
}

/** Such as "12 records, 11 valid". */
export function recordCounts({ records }: ProfileReport): string {
  if (!records) return '';
  if (records.counted === 0) return 'no record';
  return `${plural(records.counted, 'record')}, ${records.valid} valid${records.setAside ? `, ${records.setAside} set aside` : ''}`;
}

/** A mark for each element, in the profile's order. */
export function pictureOf({ elements }: ProfileReport): string {
  return elements.map(({ sight }) => SIGHTS[sight].mark).join('');
}

/** Such as "9 of 10 elements seen". Those that are not required count only where they were seen. */
export function elementCounts(reports: ProfileReport[]): string {
  const sights = reports.flatMap(({ elements }) => elements.map(({ sight }) => sight));
  const [seen, due] = [sights.filter((each) => each === 'seen'), sights.filter((each) => each !== 'optional')];
  return due.length ? `${seen.length} of ${plural(due.length, 'element')} seen` : '';
}

export function unseenIn({ elements }: ProfileReport): string[] {
  return elements.filter(({ sight }) => sight === 'unseen').map(({ id }) => id);
}

/** One line for a whole target. Empty if no record was judged. */
export function recordsHeadline(results: Result[]): string {
  const reports = profileReports(results);
  const judged = reports.filter(({ records }) => records);
  const [having, invalid] = [judged.filter(({ records }) => records?.counted), judged.filter(invalidIn)];
  const profiles =
    judged.length &&
    `${having.length} of ${plural(judged.length, 'profile')} have records, ${invalid.length} with invalid ones`;
  const parts = [profiles, elementCounts(reports)].filter(Boolean);
  return parts.length ? `Records: ${parts.join('; ')}` : '';
}
