import { matchesWildcard } from '../base/text.js';
import { isAttestation, type Suite } from '../suite/model.js';
import type { Answer } from '../witness/witness.js';

/** A named person's word on one `attest` requirement. */
export interface Attestation {
  id: string;
  answer: 'yes' | 'no';
  by: string;
  /** As YYYY-MM-DD. */
  date: string;
  note?: string;
  /** A target's name; `*` stands for any run of characters. The default is every target. */
  target?: string;
}

const isFor = ({ target }: Attestation, name: string): boolean => matchesWildcard(target ?? '*', name);

/** One that names the target outranks one for all. Of the rest the latest holds, and on one day a no. */
export function attestedAnswer(id: string, target: string, attestations: Attestation[] = []): Answer {
  const rank = (each: Attestation): string =>
    [each.target === target, (each.target ?? '*') !== '*', each.date, each.answer === 'no'].join();
  const held = attestations
    .filter((each) => each.id === id && isFor(each, target))
    .sort((left, right) => (rank(left) < rank(right) ? -1 : 1))
    .at(-1);
  if (!held)
    return {
      answer: 'unknown',
      source: 'attestation',
      reason: 'Only a person can vouch for this, and nobody has. Answer it in the file that --attestations names.',
    };
  const { answer, by, date, note } = held;
  const reason = `${by} attested on ${date} that this is ${answer === 'yes' ? 'so' : 'not so'}.`;
  return { answer, source: 'attestation', reason: note ? `${reason} Note: ${note}` : reason };
}

/** A remark on each that answers nothing. */
export function unusedAttestations(attestations: Attestation[], suites: Suite[], targets: string[]): string[] {
  const ids = new Set(suites.flatMap(({ requirements }) => requirements.filter(isAttestation).map(({ id }) => id)));
  return attestations.flatMap((each) => {
    if (!ids.has(each.id))
      return `The attestation of ${each.id} answers no attest requirement of this run. Check its id.`;
    return targets.some((name) => isFor(each, name))
      ? []
      : `The attestation of ${each.id} is for ${each.target}, which is no target of this run.`;
  });
}
