import { groupBy, unique } from '../base/collections.js';
import { listOf, plural } from '../base/text.js';
import { guideOf, lastSegment, normalVersion, splitCanonical } from '../feature/canonical.js';
import { readContext } from '../feature/context.js';
import {
  CHANGE_KINDS,
  type Change,
  type Comparison,
  type Result,
  type RunResults,
  requirementKey,
  type TargetResults,
  VERDICTS,
  type Verdict,
} from '../run/results.js';
import { isUnconfirmed } from '../run/verdict.js';
import { missingTypeReason } from '../statement/answer.js';
import { softwareName } from '../statement/model.js';
import { builtInNames } from '../suite/built-in.js';
import { EXPECTATIONS, type Expectation, weakness } from '../suite/model.js';

/** What several reports say alike about results. */

export const WHOLE_SERVER = 'Whole server';
export const INSECURE_WARNING = 'Insecure: its TLS certificate was not checked.';

export type Counts = Record<Verdict, number>;

export function countVerdicts(results: Result[]): Counts {
  const counts = Object.fromEntries(VERDICTS.map((verdict) => [verdict, 0])) as Counts;
  for (const { verdict } of results) counts[verdict]++;
  return counts;
}

export function byExpectation(results: Result[]): [Expectation, Result[]][] {
  return [...groupBy(results, ({ expectation }) => expectation)].sort(
    ([left], [right]) => EXPECTATIONS.indexOf(left) - EXPECTATIONS.indexOf(right),
  );
}

export function resourceTypeOf({ context }: Pick<Result, 'context'>): string {
  return (context && readContext(context)?.type) || WHOLE_SERVER;
}

/** The profiles that a result bears on: its own, or all those required of its type. */
export function profileFinder(results: Result[]): (result: Result) => string[] {
  const keyOf = ({ suite, context }: Result): string => `${suite}\n${context}`;
  const nameOf = ({ value }: Result): string => lastSegment(String(value));
  const byType = groupBy(
    results.filter(({ feature, context, value }) => feature === 'profile' && context && value),
    keyOf,
  );
  return (result) =>
    result.feature === 'profile'
      ? result.value
        ? [nameOf(result)]
        : []
      : (byType.get(keyOf(result)) ?? []).map(nameOf);
}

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

/** To follow a count of passes. */
export function unpinnedRemark(results: Result[]): string {
  const count = results.filter(({ unpinned, verdict }) => unpinned && verdict === 'pass').length;
  return count ? ` (${count} with edition not stated)` : '';
}

/** The SHALLs that could not be confirmed, a line for each kind, with one reason as its example. */
export function unconfirmedKinds(results: Result[]): string[] {
  return [...groupBy(results.filter(isUnconfirmed), ({ feature }) => feature)].map(([feature, group]) => {
    const { id, reason } = group[0] as Result;
    return group.length === 1 ? `${id}: ${reason}` : `${group.length} × ${feature}, such as ${id}: ${reason}`;
  });
}

export function softwareOf({ software, fhirVersion }: TargetResults): string {
  return [softwareName(software), fhirVersion && `FHIR ${fhirVersion}`].filter(Boolean).join(', ');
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

/** What limits the whole run. A reader must see these before any outcome. */
export function caveatsOf({ incomplete, unfinished = [], filters, suites = [], targets }: RunResults): string[] {
  return [
    ...targets.map(({ name, halted }) => halted && `NOT JUDGED IN FULL: ${name}. ${halted}`),
    incomplete && `INCOMPLETE: the run was interrupted before it judged ${listOf(unfinished)}.`,
    filters && `FILTERED: only a part of the requirements was judged (${filters.join(' ')}).`,
    ...suites.map(
      ({ name, skippedImports }) =>
        skippedImports && `PARTIAL: ${name} was judged without its missing imports: ${skippedImports.join(', ')}.`,
    ),
  ].filter((caveat) => typeof caveat === 'string');
}

export function runNotes({ notes = [], suites = [] }: RunResults): string[] {
  return [
    ...notes,
    ...suites.flatMap(({ name, notes: own = [], unconverted }) => [
      ...own.map((note) => `${name}: ${note}`),
      ...(unconverted
        ? [
            `${name}: ${plural(unconverted.length, 'part')} of the guide's statement did not become a requirement: ${listOf(unconverted, 3)}.`,
          ]
        : []),
    ]),
  ];
}

/** Why a target was halted is left to the run's caveats. */
export function targetRemarks({ insecure, halted, problems = [], notes = [] }: TargetResults): string[] {
  return [...(insecure ? [INSECURE_WARNING] : []), ...problems.filter((problem) => problem !== halted), ...notes];
}

export function strengthOf({ expectation, assumed }: Result): string {
  return assumed ? `${expectation} (assumed)` : expectation;
}

export function witnessOf({ source, evidence }: Result): string {
  return `${evidence?.document ?? source}${evidence?.path ? ` at ${evidence.path}` : ''}`;
}

export function waiverRemark({ waiver }: Result): string {
  return waiver ? `Waived until ${waiver.expires}: ${waiver.reason}` : '';
}

export interface Tally {
  met: number;
  unmet: number;
  waived: number;
  unconfirmed: number;
  /** To follow `met`: how many of those name no edition. */
  remark: string;
  /** Of those that apply. */
  total: number;
}

/** 0 counts SHALL and SHALL-NOT; 1 counts SHOULD and SHOULD-NOT. */
export function tally(results: Result[], strength: 0 | 1): Tally {
  const own = results.filter(({ expectation }) => weakness(expectation) === strength);
  const { pass, fail, warn, waived, inconclusive } = countVerdicts(own);
  return {
    remark: unpinnedRemark(own),
    met: pass,
    unmet: fail + warn,
    waived,
    unconfirmed: inconclusive,
    total: pass + fail + warn + waived + inconclusive,
  };
}

export function changeHeadline({ changes, unchanged, notCompared }: Comparison): string {
  if (notCompared && changes.length + unchanged === 0) return 'No target was judged, so nothing could be compared.';
  const kinds = groupBy(changes, ({ kind }) => kind);
  const counts = CHANGE_KINDS.flatMap((kind) => (kinds.has(kind) ? `${kinds.get(kind)?.length} ${kind}` : []));
  const headline = `${kinds.has('regressed') ? '' : 'No regression: '}${[...counts, `${unchanged} unchanged`].join(', ')}.`;
  return notCompared ? `${listOf(notCompared)} could not be compared. Of the others: ${headline}` : headline;
}

export function moveOf({ before, after, byUpgrade, waiverExpired }: Change): string {
  if (waiverExpired) return `${after}, and its waiver expired on ${waiverExpired}`;
  if (before) return after ? `${before} → ${after}` : `was ${before}`;
  return `${after}, ${byUpgrade ? 'brought by the upgrade' : 'not in the baseline'}`;
}

export function changeFinder({ comparison }: RunResults): (target: string, result: Result) => Change | undefined {
  const changes = new Map(comparison?.changes.map((change) => [`${change.target}\n${requirementKey(change)}`, change]));
  return (target, result) => (changes.size ? changes.get(`${target}\n${requirementKey(result)}`) : undefined);
}

export function titleOf({ suites = [], targets }: RunResults): string {
  const names = suites.length
    ? suites.map(({ name }) => name)
    : [...new Set(targets.flatMap(({ results }) => results.map(({ suite }) => suite)))];
  return listOf(names, 4) || 'fhir-assay';
}
