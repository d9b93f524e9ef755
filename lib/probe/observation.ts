import type { Finding } from '../feature/answer.js';

/** What a probe can see in a reply: each as it reads when true, and when false. A false one is proof against the feature. */
const FACTS = {
  isSample: ['gave the sample', 'gave something other than the sample'],
  isVersion: ['gave that version', 'gave another version'],
  refusesUnknownVersion: [
    'refused a version that does not exist',
    'gave the resource for a version that does not exist',
  ],
  isHistory: ['gave a history', 'gave something that is not the history asked for'],
  hasMatches: ['gave resources of the type', 'gave none'],
  findsSample: ['found the sample by its own value', 'did not find the sample by its own value'],
  excludesSample: [
    'left the sample out for a value that it does not have',
    'found the sample by a value that it does not have, so the parameter is ignored',
  ],
  includes: ['brought the linked resource along', 'did not bring the linked resource, though it exists'],
  notModified: ['answered 304 for the current version', 'sent the whole resource, where 304 was due'],
  modified: ['sent the resource for an older version', 'answered 304 for an older version'],
  inFormat: ['answered in that format', 'did not answer in that format'],
  allowsOrigin: ['sent CORS headers', 'sent no CORS header'],
  isResult: ["gave the operation's result", "gave something other than the operation's result"],
  isStored: ['showed what had been written', 'did not show what had been written'],
  isGone: ['showed the resource gone', 'showed the resource still there'],
  isNewVersion: ['showed a new version', 'showed no new version'],
  refusesStale: ['refused an update of an older version', 'took an update of an older version'],
  noDuplicate: ['made no second resource', 'made a second resource'],
  entriesDone: ['carried out its entries', 'did not answer with the response Bundle that is due'],
} as const;
export type Fact = keyof typeof FACTS;

/** All that is kept of one exchange. It holds no id, value or text from the server. */
export interface Step {
  method: string;
  /** With ids and values masked. */
  url: string;
  /** 0 where no reply came. */
  status: number;
  /** The reply itself says that the feature is unsupported. */
  unsupported?: boolean;
  /** What was addressed is known to exist, so a 404 can only be about the feature. */
  exists?: boolean;
  facts?: Partial<Record<Fact, boolean>>;
  curlFlags?: string;
  /** Only with --keep-bodies. */
  body?: string;
}

export interface Observation {
  /** The exchanges that tried the feature, not those that prepared for it. */
  steps: Step[];
  /** Why the probe could go no further. */
  stopped?: string;
}

function factsOf({ facts = {} }: Step): [Fact, boolean][] {
  return Object.entries(facts).filter(([, holds]) => holds !== undefined) as [Fact, boolean][];
}

/** Says no only on proof. A pure function of the record, so that evidence can be judged again. */
export function decide({ steps, stopped }: Observation, base: string): Finding & { step?: Step } {
  const said = (step: Step): string => `${step.method} ${step.url.slice(base.length) || '/'}`;
  const finding = (answer: Finding['answer'], reason: string, step?: Step): Finding & { step?: Step } => ({
    answer,
    reason,
    step,
  });
  for (const step of steps) {
    const broken = factsOf(step).find(([, holds]) => !holds);
    if (broken) return finding('no', `Probed: ${said(step)} ${FACTS[broken[0]][1]}.`, step);
    if (factsOf(step).length) continue;
    if (step.unsupported)
      return finding(
        'no',
        `Probed: ${said(step)} got HTTP ${step.status}, and the reply says that it is not supported.`,
        step,
      );
    if (step.status === 405 || step.status === 501)
      return finding('no', `Probed: ${said(step)} got HTTP ${step.status}.`, step);
    if (step.status === 404 && step.exists)
      return finding('no', `Probed: ${said(step)} got HTTP 404, though what it asks about exists.`, step);
    if (step.status < 200 || step.status >= 300)
      return finding(
        'unknown',
        `The probe decided nothing: ${said(step)} got ${step.status ? `HTTP ${step.status}` : 'no reply'}.`,
        step,
      );
  }
  const proofs = steps.flatMap((step) => factsOf(step).map(([fact]) => `${said(step)} ${FACTS[fact][0]}`));
  if (stopped !== undefined || proofs.length === 0)
    return finding(
      'unknown',
      `The probe decided nothing: ${stopped ?? 'the reply was not what FHIR defines'}.`,
      steps.at(-1),
    );
  return finding('yes', `Probed: ${[...new Set(proofs)].join('; ')}.`, steps[0]);
}
