import { type Cell, type CLAIMED_MARK, type MatrixData, markOf, type Row, type Vendor } from '../data.js';
import { byId, make } from './dom.js';

/** The panel with reasons and evidence. */

type Entry = [Row, Cell];

const markFor = ([verdict, , , , , , flags]: Cell): typeof CLAIMED_MARK =>
  markOf(verdict, flags) as typeof CLAIMED_MARK;

function factsOf({ texts }: MatrixData, [row, cell]: Entry, next?: string): HTMLElement[] {
  const [, reason, witness, excerpt, request, remarks] = cell.map((index) => texts[index]);
  const facts: [string, string | undefined, ('pre' | 'p')?][] = [
    ['Reason', reason],
    ['Next step', next],
    ['Also', remarks],
    ['Requirement', row.id],
    ['Expectation', `${row.expectation}${row.assumed ? ', assumed: the guide gives none' : ''}, in ${row.suite}`],
    ['Note', row.note],
    ['Witness', witness],
    ['What decided it', excerpt, 'pre'],
    ['Repeat the request', request, 'pre'],
  ];
  const links = (row.links ?? []).map((href) =>
    make('p', '', Object.assign(make('a', '', href), { href, rel: 'noreferrer' })),
  );
  return [
    ...facts.flatMap(([label, text, tag = 'p']) => (text ? [make('h4', '', label), make(tag, '', text)] : [])),
    ...links,
  ];
}

function findingOf({ texts }: MatrixData, { findings }: Vendor, cell: Cell): (string | undefined)[] {
  return findings[cell[7]]?.map((index) => texts[index]) ?? [];
}

function single(data: MatrixData, vendor: Vendor, entry: Entry): HTMLElement {
  const { verdict, mark, meaning } = markFor(entry[1]);
  const [, , next] = findingOf(data, vendor, entry[1]);
  const outcome = make('p', `outcome ${verdict}`, `${mark} ${meaning}`);
  return make('article', '', make('h3', '', entry[0].title), outcome, ...factsOf(data, entry, next));
}

/** Its facts are made when it is opened, since a cell may stand for thousands. */
function folded(data: MatrixData, entry: Entry, withSuite: boolean): HTMLElement {
  const { verdict, mark } = markFor(entry[1]);
  const title = ` ${entry[0].title}${withSuite ? ` (${entry[0].suite})` : ''}`;
  const details = make('details', '', make('summary', '', make('span', `mark ${verdict}`, mark), title));
  details.addEventListener('toggle', () => details.append(...factsOf(data, entry)), { once: true });
  return details;
}

function group(data: MatrixData, vendor: Vendor, entries: Entry[]): HTMLElement {
  const [, cell] = entries[0] as Entry;
  const [kind, headline, next] = findingOf(data, vendor, cell);
  const { meaning } = markFor(cell);
  const isOwnTitle = entries.length === 1 && headline === entries[0]?.[0].title;
  const lead = headline
    ? [
        make('h3', '', `${kind}: ${headline}`),
        make('p', '', `${entries.length > 1 ? 'Such as: ' : ''}${data.texts[cell[1]]}`),
        make('p', 'about', `→ ${next}`),
      ]
    : [make('h3', '', `${meaning} (${entries.length})`)];
  const spansSuites = new Set(entries.map(([{ suite }]) => suite)).size > 1;
  const items = entries.map((entry) => folded(data, entry, spansSuites));
  if (isOwnTitle) items[0]?.firstChild?.lastChild?.replaceWith(' Evidence');
  return make('article', '', ...lead, ...items);
}

/** By finding, in their order, and then by verdict. */
function groupsOf(entries: Entry[]): Entry[][] {
  const rank = ([, [verdict, , , , , , flags, finding]]: Entry): number =>
    finding >= 0 ? finding - 1e6 : verdict * 2 + Number(markOf(verdict, flags) === markOf(verdict, 0));
  const ranks = [...new Set(entries.map(rank))].sort((left, right) => left - right);
  return ranks.map((each) => entries.filter((entry) => rank(entry) === each));
}

/** Opens the panel on some of one vendor's results. */
export function explain(
  data: MatrixData,
  vendorIndex: number,
  rowIndexes: number[],
  { subject, showAll }: { subject?: string; showAll?(): void } = {},
): void {
  const [panel, vendor] = [byId<HTMLDialogElement>('details'), data.vendors[vendorIndex] as Vendor];
  const entries = rowIndexes.flatMap((index) =>
    vendor.cells[index] ? [[data.rows[index], vendor.cells[index]] as Entry] : [],
  );
  const [only, another] = entries;
  const articles =
    only && !another ? [single(data, vendor, only)] : groupsOf(entries).map((each) => group(data, vendor, each));
  const toTable = make('button', '', 'Show these in the table');
  toTable.addEventListener('click', () => {
    panel.close();
    showAll?.();
  });
  byId('explanation').replaceChildren(
    make('p', 'eyebrow', [vendor.name, subject].filter(Boolean).join(' · ')),
    ...(only ? articles : [make('p', '', vendor.error ?? 'This was not asked of this vendor.')]),
    showAll ? toTable : '',
  );
  panel.showModal();
  panel.scrollTop = 0;
}
