import type { Finding } from '../feature/answer.js';
import type { Question } from '../feature/question.js';
import type { RecordSummary } from '../probe/data/decide.js';

export const SOURCES = ['probe', 'data', 'feature-query', 'metadata', 'attestation'] as const;
export type Source = (typeof SOURCES)[number];

export interface Answer extends Finding {
  source: Source;
  /** It is unknown because a try went wrong. A later witness's word that the feature is there does not count then. */
  troubled?: boolean;
  /** It is unknown because the question does not arise. */
  inapplicable?: boolean;
  records?: RecordSummary;
  /** A curl line that repeats the request. */
  request?: string;
  /** What `metadata` read, where that is not the statement. */
  document?: string;
}

/** Answers by each question's key. A question that a witness has nothing to say about is left out. */
export type Answers = Map<string, Answer>;

/** Something that can be asked about a server's features. It knows nothing of SHALL or of reports. */
export interface Witness {
  ask(questions: Question[]): Promise<Answers>;
}

/** Does work whose replies may hold patient data. Only what it gives, which must hold none, may be recorded. */
export type Observe = <T>(key: string, work: () => Promise<T>) => Promise<T>;

/** Takes a remark about the target that belongs to no single answer. */
export type Note = (remark: string) => void;
