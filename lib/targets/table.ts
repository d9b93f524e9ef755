import { unique } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { listOf } from '../base/text.js';
import type { Element } from '../fhir/elements.js';
import { isUrl } from '../http/target.js';
import { type Column, CREDENTIAL_HEADINGS, columnOf, isHeading, lettersOf, OWN_NAME } from './columns.js';
import { type TargetList, tellApart, withoutRepeats } from './list.js';
import type { Row } from './rows.js';

const IMPLIED_AUTH: Record<string, string> = {
  token: 'bearer',
  password: 'basic',
  key: 'api-key',
  clientSecret: 'client-credentials',
  privateKey: 'smart-backend',
};
/** What people type where there is no address yet. */
const PLACEHOLDER =
  /^(?:tb[acd]|n\/?a|none|null|pending|unknown|to ?do|coming soon|not (?:yet|available).*|[-–—?.]+)$/i;

interface Cell extends Column {
  heading: string;
  text: string;
}

function isRemark({ cells }: Row): boolean {
  return cells.every((cell) => !cell) || /^#(?:\s|$)/.test(cells[0] ?? '');
}

/** A bare list of addresses needs no heading. */
function headingOf(rows: Row[]): Row | undefined {
  const isBare =
    rows.length > 0 && rows.every(({ cells: [first = '', ...others] }) => isUrl(first) && !others.some(Boolean));
  return isBare ? { cells: ['url'], line: 0 } : rows.find(({ cells }) => isHeading(cells));
}

/** A slip in the heading of a credential's column would silently send none. */
function checkHeadings({ cells, line }: Row, origin: string): void {
  for (const cell of cells.filter((each) => !columnOf(each))) {
    const hint = /token|secret|password/i.test(cell)
      ? ' Credentials go under token, password, key, client secret or private key.'
      : cell.length > 5 && didYouMean(lettersOf(cell), CREDENTIAL_HEADINGS);
    if (hint) throw new AssayError(`${origin}:${line}: "${cell}" is not a column.${hint}`);
  }
}

/** The first sheet that has headings, in the shape of a YAML targets file. Columns that mean nothing here are passed over. */
export function readTable(sheets: Row[][], origin: string, tell: (notice: string) => void): TargetList {
  const [rows, ...unread] = sheets.map((sheet) => sheet.filter((row) => !isRemark(row))).filter(headingOf);
  if (!rows)
    throw new AssayError(`${origin} has no row of headings with a url or file column. Add one, such as: name,url`);
  if (unread.length) tell(`${origin} has several sheets of targets, and only the first is read.`);
  const heading = headingOf(rows) as Row;
  checkHeadings(heading, origin);
  const columns = heading.cells.map(columnOf);
  const cellsOf = ({ cells }: Row): Cell[] =>
    columns.flatMap((column, at) =>
      column ? { ...column, heading: heading.cells[at] as string, text: cells[at] ?? '' } : [],
    );

  const body = rows
    .filter(
      (row) =>
        row.line > heading.line && row.cells.join() !== heading.cells.join() && cellsOf(row).some(({ text }) => text),
    )
    .map((row) => ({ line: row.line, entry: entryOf(cellsOf(row), `${origin}:${row.line}`) }));
  const hasPlace = ({ entry }: { entry: Element }): boolean => Boolean(entry.url ?? entry.file);
  // Where no row has one, the first of them gets the error.
  const kept = body.some(hasPlace) ? body.filter(hasPlace) : body;
  for (const { line, entry } of body.filter((row) => !kept.includes(row)))
    tell(`${origin}:${line}: ${entry.name ?? 'this row'} has no URL, and is skipped.`);
  const hasOwnNames = columns.some((column) => column?.path === 'name' && column.rank >= OWN_NAME);
  const listed = hasOwnNames ? kept : withoutRepeats(kept, ({ entry }) => entry);
  const entries = listed.map(({ entry }) => entry);
  return {
    data: { targets: hasOwnNames ? entries : tellApart(entries) },
    fault: ([, index], message) =>
      new AssayError(
        `${origin}:${(listed[index as number] ?? heading).line}: ${message.replace('{ env: NAME } or { file: path }', 'env:NAME or file:path')}`,
      ),
  };
}

/** From the column that is likeliest to be FHIR's. A vaguer one beside it may hold the web site, or the product's name. */
function addressIn(cells: Cell[], place: string): string | undefined {
  const best = Math.max(...cells.map(({ rank }) => rank));
  const filled = cells.filter(({ text }) => text && !PLACEHOLDER.test(text));
  const likeliest = filled.filter(({ rank }) => rank === best);
  const urls = likeliest.filter(({ text }) => isUrl(text));
  if (unique(urls.map(({ text }) => text)).length > 1)
    throw new AssayError(
      `${place}: the columns ${listOf(urls.map(({ heading }) => `"${heading}"`))} may each be the server's address. Head the right one "FHIR base URL", and the other something else.`,
    );
  return (urls[0] ?? likeliest[0] ?? filled.find(({ text }) => !isUrl(text) && /\.(?:json|xml|ttl)$/i.test(text)))
    ?.text;
}

function named(cell: string, namedBy?: string): string | Element {
  const variable = /^(?:env:\s*|\$\{?)(\w+)\}?$/i.exec(cell)?.[1];
  if (variable) return { env: variable };
  const file = /^file:\s*(.+)$/i.exec(cell)?.[1];
  if (file) return { file };
  return namedBy ? { [namedBy]: cell } : cell;
}

const READERS: Record<string, (text: string) => unknown> = {
  headers: (text) =>
    Object.fromEntries(
      text
        .split(/\s*[\n|]\s*/)
        .map((header) => /^([^:]*):?\s*(.*)$/.exec(header) as RegExpExecArray)
        .map(([, name, value]) => [name, named(value ?? '')]),
    ),
  'tls.insecure': (text) => /^(?:true|yes|y|x|1)$/i.test(text) || (/^(?:false|no|n|0)$/i.test(text) ? false : text),
  'auth.type': (text) => text.toLowerCase().replace(/[\s_]+/g, '-'),
};

function entryOf(cells: Cell[], place: string): Element {
  const [auth, tls] = [{}, {}] as [Element, Element];
  const entry: Element = {
    url: addressIn(
      cells.filter(({ path }) => path === 'url'),
      place,
    ),
    tls,
  };
  for (const { path, text, namedBy } of cells.toSorted((left, right) => right.rank - left.rank)) {
    if (!text || path === 'url') continue;
    const [group, key] = path.split('.') as [string, string?];
    const owner = key === undefined ? entry : { auth, tls }[group as 'auth' | 'tls'];
    owner[key ?? group] ??= READERS[path]?.(text) ?? (key === undefined ? text : named(text, namedBy));
  }
  if (auth.type === 'none') delete auth.type;
  if (Object.keys(auth).length)
    entry.auth = { type: Object.entries(IMPLIED_AUTH).find(([key]) => key in auth)?.[1], ...auth };
  return entry;
}
