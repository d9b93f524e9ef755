import { listOf, plural } from '../base/text.js';
import { type Outcome, type Result, type RunResults, type TargetResults, VERDICTS } from '../run/results.js';
import { isUnconfirmed } from '../run/verdict.js';
import { basisHeadline, byExpectation, countVerdicts, tally, unpinnedRemark } from './counts.js';
import { claimedKinds, conflictsOf, foldedRemark, gapsOf, reasonOf, unconfirmedKinds } from './gaps.js';
import type { Paint, Style } from './paint.js';
import { recordsHeadline } from './profiles.js';
import { caveatsOf, runNotes, softwareOf, strengthOf, targetRemarks, waiverRemark, witnessOf } from './remarks.js';
import { changeLines } from './terminal-changes.js';

const OUTCOME_STYLES: Record<Outcome, Style> = {
  conformant: 'green',
  'conformant-with-waivers': 'yellow',
  inconclusive: 'magenta',
  nonconformant: 'red',
  error: 'yellow',
};
/** With more targets than this, the details are left to the reports. */
const MOST_IN_DETAIL = 12;

export function terminalSummary(results: RunResults, paint: Paint): string {
  const isBrief = results.targets.length > MOST_IN_DETAIL;
  const blocks = [
    caveatsOf(results).map((caveat) => paint(caveat, 'yellow')),
    results.comparison ? changeLines(results.comparison, paint) : [],
    (results.notes ?? []).map((note) => paint(note, 'yellow')),
    ...(isBrief ? [] : results.targets.map((target) => targetBlock(target, paint, results.comparison === undefined))),
    runNotes({ ...results, notes: [] }).map((note) => paint(`Note: ${note}`, 'dim')),
    results.targets.length > 1 ? overview(results.targets, paint, isBrief) : [],
  ];
  return blocks
    .filter((lines) => lines.length)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}

function overview(targets: TargetResults[], paint: Paint, withCauses: boolean): string[] {
  const width = Math.min(40, Math.max(...targets.map(({ name }) => name.length)));
  return targets.map((target) => {
    const { fail, warn } = countVerdicts(target.results);
    const counts = target.error
      ? ''
      : `${fail} failed, ${plural(warn, 'warning')}, ${target.results.filter(isUnconfirmed).length} SHALL unconfirmed, ${tally(target.results, 0).claimed} only claimed`;
    const causes = withCauses ? [target.error, ...targetRemarks({ ...target, notes: [] })] : [];
    return `${paint(target.name.padEnd(width))}  ${paint(target.outcome.padEnd(13), OUTCOME_STYLES[target.outcome])}  ${paint([counts, ...causes].filter(Boolean).join('. '))}`.trimEnd();
  });
}

/** With a baseline the gaps are known, so they are only counted. */
function targetBlock(target: TargetResults, paint: Paint, withGaps: boolean): string[] {
  const { results } = target;
  const about = [target.location, softwareOf(target), target.dialect && `$feature-query ${target.dialect}`]
    .filter(Boolean)
    .join(' · ');
  const headline = basisHeadline(results);
  const lines = [
    `${paint(target.name, 'bold')}: ${paint(target.outcome, OUTCOME_STYLES[target.outcome])}`,
    `  ${paint(about, 'dim')}`,
    ...(headline ? [`  ${paint(headline, tally(results, 0).claimed ? 'yellow' : undefined)}`] : []),
  ];
  lines.push(...[target.error ?? [], targetRemarks(target)].flat().map((remark) => `  ${paint(remark)}`));
  for (const [expectation, own] of byExpectation(results)) {
    const counts = countVerdicts(own);
    const parts = VERDICTS.filter((verdict) => counts[verdict]).map(
      (verdict) => `${counts[verdict]} ${verdict}${verdict === 'pass' ? unpinnedRemark(own) : ''}`,
    );
    lines.push(`  ${expectation.padEnd(10)} ${String(own.length).padStart(4)}: ${parts.join(', ')}`);
  }
  const records = recordsHeadline(results);
  if (records) lines.push(`  ${records}`);
  if (!withGaps) return lines;
  const section = (body: string[]): void => void (body.length && lines.push('', ...body));
  const heading = (mark: string, result: Result, style: Style): string =>
    `  ${paint(`${mark} ${strengthOf(result)}`, style)}  ${paint(result.id)}`;

  section(
    gapsOf(results, 'fail').flatMap((gap) => {
      const { result } = gap;
      if (gap.folded.length) return `${heading('✗', result, 'red')}${paint(`${foldedRemark(gap)}: ${reasonOf(gap)}`)}`;
      return [
        heading('✗', result, 'red'),
        `      ${paint(reasonOf(gap))}`,
        `      ${paint(`from ${witnessOf(result)}`, 'dim')}`,
      ];
    }),
  );
  section(
    results
      .filter(({ waiver }) => waiver)
      .map((result) => `${heading('~', result, 'yellow')}  ${paint(waiverRemark(result))}`),
  );
  for (const [kind, conflicts] of conflictsOf(results)) {
    section([
      `  ${paint(`Conflicts. ${kind}:`, 'yellow')}`,
      ...conflicts.flatMap(({ id, witnesses = [] }) => [
        `    ${paint(id)}`,
        ...witnesses.map(
          ({ source, answer, reason }) => `      ${paint(`${source} says ${answer}: ${reason}`, 'dim')}`,
        ),
      ]),
    ]);
  }
  const unconfirmed = results.filter(isUnconfirmed).length;
  if (unconfirmed)
    section([
      `  ${paint(`? ${plural(unconfirmed, 'SHALL')} could not be confirmed:`, 'magenta')}`,
      ...unconfirmedKinds(results).map((line) => `      ${paint(line)}`),
    ]);
  const claimed = claimedKinds(results);
  if (claimed.length) section([`  ${paint('(✓) SHALL, only claimed:', 'yellow')} ${paint(listOf(claimed, 8))}`]);
  return lines;
}
