import { AssayError } from '../base/errors.js';
import { EVERY_TYPE } from '../feature/context.js';
import { parseExpression } from '../feature/expression.js';
import type { Scalar } from '../fhir/elements.js';
import type { Target } from '../http/target.js';
import { Hearing, type HearingOptions, openChannel } from './hearing.js';
import type { Evidence, Testimony } from './results.js';

export interface QueryAnswer extends Testimony {
  expression: string;
  /** Where no value was asked. */
  values?: Scalar[];
  unpinned?: boolean;
  conflict?: boolean;
  witnesses?: Testimony[];
  evidence: Evidence;
}

/** Asks one target about single features. Rejects where the target gives nothing to go by. */
export async function query(
  expressions: string[],
  target: Target,
  options: HearingOptions = {},
): Promise<{ answers: QueryAnswer[]; problems: string[] }> {
  const questions = expressions.map((expression) => parseExpression(expression));
  if (questions.some(({ context }) => context?.type === EVERY_TYPE))
    throw new AssayError('"*" is for suites. To ask about every type, leave the context out.');
  const channel = openChannel(target, options);
  try {
    const hearing = new Hearing(target, channel, options);
    const error = await hearing.hear(questions.map((check) => ({ check })));
    if (error !== undefined) throw new AssayError(error);
    const answers = questions.map((question, index): QueryAnswer => {
      const { answer, source, reason, values, path, excerpt, request, document, unpinned } =
        hearing.inquiry.answer(question);
      const witnesses = hearing.inquiry.conflict(question);
      return {
        expression: (expressions[index] as string).trim(),
        answer,
        source,
        reason,
        ...(question.value === undefined && { values: values ?? [] }),
        ...(witnesses && { conflict: true, witnesses }),
        ...(unpinned && { unpinned }),
        evidence: { ...(document && { document }), path, excerpt, request },
      };
    });
    return { answers, problems: hearing.describe().problems ?? [] };
  } finally {
    await channel.close();
  }
}
