import { AssayError } from '../base/errors.js';
import { isTemplate, onListedTypes } from '../suite/every-type.js';
import { expressionOf, isAttestation, type Requirement, type Suite, subjectOf } from '../suite/model.js';
import type { Answer } from '../witness/witness.js';
import type { Case, TargetAnswers } from './answers.js';
import { type Attestation, attestedAnswer } from './attestations.js';
import { basisFor } from './basis.js';
import type { Result, TargetResults } from './results.js';
import { outcomeOf, verdictOf } from './verdict.js';
import type { TargetWitnesses } from './witnesses.js';

/** Every requirement of the suites on one target. */
export async function judgeTarget(
  witnesses: TargetWitnesses,
  suites: Suite[],
  attested?: Attestation[],
): Promise<TargetResults> {
  const applied: { suite: string; requirements: Requirement[] }[] = [];
  for (const { name, requirements } of suites)
    applied.push({ suite: name, requirements: await forListedTypes(requirements, witnesses) });
  const error = await witnesses.ask(applied.flatMap(({ requirements }) => requirements.flatMap(forWitnesses)));
  const { name, ...description } = witnesses.describe();
  if (error !== undefined)
    return {
      name,
      outcome: 'error',
      error,
      ...description,
      notes: undefined,
      halted: undefined,
      problems: description.problems?.filter((each) => each !== error),
      results: [],
    };
  const results = applied.flatMap(({ suite, requirements }) =>
    requirements.map((requirement) => {
      const own = isAttestation(requirement)
        ? attestedAnswer(requirement.id, name, attested)
        : witnessedAnswer(requirement, witnesses.answers);
      return resultOf(suite, requirement, own, witnesses.answers);
    }),
  );
  return { name, outcome: outcomeOf(results, description.halted), ...description, results };
}

/** `for: "*"` becomes one requirement for each type that the server lists. */
async function forListedTypes(requirements: Requirement[], witnesses: TargetWitnesses): Promise<Requirement[]> {
  const published = requirements.some(isTemplate) ? await witnesses.metadata.statement() : undefined;
  if (published === undefined || published instanceof AssayError) return requirements;
  const types = [...published.statement.server.types.keys()];
  // Left as they are, they come out unknown, and so cannot pass for met.
  return types.length === 0 && published.statement.subsetted ? requirements : onListedTypes(requirements, types);
}

/** Of an attestation, only its condition is the server's to answer. */
function forWitnesses(requirement: Requirement): Case[] {
  if (!isAttestation(requirement)) return [requirement];
  return requirement.when ? [{ check: requirement.when }] : [];
}

function witnessedAnswer({ check, tried }: Requirement, answers: TargetAnswers): Answer {
  const own = answers.answer(check);
  if (!tried || answers.basis(check) !== 'claimed') return own;
  return { ...own, answer: 'unknown', reason: `Only trying it counts here, and it was not tried. ${own.reason}` };
}

function resultOf(suite: string, requirement: Requirement, own: Answer, answers: TargetAnswers): Result {
  const { id, check, when, expectation, assumed, since, needs, note, links, tags } = requirement;
  const { feature, context, value } = subjectOf(check);
  const condition = when && answers.answer(when);
  const verdict = own.inapplicable ? 'not-applicable' : verdictOf(expectation, own.answer, condition?.answer);
  // Where the condition settled the verdict, it is the condition that needs explaining.
  const byCondition = !own.inapplicable && verdict !== verdictOf(expectation, own.answer) ? condition : undefined;
  const { source, path, excerpt, request, document, unpinned, declaredVersion } = byCondition ?? own;
  const onlyIf = `It applies only when ${when && expressionOf(when)}`;
  let { reason } = own;
  if (byCondition)
    reason =
      byCondition.answer === 'no'
        ? `${onlyIf}. ${byCondition.reason}`
        : `${own.reason} ${onlyIf}, which is unknown: ${byCondition.reason}`;
  const conflicting = answers.conflict(check);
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
    basis: own.answer === 'unknown' ? undefined : (answers.basis(check) ?? basisFor(feature, own.source)),
    source,
    reason,
    evidence: { path, excerpt, request },
  };
  if (document) result.evidence = { document, ...result.evidence };
  if (when) result.when = expressionOf(when);
  if (unpinned) result.unpinned = true;
  if (declaredVersion) result.declaredVersion = declaredVersion;
  if (since) result.since = since;
  if (needs) result.needs = needs;
  if (own.records) result.records = own.records;
  if (conflicting) Object.assign(result, { conflict: true, witnesses: conflicting });
  return assumed || note || links || tags ? Object.assign(result, { assumed, note, links, tags }) : result;
}
