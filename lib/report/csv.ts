import { printable } from '../base/text.js';
import { basisOf } from '../run/basis.js';
import type { RunResults } from '../run/results.js';
import { changeFinder } from './changes.js';
import { caveatsOf, INSECURE_WARNING, waiverRemark } from './remarks.js';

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
  for (const target of run.unfinished ?? [])
    yield row(HEADINGS.map((heading) => ({ target, caution: caveatsOf(run).join(' ') })[heading]));
  for (const { name, outcome, error, insecure, problems = [], results } of run.targets) {
    const caution = [...caveatsOf(run), ...(insecure ? [INSECURE_WARNING] : []), ...problems].join(' ');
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
        ]);
      })
      .join('');
  }
}
