import { printable } from '../base/text.js';
import { basisOf } from '../run/basis.js';
import type { RunResults } from '../run/results.js';
import { changeFinder } from './changes.js';
import { labelOf } from './findings/finding.js';
import { findingFinder } from './findings/fold.js';
import { areaOf } from './grouping.js';
import { caveatsOf, INSECURE_WARNING, waiverRemark } from './remarks.js';
import { requirementTitle } from './titles.js';

const HEADINGS = [
  'target',
  'outcome',
  'suite',
  'id',
  'feature',
  'context',
  'expectation',
  'assumed',
  'answer',
  'verdict',
  'source',
  'reason',
  'conflict',
  'change',
  'waiver',
  'caution',
  'basis',
  'title',
  'area',
  'finding',
];

function row(cells: (string | false | undefined)[]): string {
  // A spreadsheet runs a cell that starts like a formula, even in quotes.
  const quoted = cells.map(
    (cell) =>
      `"${printable(cell || '')
        .replace(/^\s*[=+\-@＝＋－＠]/, "'$&")
        .replaceAll('"', '""')}"`,
  );
  return `${quoted.join(',')}\r\n`;
}

/** One row a result. The byte-order mark is how Excel knows it for UTF-8. */
export function* csvReport(run: RunResults): Generator<string> {
  yield `\uFEFF${HEADINGS.join(',')}\r\n`;
  const changeOf = changeFinder(run);
  const caveats = caveatsOf(run);
  for (const target of run.unfinished ?? [])
    yield row(HEADINGS.map((heading) => ({ target, caution: caveats.join(' ') })[heading]));
  for (const { name, outcome, error, insecure, problems = [], results } of run.targets) {
    const findingOf = findingFinder(results);
    const caution = [...caveats, ...(insecure ? [INSECURE_WARNING] : []), ...problems].join(' ');
    if (error) yield row(HEADINGS.map((heading) => ({ target: name, outcome, reason: error, caution })[heading]));
    yield results
      .map((result) => {
        const { suite, id, feature, context, expectation, assumed, answer, verdict, source, reason, conflict } = result;
        return row([
          name,
          outcome,
          suite,
          id,
          feature,
          context,
          expectation,
          assumed && 'yes',
          answer,
          verdict,
          source,
          reason,
          conflict && 'yes',
          changeOf(name, result)?.kind,
          waiverRemark(result),
          caution,
          basisOf(result),
          requirementTitle(result),
          areaOf(result),
          labelOf(findingOf(result)),
        ]);
      })
      .join('');
  }
}
