import type { SearchFacts, Step } from '../observation.js';
import { isForbidden } from '../reply.js';

/** What searches showed, from their recorded facts alone. A probe steers by this, and its verdict rests on it. */

export type SearchStep = Step & { search: SearchFacts };

export type Result =
  | 'right'
  | 'stray'
  | 'lost'
  | 'broken'
  | 'unsupported'
  | 'refused'
  | 'forbidden'
  /** It went wrong, and proves nothing. */
  | 'unclear'
  /** A made-up value was refused or dropped, which a server may do. */
  | 'void';

function resultOfError(step: SearchStep): Result {
  const isRefusal = step.status >= 400 && step.status < 500;
  if (step.repeated) return 'broken';
  if (step.search.invented) return isRefusal || step.unsupported ? 'void' : 'unclear';
  if (isForbidden(step)) return 'forbidden';
  if (step.unsupported) return 'unsupported';
  return isRefusal || step.status === 501 ? 'refused' : 'unclear';
}

export function resultOf(step: SearchStep): Result {
  const { counts, invented, partial, warnsOfGaps, warnsOfValue, lostAnyway } = step.search;
  if (!counts) return resultOfError(step);
  if (counts.strays) return invented && warnsOfValue ? 'void' : 'stray';
  if (counts.lost === 0) return 'right';
  return partial || warnsOfGaps || lostAnyway ? 'unclear' : 'lost';
}

export function hasFailed(step: SearchStep): boolean {
  return ['stray', 'lost', 'broken'].includes(resultOf(step));
}

export function finds(step: SearchStep): boolean {
  return resultOf(step) === 'right' && Number(step.search.counts?.must) > 0;
}

function leavesOut(step: SearchStep): boolean {
  return resultOf(step) === 'right' && Number(step.search.counts?.leftOut) > 0;
}

export function excludes(step: SearchStep): boolean {
  return leavesOut(step) && !step.search.partial && !step.search.warnsUnusually;
}

/** A narrower search makes up for a reply that was cut off. Nothing makes up for an error, or for a loss in a whole reply. */
function leavesDoubt(step: SearchStep): boolean {
  return resultOf(step) === 'unclear' && !step.search.partial && !step.search.lostAnyway;
}

export interface Standing {
  /** `finds` is short of `works` by a proof of exclusion, which there was no way to get. */
  is: 'works' | 'finds' | 'wrong' | 'unsupported' | 'refused' | 'unclear' | 'untried';
  /** The search that shows it. */
  step?: SearchStep;
}

/** Of the searches in one form. */
export function standingOf(steps: SearchStep[]): Standing {
  const first = (result: Result): SearchStep | undefined => steps.find((step) => resultOf(step) === result);
  const [failure, second] = steps.filter(hasFailed);
  if (failure && (second || failure.search.isOnlyValue)) return { is: 'wrong', step: failure };

  const found = steps.find(finds);
  // One record may be missing from an index for reasons of its own.
  const isOddRecord =
    found && failure?.search.counts?.lost === 1 && resultOf(failure) === 'lost' && !failure.search.foundOtherwise;
  if (failure && !isOddRecord) return { is: 'unclear', step: failure };
  if (found && steps.some(leavesDoubt)) return { is: 'unclear', step: steps.find(leavesDoubt) };
  if (found && steps.some(excludes)) return { is: 'works', step: found };

  const unclear = first('unclear') ?? steps.find(leavesOut);
  if (found) return unclear ? { is: 'unclear', step: unclear } : { is: 'finds', step: first('void') ?? found };
  for (const is of ['unsupported', 'refused', 'unclear'] as const) if (first(is)) return { is, step: first(is) };
  return { is: 'untried', step: first('forbidden') ?? first('void') };
}
