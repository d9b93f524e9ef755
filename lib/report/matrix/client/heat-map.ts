import { type MatrixData, OUTCOME_MARKS, type Row, type Vendor } from '../data.js';
import { verdictCell } from './cells.js';
import { byId, fill, groupRow, heading, make, setting } from './dom.js';
import { explain } from './explain.js';
import { operate } from './keyboard.js';

/** A band for each area, and below them the resource types: of all areas, or of the one that is chosen. */

function vendorHeading({ name, outcome, yardstick, claimed }: Vendor): HTMLTableCellElement {
  const { verdict, mark, meaning } = OUTCOME_MARKS[outcome];
  const told = make('b', `outcome ${verdict}`, mark, make('i', '', ` ${meaning}`));
  const cell = heading(
    'col',
    make('span', '', name),
    told,
    yardstick ? make('small', '', yardstick) : '',
    claimed ? make('small', '', `${claimed} only claimed`) : '',
  );
  cell.title = `${name}: ${meaning}. ${claimed} SHALL passes are only claimed.`;
  return cell;
}

/** `showInTable` narrows the table of requirements to what a cell stands for. */
export function startHeatMap(data: MatrixData, showInTable: (filters: Record<string, string>) => void): void {
  const table = byId<HTMLTableElement>('heat');
  let chosenArea = '';

  function rowOf(label: HTMLTableCellElement, among: number[], area: string, type: string): HTMLTableRowElement {
    const subject = [area, type].filter(Boolean).join(' of ');
    const cells = data.vendors.map((vendor, at) => verdictCell(vendor, at, among, `${vendor.name}, ${subject}`, true));
    const row = make('tr', type ? '' : 'band', label, ...cells);
    Object.assign(row.dataset, { area, type, subject });
    return row;
  }

  function render(): void {
    const strong = [...data.rows.keys()].filter((index) =>
      data.rows[index]?.expectation.startsWith(setting('strength')),
    );
    const where = (among: number[], key: keyof Row, value: string): number[] =>
      among.filter((index) => data.rows[index]?.[key] === value);
    const bands = data.areas.map((area) => {
      const own = where(strong, 'area', area);
      const lack = data.rows.some((row) => row.area === area) ? ` no ${setting('strength')}` : ' none judged';
      const label = heading('row', area, own.length ? '' : make('small', '', lack));
      return rowOf(Object.assign(label, { tabIndex: -1, ariaSelected: String(area === chosenArea) }), own, area, '');
    });
    const shown = chosenArea ? where(strong, 'area', chosenArea) : strong;
    const types = [...new Set(shown.map((index) => (data.rows[index] as Row).type))];
    fill(table, make('tr', '', heading('col', 'Area'), ...data.vendors.map(vendorHeading)), [
      ...bands,
      groupRow(`${chosenArea || 'All areas'}, by resource type`, data.vendors.length + 1),
      ...types.map((type) => rowOf(heading('row', type), where(shown, 'type', type), chosenArea, type)),
    ]);
  }

  operate(table, (cell) => {
    const row = cell.parentElement as HTMLTableRowElement;
    const { area = '', type = '', subject } = row.dataset;
    if (cell.tagName === 'TH') {
      const { rowIndex } = row;
      chosenArea = area === chosenArea ? '' : area;
      render();
      table.rows[rowIndex]?.cells[0]?.focus();
    } else if (cell.dataset.rows) {
      const showAll = (): void => showInTable({ area, type, expectation: setting('strength') });
      explain(data, Number(cell.dataset.vendor), cell.dataset.rows.split(',').map(Number), { subject, showAll });
    }
  });
  byId('strength').addEventListener('input', render);
  render();
}
