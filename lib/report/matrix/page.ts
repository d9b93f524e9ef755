import { unique } from '../../base/collections.js';
import { readText } from '../../base/files.js';
import { shipped } from '../../base/package.js';
import { escapeMarkup, plural } from '../../base/text.js';
import type { Comparison, RunResults } from '../../run/results.js';
import { changeHeadline, moveOf } from '../changes.js';
import { conflictsOf } from '../findings/conflicts.js';
import { findingsOf } from '../findings/fold.js';
import { caveatsOf, runNotes, titleOf } from '../remarks.js';
import { withShortNames } from '../titles.js';
import { card, findingsSection } from './cards.js';
import { collect } from './collect.js';
import { CLAIMED_MARK, MARKS, type MatrixData } from './data.js';
import { recordsSection } from './records.js';

const e = (text: string | undefined): string => escapeMarkup(text ?? '');

const MOST_LISTED = 200;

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
    `${change.expectation} ${withShortNames(change.id)}`,
    moveOf(change),
    change.reason,
  ]);
  return listing('Changes since the baseline', lead, ['Change', 'Vendor', 'Requirement', 'Verdict', 'Reason'], rows);
}

function conflicts({ targets }: RunResults): string {
  const rows = targets.flatMap(({ name, results }) =>
    [...conflictsOf(results)].flatMap(([kind, group]) =>
      group.map(({ expectation, id, reason }) => [kind, name, `${expectation} ${withShortNames(id)}`, reason]),
    ),
  );
  return rows.length
    ? listing('Conflicts between witnesses', '', ['Conflict', 'Vendor', 'Requirement', 'What decided'], rows)
    : '';
}

function choice(id: string, label: string, options: [value: string, text: string][]): string {
  return `<label for="${id}" class="field"><span>${label}</span><select id="${id}">${options.map(([value, text]) => `<option value="${e(value)}">${e(text)}</option>`).join('')}</select></label>`;
}

const same = (values: string[]): [string, string][] => values.map((value) => [value, value]);

const LEGEND = MARKS.flatMap((each) => (each.verdict === 'pass' ? [each, CLAIMED_MARK] : [each]))
  .map(({ verdict, mark, meaning }) => `<li><span class="mark ${verdict}">${mark}</span> ${meaning}</li>`)
  .join('');

function heatMap({ rows }: MatrixData): string {
  const strengths = ['SHALL', 'SHOULD', 'MAY'].filter((each) =>
    rows.some(({ expectation }) => expectation.startsWith(each)),
  );
  return `<section id="overview" aria-label="Heat map"><div class="lead">${choice('strength', 'Showing', [...same(strengths), ['', 'All']])}
<p class="about">A cell has the worst verdict, and how many are met. Choose one for its reasons, or an area to see it by type.</p></div>
<div class="legend"><ul>${LEGEND}</ul></div>
<noscript><p class="caution">The tables need JavaScript. results.json holds the same results.</p></noscript>
<div class="scroller"><table id="heat" class="verdicts" role="grid" aria-label="Areas and resource types by vendors. Arrow keys move, and Enter shows the reasons."></table></div></section>`;
}

function explorer({ rows, vendors }: MatrixData): string {
  const profiles = unique(rows.flatMap((row) => row.profiles)).sort();
  const filter = (id: string, label: string, options: [string, string][]): string =>
    options.length ? choice(id, label, [['', 'All'], ...options]) : '';
  const views = vendors.map(({ name }, index): [string, string] => [String(index), `Feature by context: ${name}`]);
  return `<section id="explorer"><h2>Requirements</h2>
<div class="controls" role="search"><label for="search" class="field wide"><span>Search</span><input id="search" type="search" placeholder="Patient, searchParam, birthdate…"></label>
${filter('expectation', 'Expectation', same(['SHALL', 'SHOULD', 'MAY']))}
${filter(
  'verdict',
  'Verdict',
  MARKS.map(({ verdict, mark, meaning }) => [verdict, `${mark} ${meaning}`]),
)}
${filter('area', 'Area', same(unique(rows.map(({ area }) => area))))}
${filter('type', 'Type', same(unique(rows.map(({ type }) => type))))}
${filter('profile', 'Profile', same(profiles))}
${choice('view', 'View', [['', 'Requirements by vendor'], ...views])}
<label class="check"${vendors.length > 1 ? '' : ' hidden'}><input id="differ" type="checkbox"> Only where vendors differ</label></div>
<div class="legend"><ul>${LEGEND}</ul><p id="count" role="status"></p></div>
<div id="scroller" class="scroller"><table id="grid" class="verdicts" role="grid" aria-label="Verdicts. Arrow keys move, and Enter shows the reason."></table><div id="more"></div></div></section>`;
}

function vendorSections(run: RunResults, data: MatrixData, ownPages: string[], findingsIn: typeof findingsOf): string {
  const [only, another] = run.targets;
  if (only && !another)
    return `<div class="alone"><div>${card(only)}${heatMap(data)}</div>${findingsSection(findingsIn(only.results))}</div>`;
  const cards = run.targets.map((target, at) => card(target, at, ownPages[at]));
  return `${heatMap(data)}<section><h2>Vendors</h2><div class="cards">${cards.join('')}</div></section>`;
}

/** One file that makes no request. `ownPages` are the paths of the vendors' own, in their order. */
export function matrixPage(
  run: RunResults,
  ownPages: string[] = [],
  findingsIn: typeof findingsOf = findingsOf,
): string {
  const data = collect(run, findingsIn);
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
${vendorSections(run, data, ownPages, findingsIn)}
${explorer(data)}
${recordsSection(run)}${conflicts(run)}
<section class="notes"><h2>How to read this</h2><ul><li>A pass is <b>shown</b> where the server was seen to do it, <b>declared</b> where publishing it is the requirement, and <b>only claimed</b> where the server says so and nothing tried it. Unconfirmed is neither met nor unmet, and what does not apply is not counted. Choose a cell for its reason and evidence.</li>${notes.map((note) => `<li>${e(note)}</li>`).join('')}</ul></section></main>
<dialog id="details" aria-label="Reason and evidence"><form method="dialog"><button>Close</button></form><div id="explanation"></div></dialog>
<script id="data" type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${readText(shipped('dist', 'matrix', 'client.js'))}</script></body></html>
`;
}
