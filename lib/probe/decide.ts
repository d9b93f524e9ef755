import { unique } from '../base/collections.js';
import { isSuccess } from '../http/exchange.js';
import { type Decision, FACTS, type Fact, type Observation, requestOf, type Step } from './observation.js';
import { isForbidden, statusOf } from './reply.js';
import { decideSearch } from './search/decide.js';
import { brokenReply, proven, undecided } from './wording.js';

function factsOf({ facts = {} }: Step): [Fact, boolean][] {
  return Object.entries(facts).filter(([, holds]) => holds !== undefined) as [Fact, boolean][];
}

/** What one exchange proves against the feature. */
function disproofIn(step: Step): string | undefined {
  const { status } = step;
  const facts = factsOf(step);
  const [broken] = facts.find(([, holds]) => !holds) ?? [];
  if (facts.length) return broken && FACTS[broken][1];
  if (step.unsupported) return `got HTTP ${status}, and the reply says that it is not supported`;
  if (status === 405 || status === 501) return `got HTTP ${status}`;
  if (status === 404 && step.exists) return 'got HTTP 404, though what it asks about exists';
  return step.repeated ? brokenReply(step) : undefined;
}

function decideSteps({ steps, stopped, troubled }: Observation, base: string): Decision {
  for (const step of steps) {
    const disproof = disproofIn(step);
    if (disproof) return proven('no', `${requestOf(step, base)} ${disproof}`, step);
    const hasFailed = factsOf(step).length === 0 && !isSuccess(step.status);
    if (hasFailed)
      return undecided(`${requestOf(step, base)} got ${statusOf(step)}`, troubled || !isForbidden(step), step);
  }

  if (stopped !== undefined) return undecided(stopped, troubled, steps.at(-1));
  const proofs = steps.flatMap((step) => factsOf(step).map(([fact]) => `${requestOf(step, base)} ${FACTS[fact][0]}`));
  if (proofs.length === 0) return undecided('the reply was not what FHIR defines', true, steps.at(-1));
  return proven('yes', unique(proofs).join('; '), steps[0]);
}

/** Says no only on proof. A pure function of the record, so that evidence can be judged again. */
export function decide(observation: Observation, base: string): Decision {
  const { plan, remark, inapplicable, stopped } = observation;
  if (inapplicable) return { answer: 'unknown', reason: `It does not apply: ${stopped}.` };
  const decision = plan ? decideSearch(observation, plan, base) : decideSteps(observation, base);
  return remark ? { ...decision, reason: `${decision.reason} ${remark}` } : decision;
}
