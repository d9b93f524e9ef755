import { AssayError } from '../base/errors.js';
import { listOf } from '../base/text.js';
import { withFields } from './packed.js';
import type { RunResults, TargetResults } from './results.js';

export const HOW_TO_MAKE_A_BASELINE =
  'To make a baseline, run once without --baseline, with the same target names, and keep its results.json.';

export function wasJudged({ outcome, halted }: TargetResults): boolean {
  return outcome !== 'error' && halted === undefined;
}

/** Against an unsound baseline, every known gap would look new or every new one known. */
export function checkBaseline(baseline: RunResults, origin: string, names: string[]): void {
  const wanted = new Set(names);
  const shared = baseline.targets.filter(({ name }) => wanted.has(name));
  const broken = shared.filter((target) => !wasJudged(target)).map(({ name }) => name);
  let problem: string | undefined;
  if (baseline.incomplete) problem = 'is incomplete: its run was interrupted';
  else if (shared.length === 0)
    problem = `shares no target with this run: it has ${listOf(baseline.targets.map(({ name }) => name)) || 'none'}, and this run ${listOf(names)}`;
  else if (broken.length) problem = `has ${listOf(broken)} in error, with no verdicts to compare`;
  if (problem) throw new AssayError(`The baseline ${origin} ${problem}. ${HOW_TO_MAKE_A_BASELINE}`);
}

/** When, and by which release, a target of a baseline was judged. */
export function originOf(
  baseline: RunResults,
  target: TargetResults | undefined,
): NonNullable<TargetResults['carriedFrom']> {
  return target?.carriedFrom ?? { startedAt: baseline.startedAt, version: baseline.tool?.version };
}

/** The next rolling baseline: this run, and all that the last baseline knew of the targets that it left out. */
export function rollForward(baseline: RunResults, current: RunResults): RunResults {
  const names = new Set(current.targets.map(({ name }) => name));
  const carried = baseline.targets
    .filter((target) => !names.has(target.name) && wasJudged(target))
    .map((target) => withFields(target, { carriedFrom: originOf(baseline, target) }));
  return { ...current, targets: [...current.targets, ...carried] };
}
