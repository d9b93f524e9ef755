import { cached } from '../../base/collections.js';
import { escapeMarkup as e } from '../../base/text.js';
import { describeFinding } from '../../probe/data/decide.js';
import type { RunResults } from '../../run/results.js';
import {
  elementCounts,
  invalidIn,
  type ProfileReport,
  pictureOf,
  profileReports,
  recordCounts,
  SIGHTS,
  unseenIn,
} from '../profiles.js';

/** The matrix's table of profiles by vendors. */

function list(heading: string, lines: string[]): string {
  return lines.length ? `<h4>${heading}</h4><ul>${lines.map((line) => `<li>${e(line)}</li>`).join('')}</ul>` : '';
}

function cell(report: ProfileReport | undefined): string {
  if (!report) return '<td></td>';
  const counts = `<b${invalidIn(report) ? ' class="invalid"' : ''}>${invalidIn(report) ? '✕ ' : ''}${recordCounts(report)}</b>`;
  const picture = `<span class="picture" aria-hidden="true">${pictureOf(report).replace(/□+/g, '<i>$&</i>')}</span>`;
  const more =
    list('Errors', report.records?.findings.map(describeFinding) ?? []) +
    list('Not seen', report.records?.counted === 0 ? [] : unseenIn(report));
  const seen = elementCounts([report]);
  return `<td>${counts}${picture}${more ? `<details><summary>${seen || 'Errors'}</summary>${more}</details>` : `<span>${seen}</span>`}</td>`;
}

export function recordsSection({ targets, suites = [] }: RunResults): string {
  const rows = new Map<string, Map<string, ProfileReport>>();
  const vendors = targets.filter(({ name, results }) => {
    const reports = profileReports(results);
    for (const report of reports)
      cached(rows, suites.length > 1 ? `${report.name} (${report.suite})` : report.name, () => new Map()).set(
        name,
        report,
      );
    return reports.length > 0;
  });
  if (vendors.length === 0) return '';

  const legend = Object.values(SIGHTS).map(({ mark, meaning }) => `${mark} ${meaning}`);
  const body = [...rows].map(
    ([name, byVendor]) =>
      `<tr><th scope="row">${e(name)}</th>${vendors.map((each) => cell(byVendor.get(each.name))).join('')}</tr>`,
  );
  return `<section id="records"><h2>Records</h2><p class="about">A mark for each must-support element: ${legend.join(', ')}.</p>
<div class="listing" tabindex="0" role="region" aria-label="Records"><table><thead><tr><th>Profile</th>${vendors.map(({ name }) => `<th>${e(name)}</th>`).join('')}</tr></thead><tbody>${body.join('')}</tbody></table></div></section>`;
}
