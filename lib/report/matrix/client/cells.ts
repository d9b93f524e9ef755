import { type Cell, CONFLICT, MARKS, markOf, REGRESSED, type Vendor } from '../data.js';
import { make } from './dom.js';

export const verdictOf = ([index]: Cell): string | undefined => MARKS[index]?.verdict;

/** The worst verdict among some of a vendor's results and, where `isCounted`, how many of those that apply are met. */
export function verdictCell(
  { cells: all }: Vendor,
  vendor: number,
  rowIndexes: number[],
  label: string,
  isCounted = rowIndexes.length > 1,
): HTMLTableCellElement {
  const cells = rowIndexes.flatMap((index) => (all[index] ? [all[index]] : []));
  const flags = cells.reduce((found, cell) => found | cell[6], 0);
  const worst = markOf(
    cells.reduce((lowest, [verdict]) => Math.min(lowest, verdict), MARKS.length),
    flags,
  );
  const cell = make('td', worst?.verdict ?? 'none', worst?.mark ?? '');
  const due = cells.filter((each) => verdictOf(each) !== 'not-applicable');
  const met = due.filter((each) => verdictOf(each) === 'pass').length;
  const hasCount = isCounted && due.length > 0;
  if (hasCount) cell.append(make('small', '', `${met}/${due.length}`));
  if (hasCount && met / due.length >= 0.5) cell.classList.add(met / due.length >= 0.8 ? 'few' : 'some');

  const remarks = [flags & CONFLICT ? 'conflict' : '', flags & REGRESSED ? 'regressed' : ''].filter(Boolean);
  if (remarks.length) cell.append(make('small', '', remarks.join(', ')));
  cell.tabIndex = -1;
  const count = hasCount ? [`${met} of ${due.length} met`] : [];
  cell.ariaLabel = [label, worst?.meaning ?? 'Not judged', ...count, ...remarks].join(', ');
  if (rowIndexes.length) Object.assign(cell.dataset, { vendor, rows: rowIndexes.join() });
  return cell;
}
