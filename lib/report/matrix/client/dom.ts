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
