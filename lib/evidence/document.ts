import { escapeMarkup as e, printable } from '../base/text.js';

/** A document of headings, lists and tables, written as plain text and as a page to print. */

export interface Section {
  heading: string;
  level: 2 | 3;
  /** Its first row is the head. */
  table?: string[][];
  /** A list is an item's first line, and those that explain it. */
  lines?: (string | string[])[];
  startsPage?: boolean;
}

export interface Document {
  title: string;
  /** What a reader must see before anything else. */
  caution: string;
  sections: Section[];
}

function tableText(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, at) =>
    rows.reduce((widest, row) => Math.min(40, Math.max(widest, row[at]?.length ?? 0)), 0),
  );
  return rows.map((row) => `  ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join('  ')}`.trimEnd());
}

export function asText({ title, caution, sections }: Document): string {
  const lines = sections.flatMap(({ heading, level, table = [], lines: items = [] }) => [
    '',
    level === 2 ? `== ${heading}` : heading,
    ...tableText(table),
    ...items.flatMap((item) => [item].flat().map((line, at) => (at ? '      ' : '  ') + line)),
  ]);
  return `${[...(caution ? [caution] : []), title, ...lines].map(printable).join('\n')}\n`;
}

const STYLE = `@page{margin:18mm 16mm;@bottom-right{content:"Page " counter(page) " of " counter(pages);font:9px sans-serif}}
body{max-width:52em;margin:2em auto;padding:0 1em;font:14px/1.45 system-ui,sans-serif;color:#111;background:#fff;overflow-wrap:anywhere}
h1{margin:0;font-size:2em}h2{margin:1.5em 0 .5em;border-bottom:2px solid;font-size:1.3em}h3{margin:1.2em 0 .3em;font-size:1.05em}h2,h3{break-after:avoid}
ul{margin:.4em 0;padding-left:1.2em}li{margin:.25em 0}li,tr,.short{break-inside:avoid}li p{margin:0;color:#444}strong{display:block;margin-bottom:1em;padding:.5em;border:2px solid}
.table{overflow-x:auto}table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums}th,td{padding:.25em .5em;border-bottom:1px solid #bbb;text-align:left;overflow-wrap:break-word}th{border-color:#111;vertical-align:bottom}.figure{text-align:right}
@media print{body{max-width:none;margin:0;padding:0;font-size:9.5pt}.page{break-before:page}}`;

function tableMarkup(rows: string[][]): string {
  const isFigure = (at: number): boolean => rows.slice(1).every((row) => /^\d+$/.test(row[at] ?? ''));
  const kinds = (rows[0] ?? []).map((_, at) => (isFigure(at) ? ' class="figure"' : ''));
  const row = (tag: string, cells: string[] = []): string =>
    `<tr>${cells.map((cell, at) => `<${tag}${kinds[at]}>${e(cell)}</${tag}>`).join('')}</tr>\n`;
  const body = rows.slice(1).map((cells) => row('td', cells));
  return `<div class="table${rows.length < 12 ? ' short' : ''}"><table><thead>${row('th', rows[0])}</thead>${body.join('')}</table></div>`;
}

function itemMarkup(item: string | string[]): string {
  if (typeof item === 'string') return `\n<li>${e(item)}</li>`;
  const [first = '', ...rest] = item;
  return `\n<li><b>${e(first)}</b>${rest.map((line) => `<p>${e(line)}</p>`).join('')}</li>`;
}

export function asPage({ title, caution, sections }: Document): string {
  const body = sections.map(({ heading, level, table, lines, startsPage }) =>
    [
      `<h${level}${startsPage ? ' class="page"' : ''}>${e(heading)}</h${level}>\n`,
      table ? tableMarkup(table) : '',
      lines?.length ? `<ul>${lines.map(itemMarkup).join('')}</ul>` : '',
    ].join(''),
  );
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>${title}</title><style>${STYLE.replaceAll('\n', '')}</style>`;
  return `<!doctype html><html lang="en">${head}${caution && `<strong>${e(caution)}</strong>`}\n<h1>${title}</h1>\n${body.join('\n')}\n</html>\n`;
}
