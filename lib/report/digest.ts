import { groupBy } from '../base/collections.js';
import { listOf, plural } from '../base/text.js';
import { lastSegment } from '../feature/canonical.js';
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

export function countsByExpectation(results: Result[]): [Expectation, Counts, number][] {
  const groups = groupBy(results, ({ expectation }) => expectation);
  return EXPECTATIONS.flatMap((expectation) => {
    const group = groups.get(expectation);
    return group ? [[expectation, countVerdicts(group), group.length] as [Expectation, Counts, number]] : [];
  });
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
  /** Further results that only follow from the same type being missing. */
  folded: Result[];
}

/** Results of one verdict, with those of a missing type folded into one. */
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
    (result) => (followsFromType(result) ? typeKey(result) : result),
  );
  return [...groups.values()].map((group) => {
    const result = group.find(({ feature }) => feature === 'resource') ?? (group[0] as Result);
    return { result, folded: group.filter((each) => each !== result) };
  });
}

export function foldedRemark({ result, folded }: Gap): string {
  return folded.length ? ` (and ${folded.length} more on ${resourceTypeOf(result)})` : '';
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
export function caveatsOf({ incomplete, unfinished = [], filters, suites = [] }: RunResults): string[] {
  return [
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

export function targetRemarks({ insecure, problems = [], notes = [] }: TargetResults): string[] {
  return [...(insecure ? [INSECURE_WARNING] : []), ...problems, ...notes];
}

export function strengthOf({ expectation, assumed }: Result): string {
  return assumed ? `${expectation} (assumed)` : expectation;
}

export function witnessOf({ source, evidence }: Result): string {
  return `${source}${evidence?.path ? ` at ${evidence.path}` : ''}`;
}

export function waiverRemark({ waiver }: Result): string {
  return waiver ? `Waived until ${waiver.expires}: ${waiver.reason}` : '';
}

export interface Tally {
  met: number;
  unmet: number;
  waived: number;
  unconfirmed: number;
  /** Of those that apply. */
  total: number;
}

/** 0 counts SHALL and SHALL-NOT; 1 counts SHOULD and SHOULD-NOT. */
export function tally(results: Result[], strength: 0 | 1): Tally {
  const { pass, fail, warn, waived, inconclusive } = countVerdicts(
    results.filter(({ expectation }) => weakness(expectation) === strength),
  );
  return {
    met: pass,
    unmet: fail + warn,
    waived,
    unconfirmed: inconclusive,
    total: pass + fail + warn + waived + inconclusive,
  };
}

export function changeHeadline({ changes, unchanged }: Comparison): string {
  const kinds = groupBy(changes, ({ kind }) => kind);
  const counts = CHANGE_KINDS.flatMap((kind) => (kinds.has(kind) ? `${kinds.get(kind)?.length} ${kind}` : []));
  return `${kinds.has('regressed') ? '' : 'No regression: '}${[...counts, `${unchanged} unchanged`].join(', ')}.`;
}

export function moveOf({ before, after }: Change): string {
  return before && after ? `${before} → ${after}` : before ? `was ${before}` : `${after}, not in the baseline`;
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
