const STOP = 'td, th[tabindex]';

function neighbour(grid: HTMLTableElement, cell: HTMLTableCellElement, key: string): Element | null | undefined {
  const row = cell.parentElement as HTMLTableRowElement;
  if (key === 'ArrowLeft') return cell.previousElementSibling;
  if (key === 'ArrowRight') return cell.nextElementSibling;
  if (key === 'Home' || key === 'End') return row.cells[key === 'Home' ? 1 : row.cells.length - 1];
  const step = { ArrowUp: -1, ArrowDown: 1 }[key];
  if (!step) return undefined;
  // A group's heading row is passed over.
  return [step, 2 * step]
    .map((by) => grid.rows[row.rowIndex + by]?.cells[cell.cellIndex])
    .find((each) => each?.matches(STOP));
}

/** Arrow keys move through a table, and Enter or a click chooses a cell. `nearEnd` may add rows. */
export function operate(grid: HTMLTableElement, choose: (cell: HTMLElement) => void, nearEnd?: () => void): void {
  const cellAt = ({ target }: Event): HTMLTableCellElement | null => (target as HTMLElement).closest(STOP);
  grid.addEventListener('click', (event) => {
    const cell = cellAt(event);
    if (cell) choose(cell);
  });
  grid.addEventListener('keydown', (event) => {
    const cell = cellAt(event);
    if (!cell) return;
    if ((cell.parentElement as HTMLTableRowElement).rowIndex + 2 >= grid.rows.length) nearEnd?.();
    const next = neighbour(grid, cell, event.key);
    if (event.key === 'Enter' || event.key === ' ') choose(cell);
    else if (next?.matches(STOP)) (next as HTMLElement).focus();
    else return;
    event.preventDefault();
  });
  // The table is one stop for the Tab key, at the cell that was last in focus.
  grid.addEventListener('focusin', ({ target }) => {
    grid.querySelector('[tabindex="0"]')?.setAttribute('tabindex', '-1');
    (target as HTMLElement).tabIndex = 0;
  });
}
