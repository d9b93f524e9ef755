import { escapeMarkup, plural, printable } from '../base/text.js';
import { changeHeadline } from '../report/changes.js';
import { basisHeadline, tally } from '../report/counts.js';
import { claimedKinds } from '../report/gaps.js';
import { recordsHeadline } from '../report/profiles.js';
import { caveatsOf, runNotes, softwareOf, strengthOf, targetRemarks, waiverRemark } from '../report/remarks.js';
import type { Result, RunResults, TargetResults } from '../run/results.js';
import { isUnconfirmed } from '../run/verdict.js';
import { SOURCES } from '../witness/witness.js';
import type { RecordedRun, RecordedTarget } from './format.js';

interface Section {
  heading: string;
  level: 2 | 3;
  lines: string[];
}

const TITLE = 'Conformance evidence';

function targetSections(target: TargetResults, recorded: RecordedTarget | undefined): Section[] {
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
  const list = (heading: string, chosen: Result[]): Section => ({
    heading: `${heading} (${chosen.length})`,
    level: 3,
    lines: chosen.map((each) => `${strengthOf(each)} ${each.id}: ${each.reason} ${waiverRemark(each)}`.trim()),
  });
  const facts = [
    `Tested: ${target.location}`,
    `Software: ${softwareOf(target) || 'not stated, or the statement was not needed'}`,
    `Credentials: ${[recorded?.auth, recorded?.clientCertificate && 'mutual TLS'].filter(Boolean).join(', ') || 'none'}`,
    target.error ?? `Decided: ${decidedBy.join(', ')}`,
    ...counts,
    basisHeadline(results),
    recordsHeadline(results),
    ...targetRemarks(target),
  ];
  return [
    { heading: `${target.name}: ${target.outcome}`, level: 2, lines: facts.filter(Boolean) },
    list(
      'Not met',
      results.filter(({ verdict }) => verdict === 'fail'),
    ),
    list(
      'Waived',
      results.filter(({ verdict }) => verdict === 'waived'),
    ),
    list('Could not be confirmed', results.filter(isUnconfirmed)),
    { heading: "SHALL passes that rest on the server's word", level: 3, lines: claimedKinds(results) },
  ];
}

function sectionsOf(run: RunResults, recorded: RecordedRun): Section[] {
  const options = Object.entries(recorded.options).map(([name, value]) => `${name} ${JSON.stringify(value)}`);
  const suites = (run.suites ?? []).map(
    ({ name, source }) =>
      `Suite: ${name}${source?.url ? `, from ${source.url}${source.version ? ` version ${source.version}` : ''}` : ''}`,
  );
  const about = [
    `When: ${run.startedAt} to ${run.finishedAt}`,
    `Tool: ${run.tool?.name} ${run.tool?.version}`,
    ...suites,
    ...(run.suites ?? [])
      .flatMap(({ definitions = [] }) => definitions)
      .map(
        ({ name, version, sha256 }) => `Definitions: ${[name, version].filter(Boolean).join('#')}, SHA-256 ${sha256}`,
      ),
    `Options: ${options.join(', ') || 'the defaults'}`,
    `Outcome of ${plural(run.targets.length, 'target')}: ${run.targets.map(({ name, outcome }) => `${name} ${outcome}`).join('; ')}`,
  ];
  const sections: Section[] = [
    {
      heading: 'The run',
      level: 2,
      lines: [
        ...about,
        ...(run.comparison ? [`Since the baseline: ${changeHeadline(run.comparison)}`] : []),
        ...runNotes(run),
      ],
    },
    ...run.targets.flatMap((target) =>
      targetSections(
        target,
        recorded.targets.find(({ name }) => name === target.name),
      ),
    ),
    {
      heading: 'What this shows',
      level: 2,
      lines: [
        '"fhir-assay verify" confirms that these verdicts follow from the recorded replies. It cannot confirm that the server sent them.',
        'A verdict from metadata or feature-query shows what the server claims, not that it works. One from a probe rests on recorded facts, not on whole replies.',
      ],
    },
  ];
  return sections.filter(({ lines }) => lines.length > 0);
}

const STYLE =
  'body{max-width:50em;margin:2em auto;padding:0 1em;font:14px/1.5 system-ui,sans-serif;color:#111;overflow-wrap:anywhere}h2{margin-top:1.6em;border-bottom:1px solid #888}h2,h3{break-after:avoid}ul{padding-left:1.2em}li{margin:.25em 0;break-inside:avoid}strong{display:block;padding:.5em;border:2px solid}';

/** The printable summary, as text and as a page. What limits the run stands on the first line of each. */
export function summaryFiles(run: RunResults, recorded: RecordedRun): [name: string, content: string][] {
  const [caveats, sections] = [caveatsOf(run).join(' '), sectionsOf(run, recorded)];
  const text = [
    ...(caveats ? [caveats] : []),
    TITLE,
    ...sections.flatMap(({ heading, level, lines }) => [
      '',
      level === 2 ? `== ${heading}` : heading,
      ...lines.map((line) => `  ${line}`),
    ]),
  ];
  const body = sections.map(
    ({ heading, level, lines }) =>
      `<h${level}>${escapeMarkup(heading)}</h${level}>\n<ul>${lines.map((line) => `\n<li>${escapeMarkup(line)}</li>`).join('')}</ul>`,
  );
  const page = `<!doctype html><html lang="en"><meta charset="utf-8"><title>${TITLE}</title><style>${STYLE}</style>${caveats && `<strong>${escapeMarkup(caveats)}</strong>`}\n<h1>${TITLE}</h1>\n${body.join('\n')}\n</html>\n`;
  return [
    ['summary.txt', `${text.map(printable).join('\n')}\n`],
    ['summary.html', page],
  ];
}
