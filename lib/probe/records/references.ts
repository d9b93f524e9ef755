import { type Element, isElement, text } from '../../fhir/elements.js';
import { localPath } from '../../search/references.js';

/** The records on this server that one refers to, as `Type/id`, wherever in it. */
export function referencesIn(record: Element, base: string): string[] {
  const paths: string[] = [];
  const open: unknown[] = [record];
  for (const value of open) {
    if (Array.isArray(value)) for (const item of value) open.push(item);
    if (!isElement(value)) continue;
    // An attachment's url may lead to a Binary.
    const path = localPath(text(value.reference) ?? (value.contentType ? text(value.url) : undefined), base);
    if (path) paths.push(path);
    for (const inner of Object.values(value)) if (typeof inner === 'object') open.push(inner);
  }
  return paths;
}
