import { cached, groupBy, once, unique } from '../../base/collections.js';
import { guideOf } from '../../feature/canonical.js';
import { isClaimedShall } from '../../run/basis.js';
import type { Result } from '../../run/results.js';
import { isMandatory } from '../../run/verdict.js';
import { requirementTitle, withShortNames } from '../titles.js';
import { type Cause, causesFor, type Surroundings } from './causes.js';
import { type Finding, KINDS } from './finding.js';

function surroundingsOf(results: Result[]): Surroundings {
  const typeKey = ({ suite, context }: Result): string => `${suite}\n${context}`;
  const absent = new Set(
    results
      .filter(({ feature, answer, value }) => feature === 'resource' && answer === 'no' && value === true)
      .map(typeKey),
  );
  const declared = once(() =>
    results
      .filter(({ feature, answer, declaredVersion }) => feature === 'profile' && (answer !== 'no' || declaredVersion))
      .map(({ value }) => guideOf(String(value))),
  );
  return {
    isTypeAbsent: (result) => absent.has(typeKey(result)),
    declaresProfileOf: (guide) => declared().includes(guide),
  };
}

function isWorthTelling({ verdict, expectation }: Result): boolean {
  return verdict === 'fail' || verdict === 'warn' || (verdict === 'inconclusive' && expectation !== 'MAY');
}

/** A TestScript's test is a SHALL, but its warning is not. */
const weighsAsShall = (result: Result): boolean => isMandatory(result) && result.verdict !== 'warn';

function toFinding(cause: Cause, results: [Result, ...Result[]], around: Surroundings): Finding {
  const { headline, next, subjects, reason = results[0].reason } = cause.tell(results, around);
  return {
    kind: cause.kind,
    isMandatory: weighsAsShall(results[0]),
    headline,
    subjects: results.length === 1 ? [] : unique(subjects ?? results.map(requirementTitle)),
    reason: withShortNames(reason),
    next,
    results,
  };
}

/** One target's gaps, folded by cause: SHALL before SHOULD, then by kind, then the widest first. Every report tells these. */
export function findingsOf(results: Result[]): Finding[] {
  const around = surroundingsOf(results);
  const groups = new Map<string, { cause: Cause; own: Result[] }>();
  for (const result of results.filter(isWorthTelling)) {
    const causes = causesFor(result);
    const at = causes.findIndex((each) => each.keyOf(result, around));
    const cause = causes[at] as Cause;
    const key = [weighsAsShall(result), cause.kind, at, cause.keyOf(result, around)].join('\n');
    cached(groups, key, () => ({ cause, own: [] })).own.push(result);
  }
  return [...groups.values()]
    .map(({ cause, own }) => toFinding(cause, own as [Result, ...Result[]], around))
    .sort(
      (left, right) =>
        Number(right.isMandatory) - Number(left.isMandatory) ||
        KINDS.indexOf(left.kind) - KINDS.indexOf(right.kind) ||
        right.results.length - left.results.length,
    );
}

export function findingFinder(results: Result[]): (result: Result) => Finding | undefined {
  const byResult = new Map(
    findingsOf(results).flatMap((finding) => finding.results.map((result) => [result, finding] as const)),
  );
  return (result) => byResult.get(result);
}

/** The SHALLs that passed on the server's word alone, counted by feature: "12 × searchParam, create@Patient(true)". */
export function claimedKinds(results: Result[]): string[] {
  return [...groupBy(results.filter(isClaimedShall), ({ feature }) => feature)].map(([feature, group]) =>
    group.length === 1 ? withShortNames((group[0] as Result).id) : `${group.length} × ${feature}`,
  );
}
