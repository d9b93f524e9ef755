import { keyOf, type Question } from '../feature/question.js';
import { isAboutRecords } from '../feature/records.js';
import type { NetworkOptions } from '../http/connection.js';
import type { Census, RecordSettings } from '../probe/data/census.js';
import { decideOnRecords } from '../probe/data/decide.js';
import type { RecordFacts } from '../probe/data/facts.js';
import type { Answers, Note, Observe, Witness } from './witness.js';

const RECORD_FACTS = 'records';

const NO_RECORDS = "Only the server's records can show it: add --probe data, or give them with --data.";

export interface RecordSources extends NetworkOptions {
  files: string[];
  /** The target's base URL, or its file. */
  home: string;
  isProbed: boolean;
  records?: RecordSettings;
}

/** Answers from the records that probes have gathered, and from those given as files. */
export class RecordsWitness implements Witness {
  /** What keeps the run from counting as done. */
  readonly problems: string[] = [];
  private census?: Promise<Census>;

  constructor(
    private readonly sources: RecordSources,
    private readonly observe: Observe,
    private readonly note: Note,
  ) {}

  /** Where the witnesses before this one put the records that they meet. Undefined if no question needs them. */
  async censusFor(questions: Question[]): Promise<Census | undefined> {
    const isNeeded = questions.some((question) => isAboutRecords(question) || question.feature === 'export.valid');
    return isNeeded ? this.open(questions) : undefined;
  }

  private open(questions: Question[]): Promise<Census> {
    const { records = { guides: new Map() } } = this.sources;
    this.census ??= import('../probe/data/census.js').then(({ Census }) => new Census(questions, records));
    return this.census;
  }

  private async gather(questions: Question[]): Promise<RecordFacts> {
    const [census, { files }] = [await this.open(questions), this.sources];
    if (files.length) await (await import('../probe/data/from-files.js')).takeFiles(census, files, this.sources);
    return census.facts();
  }

  async ask(questions: Question[]): Promise<Answers> {
    const { files, isProbed } = this.sources;
    const own = questions.filter(isAboutRecords);
    const source = files.length && !isProbed ? 'data' : 'probe';
    if (own.length === 0 || (!isProbed && files.length === 0))
      return new Map(
        own.map((question) => [keyOf(question), { answer: 'unknown', reason: NO_RECORDS, source: 'metadata' }]),
      );

    const facts = await this.observe(RECORD_FACTS, () => this.gather(questions));
    this.problems.push(...facts.problems);
    for (const remark of facts.notes) this.note(remark);
    const answers: Answers = new Map(
      own.map((question) => [keyOf(question), { ...decideOnRecords(question, facts), source }]),
    );
    // Samples can show such a reference, but not that there is none.
    for (const { feature, context, value, text } of questions)
      if (feature === 'refersTo' && facts.refersTo.includes(`${context?.type} ${value}`))
        answers.set(text, {
          answer: 'yes',
          reason: `A ${context?.type} among the files refers to a ${value}.`,
          source: 'data',
        });
    return answers;
  }
}
