/** What the text of a resource tells that its parsed form does not. */

export interface Written {
  line?: number;
  /** A number as it was written, where that differs from how JavaScript writes it: `1.50`. */
  text?: string;
}

/** By the object or list that holds a value, and then by its key or index. */
export type Layout = WeakMap<object, Map<string | number, Written>>;

/** A breach of the syntax's own rules. */
export interface SyntaxFault {
  path: string;
  key: string;
  message: string;
  line?: number;
}

export interface Parsed {
  resource: unknown;
  faults: SyntaxFault[];
  /** Undefined where no number is written oddly. */
  numbers?: Layout;
  /** Dear to work out, so only for a resource that has findings. */
  lines(): Layout;
}

export function note(layout: Layout, holder: object, key: string | number, written: Written): void {
  const known = layout.get(holder) ?? new Map<string | number, Written>();
  layout.set(holder, known.set(key, written));
}
