import type { MatrixData, Row, Vendor } from '../data.js';
import { verdictCell } from './cells.js';
import { groupRow, heading, make } from './dom.js';

/** A table whose rows are made only when they are needed. */
export interface View {
  head: HTMLTableRowElement;
  rows: (() => HTMLTableRowElement)[];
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
  const requirementRow = (index: number, row: Row): HTMLTableRowElement => {
    const label = heading(
      'row',
      make('span', `strength ${row.expectation.split('-')[0]}`, row.expectation),
      make('span', 'title', row.title),
      make('code', '', shortId(row)),
      hasSeveralSuites ? make('small', '', row.suite) : '',
    );
    label.title = row.id;
    return make('tr', '', label, ...vendors.map((vendor, at) => verdictCell(vendor, at, [index], vendor.name)));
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
      return [...(startsGroup ? [() => groupRow(row.type, vendors.length + 1)] : []), () => requirementRow(index, row)];
    }),
  };
}

/** One vendor. A cell that stands for several requirements shows the worst verdict, and how many are met. */
export function featureByContext({ rows, vendors }: MatrixData, shown: number[], vendor: number): View {
  const own = vendors[vendor] as Vendor;
  const judged = shown.filter((index) => own.cells[index]);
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
          return verdictCell(own, vendor, indexes, feature);
        }),
      );
    }),
  };
}
