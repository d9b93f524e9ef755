import { decisiveForAny, type Truth } from '../feature/answer.js';
import { makeQuestion } from '../feature/question.js';
import { meaningOf } from '../feature/spelling.js';
import { answerFromStatement } from './answer.js';
import { type Fact, factsOf } from './facts.js';
import type { Statement } from './model.js';

export interface Difference extends Fact {
  /** What the other statement says to it: no or unknown. */
  other: Truth;
  reason: string;
}

export interface StatementComparison {
  shared: Fact[];
  onlyLeft: Difference[];
  onlyRight: Difference[];
}

/** Each statement is asked about what the other offers, so spelling makes no difference. */
export function compareStatements(left: Statement, right: Statement): StatementComparison {
  const shared = new Map<string, Fact>();
  const missingFrom = (other: Statement, facts: Fact[]): Difference[] =>
    facts.flatMap((fact) => {
      const { question, item } = fact;
      const byDefinition =
        question.feature === 'operation' && item.definition
          ? [makeQuestion({ ...question, value: item.definition })]
          : [];
      const { answer, reason } = decisiveForAny(
        [question, ...byDefinition].map((each) => answerFromStatement(other, each)),
      );
      if (answer !== 'yes') return { ...fact, other: answer, reason };
      // A canonical with and without its version is one shared thing.
      const key = meaningOf(question).replace(/\|[^|]*\)$/, ')');
      if (!shared.has(key)) shared.set(key, fact);
      return [];
    });
  const [onlyLeft, onlyRight] = [missingFrom(right, factsOf(left)), missingFrom(left, factsOf(right))];
  return { shared: [...shared.values()], onlyLeft, onlyRight };
}
