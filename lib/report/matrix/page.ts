import { readText } from '../../base/files.js';
import { shipped } from '../../base/package.js';
import { escapeMarkup, plural } from '../../base/text.js';
import type { Comparison, Outcome, RunResults, TargetResults } from '../../run/results.js';
import { softwareName } from '../../statement/model.js';
import { changeHeadline, moveOf } from '../changes.js';
import { basisHeadline, tally } from '../counts.js';
import { conflictsOf, editionRemarks } from '../gaps.js';
import { caveatsOf, INSECURE_WARNING, runNotes, titleOf } from '../remarks.js';
import { collect } from './collect.js';
import { CLAIMED_MARK, MARKS } from './data.js';
import { recordsSection } from './records.js';

const e = (text: string | undefined): string => escapeMarkup(text ?? '');

const OUTCOMES: Record<Outcome, [mark: string, label: string, verdict: string]> = {
  conformant: ['✓', 'Conformant', 'pass'],
  'conformant-with-waivers': ['W', 'Conformant with waivers', 'waived'],
  inconclusive: ['?', 'Inconclusive', 'inconclusive'],
  nonconformant: ['✕', 'Nonconformant', 'fail'],
  error: ['!', 'Could not be judged', 'warn'],
};
const MOST_LISTED = 200;

function bar(label: string, target: TargetResults, strength: 0 | 1): string {
  const { met, claimed, unconfirmed, waived, unmet, total, remark } = tally(target.results, strength);
  if (total === 0) return '';
  const parts: [string, number, string][] = [
    ['pass', met - claimed, 'met'],
    ['claimed', claimed, 'only claimed'],
    ['inconclusive', unconfirmed, 'unconfirmed'],
    ['waived', waived, 'waived'],
    [strength ? 'warn' : 'fail', unmet, 'not met'],
  ];
  const present = parts.filter(([, count]) => count > 0);
  const rest = present
    .filter(([verdict]) => verdict !== 'pass' && verdict !== 'claimed')
    .map(([, count, word]) => `${count} ${word}`);
  return `<div class="meter"><div class="figures"><b>${label}</b><span><b>${met}</b> of ${total} met</span></div>
<div class="bar" aria-hidden="true">${present.map(([verdict, count]) => `<i class="${verdict}" style="flex-grow:${count}"></i>`).join('')}</div>
<div class="rest">${rest.join(' · ') || 'All met'}</div>${remark && `<div class="rest">Of those met, ${remark.slice(2, -1)}</div>`}</div>`;
}

function card(target: TargetResults): string {
  const [mark, label, verdict] = OUTCOMES[target.outcome];
  // A server that answers every query is never asked for its statement.
  const confirmed = target.results.find(({ feature, answer }) => feature === 'fhirVersion' && answer === 'yes');
  const {
    software,
    fhirVersion = confirmed?.expression.includes('>=') ? undefined : confirmed?.value,
    dialect,
    error,
    insecure,
    problems = [],
    notes = [],
  } = target;
  const about = [softwareName(software), fhirVersion && `FHIR ${fhirVersion}`, dialect && 'answers $feature-query']
    .filter(Boolean)
    .join(' · ');
  const cautions = [error, insecure && INSECURE_WARNING, ...problems, ...editionRemarks(target.results)].flatMap(
    (caution) => (caution ? `<p class="caution">${e(caution)}</p>` : []),
  );
  return `<article class="card"><h3>${e(target.name)}</h3><p class="outcome ${verdict}"><span aria-hidden="true">${mark}</span> ${label}</p>
<p class="about">${e(about)}</p><p class="basis">${basisHeadline(target.results)}</p>${bar('SHALL', target, 0)}${bar('SHOULD', target, 1)}${cautions.join('')}
<details><summary>Details</summary><p>${e(target.location)}</p>${notes.map((note) => `<p>${e(note)}</p>`).join('')}</details></article>`;
}

function listing(heading: string, lead: string, headings: string[], rows: (string | undefined)[][]): string {
  const body = rows
    .slice(0, MOST_LISTED)
    .map((cells) => `<tr>${cells.map((cell) => `<td>${e(cell)}</td>`).join('')}</tr>`);
  const more = rows.length > MOST_LISTED ? `<p>And ${rows.length - MOST_LISTED} more, in results.json.</p>` : '';
  const table = rows.length
    ? `<div class="listing" tabindex="0" role="region" aria-label="${heading}"><table><thead><tr>${headings.map((each) => `<th>${each}</th>`).join('')}</tr></thead><tbody>${body.join('')}</tbody></table></div>`
    : '';
  return `<section><h2>${heading}</h2>${lead}${table}${more}</section>`;
}

function changes(comparison: Comparison): string {
  const lead = [changeHeadline(comparison), ...comparison.notes].map((line) => `<p>${e(line)}</p>`).join('');
  const rows = comparison.changes.map((change) => [
    change.kind,
    change.target,
    `${change.expectation} ${change.id}`,
    moveOf(change),
    change.reason,
  ]);
  return listing('Changes since the baseline', lead, ['Change', 'Vendor', 'Requirement', 'Verdict', 'Reason'], rows);
}

function conflicts({ targets }: RunResults): string {
  const rows = targets.flatMap(({ name, results }) =>
    [...conflictsOf(results)].flatMap(([kind, group]) =>
      group.map(({ expectation, id, reason }) => [kind, name, `${expectation} ${id}`, reason]),
    ),
  );
  return rows.length
    ? listing('Conflicts between witnesses', '', ['Conflict', 'Vendor', 'Requirement', 'What decided'], rows)
    : '';
}

function choice(id: string, label: string, options: [value: string, text: string][]): string {
  return `<label for="${id}" class="field"><span>${label}</span><select id="${id}">${options.map(([value, text]) => `<option value="${e(value)}">${e(text)}</option>`).join('')}</select></label>`;
}

/** One file that makes no request: requirements by vendors, for a committee. */
export function matrixReport(run: RunResults): string {
  const data = collect(run);
  const profiles = [...new Set(data.rows.flatMap((row) => row.profiles))].sort();
  const same = (values: string[]): [string, string][] => values.map((value) => [value, value]);
  const notes = runNotes(run);
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<title>${e(titleOf(run))}: conformance matrix</title><link rel="icon" href="data:,"><style>${readText(shipped('dist', 'matrix', 'style.css'))}</style></head>
<body><header>${caveatsOf(run)
    .map((caveat) => `<p class="caution">${e(caveat)}</p>`)
    .join('')}
<p class="eyebrow">FHIR conformance matrix</p><h1>${e(run.suites?.map(({ name, title }) => title ?? name).join(' + ') || titleOf(run))}</h1>
<p class="about">${plural(data.vendors.length, 'vendor')} · ${plural(data.rows.length, 'requirement')} · ${e(run.startedAt?.slice(0, 16).replace('T', ' '))} UTC · fhir-assay ${e(run.tool?.version)}</p></header>
<main>${run.comparison ? changes(run.comparison) : ''}
<section aria-label="Vendors" class="cards">${run.targets.map(card).join('')}</section>
<section id="explorer"><h2>Requirements</h2>
<div class="controls" role="search"><label for="search" class="field wide"><span>Search</span><input id="search" type="search" placeholder="Patient, searchParam, birthdate…"></label>
${choice('expectation', 'Expectation', [['', 'All'], ...same(['SHALL', 'SHOULD', 'MAY'])])}
${choice('verdict', 'Verdict', [['', 'All'], ...MARKS.map(({ verdict, mark, meaning }): [string, string] => [verdict, `${mark} ${meaning}`])])}
${profiles.length ? choice('profile', 'Profile', [['', 'All'], ...same(profiles)]) : ''}
${choice('view', 'View', [['', 'Requirements by vendor'], ...data.vendors.map(({ name }, index): [string, string] => [String(index), `Feature by context: ${name}`])])}
<label class="check"><input id="differ" type="checkbox"> Only where vendors differ</label></div>
<div class="legend"><ul>${MARKS.flatMap((each) => (each.verdict === 'pass' ? [each, CLAIMED_MARK] : [each]))
    .map(({ verdict, mark, meaning }) => `<li><span class="mark ${verdict}">${mark}</span> ${meaning}</li>`)
    .join('')}</ul><p id="count" role="status"></p></div>
<noscript><p class="caution">The table needs JavaScript. results.json holds the same results.</p></noscript>
<div id="scroller"><table id="grid" role="grid" aria-label="Verdicts. Arrow keys move, and Enter shows the reason."></table><div id="more"></div></div></section>
${recordsSection(run)}${conflicts(run)}
<section class="notes"><h2>How to read this</h2><ul><li>A pass is <b>shown</b> where the server was seen to do it, <b>declared</b> where publishing it is the requirement, and <b>only claimed</b> where the server says so and nothing tried it. Unconfirmed is neither met nor unmet. Choose a cell for its reason and evidence.</li>${notes.map((note) => `<li>${e(note)}</li>`).join('')}</ul></section></main>
<dialog id="details" aria-label="Reason and evidence"><form method="dialog"><button>Close</button></form><div id="explanation"></div></dialog>
<script id="data" type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${readText(shipped('dist', 'matrix', 'client.js'))}</script></body></html>
`;
}
