import { groupBy } from '../base/collections.js';
import type { Change, Comparison } from '../run/results.js';
import { changeHeadline, moveOf } from './changes.js';
import type { Paint, Style } from './paint.js';

const STYLES: Record<Change['kind'], Style> = {
  regressed: 'red',
  fixed: 'green',
  changed: 'yellow',
  new: 'dim',
  removed: 'dim',
};
/** Every regression is shown; of the other kinds, this many. */
const MOST_SHOWN = 15;

export function changeLines(comparison: Comparison, paint: Paint): string[] {
  const lines = [
    paint(`Changes since the baseline. ${changeHeadline(comparison)}`, 'bold'),
    ...comparison.notes.map((note) => `  ${paint(note)}`),
  ];
  for (const [kind, changes] of groupBy(comparison.changes, (change) => change.kind)) {
    const shown = kind === 'regressed' ? changes : changes.slice(0, MOST_SHOWN);
    for (const change of shown) {
      lines.push(
        `  ${paint(kind.padEnd(9), STYLES[kind])} ${paint(`${change.target}: ${change.expectation} ${change.id}, ${moveOf(change)}`)}`,
      );
      if (kind === 'regressed') lines.push(`            ${paint(change.reason ?? '', 'dim')}`);
    }
    if (shown.length < changes.length) lines.push(`  and ${changes.length - shown.length} more ${kind}`);
  }
  return lines;
}
