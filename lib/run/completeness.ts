import { wasJudged } from './baseline.js';
import type { RunResults } from './results.js';

export function couldNotBeDone({ incomplete, targets }: RunResults): boolean {
  return incomplete === true || targets.some(({ outcome, problems }) => outcome === 'error' || problems !== undefined);
}

export function judgedNothing({ targets }: RunResults): boolean {
  return targets.every(
    (target) =>
      !wasJudged(target) ||
      (target.problems !== undefined && target.results.every(({ answer }) => answer === 'unknown')),
  );
}
