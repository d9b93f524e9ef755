import { groupBy } from '../base/collections.js';
import { listOf, plural } from '../base/text.js';
import { changeHeadline } from '../report/changes.js';
import { basisHeadline, countVerdicts, tally } from '../report/counts.js';
import { countedHeadline, type Finding, strengthOfFinding } from '../report/findings/finding.js';
import { claimedKinds, findingsOf } from '../report/findings/fold.js';
import { AREAS, areaOf } from '../report/grouping.js';
import { recordsHeadline } from '../report/profiles.js';
import {
  caveatsOf,
  runNotes,
  softwareOf,
  strengthOf,
  targetRemarks,
  waiverRemark,
  yardstickOf,
} from '../report/remarks.js';
import { BASES, basisOf } from '../run/basis.js';
import type { Result, RunResults, TargetResults } from '../run/results.js';
import { isMandatory, isUnconfirmed } from '../run/verdict.js';
import { SOURCES } from '../witness/witness.js';
import { asPage, asText, type Section } from './document.js';
import type { RecordedRun, RecordedTarget } from './format.js';

/** What the evidence summary says. `verify` knows an older summary's lines by their shape, so counts keep their wording. */

function scope(run: RunResults, { options: { choices, ...options } }: RecordedRun): Section {
  const { suites = [] } = run;
  const given = Object.entries(options).map(([name, value]) => `${name} ${JSON.stringify(value)}`);
  const lines = [
    `When: ${run.startedAt} to ${run.finishedAt}`,
    `Tool: ${run.tool?.name} ${run.tool?.version}`,
    ...suites.map(
      ({ name, source }) =>
        `Suite: ${name}${source?.url ? `, from ${source.url}${source.version ? ` version ${source.version}` : ''}` : ''}`,
    ),
    ...(choices ? ['The suites were chosen for each target, by its claims (auto).'] : []),
    ...suites
      .flatMap(({ definitions = [] }) => definitions)
      .map(
        ({ name, version, sha256 }) => `Definitions: ${[name, version].filter(Boolean).join('#')}, SHA-256 ${sha256}`,
      ),
    `Options: ${given.join(', ') || 'the defaults'}`,
    ...runNotes(run),
  ];
  return { heading: 'Scope', level: 2, lines };
}

function outcomes({ targets, comparison }: RunResults): Section {
  const rows = targets.map((target) => {
    const { total, met, claimed, unmet, waived, unconfirmed } = tally(target.results, 0);
    const outcome = [target.outcome, yardstickOf(target)].filter(Boolean).join(' ');
    return [target.name, outcome, total, met, claimed, unmet, waived, unconfirmed].map(String);
  });
  return {
    heading: `Outcome of ${plural(targets.length, 'target')}`,
    level: 2,
    table: [
      ['Target', 'Outcome', 'SHALLs', 'Met', 'Of those, only claimed', 'Not met', 'Waived', 'Unconfirmed'],
      ...rows,
    ],
    lines: comparison && [`Since the baseline: ${changeHeadline(comparison)}`],
  };
}

function factsOf(target: TargetResults, recorded: RecordedTarget | undefined): string[] {
  const { results } = target;
  const counts = (['SHALL', 'SHOULD'] as const).map((label, strength) => {
    const { met, unmet, waived, unconfirmed, total, remark } = tally(results, strength as 0 | 1);
    return total
      ? `${label}: ${met} of ${total} met${remark}, ${unmet} not met, ${waived} waived, ${unconfirmed} unconfirmed`
      : '';
  });
  const decidedBy = SOURCES.flatMap((source) => {
    const { length } = results.filter((each) => each.source === source && each.answer !== 'unknown');
    return length || !['data', 'attestation'].includes(source) ? `${length} by ${source}` : [];
  });
  return [
    `Tested: ${target.location}`,
    `Software: ${softwareOf(target) || 'not stated, or the statement was not needed'}`,
    `Credentials: ${[recorded?.auth, recorded?.clientCertificate && 'mutual TLS'].filter(Boolean).join(', ') || 'none'}`,
    target.error ?? `Decided: ${decidedBy.join(', ')}`,
    ...counts,
    basisHeadline(results),
    recordsHeadline(results),
    ...targetRemarks(target),
  ].filter(Boolean);
}

function byArea(results: Result[]): Section[] {
  const shalls = results.filter(isMandatory);
  const areas = groupBy(shalls, areaOf);
  const row = (name: string, own: Result[]): string[] => {
    const { fail, waived, inconclusive } = countVerdicts(own);
    const passes = own.filter(({ verdict }) => verdict === 'pass').map(basisOf);
    const met = BASES.map((basis) => passes.filter((each) => each === basis).length);
    return [name, ...met, fail, waived, inconclusive].map(String);
  };
  const table = [
    ['Area', ...BASES.map((basis) => `Met: ${basis}`), 'Not met', 'Waived', 'Unconfirmed'],
    ...AREAS.flatMap((area) => (areas.has(area) ? [row(area, areas.get(area) as Result[])] : [])),
    row('All', shalls),
  ];
  return shalls.length ? [{ heading: 'SHALL requirements by area', level: 3, table }] : [];
}

function findingItem(finding: Finding): string[] {
  const { kind, isMandatory: isShall, subjects, reason } = finding;
  const headline = `${strengthOfFinding(finding)}, ${kind.toLowerCase()}: ${countedHeadline(finding)}`;
  if (!isShall) return [headline];
  return [headline, ...(subjects.length ? [listOf(subjects, 6), `Such as: ${reason}`] : [reason])];
}

function listed(heading: string, chosen: Result[]): Section {
  return {
    heading: `${heading} (${chosen.length})`,
    level: 3,
    lines: chosen.map((each) => `${strengthOf(each)} ${each.id}: ${each.reason} ${waiverRemark(each)}`.trim()),
  };
}

function targetSections(target: TargetResults, recorded: RecordedTarget | undefined): Section[] {
  const { name, outcome, results } = target;
  const waived = results.filter(({ verdict }) => verdict === 'waived');
  return [
    { heading: `${name}: ${outcome}`, level: 2, lines: factsOf(target, recorded) },
    ...byArea(results),
    { heading: 'Findings', level: 3, lines: findingsOf(results).map(findingItem) },
    listed('Waived', waived),
    { heading: "SHALL passes that rest on the server's word", level: 3, lines: claimedKinds(results) },
  ];
}

const HOW_TO_VERIFY: Section = {
  heading: 'How to verify this',
  level: 2,
  lines: [
    'Run "fhir-assay verify <this folder>", offline. If the folder is signed, add "--key <the signer\'s public key>".',
    'It checks each file against manifest.json, and confirms that these verdicts follow from the recorded replies. It cannot confirm that the server sent them.',
    "Shown: the server was seen to do it. That rests on recorded facts, not on whole replies. Declared: publishing it is the requirement. Claimed: the server says so, and it was not tried. Attested: a named person's word.",
  ],
};

function appendix({ name, results }: TargetResults): Section[] {
  const unmet = results.filter(({ verdict }) => verdict === 'fail');
  const lists = [listed('Not met', unmet), listed('Could not be confirmed', results.filter(isUnconfirmed))];
  const heading = `Appendix: each open SHALL of ${name}`;
  return lists.some(({ lines }) => lines?.length) ? [{ heading, level: 2, startsPage: true }, ...lists] : [];
}

/** The printable summary, as text and as a page. What limits the run stands on the first line of each. */
export function summaryFiles(run: RunResults, recorded: RecordedRun): [name: string, content: string][] {
  const records = new Map(recorded.targets.map((each) => [each.name, each]));
  const sections = [
    scope(run, recorded),
    outcomes(run),
    ...run.targets.flatMap((target) => targetSections(target, records.get(target.name))),
    HOW_TO_VERIFY,
    ...run.targets.flatMap(appendix),
  ];
  const document = {
    title: 'Conformance evidence',
    caution: caveatsOf(run).join(' '),
    sections: sections.filter(({ lines, table }) => table ?? lines?.length !== 0),
  };
  return [
    ['summary.txt', asText(document)],
    ['summary.html', asPage(document)],
  ];
}
