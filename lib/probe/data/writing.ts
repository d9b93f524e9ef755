import { AssayError, attempt } from '../../base/errors.js';
import { type Element, isElement } from '../../fhir/elements.js';
import { readJson } from '../../profile/syntax/json.js';
import type { Specimen } from './examiner.js';
import { specimensOf } from './from-files.js';

/** How a server wrote its records: repeated keys and the digits of numbers, which plain parsing loses. */

const writings = new WeakMap<object, Pick<Specimen, 'faults' | 'numbers'>>();

/** Undefined for a reply that is not plain JSON. */
export function readStrictly(text: string): Element | undefined {
  const parsed = attempt(() => readJson(text, 'The reply'));
  if (parsed instanceof AssayError || !isElement(parsed.resource)) return undefined;
  const isOdd = parsed.faults.length > 0 || parsed.numbers !== undefined;
  for (const { node, faults, numbers } of isOdd ? specimensOf(parsed) : [])
    writings.set(node.value as object, { faults, numbers });
  return parsed.resource;
}

export function writingOf(record: Element): Pick<Specimen, 'faults' | 'numbers'> | undefined {
  return writings.get(record);
}
