import { unique } from '../base/collections.js';
import { listOf, plural } from '../base/text.js';
import { compareVersions, withoutVersion } from '../feature/canonical.js';
import { softwareName } from '../statement/model.js';
import { weakness } from '../suite/model.js';
import { originOf, wasJudged } from './baseline.js';
import { isClaimedShall } from './basis.js';
import {
  CHANGE_KINDS,
  type Change,
  type Comparison,
  type Result,
  type RunResults,
  requirementKey,
  type TargetResults,
} from './results.js';

/** What a run treats as failing besides `fail`: a verdict, or a pass that is only claimed. */
export const FAIL_ON = ['fail', 'warn', 'inconclusive', 'claimed'] as const;
export type FailOn = (typeof FAIL_ON)[number];

/** What one target's results are held against. */
interface Earlier {
  results: Result[];
  startedAt?: string;
  version?: string;
}

function isRegression(before: Result | undefined, after: Result, failOn: FailOn[]): boolean {
  const { verdict, expectation } = after;
  const was = before?.verdict;
  if (failOn.includes('claimed') && isClaimedShall(after))
    return !before || (was === 'pass' && !isClaimedShall(before));
  if (verdict === was) return false;
  if (verdict === 'fail') return true;
  if (verdict === 'warn') return failOn.includes('warn') && was !== 'fail';
  if (verdict !== 'inconclusive') return false;
  if (weakness(expectation) === 0)
    return was === 'pass' || (failOn.includes('inconclusive') && was !== 'fail' && was !== 'waived');
  return weakness(expectation) === 1 && was === 'pass' && failOn.includes('warn');
}

function moveBetween(
  before: Result | undefined,
  after: Result,
  { startedAt = '', version = '0' }: Earlier,
  failOn: FailOn[],
): Pick<Change, 'kind' | 'byUpgrade' | 'waiverExpired'> | undefined {
  const { since, waiverExpired, verdict } = after;
  if (!before && since && (compareVersions(version, since) ?? 0) < 0) return { kind: 'new', byUpgrade: true };
  if (isRegression(before, after, failOn)) return { kind: 'regressed' };
  if (!before) return { kind: 'new' };
  // The baseline knew the gap, but a later waiver promised its end.
  const isOverdue = waiverExpired !== undefined && waiverExpired >= startedAt.slice(0, 10);
  if (isOverdue && isRegression(undefined, after, failOn)) return { kind: 'regressed', waiverExpired };
  if (before.verdict === verdict) return undefined;
  const isFixed = verdict === 'pass' && ['fail', 'warn', 'waived', 'inconclusive'].includes(before.verdict);
  return { kind: isFixed ? 'fixed' : 'changed' };
}

function compareTarget(
  { name, results }: TargetResults,
  earlier: Earlier,
  current: RunResults,
  failOn: FailOn[],
): { changes: Change[]; unchanged: number } {
  const about = ({ suite, id, expectation }: Result): Omit<Change, 'kind'> => ({
    target: name,
    suite,
    id,
    expectation,
  });
  const left = new Map(earlier.results.map((result) => [requirementKey(result), result]));
  // Another release may have pinned a guide's profile to another version, which is part of the id.
  const anyEdition = (result: Result): string => requirementKey({ ...result, id: withoutVersion(result.id) });
  const repinned = new Map(
    earlier.version === current.tool?.version ? [] : earlier.results.map((result) => [anyEdition(result), result]),
  );
  const changes: Change[] = [];
  for (const result of results) {
    const before = left.get(requirementKey(result)) ?? repinned.get(anyEdition(result));
    if (before) left.delete(requirementKey(before));
    const move = moveBetween(before, result, earlier, failOn);
    if (move)
      changes.push({
        ...about(result),
        ...move,
        before: before?.verdict,
        after: result.verdict,
        reason: result.reason,
      });
  }
  const unchanged = results.length - changes.length;
  // What a filter or a shallower probe left out has not been removed.
  if (!current.filters)
    for (const result of left.values())
      if (!(result.needs && current.leftOut?.[result.needs]))
        changes.push({ ...about(result), kind: 'removed', before: result.verdict });
  return { changes, unchanged };
}

function targetNotes(before: TargetResults | undefined, after: TargetResults): string[] {
  if (!wasJudged(after)) return [`${after.name} could not be judged, so nothing of it is compared.`];
  if (!before) return [`${after.name} is not in the baseline, so each of its failures counts as a regression.`];
  const [was, is] = [before, after].map(({ software }) => softwareName(software));
  const hasOtherClaims = before.chosen && after.chosen && String(before.chosen) !== String(after.chosen);
  return [
    was && is && was !== is && `${after.name}: the software changed from ${was} to ${is}.`,
    hasOtherClaims &&
      `${after.name} claims its guides otherwise than before. In the baseline: ${before.chosen?.join(' ')}`,
  ].filter((note): note is string => Boolean(note));
}

function suiteNotes({ suites: earlier }: RunResults, { suites = [] }: RunResults): string[] {
  const added = suites.map(({ name }) => name).filter((name) => earlier?.every((each) => each.name !== name));
  return added.length
    ? [`The baseline was not judged by ${listOf(added)}, so each failure there counts as a regression.`]
    : [];
}

function releaseNotes(versions: (string | undefined)[], { tool }: RunResults, changes: Change[]): string[] {
  const others = unique(versions).filter((version) => version !== undefined && version !== tool?.version);
  const added = unique(changes.filter(({ byUpgrade }) => byUpgrade).map(requirementKey)).length;
  return [
    others.length > 0 &&
      tool &&
      `The baseline is from another release, fhir-assay ${listOf(others)}, and this is ${tool.version}: a corrected rule may have moved a verdict.`,
    added > 0 &&
      `The upgrade brought ${plural(added, 'new requirement')} to the built-in suites. A gap there is new, and no regression.`,
  ].filter((note) => typeof note === 'string');
}

/** Sorts each requirement by what became of it. Targets go by name, and requirements by suite and id. */
export function compareRuns(baseline: RunResults, current: RunResults, failOn: FailOn[] = []): Comparison {
  const before = new Map(baseline.targets.map((target) => [target.name, target]));
  const compared = current.targets.filter(wasJudged).map((target) => {
    const earlier = { results: before.get(target.name)?.results ?? [], ...originOf(baseline, before.get(target.name)) };
    return { version: earlier.version, ...compareTarget(target, earlier, current, failOn) };
  });
  const changes = compared
    .flatMap((each) => each.changes)
    .sort((left, right) => CHANGE_KINDS.indexOf(left.kind) - CHANGE_KINDS.indexOf(right.kind));

  const notCompared = [
    ...current.targets.filter((target) => !wasJudged(target)).map(({ name }) => name),
    ...(current.unfinished ?? []),
  ];
  const present = new Set([...current.targets.map(({ name }) => name), ...notCompared]);
  const onlyEarlier = [...before.keys()].filter((name) => !present.has(name));
  const notes = [
    ...releaseNotes(
      compared.map(({ version }) => version),
      current,
      changes,
    ),
    ...current.targets.flatMap((target) => targetNotes(before.get(target.name), target)),
    ...suiteNotes(baseline, current),
    ...(onlyEarlier.length ? [`Only the baseline has ${listOf(onlyEarlier)}.`] : []),
    ...(baseline.filters
      ? [
          `The baseline was filtered (${baseline.filters.join(' ')}), so a failure outside that selection counts as a regression.`,
        ]
      : []),
  ];
  return {
    baselineStartedAt: baseline.startedAt,
    changes,
    unchanged: compared.reduce((sum, each) => sum + each.unchanged, 0),
    ...(notCompared.length > 0 && { notCompared }),
    notes,
  };
}
