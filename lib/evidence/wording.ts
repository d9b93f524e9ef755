import { isDeepStrictEqual } from 'node:util';
import { clip, escapeMarkup, escapeRegExp, printable } from '../base/text.js';
import { child, type Element, elements } from '../fhir/elements.js';
import { OUTCOMES, type RunResults, VERDICTS } from '../run/results.js';

/** Another release may word a report otherwise. These checks find where it says something else, in any wording. */

const alternatives = (words: readonly string[]): string =>
  words
    .toSorted((left, right) => right.length - left.length)
    .map(escapeRegExp)
    .join('|');

const OUTCOME = `(?<![\\w-])(${alternatives(OUTCOMES)})(?![\\w-])`;
const FACT = new RegExp(`\\d+|\\b(?:${alternatives([...OUTCOMES, ...VERDICTS])})\\b`, 'gi');

function linesOf(text: string, isPage: boolean): string[] {
  const plain = isPage
    ? text
        .replace(/<style>.*?<\/style>/gs, '')
        .replace(/<\/?(?:li|h\d|p|tr)\b[^>]*>/g, '\n')
        .replace(/<[^>]*>/g, ' ')
    : text;
  return plain.split('\n').map((line) => line.replace(/\s+/g, ' ').trim());
}

/** A line of a stored summary that gives an outcome, a verdict or a count which the results do not bear out. */
function contradictionIn(stored: string, today: string, { targets }: RunResults, isPage: boolean): string | undefined {
  const known = new Set(linesOf(today, isPage));
  const shapes = new Set([...known].map((line) => line.replace(FACT, '#')));
  const outcomes = new Map(targets.map(({ name, outcome }) => [(isPage ? escapeMarkup : printable)(name), outcome]));
  const named = new RegExp(
    `(?<![\\w.-])(${alternatives([...outcomes.keys()])})[\\s:=–—-]+(?:is |was )?${OUTCOME}`,
    'gi',
  );

  return linesOf(stored, isPage).find((line) => {
    if (known.has(line)) return false;
    const hasOtherFigure = shapes.has(line.replace(FACT, '#')) && !line.includes('fhir-assay');
    const hasOtherOutcome = [...line.matchAll(named)].some(
      ([, name = '', said]) => outcomes.has(name) && outcomes.get(name) !== said?.toLowerCase(),
    );
    const hasNobodysOutcome = [...line.matchAll(new RegExp(OUTCOME, 'gi'))].some(
      ([said]) => /conformant/i.test(said) && !targets.some(({ outcome }) => outcome === said.toLowerCase()),
    );
    return hasOtherFigure || hasOtherOutcome || hasNobodysOutcome;
  });
}

function verdictsIn({ status, result, score, test }: Element): unknown {
  const tests = elements(test).map(({ name, action }) => [
    name,
    elements(action).map((each) => child(each, 'assert', 'result')),
  ]);
  return [status, result, score, tests];
}

/** What is wrong with a file that is not, to the letter, what today's release makes of the same results. */
export function contradiction(name: string, stored: string, today: string, results: RunResults): string | undefined {
  if (name.endsWith('.json') && !isDeepStrictEqual(verdictsIn(JSON.parse(stored)), verdictsIn(JSON.parse(today))))
    return 'its results differ';
  const line = contradictionIn(stored, today, results, name.endsWith('.html'));
  return line && `it has "${clip(line, 120)}"`;
}
