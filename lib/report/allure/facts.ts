import { printable } from '../../base/text.js';
import type { RunResults } from '../../run/results.js';
import { basisHeadline } from '../counts.js';
import { caveatsOf, runNotes, softwareOf, targetRemarks } from '../remarks.js';

/** The facts that head an Allure report, by their labels. */
export function runFacts(results: RunResults): Record<string, string> {
  const numbered = (label: string, lines: string[]): [string, string][] =>
    lines.map((line, index) => [index ? `${label} ${index + 1}` : label, line]);
  const targets = results.targets.slice(0, 50).map((target): [string, string] => {
    const parts = [
      target.outcome,
      basisHeadline(target.results),
      target.location,
      softwareOf(target),
      target.dialect && `$feature-query ${target.dialect}`,
      ...targetRemarks(target),
    ];
    return [`Target ${target.name}`, parts.filter(Boolean).join(' · ')];
  });
  const facts = [...numbered('Caution', caveatsOf(results)), ...targets, ...numbered('Note', runNotes(results))];
  return Object.fromEntries(facts.map((fact) => fact.map(printable)));
}
