import { AssayError } from '../base/errors.js';
import { EVERY_TYPE } from '../feature/context.js';
import { expressionOf, questionsOf, type Requirement, retarget, type Suite, subjectOf } from '../suite/model.js';
import type { Hearing } from './hearing.js';
import type { Inquiry } from './inquiry.js';
import type { Result, TargetResults } from './results.js';
import { outcomeOf, verdictOf } from './verdict.js';

/** Every requirement of the suites on one target. */
export async function judge(hearing: Hearing, suites: Suite[]): Promise<TargetResults> {
  const applied: { suite: string; requirements: Requirement[] }[] = [];
  for (const { name, requirements } of suites)
    applied.push({ suite: name, requirements: await forListedTypes(requirements, hearing) });
  const error = await hearing.hear(applied.flatMap(({ requirements }) => requirements));
  const { name, ...description } = hearing.describe();
  if (error !== undefined) return { name, outcome: 'error', error, ...description, notes: undefined, results: [] };
  const results = applied.flatMap(({ suite, requirements }) =>
    requirements.map((requirement) => resultOf(suite, requirement, hearing.inquiry)),
  );
  return { name, outcome: outcomeOf(results), ...description, results };
}

function isForEveryType({ check }: Requirement): boolean {
  return questionsOf(check).some(({ context }) => context?.type === EVERY_TYPE);
}

/** `for: "*"` becomes one requirement for each type that the server lists. */
async function forListedTypes(requirements: Requirement[], hearing: Hearing): Promise<Requirement[]> {
  const templates = requirements.filter(isForEveryType);
  const published = templates.length ? await hearing.metadata.statement() : undefined;
  if (published === undefined || published instanceof AssayError) return requirements;
  const fixed = requirements.filter((requirement) => !isForEveryType(requirement));
  const taken = new Set(fixed.map(({ id }) => id));
  const expanded = [...published.statement.server.types.keys()].flatMap((type) =>
    templates.map((template) => {
      const [check, when] = [
        retarget(template.check, EVERY_TYPE, type),
        template.when && retarget(template.when, EVERY_TYPE, type),
      ];
      const id =
        template.id === expressionOf(template.check)
          ? expressionOf(check)
          : template.id.includes('@*')
            ? template.id.replaceAll('@*', `@${type}`)
            : `${template.id}:${type}`;
      return { ...template, id, check, when };
    }),
  );
  return [...fixed, ...expanded.filter(({ id }) => !taken.has(id))];
}

function resultOf(suite: string, requirement: Requirement, inquiry: Inquiry): Result {
  const { id, check, when, expectation, assumed, note, links, tags } = requirement;
  const { feature, context, value } = subjectOf(check);
  const own = inquiry.answer(check);
  const condition = when && inquiry.answer(when);
  const verdict = verdictOf(expectation, own.answer, condition?.answer);
  // Where the condition settled the verdict, it is the condition that needs explaining.
  const byCondition = condition && verdict !== verdictOf(expectation, own.answer) ? condition : undefined;
  const { source, path, excerpt, request } = byCondition ?? own;
  const onlyIf = `It applies only when ${when && expressionOf(when)}`;
  let { reason } = own;
  if (byCondition)
    reason =
      byCondition.answer === 'no'
        ? `${onlyIf}. ${byCondition.reason}`
        : `${own.reason} ${onlyIf}, which is unknown: ${byCondition.reason}`;
  const witnesses = inquiry.conflict(check);
  const result: Result = {
    suite,
    id,
    expression: expressionOf(check),
    feature,
    context,
    value,
    expectation,
    answer: own.answer,
    verdict,
    source,
    reason,
    evidence: { path, excerpt, request },
  };
  if (when) result.when = expressionOf(when);
  if (witnesses) Object.assign(result, { conflict: true, witnesses });
  return assumed || note || links || tags ? Object.assign(result, { assumed, note, links, tags }) : result;
}
