import { clip, listOf, plural } from '../../base/text.js';
import { type Outcome, type Result, type TargetResults, VERDICTS } from '../../run/results.js';
import { basisHeadline, byExpectation, countVerdicts, tally, unpinnedRemark } from '../counts.js';
import { CONFLICTS, conflictKind, conflictsOf } from '../findings/conflicts.js';
import { countedHeadline, type Finding, strengthOfFinding } from '../findings/finding.js';
import { claimedKinds, findingsOf } from '../findings/fold.js';
import type { Paint, Style } from '../paint.js';
import { recordsHeadline } from '../profiles.js';
import { softwareOf, strengthOf, targetRemarks, waiverRemark, witnessOf } from '../remarks.js';
import { withShortNames } from '../titles.js';

/** One target on the terminal, in as much detail as its share of the screen allows. */

export const OUTCOME_STYLES: Record<Outcome, Style> = {
  conformant: 'green',
  'conformant-with-waivers': 'yellow',
  inconclusive: 'magenta',
  nonconformant: 'red',
  error: 'yellow',
};
const LONGEST_LINE = 300;
/** With less room than this, counts share a line. */
const ROOMY = 24;

export interface Screen {
  paint: Paint;
  /** Lines for this target. Infinite with `--verbose`. */
  room: number;
  /** With a baseline the gaps are known, so they are only counted. */
  withFindings: boolean;
  /** A next step is told once. */
  stepsTold: Set<string>;
}

/** At most so many lines. The last then counts the rest. */
export function cut(lines: string[], most: number, noun: string, indent = '  '): string[] {
  if (lines.length <= most) return lines;
  const shown = Math.max(0, most - 1);
  return [...lines.slice(0, shown), `${indent}… and ${plural(lines.length - shown, `more ${noun}`)}: see --verbose`];
}

function countLines(results: Result[], isRoomy: boolean): string[] {
  const lines = byExpectation(results).map(([expectation, own]) => {
    const counts = countVerdicts(own);
    const parts = VERDICTS.filter((verdict) => counts[verdict]).map(
      (verdict) => `${counts[verdict]} ${verdict}${verdict === 'pass' ? unpinnedRemark(own) : ''}`,
    );
    return `${isRoomy ? `${expectation.padEnd(10)} ${String(own.length).padStart(4)}` : `${expectation} ${own.length}`}: ${parts.join(', ')}`;
  });
  return isRoomy || lines.length < 2 ? lines : [lines.filter((line) => !line.startsWith('MAY')).join(' · ')];
}

function headLines(target: TargetResults, { paint, room }: Screen): string[] {
  const { name, outcome, location, dialect, error, results } = target;
  const isRoomy = room >= ROOMY;
  const about = paint(
    [location, softwareOf(target), dialect && `$feature-query ${dialect}`].filter(Boolean).join(' · '),
    'dim',
  );
  const title = `${paint(name, 'bold')}: ${paint(outcome, OUTCOME_STYLES[outcome])}`;
  const basis = basisHeadline(results);
  const remarks = [error ?? [], targetRemarks(target)].flat().map((remark) => `  ${paint(remark)}`);
  return [
    ...(isRoomy ? [title, `  ${about}`] : [`${title}  ${about}`]),
    ...(basis ? [`  ${paint(basis, tally(results, 0).claimed ? 'yellow' : undefined)}`] : []),
    ...[...countLines(results, isRoomy), recordsHeadline(results)].filter(Boolean).map((line) => `  ${line}`),
    ...cut(remarks, Math.max(2, Math.floor(room / 4)), 'note'),
  ];
}

function headlineOf(finding: Finding, paint: Paint): string {
  const { kind, isMandatory, results } = finding;
  const unmet: [string, Style] = isMandatory ? ['✗', 'red'] : ['!', 'yellow'];
  const [mark, style]: [string, Style] = kind === 'Unconfirmed' ? ['?', 'magenta'] : unmet;
  const [first] = results as [Result];
  const isBroken = results.every((each) => each.conflict && conflictKind(each) === CONFLICTS.broken);
  const id =
    results.length === 1 && withShortNames(first.id) !== finding.headline
      ? `  ${paint(withShortNames(first.id), 'dim')}`
      : '';
  return `  ${paint(`${mark} ${strengthOfFinding(finding)}`, style)}  ${isBroken ? conflictKind(first) : kind}: ${paint(countedHeadline(finding))}${id}`;
}

function everyResult({ results }: Finding, paint: Paint): string[] {
  return results.flatMap((result) => [
    `      ${paint(result.id)}`,
    `          ${paint(result.reason)}`,
    `          ${paint(`from ${witnessOf(result)}`, 'dim')}`,
  ]);
}

/** `depth` 0 is the headline alone; 1 adds what it concerns or its reason; 2 gives both, and the next step. */
function findingLines(finding: Finding, depth: number, { paint }: Screen, stepsTold: Set<string>): string[] {
  const { subjects, reason, next } = finding;
  const which = subjects.length ? [listOf(subjects, subjects.join().length > 12 * 22 ? 3 : 12)] : [];
  const details = [...which, subjects.length ? `Such as: ${reason}` : reason].slice(0, depth);
  const step = depth > 0 && !stepsTold.has(next) ? [`      ${paint(`→ ${next}`, 'dim')}`] : [];
  if (step.length) stepsTold.add(next);
  return [headlineOf(finding, paint), ...details.map((line) => `      ${paint(clip(line, LONGEST_LINE))}`), ...step];
}

/** Every SHALL finding has a line before any has a second. SHOULD gets what is left. */
function fitted(findings: Finding[], room: number, screen: Screen): string[] {
  const shalls = findings.filter(({ isMandatory }) => isMandatory);
  const depths = findings.map(() => 0);
  let shown = Math.min(shalls.length, shalls.length > room ? room - 1 : room);
  const draw = (stepsTold = new Set(screen.stepsTold)): string[] => {
    const rest = findings.slice(Math.max(0, shown));
    const more = rest.length
      ? [`  … and ${plural(rest.length, 'more finding')}${shown >= shalls.length ? ', on SHOULD' : ''}: see --verbose`]
      : [];
    return [
      ...findings
        .slice(0, Math.max(0, shown))
        .flatMap((each, at) => findingLines(each, depths[at] as number, screen, stepsTold)),
      ...more,
    ];
  };
  const deepen = (from: number): void => {
    for (const depth of [1, 2])
      for (let at = from; at < shown; at++) {
        const before = depths[at] as number;
        depths[at] = depth;
        if (draw().length > room) depths[at] = before;
      }
  };
  deepen(0);
  for (shown++; shown <= findings.length && draw().length <= room; ) shown++;
  shown--;
  deepen(shalls.length);
  return draw(screen.stepsTold);
}

function sideLines(results: Result[], { paint, room }: Screen): string[] {
  const isVerbose = !Number.isFinite(room);
  const waived = results
    .filter(({ waiver }) => waiver)
    .map(
      (result) =>
        `  ${paint(`~ ${strengthOf(result)}`, 'yellow')}  ${paint(`${withShortNames(result.id)}  ${waiverRemark(result)}`)}`,
    );
  const conflicts = [...conflictsOf(results)].flatMap(([kind, own]) => {
    const heading = `  ${paint(`Conflicts. ${kind}:`, 'yellow')}`;
    if (!isVerbose)
      return `${heading} ${paint(
        listOf(
          own.map(({ id }) => withShortNames(id)),
          3,
        ),
      )}`;
    const sides = ({ witnesses = [] }: Result): string[] =>
      witnesses.map(({ source, answer, reason }) => `      ${paint(`${source} says ${answer}: ${reason}`, 'dim')}`);
    return [heading, ...own.flatMap((result) => [`    ${paint(result.id)}`, ...sides(result)])];
  });
  const claimed = room >= ROOMY ? claimedKinds(results) : [];
  return [
    ...cut(waived, Math.max(1, Math.floor(room / 8)), 'waiver'),
    ...conflicts,
    ...(claimed.length
      ? [`  ${paint('(✓) SHALL, only claimed:', 'yellow')} ${paint(listOf(claimed, isVerbose ? claimed.length : 6))}`]
      : []),
  ];
}

export function targetLines(target: TargetResults, screen: Screen): string[] {
  const head = headLines(target, screen);
  if (!screen.withFindings) return head;
  const { paint, room } = screen;
  const [findings, side] = [findingsOf(target.results), sideLines(target.results, screen)];
  const gap = room >= ROOMY && findings.length + side.length > 0 ? [''] : [];
  if (!Number.isFinite(room)) {
    const all = findings.flatMap((each) => [
      headlineOf(each, paint),
      `      ${paint(`→ ${each.next}`, 'dim')}`,
      ...everyResult(each, paint),
    ]);
    return [...head, ...gap, ...all, ...side];
  }
  const left = room - head.length - gap.length;
  const aside = side.slice(0, Math.max(0, left - Math.min(findings.length, 4)));
  return [...head, ...gap, ...fitted(findings, left - aside.length, screen), ...aside];
}
