import { groupBy, unique } from '../base/collections.js';
import { plural } from '../base/text.js';
import { guideOf, normalVersion, splitCanonical } from '../feature/canonical.js';
import { isClaimedShall } from '../run/basis.js';
import type { Result, Verdict } from '../run/results.js';
import { isUnconfirmed } from '../run/verdict.js';
import { missingTypeReason } from '../statement/answer.js';
import { builtInNames } from '../suite/built-in.js';
import { resourceTypeOf } from './grouping.js';

/** How reports tell what is not met, not confirmed or in conflict. */

export interface Gap {
  result: Result;
  /** Further results that only follow from the same type being missing, or from the same other edition. */
  folded: Result[];
}

/** Results of one verdict, with those of a missing type folded into one, and those of another edition. */
export function gapsOf(results: Result[], verdict: Verdict): Gap[] {
  const typeKey = ({ suite, context }: Result): string => `${suite}\n${context}`;
  const absent = new Set(
    results.filter((each) => each.feature === 'resource' && each.answer === 'no' && each.value === true).map(typeKey),
  );
  const followsFromType = (result: Result): boolean =>
    result.answer === 'no' &&
    (absent.has(typeKey(result)) || result.reason.startsWith(`${missingTypeReason(resourceTypeOf(result))}:`));
  const groups = groupBy(
    results.filter((each) => each.verdict === verdict),
    (result) => editionKey(result) ?? (followsFromType(result) ? typeKey(result) : result),
  );
  return [...groups.values()].map((group) => {
    const result = group.find(({ feature }) => feature === 'resource') ?? (group[0] as Result);
    return { result, folded: group.filter((each) => each !== result) };
  });
}

export function foldedRemark({ result, folded }: Gap): string {
  if (folded.length === 0) return '';
  return ` (and ${folded.length} more ${result.declaredVersion ? 'of that guide' : `on ${resourceTypeOf(result)}`})`;
}

function editionKey({ suite, value, declaredVersion }: Result): string | undefined {
  return declaredVersion && [suite, guideOf(String(value)), declaredVersion].join('\n');
}

/** Such as "declares 6.1.0; try us-core-6.1.0". */
function editionAdvice({ suite, value, declaredVersion = '' }: Result): string {
  const asked = splitCanonical(String(value)).version ?? '';
  const family = suite.endsWith(`-${asked}`) ? suite.slice(0, -asked.length) : undefined;
  const fitting = builtInNames().find(
    (name) =>
      family && name.startsWith(family) && normalVersion(name.slice(family.length)) === normalVersion(declaredVersion),
  );
  return `The suite asks for edition ${asked}, but the server declares ${declaredVersion}; try ${fitting ?? 'that edition of the guide'}.`;
}

export function reasonOf({ result }: Gap): string {
  return result.declaredVersion ? editionAdvice(result) : result.reason;
}

/** What a target's card says of editions: those that it declares in place of the suite's, and passes that name none. */
export function editionRemarks(results: Result[]): string[] {
  const others = groupBy(
    results.filter(({ declaredVersion, verdict }) => declaredVersion && verdict === 'fail'),
    editionKey,
  );
  return unique(
    [...others.values()].map(
      (group) => `${editionAdvice(group[0] as Result)} That is the cause of ${plural(group.length, 'failure')}.`,
    ),
  );
}

/** The SHALLs that could not be confirmed, a line for each kind, with one reason as its example. */
export function unconfirmedKinds(results: Result[]): string[] {
  return [...groupBy(results.filter(isUnconfirmed), ({ feature }) => feature)].map(([feature, group]) => {
    const { id, reason } = group[0] as Result;
    return group.length === 1 ? `${id}: ${reason}` : `${group.length} × ${feature}, such as ${id}: ${reason}`;
  });
}

/** The SHALLs that passed on the server's word alone, counted by feature: "12 × searchParam, create@Patient(true)". */
export function claimedKinds(results: Result[]): string[] {
  return [...groupBy(results.filter(isClaimedShall), ({ feature }) => feature)].map(([feature, group]) =>
    group.length === 1 ? (group[0] as Result).id : `${group.length} × ${feature}`,
  );
}

export function conflictKind({ witnesses = [], value }: Result): string {
  const probe = witnesses.find(({ source }) => source === 'probe');
  if (!probe) return '$feature-query and the statement disagree';
  // To `delete(false)`, a no means that delete works.
  return (probe.answer === 'yes') === (value !== false) ? 'Works but is not declared' : 'Declared but does not work';
}

export function conflictsOf(results: Result[]): Map<string, Result[]> {
  return groupBy(
    results.filter(({ conflict }) => conflict),
    conflictKind,
  );
}
