import { asArray } from '../base/collections.js';
import { type Element, isElement } from '../fhir/elements.js';

/** A server sets these itself. */
const SERVER_SET = /^\w+\.(?:id|meta\.(?:versionId|lastUpdated))$/;

/** The path of the first part of `minimum` that `actual` lacks. The order of repeats does not matter. */
export function firstMissing(minimum: Element, actual: Element | undefined): string | undefined {
  return missing(minimum, actual ?? {}, String(minimum.resourceType));
}

function missing(wanted: unknown, actual: unknown, path: string): string | undefined {
  if (SERVER_SET.test(path) || wanted === null) return undefined;
  if (Array.isArray(wanted)) return hasOneEach(wanted, asArray(actual), path) ? undefined : path;
  if (isElement(wanted))
    return Object.entries(wanted)
      .map(([name, value]) => missing(value, isElement(actual) ? actual[name] : undefined, `${path}.${name}`))
      .find(Boolean);
  // A narrative's spacing and markup change as it passes through a server.
  const spell = (value: unknown): string =>
    path.endsWith('.div') ? String(value).replace(/<[^>]*>|&#?\w+;|[^\p{L}\p{N}]/gu, '') : String(value);
  return actual !== undefined && spell(wanted) === spell(actual) ? undefined : path;
}

/** Each wanted item needs an actual one of its own: a bipartite matching, by augmenting paths. */
function hasOneEach(wanted: unknown[], actual: unknown[], path: string): boolean {
  const fits = wanted
    .filter((item) => item !== null)
    .map((item) => actual.flatMap((candidate, index) => (missing(item, candidate, path) === undefined ? index : [])));
  const takenBy = new Map<number, number>();
  const place = (item: number, tried: Set<number>): boolean =>
    (fits[item] ?? []).some((index) => {
      if (tried.has(index)) return false;
      tried.add(index);
      return (!takenBy.has(index) || place(takenBy.get(index) as number, tried)) && takenBy.set(index, item).has(index);
    });
  return fits.every((_, item) => place(item, new Set()));
}
