import { groupBy } from '../../base/collections.js';
import type { Change, Comparison } from '../../run/results.js';
import { changeHeadline, moveOf } from '../changes.js';
import type { Paint, Style } from '../paint.js';
import { cut } from './target.js';

const STYLES: Record<Change['kind'], Style> = {
  regressed: 'red',
  fixed: 'green',
  changed: 'yellow',
  new: 'dim',
  removed: 'dim',
};

/** In about `room` lines, of which regressions have the first claim. */
export function changeLines(comparison: Comparison, paint: Paint, room = Number.POSITIVE_INFINITY): string[] {
  const lines = [
    paint(`Changes since the baseline. ${changeHeadline(comparison)}`, 'bold'),
    ...cut(
      comparison.notes.map((note) => `  ${paint(note)}`),
      Math.floor(room / 3),
      'note',
    ),
  ];
  const kinds = [...groupBy(comparison.changes, (change) => change.kind)];
  for (const [at, [kind, changes]] of kinds.entries()) {
    const left = room - lines.length - (kinds.length - at);
    const shown = changes.slice(0, Math.max(0, kind === 'regressed' ? Math.floor(left / 2) : left));
    for (const change of shown) {
      lines.push(
        `  ${paint(kind.padEnd(9), STYLES[kind])} ${paint(`${change.target}: ${change.expectation} ${change.id}, ${moveOf(change)}`)}`,
      );
      if (kind === 'regressed') lines.push(`            ${paint(change.reason ?? '', 'dim')}`);
    }
    if (shown.length < changes.length)
      lines.push(`  … and ${changes.length - shown.length} more ${kind}: see --verbose`);
  }
  return lines;
}
