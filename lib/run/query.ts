import { AssayError } from '../base/errors.js';
import { EVERY_TYPE } from '../feature/context.js';
import { parseExpression } from '../feature/expression.js';
import type { Scalar } from '../fhir/elements.js';
import type { Target } from '../http/target.js';
import type { Basis } from './basis.js';
import { openChannel } from './channel.js';
import type { Evidence, WitnessAnswer } from './results.js';
import { TargetWitnesses, type WitnessOptions } from './witnesses.js';

export interface QueryAnswer extends WitnessAnswer {
  expression: string;
  /** What a yes or no rests on. */
  basis?: Basis;
  /** Where no value was asked. */
  values?: Scalar[];
  unpinned?: boolean;
  conflict?: boolean;
  witnesses?: WitnessAnswer[];
  evidence: Evidence;
}

/** Asks one target about single features. Rejects where the target gives nothing to go by. */
export async function query(
  expressions: string[],
  target: Target,
  options: WitnessOptions = {},
): Promise<{ answers: QueryAnswer[]; problems: string[] }> {
  const questions = expressions.map((expression) => parseExpression(expression));
  if (questions.some(({ context }) => context?.type === EVERY_TYPE))
    throw new AssayError('"*" is for suites. To ask about every type, leave the context out.');
  const channel = openChannel(target, options);
  try {
    const witnesses = new TargetWitnesses(target, channel, options);
    const error = await witnesses.ask(questions.map((check) => ({ check })));
    if (error !== undefined) throw new AssayError(error);
    const answers = questions.map((question, index): QueryAnswer => {
      const { answer, source, reason, values, path, excerpt, request, document, unpinned } =
        witnesses.answers.answer(question);
      const conflicting = witnesses.answers.conflict(question);
      return {
        expression: (expressions[index] as string).trim(),
        answer,
        basis: witnesses.answers.basis(question),
        source,
        reason,
        ...(question.value === undefined && { values: values ?? [] }),
        ...(conflicting && { conflict: true, witnesses: conflicting }),
        ...(unpinned && { unpinned }),
        evidence: { ...(document && { document }), path, excerpt, request },
      };
    });
    return { answers, problems: witnesses.describe().problems ?? [] };
  } finally {
    await channel.close();
  }
}
