import { escapeMarkup as e, listOf, plural } from '../../base/text.js';
import type { TargetResults } from '../../run/results.js';
import { softwareName } from '../../statement/model.js';
import { basisHeadline, tally } from '../counts.js';
import { countedHeadline, type Finding, strengthOfFinding } from '../findings/finding.js';
import { findingsOf } from '../findings/fold.js';
import { INSECURE_WARNING } from '../remarks.js';
import { OUTCOME_MARKS } from './data.js';

/** What the matrix says of each vendor as a whole. */

const FINDINGS_ON_CARD = 3;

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

function markOf({ kind, isMandatory }: Finding): string {
  const unmet = isMandatory ? ['fail', '✕'] : ['warn', '!'];
  const [verdict, mark] = kind === 'Unconfirmed' ? ['inconclusive', '?'] : unmet;
  return `<span class="mark ${verdict}" aria-hidden="true">${mark}</span>`;
}

/** The button opens the finding's results in the panel. */
function findingItem(finding: Finding, index: number, vendor: number, isWhole: boolean): string {
  const { kind, subjects, reason, next } = finding;
  const details = [subjects.length ? listOf(subjects, 8) : reason, `→ ${next}`].map((line) => `<p>${e(line)}</p>`);
  const text = `<small>${strengthOfFinding(finding)} · ${kind}</small> ${e(countedHeadline(finding))}`;
  return `<li>${markOf(finding)}<div><button data-vendor="${vendor}" data-finding="${index}">${text}</button>${isWhole ? details.join('') : ''}</div></li>`;
}

function findingsOnCard(target: TargetResults, vendor: number): string {
  const items = findingsOf(target.results).map((finding, index) => findingItem(finding, index, vendor, false));
  const [first, rest] = [items.slice(0, FINDINGS_ON_CARD), items.slice(FINDINGS_ON_CARD)];
  const more = `<details><summary>${plural(rest.length, 'more finding')}</summary><ul class="findings">${rest.join('')}</ul></details>`;
  return first.length ? `<ul class="findings">${first.join('')}</ul>${rest.length ? more : ''}` : '';
}

/** On the page of one vendor. */
export function findingsSection(findings: Finding[]): string {
  const items = findings.map((finding, index) => findingItem(finding, index, 0, true));
  return items.length
    ? `<section id="findings"><h2>Findings</h2><ul class="findings">${items.join('')}</ul></section>`
    : '';
}

function aboutOf({ results, software, fhirVersion, dialect }: TargetResults): string {
  // A server that answers every query is never asked for its statement.
  const confirmed = results.find(({ expression, answer }) => expression.startsWith('fhirVersion') && answer === 'yes');
  const version = fhirVersion ?? (confirmed?.expression.includes('>=') ? undefined : confirmed?.value);
  return [softwareName(software), version && `FHIR ${version}`, dialect && 'answers $feature-query']
    .filter(Boolean)
    .join(' · ');
}

/** `vendor` is its place among several, and `ownPage` the path of the page for it alone. */
export function card(target: TargetResults, vendor?: number, ownPage?: string): string {
  const { name, location = '', outcome, error, insecure, problems = [], chosen = [], notes = [], results } = target;
  const { mark, meaning, verdict } = OUTCOME_MARKS[outcome];
  const cautions = [error, insecure && INSECURE_WARNING, ...problems].flatMap((caution) =>
    caution ? `<p class="caution">${e(caution)}</p>` : [],
  );
  const paragraphs = (lines: string[]): string => lines.map((line) => `<p class="about">${e(line)}</p>`).join('');
  return `<article class="card"><h3>${e(name)}</h3><p class="outcome ${verdict}"><span aria-hidden="true">${mark}</span> ${meaning}</p>
<p class="about software">${e(aboutOf(target))}</p><p class="basis">${basisHeadline(results)}</p>${bar('SHALL', target, 0)}${bar('SHOULD', target, 1)}${cautions.join('')}${paragraphs(chosen)}
${vendor === undefined ? '' : findingsOnCard(target, vendor)}
<details><summary>Details</summary>${paragraphs([location, ...notes])}</details>${ownPage ? `<a class="own" href="${e(ownPage)}">A page for ${e(name)} alone</a>` : ''}</article>`;
}
