import type { Decision, Step } from './observation.js';

/** The sentences that all probes' reasons share. */

export const UNDECIDED = 'The probe decided nothing';

export function proven(answer: 'yes' | 'no', proof: string, step: Step | undefined): Decision {
  return { answer, reason: `Probed: ${proof}.`, step };
}

export function undecided(cause: string, troubled: boolean | undefined, step?: Step): Decision {
  return { answer: 'unknown', reason: `${UNDECIDED}: ${cause}.`, step, troubled: troubled || undefined };
}

export function brokenReply({ status }: Step): string {
  const reply = status < 300 ? `HTTP ${status} without the FHIR reply that is due` : `HTTP ${status}`;
  return `got ${reply} twice, while a control request worked`;
}
