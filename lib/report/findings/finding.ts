import { plural, withCommas } from '../../base/text.js';
import type { Result } from '../../run/results.js';

/** In the order of what they mean to a user. */
export const KINDS = ['Does not work', 'Not allowed', 'Missing', 'Not declared', 'Unconfirmed'] as const;
export type Kind = (typeof KINDS)[number];

/** The results of one target, and of one strength, that have one cause. */
export interface Finding {
  kind: Kind;
  isMandatory: boolean;
  headline: string;
  /** Short names of what it concerns, where the headline does not give them. */
  subjects: string[];
  /** The reason of its first result, or of all. */
  reason: string;
  next: string;
  results: Result[];
}

export function strengthOfFinding({ isMandatory, results }: Finding): string {
  const [{ expectation }] = results as [Result];
  const isShared =
    results.every((each) => each.expectation === expectation) && isMandatory === expectation.startsWith('SHALL');
  const shared = isShared ? expectation : undefined;
  return (shared ?? (isMandatory ? 'SHALL' : 'SHOULD')) + (results.every(({ assumed }) => assumed) ? ' (assumed)' : '');
}

/** Such as "Does not serve Goal (4 requirements)". */
export function countedHeadline({ headline, results }: Finding): string {
  const isCounted = results.length === 1 || headline.split(' ').includes(withCommas(results.length));
  return isCounted ? headline : `${headline} (${plural(results.length, 'requirement')})`;
}

/** A finding in one line, by which other tools can group its results. */
export function labelOf(finding: Finding | undefined): string | undefined {
  return finding && `${finding.kind}, ${finding.isMandatory ? 'SHALL' : 'SHOULD'}: ${countedHeadline(finding)}`;
}
