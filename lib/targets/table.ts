import { parse } from 'csv-parse/sync';
import { AssayError, messageOf } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import type { SettingsFile } from '../base/yaml.js';
import type { Element } from '../fhir/elements.js';
import { isUrl } from '../http/target.js';

/** A column's heading, in lower-case letters alone, and its place in a target. */
const COLUMNS: Record<string, string> = {
  name: 'name',
  vendor: 'name',
  target: 'name',
  url: 'url',
  baseurl: 'url',
  fhirbaseurl: 'url',
  fhirurl: 'url',
  server: 'url',
  serverurl: 'url',
  endpoint: 'url',
  file: 'file',
  auth: 'auth.type',
  authtype: 'auth.type',
  token: 'auth.token',
  bearertoken: 'auth.token',
  username: 'auth.username',
  user: 'auth.username',
  password: 'auth.password',
  header: 'auth.header',
  key: 'auth.key',
  apikey: 'auth.key',
  clientid: 'auth.clientId',
  clientsecret: 'auth.clientSecret',
  privatekey: 'auth.privateKey',
  keyid: 'auth.keyId',
  tokenurl: 'auth.tokenUrl',
  scope: 'auth.scope',
  headers: 'headers',
  ca: 'tls.ca',
  cert: 'tls.cert',
  certkey: 'tls.key',
  insecure: 'tls.insecure',
  patient: 'patient',
};
const IMPLIED_AUTH: Record<string, string> = {
  token: 'bearer',
  password: 'basic',
  key: 'api-key',
  clientSecret: 'client-credentials',
  privateKey: 'smart-backend',
};
const DELIMITERS = [',', ';', '\t', '|'];

interface Column {
  path: string;
  /** From a heading such as "token env". */
  namedBy?: string;
}

function columnOf(heading: string): Column | undefined {
  const letters = heading.toLowerCase().replace(/[^a-z]/g, '');
  const [, stem = letters, namedBy] = Object.hasOwn(COLUMNS, letters) ? [] : (/^(.+)(env|file)$/.exec(letters) ?? []);
  return Object.hasOwn(COLUMNS, stem) ? { path: COLUMNS[stem] as string, namedBy } : undefined;
}

function isHeading(cells: string[]): boolean {
  return cells.some((cell) => ['url', 'file'].includes(columnOf(cell)?.path as string));
}

/** A spreadsheet's rows in the shape of a YAML targets file. Columns that mean nothing here, such as notes, are passed over. */
export function parseTargetsCsv(text: string, origin: string): SettingsFile {
  const head = text.split(/[\r\n]+/, 30);
  const delimiter =
    DELIMITERS.find((each) => head.some((line) => line.includes(each) && isHeading(line.split(each)))) ?? ',';
  let rows: { record: string[]; info: { lines: number } }[];
  try {
    rows = parse(text.replace(/\r\n?/g, '\n').replaceAll('\x1a', ''), {
      delimiter,
      info: true,
      relaxColumnCount: true,
      relaxQuotes: true,
      trim: true,
    }) as never;
  } catch (error) {
    const line = /at line (\d+)/.exec(messageOf(error))?.[1];
    throw new AssayError(
      `${origin}${line ? `:${line}` : ''}: this is not valid CSV: a quote is out of place. Save it again from the spreadsheet.`,
    );
  }
  const start = rows.findIndex(({ record }) => isHeading(record));
  const heading = rows[start];
  if (!heading)
    throw new AssayError(`${origin} has no row of headings with a url or file column. Add one, such as: name,url`);
  const columns = heading.record.map(columnOf);
  const stray = heading.record.find((cell, at) => !columns[at] && /token|secret|password/i.test(cell));
  if (stray)
    throw new AssayError(
      `${origin}:${heading.info.lines}: "${stray}" is not a column. Credentials go under token, password, key, client secret or private key.`,
    );
  // A slip in the heading of a credential's column would silently send none.
  for (const cell of heading.record.filter((each, at) => !columns[at] && each.length > 5)) {
    const hint = didYouMean(
      cell.toLowerCase().replace(/[^a-z]/g, ''),
      Object.keys(COLUMNS).filter((name) => /^(?:auth|tls)\./.test(COLUMNS[name] as string)),
    );
    if (hint) throw new AssayError(`${origin}:${heading.info.lines}: "${cell}" is not a column.${hint}`);
  }
  const body = rows
    .slice(start + 1)
    .filter(
      ({ record }) =>
        record.some((cell, at) => cell.trim() && columns[at]) &&
        record.join() !== heading.record.join() &&
        !/^#(?:\s|$)/.test(record[0] ?? ''),
    );
  return {
    data: { targets: body.map(({ record }) => entryOf(record, columns)) },
    fault: ([, index], message) =>
      new AssayError(
        `${origin}:${(body[index as number] ?? heading).info.lines}: ${message.replace('{ env: NAME } or { file: path }', 'env:NAME or file:path')}`,
      ),
  };
}

function named(cell: string, namedBy?: string): string | Element {
  const variable = /^(?:env:\s*|\$\{?)(\w+)\}?$/i.exec(cell)?.[1];
  const file = /^file:\s*(.+)$/i.exec(cell)?.[1];
  return variable ? { env: variable } : file ? { file } : namedBy ? { [namedBy]: cell } : cell;
}

function entryOf(cells: string[], columns: (Column | undefined)[]): Element {
  const entry: Element = {};
  const groups: Record<string, Element> = { auth: {}, tls: {} };
  columns.forEach((column, at) => {
    const cell = cells[at]?.replace(/\u200B/g, '').trim();
    if (!column || !cell) return;
    const [group, key] = column.path.split('.') as [string, string?];
    if (group === 'headers')
      entry.headers = Object.fromEntries(
        cell
          .split(/\s*[\n|]\s*/)
          .map((header) => /^([^:]*):?\s*(.*)$/.exec(header) as RegExpExecArray)
          .map(([, name, value]) => [name, named(value ?? '')]),
      );
    // A "Server" column may hold the product's name, beside the one with its URL.
    else if (key === undefined)
      entry[group] = group === 'url' && isUrl(cell) && !isUrl(String(entry.url)) ? cell : (entry[group] ?? cell);
    else if (key === 'insecure')
      Object.assign(groups.tls as Element, {
        insecure: /^(?:true|yes|y|x|1)$/i.test(cell) || (/^(?:false|no|n|0)$/i.test(cell) ? false : cell),
      });
    else
      (groups[group] as Element)[key] =
        key === 'type' ? cell.toLowerCase().replace(/[\s_]+/g, '-') : named(cell, column.namedBy);
  });
  const auth = groups.auth as Element;
  if (auth.type === 'none') delete auth.type;
  if (Object.keys(auth).length)
    entry.auth = { type: Object.entries(IMPLIED_AUTH).find(([key]) => key in auth)?.[1], ...auth };
  return { ...entry, tls: groups.tls };
}
