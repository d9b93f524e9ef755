import type { Result } from '../../run/results.js';
import type { Finding, Kind } from './finding.js';
import { findingsOf } from './fold.js';

const STEPS: Record<Kind, string> = {
  'Does not work': 'Mend what the reason names. Where a request is given, it shows the fault.',
  'Not allowed': 'Turn it off.',
  Missing: 'Offer it. If it already works, list it in the CapabilityStatement.',
  'Not declared': 'Publish it, if the server meets it.',
  Unconfirmed: 'This is no failure. A running server with test patients, or what the reason names, would settle it.',
};

/** The same findings, with the next steps that are the vendor's to take. */
export function findingsForVendor(results: Result[]): Finding[] {
  return findingsOf(results).map((finding) => ({ ...finding, next: STEPS[finding.kind] }));
}
