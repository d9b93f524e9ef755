import { featureOf } from '../feature/catalogue.js';
import type { Result } from './results.js';
import { isMandatory } from './verdict.js';

/** What a yes or no rests on, the firmest first. */
export const BASES = ['shown', 'declared', 'attested', 'claimed'] as const;
export type Basis = (typeof BASES)[number];

/** Publishing these is itself the requirement. */
const PUBLISHED = [
  'profile',
  'instantiates',
  'implementationGuide',
  'kind',
  'mode',
  'fhirVersion',
  'lint.clean',
  'fhirpath',
  'framework.featureSupport',
  'framework.declaresHeader',
];

export function basisFor(feature: string, source: Result['source']): Basis {
  const { from } = featureOf(feature);
  if (source === 'attestation') return 'attested';
  if (PUBLISHED.includes(feature) || from === 'smart') return 'declared';
  return source === 'probe' || source === 'data' || from === 'connection' || from === 'framework' ? 'shown' : 'claimed';
}

/** Also for the results of a release that did not store it. */
export function basisOf({ answer, basis, feature, source }: Result): Basis | undefined {
  return answer === 'unknown' ? undefined : (basis ?? basisFor(feature, source));
}

export function isClaimedPass(result: Result): boolean {
  return result.verdict === 'pass' && basisOf(result) === 'claimed';
}

/** What `--fail-on claimed` fails on. */
export function isClaimedShall(result: Result): boolean {
  return isClaimedPass(result) && isMandatory(result);
}
