export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, '')}…` : text;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function pluralOf(noun: string): string {
  return `${noun.replace(/([^aeiou])y$/, '$1ie')}s`;
}

/** Not by `toLocaleString`, whose first call takes a twentieth of a small run. */
export function withCommas(count: number): string {
  return String(count).replace(/(?<=^\d+)(?=(?:\d{3})+(?!\d))/g, ',');
}

export function plural(count: number, one: string, many = pluralOf(one)): string {
  return `${withCommas(count)} ${count === 1 ? one : many}`;
}

/** The first few items, and how many more there are. */
export function listOf(items: readonly unknown[], most = 12): string {
  const shown = items
    .slice(0, most)
    .map((item) => clip(String(item), 200))
    .join(', ');
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

export function splitList(text: string): string[] {
  return text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}

const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]/gu;

/** One line, with control and direction characters spelled out so that they cannot act on a terminal or a parser. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) =>
    /[\t\n\r]/.test(character) ? ' ' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

export function escapeEntities(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character] as string);
}

/** Text for HTML or XML, in content or in an attribute. */
export function escapeMarkup(text: string): string {
  return escapeEntities(printableLines(text));
}

/** Matches the whole of a text, with `*` for any run of characters. Linear, unlike the same as a RegExp. */
export function matchesWildcard(pattern: string, text: string): boolean {
  const [head = '', ...middle] = pattern.split('*');
  const tail = middle.pop();
  if (tail === undefined) return pattern === text;
  if (!text.startsWith(head)) return false;
  let at = head.length;
  for (const piece of middle) {
    const found = text.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return text.length - tail.length >= at && text.endsWith(tail);
}

/** A name for each item that is safe in a file name and unique in any letter case. */
export function uniqueSlugs(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const base =
      name
        .replace(/[^\p{L}\p{N}._-]+/gu, '-')
        .replace(/^[.-]+|[.-]+$/g, '')
        .slice(0, 60) || 'unnamed';
    let slug = base;
    for (let count = 2; taken.has(slug.toLowerCase()); count++) slug = `${base}-${count}`;
    taken.add(slug.toLowerCase());
    return slug;
  });
}

export function escapeRegExp(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
}
