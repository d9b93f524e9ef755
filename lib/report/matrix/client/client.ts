import { MARKS, type MatrixData } from '../data.js';
import { byId, make } from './dom.js';
import { explain } from './explain.js';
import { featureByContext, requirementsByVendor, type View } from './views.js';

/** Rows are added as the reader nears the end, about this many cells at a time. */
const CELLS_AT_ONCE = 5000;
/** With more columns than this, their headings stand upright. */
const MOST_LEVEL_HEADINGS = 9;

const data = JSON.parse(byId('data').textContent ?? '') as MatrixData;
const grid = byId<HTMLTableElement>('grid');
const searchable = data.rows.map(({ id, type, suite, expectation }) =>
  `${expectation} ${id} ${type} ${suite}`.toLowerCase(),
);
let waiting: View['rows'] = [];

function setting(id: string): string {
  return byId<HTMLInputElement | HTMLSelectElement>(id)?.value ?? '';
}

function matchingRows(only: number | undefined): number[] {
  const words = setting('search').toLowerCase().split(/\s+/);
  const [expectation, profile] = [setting('expectation'), setting('profile')];
  const verdict = MARKS.findIndex((each) => each.verdict === setting('verdict'));
  const mustDiffer = byId<HTMLInputElement>('differ').checked;
  const judged = data.vendors.filter(({ error }) => !error);
  return data.rows.flatMap((row, index) => {
    const verdictsOf = (vendors: MatrixData['vendors']): (number | undefined)[] =>
      vendors.map(({ cells }) => (cells[index] || undefined)?.[0]);
    const matches =
      row.expectation.startsWith(expectation) &&
      (!profile || row.profiles.includes(profile)) &&
      words.every((word) => searchable[index]?.includes(word)) &&
      (verdict < 0 || verdictsOf(only === undefined ? judged : data.vendors.slice(only, only + 1)).includes(verdict)) &&
      (!mustDiffer || new Set(verdictsOf(judged)).size > 1);
    return matches ? index : [];
  });
}

function addRows(count = Math.ceil(CELLS_AT_ONCE / (grid.rows[0]?.cells.length ?? 1))): void {
  grid.tBodies[0]?.append(...waiting.splice(0, count).map((row) => row()));
}

function render(): void {
  const vendor = setting('view') === '' ? undefined : Number(setting('view'));
  const shown = matchingRows(vendor);
  const view = vendor === undefined ? requirementsByVendor(data, shown) : featureByContext(data, shown, vendor);
  grid.className = `${view.head.cells.length > MOST_LEVEL_HEADINGS ? 'upright' : ''} ${vendor === undefined ? '' : 'contexts'}`;
  grid.replaceChildren(make('thead', '', view.head), make('tbody'));
  waiting = view.rows;
  addRows();
  grid.querySelector('td')?.setAttribute('tabindex', '0');
  byId('scroller').scrollTop = 0;
  byId('count').textContent = `${shown.length} of ${data.rows.length} requirements`;
}

function open(cell: HTMLElement | null): void {
  if (cell?.dataset.rows) explain(data, Number(cell.dataset.vendor), cell.dataset.rows.split(',').map(Number));
}

function neighbour(cell: HTMLTableCellElement, key: string): Element | null | undefined {
  const row = cell.parentElement as HTMLTableRowElement;
  if (key === 'ArrowLeft' || key === 'ArrowRight')
    return key === 'ArrowLeft' ? cell.previousElementSibling : cell.nextElementSibling;
  if (key === 'Home' || key === 'End') return row.cells[key === 'Home' ? 1 : row.cells.length - 1];
  const step = { ArrowUp: -1, ArrowDown: 1 }[key];
  if (!step) return undefined;
  if (row.rowIndex + 2 >= grid.rows.length) addRows();
  // A group's heading row has no such cell.
  return (
    grid.rows[row.rowIndex + step]?.cells[cell.cellIndex] ?? grid.rows[row.rowIndex + 2 * step]?.cells[cell.cellIndex]
  );
}

grid.addEventListener('click', ({ target }) => open((target as HTMLElement).closest('td')));
grid.addEventListener('keydown', (event) => {
  const cell = (event.target as HTMLElement).closest('td');
  const next = cell && neighbour(cell, event.key);
  if (event.key === 'Enter' || event.key === ' ') open(cell);
  else if (next?.tagName === 'TD') (next as HTMLElement).focus();
  else return;
  event.preventDefault();
});
// The grid is one stop for the Tab key, at the cell that was last in focus.
grid.addEventListener('focusin', ({ target }) => {
  grid.querySelector('[tabindex="0"]')?.setAttribute('tabindex', '-1');
  (target as HTMLElement).tabIndex = 0;
});
byId('details').addEventListener(
  'click',
  ({ target }) => target === byId('details') && byId<HTMLDialogElement>('details').close(),
);
document.querySelector('.controls')?.addEventListener('input', render);
window.addEventListener('beforeprint', () => addRows(waiting.length));

render();
new IntersectionObserver((entries) => entries.some(({ isIntersecting }) => isIntersecting) && addRows(), {
  root: byId('scroller'),
  rootMargin: '800px 100000px',
}).observe(byId('more'));
