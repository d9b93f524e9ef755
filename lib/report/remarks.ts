import { unique } from '../base/collections.js';
import { listOf, plural } from '../base/text.js';
import { type Basis, basisOf } from '../run/basis.js';
import { leftOutRemark } from '../run/needs.js';
import type { Result, RunResults, TargetResults } from '../run/results.js';
import { softwareName } from '../statement/model.js';
import { suitesNamedIn } from '../suite/auto.js';

/** What reports say of a run, a target or a result, beside its verdict. */

export const INSECURE_WARNING = 'Insecure: its TLS certificate was not checked.';

export function softwareOf({ software, fhirVersion }: TargetResults): string {
  return [softwareName(software), fhirVersion && `FHIR ${fhirVersion}`].filter(Boolean).join(', ');
}

/** What limits the whole run. A reader must see these before any outcome. */
export function caveatsOf({ incomplete, unfinished = [], filters, suites = [], targets }: RunResults): string[] {
  const yardsticks = unique(targets.flatMap(({ chosen }) => (chosen ? suitesNamedIn(chosen).join() : [])));
  return [
    ...targets.map(({ name, halted }) => halted && `NOT JUDGED IN FULL: ${name}. ${halted}`),
    incomplete && `INCOMPLETE: the run was interrupted before it judged ${listOf(unfinished)}.`,
    yardsticks.length > 1 &&
      'NOT COMPARABLE: the targets were judged by different suites, and one that claims little has little to fail. To compare them, name one guide.',
    filters && `FILTERED: only a part of the requirements was judged (${filters.join(' ')}).`,
    ...suites.map(
      ({ name, skippedImports }) =>
        skippedImports && `PARTIAL: ${name} was judged without its missing imports: ${skippedImports.join(', ')}.`,
    ),
  ].filter((caveat) => typeof caveat === 'string');
}

/** The same, for a report on one target, which names no other. */
export function caveatsFor(target: TargetResults, run: RunResults): string[] {
  const judgedBy = new Set(target.results.map(({ suite }) => suite));
  const suites = run.suites?.filter(({ name }) => judgedBy.has(name));
  return caveatsOf({ ...run, incomplete: false, suites, targets: [target] });
}

export function runNotes({ notes = [], suites = [], leftOut }: RunResults): string[] {
  return [
    ...notes,
    ...(leftOut ? [leftOutRemark(leftOut)] : []),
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
export function targetRemarks({
  insecure,
  halted,
  problems = [],
  chosen = [],
  notes = [],
}: Partial<TargetResults>): string[] {
  return [
    ...(insecure ? [INSECURE_WARNING] : []),
    ...problems.filter((problem) => problem !== halted),
    ...chosen,
    ...notes,
  ];
}

/** Why a target could not be judged, or not in full. */
export function errorsOf({ error, problems = [] }: TargetResults): string[] {
  return error === undefined ? problems : [error, ...problems];
}

/** An empty list shows nothing that the reason does not say. */
export function excerptOf({ evidence }: Result): string | undefined {
  return /^\s*(?:\[\s*\]|\{\s*\}|""|null|undefined)?\s*$/.test(evidence?.excerpt ?? '') ? undefined : evidence?.excerpt;
}

export function strengthOf({ expectation, assumed }: Result): string {
  return assumed ? `${expectation} (assumed)` : expectation;
}

export function witnessOf({ source, evidence }: Result): string {
  return `${evidence?.document ?? source}${evidence?.path ? ` at ${evidence.path}` : ''}`;
}

const BASIS_REMARKS: Record<Basis, string> = {
  shown: 'Shown: the server was seen to behave so.',
  declared: 'Declared: publishing it is the requirement.',
  attested: "Attested: it rests on a named person's word.",
  claimed: "Only claimed: it rests on the server's word, and was not tried.",
};

export function basisRemark(result: Result): string {
  const basis = basisOf(result);
  return basis ? BASIS_REMARKS[basis] : '';
}

export function waiverRemark({ waiver }: Result): string {
  return waiver ? `Waived until ${waiver.expires}: ${waiver.reason}` : '';
}

export function titleOf({ suites = [], targets }: RunResults): string {
  const names = suites.length
    ? suites.map(({ name }) => name)
    : [...new Set(targets.flatMap(({ results }) => results.map(({ suite }) => suite)))];
  return listOf(names, 4) || 'fhir-assay';
}

/** Such as "by fhir-rest", for a target whose suites were chosen for it: its outcome is not that of the others' suites. */
export function yardstickOf({ chosen, results }: TargetResults): string | undefined {
  return chosen && `by ${unique(results.map(({ suite }) => suite)).join(' + ')}`;
}
