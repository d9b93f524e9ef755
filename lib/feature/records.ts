import { lastSegment, splitCanonical } from './canonical.js';
import type { Question } from './question.js';

/** The features that hold a server's records to a profile. */

const RECORD_FEATURES: readonly string[] = ['valid', 'mustSupport', 'resolves'];

/** Stands for the suite of a question that is in none. */
export const QUERY = 'The query';

export function isAboutRecords({ feature }: Pick<Question, 'feature'>): boolean {
  return RECORD_FEATURES.includes(feature);
}

/** Their value is `profile` or `profile#element`. */
export function readSubject(value: Question['value']): { profile: string; element?: string } {
  const [profile = '', element] = String(value ?? '').split('#');
  return { profile, element };
}

/** Whether a profile, written as a name or a canonical, is the one at a URL. */
export function namesProfile(written: string, canonical: string): boolean {
  return [lastSegment(canonical), splitCanonical(canonical).url].includes(splitCanonical(written).url);
}

/** What a suite says of some profiles, beyond their definitions. */
export interface ProfileRule {
  /** Their names, with `*` for any text. */
  for: string[];
  /** The records that count besides those that claim it: all of the type, none, or those with one of some codes. */
  counts?: 'all' | 'claimed' | Record<string, string[]>;
  /** Only a record that claims it can fail it. */
  narrow?: boolean;
  /** Types of a choice that it is taken to allow, by their ids. */
  allow?: string[];
  /** Elements of which a server need support only one. */
  either?: string[];
}
