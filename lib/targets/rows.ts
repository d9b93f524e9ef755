import { parse } from 'csv-parse/sync';
import { AssayError, messageOf } from '../base/errors.js';
import { DEFAULT_MAX_BYTES, tooLarge } from '../base/limits.js';
import { isHeading } from './columns.js';

/** A row of a CSV file or a sheet. */
export interface Row {
  cells: string[];
  line: number;
}

const DELIMITERS = [',', ';', '\t', '|'];

function tidy(cell: unknown): string {
  return String(cell ?? '')
    .replace(/\u200B/g, '')
    .trim();
}

export function rowsOfCsv(text: string, origin: string): Row[] {
  const head = text.split(/[\r\n]+/, 30);
  const delimiter =
    DELIMITERS.find((each) => head.some((line) => line.includes(each) && isHeading(line.split(each)))) ?? ',';
  try {
    const options = { delimiter, info: true, relaxColumnCount: true, relaxQuotes: true, trim: true };
    const rows = parse(text.replace(/\r\n?/g, '\n').replaceAll('\x1a', ''), options) as unknown as {
      record: string[];
      info: { lines: number };
    }[];
    return rows.map(({ record, info }) => ({ cells: record.map(tidy), line: info.lines }));
  } catch (error) {
    const line = /at line (\d+)/.exec(messageOf(error))?.[1];
    throw new AssayError(
      `${origin}${line ? `:${line}` : ''}: this is not valid CSV: a quote is out of place. Save it again from the spreadsheet.`,
    );
  }
}

export function isWorkbook(bytes: Buffer): boolean {
  return ['504b0304', 'd0cf11e0'].includes(bytes.toString('hex', 0, 4));
}

/** The sum of the sizes that a zip file's directory states. */
function unpackedSize(bytes: Buffer): number {
  const mark = Buffer.from('504b0102', 'hex');
  let size = 0;
  for (let at = bytes.indexOf(mark); at >= 0 && at + 28 <= bytes.length; at = bytes.indexOf(mark, at + 4))
    size += bytes.readUInt32LE(at + 24);
  return size;
}

/** The rows of each sheet. */
export async function sheetsOfWorkbook(bytes: Buffer, origin: string): Promise<Row[][]> {
  if (unpackedSize(bytes) > DEFAULT_MAX_BYTES) throw tooLarge(`${origin}, once unpacked,`, DEFAULT_MAX_BYTES);
  const { default: readWorkbook } = await import('read-excel-file/node');
  try {
    const sheets = await readWorkbook(bytes, { parseNumber: (typed) => typed });
    return sheets.map(({ data }) => data.map((cells, index) => ({ cells: cells.map(tidy), line: index + 1 })));
  } catch {
    throw new AssayError(
      `${origin} is not an .xlsx workbook that can be read. It may be .xls or .ods, or have a password. Save it as .xlsx or CSV.`,
    );
  }
}
