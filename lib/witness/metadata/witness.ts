import { groupBy } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import type { Finding } from '../../feature/answer.js';
import { featureOf } from '../../feature/catalogue.js';
import type { Question } from '../../feature/question.js';
import { isAboutRecords } from '../../feature/records.js';
import { listedIn } from '../../statement/model.js';
import type { Answer, Answers, Note, Witness } from '../witness.js';
import type { Documents, PublishedStatement } from './documents.js';
import { READERS } from './readers.js';

/** Field by field: spreading objects of many shapes is slow, and this runs for every requirement on every target. */
function toAnswer(finding: Finding, request: string | undefined, document: string | undefined): Answer {
  const { answer, reason, values, path, excerpt, unpinned, declaredVersion } = finding;
  return { answer, reason, values, path, excerpt, unpinned, declaredVersion, source: 'metadata', request, document };
}

const DOCUMENT_NAMES: Partial<Record<string, string>> = {
  smart: '.well-known/smart-configuration',
  terminology: 'metadata?mode=terminology',
  connection: 'the connection',
};

/** Answers from what a target publishes about itself. */
export class MetadataWitness implements Witness {
  /** The statement, or why there is none; undefined while it has not been needed. */
  loaded?: PublishedStatement | AssayError;
  /** Some document of the target could be read. */
  readAnything = false;

  constructor(
    private readonly documents: Documents,
    private readonly note: Note,
  ) {}

  async statement(): Promise<PublishedStatement | AssayError> {
    const published = await this.documents.statement();
    this.loaded = published;
    if (published instanceof AssayError) return published;
    this.readAnything = true;
    if (published.connection?.redirectedTo)
      this.note(`The statement came from ${published.connection.redirectedTo}, by a redirect.`);
    if (listedIn(published.statement.root, 'imports').length)
      this.note('The statement imports others, which are not followed: what only they list counts as not declared.');
    return published;
  }

  async ask(questions: Question[]): Promise<Answers> {
    const answers: Answers = new Map();
    const documents = { ...this.documents, statement: () => this.statement() };
    const askable = questions.filter(
      (question) => question.feature !== 'connection.remote' && !isAboutRecords(question),
    );
    for (const [from, group] of groupBy(askable, ({ feature }) => featureOf(feature).from)) {
      const reading = await READERS[from ?? 'statement']?.(documents, group);
      if (reading === undefined) continue;
      const isFault = reading instanceof AssayError;
      this.readAnything ||= !isFault && from !== 'records';
      for (const question of group) {
        const finding: Finding = isFault ? { answer: 'unknown', reason: reading.message } : reading.answer(question);
        const request = isFault ? undefined : reading.published?.request;
        answers.set(question.text, toAnswer(finding, request, from && DOCUMENT_NAMES[from]));
      }
    }
    return answers;
  }
}
