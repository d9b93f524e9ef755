import { AssayError } from '../base/errors.js';
import { negate } from '../feature/answer.js';
import { featureOf } from '../feature/catalogue.js';
import { makeQuestion, type Question } from '../feature/question.js';
import { isAboutRecords } from '../feature/records.js';
import { curlLine, Interrupted } from '../http/exchange.js';
import { FHIR_JSON } from '../http/media-types.js';
import type { Server } from '../http/server.js';
import { decide } from '../probe/decide.js';
import type { Observation } from '../probe/observation.js';
import type { ProbeSettings } from '../probe/settings.js';
import { UNDECIDED } from '../probe/wording.js';
import type { MetadataWitness } from './metadata/witness.js';
import type { RecordsWitness } from './records.js';
import type { Answer, Answers, Note, Observe, Witness } from './witness.js';

export const PROBE_RECORD = 'probes';

/** Another witness tries it. */
function isOthers(question: Question): boolean {
  return isAboutRecords(question) || ['export', 'auth'].includes(featureOf(question.feature).from ?? '');
}

/** `delete(false)` is probed as `delete(true)`. */
function positive(question: Question): Question {
  return question.value === false ? makeQuestion({ ...question, value: true }) : question;
}

export function toAnswer(observation: Observation, base: string): Answer {
  const { answer, reason, step, troubled } = decide(observation, base);
  const steps = observation.steps.map(({ curlFlags: _, ...kept }) => kept);
  const request = step &&
    !step.label && { method: step.method, url: step.url, headers: { accept: FHIR_JSON }, body: step.form };
  return {
    answer,
    reason,
    troubled,
    inapplicable: observation.inapplicable,
    records: observation.records,
    source: 'probe',
    excerpt: steps.length ? JSON.stringify(steps) : undefined,
    request: request ? curlLine(request, step.curlFlags) : undefined,
  };
}

/** Answers by trying the feature. */
export class ProbeWitness implements Witness {
  /** What keeps the run from counting as done. */
  readonly problems: string[] = [];
  /** Why the target could not be probed in full. */
  halted?: string;
  /** That is only because no read or search was allowed. */
  wasShutOut?: boolean;

  constructor(
    private readonly server: Server,
    private readonly metadata: MetadataWitness,
    private readonly settings: ProbeSettings,
    private readonly observe: Observe,
    private readonly note: Note,
    private readonly records: RecordsWitness,
  ) {}

  async ask(questions: Question[]): Promise<Answers> {
    const { server, settings } = this;
    const published = await this.metadata.statement();
    const distinct = [...new Map(questions.map(positive).map((question) => [question.text, question])).values()];
    const record = await this.observe(PROBE_RECORD, async () =>
      (await import('../probe/probe-all.js')).probeAll(
        server,
        distinct,
        published instanceof AssayError ? undefined : published.statement,
        settings,
        await this.records.censusFor(questions),
      ),
    );
    if (record.unexpectedLeftovers.length)
      this.problems.push(
        `Test data is left over on the server. Remove it by hand: ${record.unexpectedLeftovers.join(', ')}.`,
      );
    if (record.expectedLeftovers.length)
      this.note(`Test data is left over, as --allow-leftovers permits: ${record.expectedLeftovers.join(', ')}.`);
    // Leftovers must be told even after Ctrl-C, which otherwise drops the target from the results.
    if (record.interrupted)
      throw this.problems.length
        ? new AssayError(`Probing was interrupted. ${this.problems.join(' ')}`)
        : new Interrupted();

    this.halted = record.halted;
    this.wasShutOut = record.wasShutOut;
    for (const remark of record.notes ?? []) this.note(remark);

    const answers: Answers = new Map();
    for (const question of questions) {
      const observation = record.observations[positive(question).text];
      if (!observation) continue;
      const answer = toAnswer(observation, server.base);
      if (question.value === false) answer.answer = negate(answer.answer);
      if (record.rules === undefined) answer.troubled = undefined;
      answers.set(question.text, answer);
    }
    if (this.halted) return answers;

    const undecided = [...answers.values()].filter(({ answer }) => answer === 'unknown');
    if (undecided.length === answers.size && !questions.some(isOthers))
      this.problems.push(
        `No probe decided anything. ${undecided[0]?.reason.replace(`${UNDECIDED}: `, 'For one, ') ?? 'Nothing that was asked has a probe.'} Check the credentials, or give --patient.`,
      );
    else if (answers.size)
      this.note(
        `Probes decided ${answers.size - undecided.length} of the ${answers.size} questions that they tried${questions.some(isOthers) ? ', besides those on records, exports and authorization' : ''}.`,
      );
    return answers;
  }
}
