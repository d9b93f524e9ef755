import { asArray } from '../../base/collections.js';
import { type Element, isElement } from '../../fhir/elements.js';
import { readXml } from '../../fhir/read-xml.js';
import { Unsupported } from '../faults.js';
import { entriesOf } from '../values/paths.js';
import type { Checked, Subject } from './subject.js';

/** What an empty element of an XML minimum is read as: it must be there, with any value. */
const ANY_VALUE = '\uE000';

/** A server sets these itself. */
const SERVER_SET = /^\w+\.(?:id|meta\.(?:versionId|lastUpdated))$/;

/** A minimum of one resource is met by any entry of a Bundle. */
export function checkMinimum({ state, message: { resource } }: Subject, id: string): Checked {
  const { content = '', syntax, resource: written } = state.filled(id);
  if (!written) throw new Unsupported('script', `${id} holds no resource to compare with.`);
  const marked = content.replace(/<div\b.*?<\/div>(?=\s*<\/text>)|<([a-z]\w*)\s*\/>/gs, (whole, name?: string) =>
    name ? `<${name} value="${ANY_VALUE}"/>` : whole,
  );
  const minimum = syntax === 'xml' ? readXml(marked, id, state.release) : written;
  const entries = resource?.resourceType === 'Bundle' && minimum.resourceType !== 'Bundle' ? entriesOf(resource) : [];
  const candidates = entries.filter(({ resourceType }) => resourceType === minimum.resourceType);
  const lacks = (candidates.length ? candidates : [resource]).map((each) => firstMissing(minimum, each));
  const holds = lacks.includes(undefined);
  return { holds, message: `the resource holds all of ${id}${holds ? '' : `, but it differs at ${lacks[0]}`}` };
}

/** The path of the first part of `minimum` that `actual` lacks. The order of repeats does not matter. */
export function firstMissing(minimum: Element, actual: Element | undefined): string | undefined {
  return missing(minimum, actual ?? {}, String(minimum.resourceType));
}

function missing(wanted: unknown, actual: unknown, path: string): string | undefined {
  if (SERVER_SET.test(path) || wanted === null) return undefined;
  if (wanted === ANY_VALUE) return actual === undefined ? path : undefined;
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
