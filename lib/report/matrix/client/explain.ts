import { type Cell, type CLAIMED_MARK, type MatrixData, markOf, type Row } from '../data.js';
import { byId, make } from './dom.js';

function explanation({ texts }: MatrixData, row: Row, cell: Cell): HTMLElement {
  const [verdict, ...indexes] = cell;
  const [reason, witness, excerpt, request, remarks] = indexes.map((index) => texts[index]);
  const { verdict: name, mark, meaning } = markOf(verdict, cell[6]) as typeof CLAIMED_MARK;
  const facts: [string, string | undefined, ('pre' | 'p')?][] = [
    ['Reason', reason],
    ['Also', remarks],
    ['Expectation', `${row.expectation}${row.assumed ? ', assumed: the guide gives none' : ''}, in ${row.suite}`],
    ['Note', row.note],
    ['Witness', witness],
    ['What decided it', excerpt, 'pre'],
    ['Repeat the request', request, 'pre'],
  ];
  const links = (row.links ?? []).map((href) =>
    make('p', '', Object.assign(make('a', '', href), { href, rel: 'noreferrer' })),
  );
  return make(
    'article',
    '',
    make('h3', '', row.id),
    make('p', `outcome ${name}`, `${mark} ${meaning}`),
    ...facts.flatMap(([label, text, tag = 'p']) => (text ? [make('h4', '', label), make(tag, '', text)] : [])),
    ...links,
  );
}

/** Opens the panel on some of one vendor's results. */
export function explain(data: MatrixData, vendorIndex: number, rowIndexes: number[]): void {
  const vendor = data.vendors[vendorIndex];
  if (!vendor) return;
  const articles = rowIndexes.map((index) => {
    const cell = vendor.cells[index];
    return cell
      ? explanation(data, data.rows[index] as Row, cell)
      : make('p', '', vendor.error ?? 'This requirement was not asked of this vendor.');
  });
  byId('explanation').replaceChildren(make('p', 'eyebrow', vendor.name), ...articles);
  byId<HTMLDialogElement>('details').showModal();
}
