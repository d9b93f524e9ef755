import { AssayError } from '../base/errors.js';
import { listOf } from '../base/text.js';
import { softwareName } from '../statement/model.js';
import { weakness } from '../suite/model.js';
import {
  CHANGE_KINDS,
  type Change,
  type Comparison,
  type Result,
  type RunResults,
  requirementKey,
  type TargetResults,
} from './results.js';

/** The verdicts besides `fail` that a run treats as failing. */
export const FAIL_ON = ['fail', 'warn', 'inconclusive'] as const;
export type FailOn = (typeof FAIL_ON)[number];

export const HOW_TO_MAKE_A_BASELINE =
  'To make a baseline, run once without --baseline, with the same target names, and keep its results.json.';

/** Against an unsound baseline, every known gap would look new or every new one known. */
export function checkBaseline(baseline: RunResults, origin: string, names: string[]): void {
  const shared = baseline.targets.filter(({ name }) => names.includes(name));
  const broken = shared.filter(({ outcome }) => outcome === 'error').map(({ name }) => name);
  let problem: string | undefined;
  if (baseline.incomplete) problem = 'is incomplete: its run was interrupted';
  else if (shared.length === 0)
    problem = `shares no target with this run: it has ${listOf(baseline.targets.map(({ name }) => name)) || 'none'}, and this run ${listOf(names)}`;
  else if (broken.length) problem = `has ${listOf(broken)} in error, with no verdicts to compare`;
  if (problem) throw new AssayError(`The baseline ${origin} ${problem}. ${HOW_TO_MAKE_A_BASELINE}`);
}

function isRegression(before: Result | undefined, { verdict, expectation }: Result, failOn: FailOn[]): boolean {
  const was = before?.verdict;
  if (verdict === was) return false;
  if (verdict === 'fail') return true;
  if (verdict === 'warn') return failOn.includes('warn') && was !== 'fail';
  if (verdict !== 'inconclusive') return false;
  if (weakness(expectation) === 0)
    return was === 'pass' || (failOn.includes('inconclusive') && was !== 'fail' && was !== 'waived');
  return weakness(expectation) === 1 && was === 'pass' && failOn.includes('warn');
}

function kindOf(before: Result | undefined, after: Result, failOn: FailOn[]): Change['kind'] | undefined {
  if (isRegression(before, after, failOn)) return 'regressed';
  if (!before) return 'new';
  if (before.verdict === after.verdict) return undefined;
  return after.verdict === 'pass' && ['fail', 'warn', 'waived', 'inconclusive'].includes(before.verdict)
    ? 'fixed'
    : 'changed';
}

function softwareChange(before: TargetResults, after: TargetResults): string[] {
  const [was, is] = [before, after].map(({ software }) => softwareName(software));
  return was && is && was !== is ? [`${after.name}: the software changed from ${was} to ${is}.`] : [];
}

/** Sorts each requirement by what became of it. Targets go by name, and requirements by suite and id. */
export function compareRuns(baseline: RunResults, current: RunResults, failOn: FailOn[] = []): Comparison {
  const changes: Change[] = [];
  const notes: string[] = [];
  let unchanged = 0;

  const earlier = new Map(baseline.targets.map((target) => [target.name, target]));
  for (const target of current.targets) {
    const before = earlier.get(target.name);
    earlier.delete(target.name);
    if (target.outcome === 'error') {
      notes.push(`${target.name} could not be judged, so nothing of it is compared.`);
      continue;
    }
    notes.push(
      ...(before
        ? softwareChange(before, target)
        : [`${target.name} is not in the baseline, so each of its failures counts as a regression.`]),
    );
    const left = new Map(before?.results.map((result) => [requirementKey(result), result]));
    const about = ({ suite, id, expectation }: Result): Omit<Change, 'kind'> => ({
      target: target.name,
      suite,
      id,
      expectation,
    });
    for (const result of target.results) {
      const was = left.get(requirementKey(result));
      left.delete(requirementKey(result));
      const kind = kindOf(was, result, failOn);
      if (kind)
        changes.push({ ...about(result), kind, before: was?.verdict, after: result.verdict, reason: result.reason });
      else unchanged++;
    }
    // What a filter left out has not been removed.
    if (!current.filters)
      for (const result of left.values()) changes.push({ ...about(result), kind: 'removed', before: result.verdict });
  }
  if (earlier.size) notes.push(`Only the baseline has ${listOf([...earlier.keys()])}.`);
  if (baseline.filters)
    notes.push(
      `The baseline was filtered (${baseline.filters.join(' ')}), so a failure outside that selection counts as a regression.`,
    );
  changes.sort((left, right) => CHANGE_KINDS.indexOf(left.kind) - CHANGE_KINDS.indexOf(right.kind));
  return { baselineStartedAt: baseline.startedAt, changes, unchanged, notes };
}
