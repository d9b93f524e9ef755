import { printable } from '../base/text.js';
import { describeFinding } from '../probe/data/decide.js';
import type { Comparison, Result, RunResults, TargetResults } from '../run/results.js';
import { isMandatory } from '../run/verdict.js';
import { changeHeadline, moveOf } from './changes.js';
import { basisHeadline, passesByBasis, tally } from './counts.js';
import { conflictsOf } from './findings/conflicts.js';
import { countedHeadline, type Finding, strengthOfFinding } from './findings/finding.js';
import { claimedKinds, findingsOf } from './findings/fold.js';
import { elementCounts, type ProfileReport, pictureOf, profileReports, recordCounts, unseenIn } from './profiles.js';
import {
  caveatsOf,
  runNotes,
  softwareOf,
  strengthOf,
  targetRemarks,
  titleOf,
  waiverRemark,
  yardstickOf,
} from './remarks.js';
import { withShortNames } from './titles.js';

/** Foreign text can start no markup or table cell. A bare address may still show as a link to itself. */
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
    plain(changeHeadline(comparison)),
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

function findingRow(finding: Finding): string[] {
  const ids = finding.results.map(({ id }) => code(withShortNames(id)));
  const reason = finding.subjects.length ? `Such as: ${finding.reason}` : finding.reason;
  return [
    `**${finding.kind}**, ${strengthOfFinding(finding)}: ${plain(countedHeadline(finding))}`,
    plain(reason),
    plain(finding.next),
    ids.join(', '),
  ];
}

function gapList(target: TargetResults): string[] {
  const { results } = target;
  const requirement = (result: Result): string => `${strengthOf(result)} ${code(result.id)}`;
  const findings = findingsOf(results);
  const told = (heading: string, isMandatory: boolean, isOpen: boolean): string[] =>
    section(
      heading,
      ['Finding', 'Reason', 'Next step', 'Requirements'],
      findings
        .filter((each) => each.isMandatory === isMandatory && (each.kind === 'Unconfirmed') === isOpen)
        .map(findingRow),
    );
  const sections = [
    ...told('Unmet SHALL', true, false),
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
    ...told('Unconfirmed SHALL', true, true),
    ...told('Unmet SHOULD', false, false),
    ...told('Unconfirmed SHOULD', false, true),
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

/** Every target's findings, as for a CI job's summary. */
export function* markdownReport(run: RunResults): Generator<string> {
  const overview = run.targets.map((target) => [
    plain(target.name),
    `${target.outcome} ${plain(yardstickOf(target))}`.trim(),
    ...([0, 1] as const)
      .map((strength) => tally(target.results, strength))
      .flatMap(({ met, unconfirmed, total, remark }) => [`${met} of ${total}${remark}`, String(unconfirmed)]),
    passesByBasis(target.results.filter(isMandatory)),
  ]);
  const notes = bullets(runNotes(run));
  const paragraphs = (parts: string[]): string => parts.map((part) => `${part}\n\n`).join('');
  yield paragraphs([
    ...caveatsOf(run).map((caveat) => `**${plain(caveat)}**`),
    `# Conformance to ${plain(titleOf(run))}`,
    ...(run.comparison ? changes(run.comparison) : []),
    ...(run.comparison ? ['## Outcomes'] : []),
    table(
      ['Target', 'Outcome', 'SHALL met', 'SHALL unconfirmed', 'SHOULD met', 'SHOULD unconfirmed', 'SHALL passes'],
      overview,
    ),
  ]);
  for (const target of run.targets) yield paragraphs(gapList(target));
  yield paragraphs(notes.length ? ['## Notes', ...notes] : []);
  yield `Judged by fhir-assay ${plain(run.tool?.version)} at ${plain(run.startedAt)}.\n`;
}
