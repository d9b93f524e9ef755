import { MARKS, type MatrixData, type Vendor } from '../data.js';
import { byId, fill, setting } from './dom.js';
import { explain } from './explain.js';
import { operate } from './keyboard.js';
import { featureByContext, requirementsByVendor, type View } from './views.js';

/** The table of requirements, and its filters. */

/** Rows are added as the reader nears the end, about this many cells at a time. */
const CELLS_AT_ONCE = 5000;
const FILTERS = ['search', 'expectation', 'verdict', 'area', 'type', 'profile', 'view'];

function matchingRows({ rows, vendors }: MatrixData, searchable: string[], only: number | undefined): number[] {
  const [search = '', expectation = '', wanted, area, type, profile] = FILTERS.map(setting);
  const words = search.toLowerCase().split(/\s+/);
  const verdict = MARKS.findIndex((each) => each.verdict === wanted);
  const mustDiffer = byId<HTMLInputElement>('differ').checked;
  const judged = vendors.filter(({ error }) => !error);
  return rows.flatMap((row, index) => {
    const verdictsOf = (among: Vendor[]): (number | undefined)[] =>
      among.map(({ cells }) => (cells[index] || undefined)?.[0]);
    const matches =
      row.expectation.startsWith(expectation) &&
      (!area || row.area === area) &&
      (!type || row.type === type) &&
      (!profile || row.profiles.includes(profile)) &&
      words.every((word) => searchable[index]?.includes(word)) &&
      (verdict < 0 || verdictsOf(only === undefined ? judged : vendors.slice(only, only + 1)).includes(verdict)) &&
      (!mustDiffer || new Set(verdictsOf(judged)).size > 1);
    return matches ? index : [];
  });
}

/** Gives a function that sets some filters, clears the others, and moves to the table. */
export function startExplorer(data: MatrixData): (filters: Record<string, string>) => void {
  const grid = byId<HTMLTableElement>('grid');
  const searchable = data.rows.map(({ id, title, type, suite, expectation }) =>
    `${expectation} ${id} ${title} ${type} ${suite}`.toLowerCase(),
  );
  let view: View;
  const nextRows = (count = Math.ceil(CELLS_AT_ONCE / view.head.cells.length)): HTMLTableRowElement[] =>
    view.rows.splice(0, count).map((row) => row());
  const addRows = (count?: number): void => grid.tBodies[0]?.append(...nextRows(count));

  function render(): void {
    const vendor = setting('view') === '' ? undefined : Number(setting('view'));
    const shown = matchingRows(data, searchable, vendor);
    view = vendor === undefined ? requirementsByVendor(data, shown) : featureByContext(data, shown, vendor);
    grid.classList.toggle('contexts', vendor !== undefined);
    fill(grid, view.head, nextRows());
    byId('scroller').scrollTop = 0;
    byId('count').textContent = `${shown.length} of ${data.rows.length} requirements`;
  }

  const open = ({ dataset: { vendor, rows } }: HTMLElement): void => {
    if (rows) explain(data, Number(vendor), rows.split(',').map(Number));
  };
  operate(grid, open, addRows);
  document.querySelector('.controls')?.addEventListener('input', render);
  window.addEventListener('beforeprint', () => addRows(view.rows.length));
  render();
  new IntersectionObserver((entries) => entries.some(({ isIntersecting }) => isIntersecting) && addRows(), {
    root: byId('scroller'),
    rootMargin: '800px 100000px',
  }).observe(byId('more'));

  return (filters) => {
    for (const id of FILTERS) if (byId(id)) byId<HTMLInputElement>(id).value = filters[id] ?? '';
    byId<HTMLInputElement>('differ').checked = false;
    render();
    byId('explorer').scrollIntoView();
    grid.querySelector('td')?.focus({ preventScroll: true });
  };
}
