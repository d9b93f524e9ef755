import { printable } from '../base/text.js';
import { describeFinding } from '../probe/data/decide.js';
import type { Comparison, Result, RunResults, TargetResults, Verdict } from '../run/results.js';
import { isMandatory } from '../run/verdict.js';
import { changeHeadline, moveOf } from './changes.js';
import { basisHeadline, passesByBasis, tally } from './counts.js';
import { claimedKinds, conflictsOf, foldedRemark, gapsOf, reasonOf } from './gaps.js';
import { elementCounts, type ProfileReport, pictureOf, profileReports, recordCounts, unseenIn } from './profiles.js';
import { caveatsOf, runNotes, softwareOf, strengthOf, targetRemarks, titleOf, waiverRemark } from './remarks.js';

/** Foreign text can start no markup, link, mention or table cell. */
function plain(text: string | undefined): string {
  return printable(text ?? '')
    .replace(/[\\`*_[\]|~#$!]/g, '\\$&')
    .replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** In a code span, where only a backtick and a table's bar need care. */
function code(text: string): string {
  return /[`<]/.test(text) ? plain(text) : `\`${printable(text).replace(/\\*\|/g, '\\|')}\``;
}

function table(headings: string[], rows: string[][]): string {
  return [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function section(heading: string, headings: string[], rows: string[][]): string[] {
  return rows.length ? [`### ${heading}`, table(headings, rows)] : [];
}

function bullets(lines: string[]): string[] {
  return lines.length ? [lines.map((line) => `- ${plain(line)}`).join('\n')] : [];
}

function changes(comparison: Comparison): string[] {
  const rows = comparison.changes.map((change) => [
    change.kind === 'regressed' ? '**regressed**' : change.kind,
    plain(change.target),
    `${change.expectation} ${code(change.id)}`,
    moveOf(change),
    plain(change.reason),
  ]);
  return [
    '## Changes since the baseline',
    changeHeadline(comparison),
    ...bullets(comparison.notes),
    ...(rows.length ? [table(['Change', 'Target', 'Requirement', 'Verdict', 'Reason'], rows)] : []),
  ];
}

function recordSections(reports: ProfileReport[]): string[] {
  const rows = reports.map((report) => [
    code(report.name),
    recordCounts(report),
    `${pictureOf(report)} ${elementCounts([report])}`,
    plain(report.records?.counted === 0 ? '' : unseenIn(report).join(', ')),
  ]);
  const errors = reports.flatMap(({ name, records }) =>
    (records?.findings ?? []).map((finding) => [code(name), plain(describeFinding(finding))]),
  );
  return [
    ...section('Records', ['Profile', 'Records', 'Must-support', 'Not seen'], rows),
    ...section('Errors in records', ['Profile', 'Records, element and rule'], errors),
  ];
}

function gapList(target: TargetResults): string[] {
  const { results } = target;
  const requirement = (result: Result): string => `${strengthOf(result)} ${code(result.id)}`;
  const gaps = (verdict: Verdict, among = results): string[][] =>
    gapsOf(among, verdict).map((gap) => [requirement(gap.result) + plain(foldedRemark(gap)), plain(reasonOf(gap))]);
  const sections = [
    ...section('Unmet SHALL', ['Requirement', 'Reason'], gaps('fail')),
    ...section(
      'Waived',
      ['Requirement', 'Waiver'],
      results.filter(({ waiver }) => waiver).map((result) => [requirement(result), plain(waiverRemark(result))]),
    ),
    ...[...conflictsOf(results)].flatMap(([kind, conflicts]) =>
      section(
        plain(kind),
        ['Requirement', 'Reason'],
        conflicts.map((result) => [requirement(result), plain(result.reason)]),
      ),
    ),
    ...section(
      'Unconfirmed SHALL',
      ['Requirement', 'Why it is unknown'],
      gaps('inconclusive', results.filter(isMandatory)),
    ),
    ...section('Unmet SHOULD', ['Requirement', 'Reason'], gaps('warn')),
    ...recordSections(profileReports(results)),
  ];
  const claimed = claimedKinds(results);
  const facts = [
    target.location,
    softwareOf(target),
    target.error,
    basisHeadline(results),
    claimed.length > 0 && `Only claimed: ${claimed.join(', ')}`,
    ...targetRemarks(target),
  ].filter((fact): fact is string => Boolean(fact));
  return [
    `## ${plain(target.name)}: ${target.outcome}`,
    ...bullets(facts),
    ...(sections.length || target.error ? sections : ['No gaps were found.']),
  ];
}

/** A gap list to send to a vendor, or for a CI job's summary. */
export function markdownReport(run: RunResults): string {
  const overview = run.targets.map(({ name, outcome, results }) => [
    plain(name),
    outcome,
    ...([0, 1] as const)
      .map((strength) => tally(results, strength))
      .flatMap(({ met, unconfirmed, total, remark }) => [`${met} of ${total}${remark}`, String(unconfirmed)]),
    passesByBasis(results.filter(isMandatory)),
  ]);
  const notes = bullets(runNotes(run));
  return `${[
    ...caveatsOf(run).map((caveat) => `**${plain(caveat)}**`),
    `# Conformance to ${plain(titleOf(run))}`,
    ...(run.comparison ? changes(run.comparison) : []),
    ...(run.comparison ? ['## Outcomes'] : []),
    table(
      ['Target', 'Outcome', 'SHALL met', 'SHALL unconfirmed', 'SHOULD met', 'SHOULD unconfirmed', 'SHALL passes'],
      overview,
    ),
    ...run.targets.flatMap(gapList),
    ...(notes.length ? ['## Notes', ...notes] : []),
    `Judged by fhir-assay ${plain(run.tool?.version)} at ${plain(run.startedAt)}.`,
  ].join('\n\n')}\n`;
}
