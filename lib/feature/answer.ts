import type { Scalar } from '../fhir/elements.js';

export type Truth = 'yes' | 'no' | 'unknown';

/** What one look at a document or a reply showed. */
export interface Finding {
  answer: Truth;
  reason: string;
  /** Where no value was asked: the values that the server has. */
  values?: Scalar[];
  /** Where in the document the deciding piece stands. */
  path?: string;
  /** That piece, as JSON text. */
  excerpt?: string;
  /** A version was asked, and the server names the canonical without one. */
  unpinned?: boolean;
  /** A version was asked, and the server names the canonical only in this other one. */
  declaredVersion?: string;
}

export function truth(value: boolean): Truth {
  return value ? 'yes' : 'no';
}

export function negate(answer: Truth): Truth {
  return answer === 'unknown' ? answer : truth(answer === 'no');
}

/** The item that decides "all of these": a no, else an unknown, else a yes. */
export function decisiveForAll<T extends { answer: Truth }>(items: T[]): T {
  return firstWith(items, 'no', 'unknown');
}

/** The item that decides "any of these": a yes, else an unknown, else a no. */
export function decisiveForAny<T extends { answer: Truth }>(items: T[]): T {
  return firstWith(items, 'yes', 'unknown');
}

function firstWith<T extends { answer: Truth }>(items: T[], first: Truth, second: Truth): T {
  return items.find((item) => item.answer === first) ?? items.find((item) => item.answer === second) ?? (items[0] as T);
}
