import { groupBy } from '../../base/collections.js';
import { clip, plural } from '../../base/text.js';
import { OUTCOMES, type RunResults, type TargetResults } from '../../run/results.js';
import { isUnconfirmed } from '../../run/verdict.js';
import { countVerdicts, tally } from '../counts.js';
import type { Paint } from '../paint.js';
import { caveatsOf, runNotes, targetRemarks, yardstickOf } from '../remarks.js';
import { changeLines } from './changes.js';
import { cut, OUTCOME_STYLES, targetLines } from './target.js';

/** A whole run's lines, with its progress, its list of reports and its next command: for one target, and for several. */
const SCREEN = { one: 45, several: 120 };
/** What the command prints around the summary, but for a line of progress for each target. */
const AROUND = 13;
/** With more targets than this, the details are left to the reports. */
const MOST_IN_DETAIL = 12;
const MOST_LISTED = 100;

export function terminalSummary(run: RunResults, paint: Paint, isVerbose = false): string {
  const { targets, comparison } = run;
  const most = (count: number): number => (isVerbose ? Number.POSITIVE_INFINITY : count);
  const isBrief = targets.length > most(MOST_IN_DETAIL);
  const lines = targets.length > 1 ? SCREEN.several - targets.length : SCREEN.one;
  const notes = runNotes({ ...run, notes: [] }).map((note) =>
    paint(`Note: ${isVerbose ? note : clip(note, 400)}`, 'dim'),
  );
  const before = [
    cut(
      caveatsOf(run).map((caveat) => paint(caveat, 'yellow')),
      most(8),
      'caution',
      '',
    ),
    comparison ? changeLines(comparison, paint, most(Math.floor(lines / 3))) : [],
    cut(
      (run.notes ?? []).map((note) => paint(note, 'yellow')),
      most(5),
      'note',
      '',
    ),
  ];
  const after = [cut(notes, most(3), 'note', ''), targets.length > 1 ? overview(targets, paint, isBrief) : []];

  const taken = [...before, ...after].reduce((sum, { length }) => sum + (length ? length + 1 : 0), AROUND);
  let left = most(lines - taken);
  const stepsTold = new Set<string>();
  const blocks = (isBrief ? [] : targets).map((target, at) => {
    // What one target does not need goes to those after it.
    const room = Math.floor(left / (targets.length - at)) - (targets.length > 1 ? 1 : 0);
    const block = targetLines(target, { paint, room, stepsTold, withFindings: isVerbose || !comparison });
    left -= block.length + 1;
    return block;
  });
  return [...before, ...blocks, ...after]
    .filter(({ length }) => length)
    .map((block) => block.join('\n'))
    .join('\n\n');
}

function overview(all: TargetResults[], paint: Paint, withCauses: boolean): string[] {
  const isFleet = withCauses && all.length > MOST_LISTED;
  const worstFirst = [...groupBy(all, ({ outcome }) => outcome)].sort(
    ([left], [right]) => OUTCOMES.indexOf(right) - OUTCOMES.indexOf(left),
  );
  const targets = isFleet ? worstFirst.flatMap(([, own]) => own.slice(0, MOST_IN_DETAIL)) : all;
  const width = Math.min(
    40,
    targets.reduce((longest, { name }) => Math.max(longest, name.length), 0),
  );
  const lines = targets.map((target) => {
    const { name, outcome, error, insecure, halted, problems, results } = target;
    const { fail, warn } = countVerdicts(results);
    const counts = `${fail} failed, ${plural(warn, 'warning')}, ${results.filter(isUnconfirmed).length} SHALL unconfirmed, ${tally(results, 0).claimed} only claimed`;
    const causes = withCauses ? [error, ...targetRemarks({ insecure, halted, problems })] : [];
    return `${paint(name.padEnd(width))}  ${paint(outcome.padEnd(13), OUTCOME_STYLES[outcome])}  ${paint([!error && [yardstickOf(target), counts].filter(Boolean).join(': '), ...causes].filter(Boolean).join('. '))}`.trimEnd();
  });
  const outcomes = worstFirst.map(([outcome, { length }]) => `${length} ${outcome}`).join(', ');
  return isFleet
    ? [...lines, `${plural(all.length, 'target')}: ${outcomes}. Above are the first of each; results.json has all.`]
    : lines;
}
