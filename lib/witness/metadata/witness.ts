import { groupBy } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import type { Finding } from '../../feature/answer.js';
import { featureOf } from '../../feature/catalogue.js';
import type { Question } from '../../feature/question.js';
import { answerFromStatement } from '../../statement/answer.js';
import { listedIn } from '../../statement/model.js';
import type { Answers, Note, Witness } from '../witness.js';
import type { Documents, PublishedStatement } from './documents.js';

/** Answers from what a target publishes about itself. */
export class MetadataWitness implements Witness {
  /** The statement, or why there is none; undefined while it has not been needed. */
  loaded?: PublishedStatement | AssayError;

  /** Some document of the target could be read. */
  readAnything = false;

  constructor(
    readonly documents: Documents,
    private readonly note: Note,
  ) {}

  async statement(): Promise<PublishedStatement | AssayError> {
    this.loaded = await this.documents.statement();
    this.readAnything ||= !(this.loaded instanceof AssayError);
    if (!(this.loaded instanceof AssayError) && listedIn(this.loaded.statement.root, 'imports').length) {
      this.note('The statement imports others, which are not followed: what only they list counts as not declared.');
    }
    return this.loaded;
  }

  async ask(questions: Question[]): Promise<Answers> {
    const answers: Answers = new Map();
    for (const [, group] of groupBy(questions, ({ feature }) => featureOf(feature).from)) {
      const published = await this.statement();
      for (const question of group) {
        const finding: Finding =
          published instanceof AssayError
            ? { answer: 'unknown', reason: published.message }
            : answerFromStatement(published.statement, question);
        answers.set(question.text, {
          ...finding,
          source: 'metadata',
          request: published instanceof AssayError ? undefined : published.request,
        });
      }
    }
    return answers;
  }
}
