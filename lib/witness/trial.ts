import { AssayError } from '../base/errors.js';
import { negate } from '../feature/answer.js';
import { featureOf } from '../feature/catalogue.js';
import type { Question } from '../feature/question.js';
import { Interrupted } from '../http/exchange.js';
import { nameOf, type TrialRecord, type TrialSetup } from '../probe/trial.js';
import { toAnswer } from './probe.js';
import type { Answers, Observe, Witness } from './witness.js';

const PROBES = {
  export: async () => (await import('../probe/export/probe-export.js')).probeExport,
  auth: async () => (await import('../probe/auth/probe-auth.js')).probeAuth,
};

/** Answers by trying exports, or the authorization server. */
export class TrialWitness implements Witness {
  record?: TrialRecord;

  constructor(
    private readonly kind: keyof typeof PROBES,
    private readonly base: string,
    /** Undefined where this probe is off. */
    private readonly setUp: ((all: Question[]) => Promise<Omit<TrialSetup, 'questions'>>) | undefined,
    private readonly observe: Observe,
  ) {}

  async ask(all: Question[]): Promise<Answers> {
    const { kind, setUp } = this;
    const questions = all.filter(({ feature }) => featureOf(feature).from === kind);
    const reason = `Only trying it on a running server can show it: add --probe ${kind}.`;
    if (!setUp || questions.length === 0)
      return new Map(questions.map(({ text }) => [text, { answer: 'unknown', reason, source: 'metadata' }]));

    const record = await this.observe(kind, async () => (await PROBES[kind]())({ ...(await setUp(all)), questions }));
    this.record = record;
    // What is left running must be told even after Ctrl-C, which otherwise drops the target from the results.
    if (record.interrupted)
      throw record.problems.length
        ? new AssayError(`Probing was interrupted. ${record.problems.join(' ')}`)
        : new Interrupted();

    const answers: Answers = new Map();
    for (const question of questions) {
      const answer = toAnswer(record.observations[nameOf(question)] ?? { steps: [] }, this.base);
      answers.set(question.text, question.value === false ? { ...answer, answer: negate(answer.answer) } : answer);
    }
    return answers;
  }
}
