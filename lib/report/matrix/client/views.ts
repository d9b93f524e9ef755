import { type Cell, CONFLICT, MARKS, type MatrixData, markOf, REGRESSED, type Row } from '../data.js';
import { heading, make } from './dom.js';

/** A table whose rows are made only when they are needed. */
export interface View {
  head: HTMLTableRowElement;
  rows: (() => HTMLTableRowElement)[];
}

function verdictCell(cells: Cell[], vendor: number, rowIndexes: number[], label: string): HTMLTableCellElement {
  const flags = cells.reduce((all, cell) => all | cell[6], 0);
  const worst = markOf(Math.min(...cells.map(([verdict]) => verdict)), flags);
  const cell = make('td', worst?.verdict ?? 'none', worst?.mark ?? '');
  if (cells.length > 1)
    cell.append(
      make('small', '', `${cells.filter(([verdict]) => MARKS[verdict]?.verdict === 'pass').length}/${cells.length}`),
    );
  const remarks = [flags & CONFLICT ? 'conflict' : '', flags & REGRESSED ? 'regressed' : ''].filter(Boolean);
  if (remarks.length) cell.append(make('small', '', remarks.join(', ')));
  cell.tabIndex = -1;
  cell.ariaLabel = [label, worst?.meaning ?? 'Not judged', ...remarks].join(', ');
  cell.dataset.vendor = String(vendor);
  cell.dataset.rows = rowIndexes.join();
  return cell;
}

/** Under its type's heading, a requirement need not repeat the type, nor "(true)", nor the front of a URL. */
function shortId({ id, type }: Row): string {
  return id
    .replace(`@${type}(`, '(')
    .replace(/\(true\)$/, '')
    .replace(/^(\w+\()https?:\S*\//, '$1…/');
}

export function requirementsByVendor({ rows, vendors }: MatrixData, shown: number[]): View {
  const hasSeveralSuites = rows.some(({ suite }) => suite !== rows[0]?.suite);
  const groupRow = (type: string): HTMLTableRowElement =>
    make('tr', 'group', Object.assign(heading('rowgroup', make('span', '', type)), { colSpan: vendors.length + 1 }));
  const requirementRow = (index: number, row: Row): HTMLTableRowElement => {
    const label = heading(
      'row',
      make('span', `strength ${row.expectation.split('-')[0]}`, row.expectation),
      make('code', '', shortId(row)),
      hasSeveralSuites ? make('small', '', row.suite) : '',
    );
    label.title = row.id;
    return make(
      'tr',
      '',
      label,
      ...vendors.map(({ name, cells }, at) => verdictCell(cells[index] ? [cells[index]] : [], at, [index], name)),
    );
  };
  return {
    head: make(
      'tr',
      '',
      heading('col', 'Requirement'),
      ...vendors.map(({ name }) => heading('col', make('span', '', name))),
    ),
    rows: shown.flatMap((index, at) => {
      const row = rows[index] as Row;
      const startsGroup = row.type !== rows[shown[at - 1] ?? -1]?.type;
      return [...(startsGroup ? [() => groupRow(row.type)] : []), () => requirementRow(index, row)];
    }),
  };
}

/** One vendor. A cell that stands for several requirements shows the worst verdict, and how many are met. */
export function featureByContext({ rows, vendors }: MatrixData, shown: number[], vendor: number): View {
  const cells = vendors[vendor]?.cells ?? [];
  const judged = shown.filter((index) => cells[index]);
  const distinct = (key: 'type' | 'feature', among: number[]): string[] => [
    ...new Set(among.map((index) => (rows[index] as Row)[key])),
  ];
  // The features of the whole server fill one row only, so their columns go last.
  const onTypes = judged.filter((index) => rows[index]?.type !== 'Whole server');
  const features = distinct('feature', [...onTypes, ...judged]);
  return {
    head: make(
      'tr',
      '',
      heading('col', 'Context'),
      ...features.map((feature) => heading('col', make('span', '', feature))),
    ),
    rows: distinct('type', judged).map((type) => () => {
      const ofType = judged.filter((index) => rows[index]?.type === type);
      return make(
        'tr',
        '',
        heading('row', type),
        ...features.map((feature) => {
          const indexes = ofType.filter((index) => rows[index]?.feature === feature);
          return indexes.length
            ? verdictCell(
                indexes.map((index) => cells[index] as Cell),
                vendor,
                indexes,
                feature,
              )
            : Object.assign(make('td', 'none'), { tabIndex: -1 });
        }),
      );
    }),
  };
}
