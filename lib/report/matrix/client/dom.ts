export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Text only ever goes in as text, never as markup. */
export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className = '',
  ...content: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...content);
  return element;
}

export function heading(scope: 'row' | 'col' | 'rowgroup', ...content: (Node | string)[]): HTMLTableCellElement {
  return Object.assign(make('th', '', ...content), { scope });
}

export function setting(id: string): string {
  return byId<HTMLInputElement | HTMLSelectElement>(id)?.value ?? '';
}

export function groupRow(text: string, colSpan: number): HTMLTableRowElement {
  return make('tr', 'group', Object.assign(heading('rowgroup', make('span', '', text)), { colSpan }));
}

/** With more columns than this, their headings stand upright. */
const MOST_LEVEL_HEADINGS = 9;

export function fill(table: HTMLTableElement, head: HTMLTableRowElement, rows: HTMLTableRowElement[]): void {
  table.classList.toggle('upright', head.cells.length > MOST_LEVEL_HEADINGS);
  table.replaceChildren(make('thead', '', head), make('tbody', '', ...rows));
  table.querySelector('td')?.setAttribute('tabindex', '0');
}
