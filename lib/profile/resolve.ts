import { groupBy } from '../base/collections.js';
import { child, choiceText, type Element, elements, text } from '../fhir/elements.js';
import type { Context } from './context.js';
import { isResourceType } from './definitions/shapes.js';
import { childrenOf, containerOf, type Node } from './node.js';

/** Follows references within what is being validated: to a contained resource, or to another entry. */

export interface RestfulUrl {
  /** With its last slash; '' for a relative reference. */
  base: string;
  type: string;
  id: string;
  version?: string;
}

export function parseRestful(url: string): RestfulUrl | undefined {
  const [, base = '', type, id, version] =
    /^(https?:\/\/.*\/)?([A-Z][A-Za-z]+)\/([A-Za-z0-9.-]{1,64})(?:\/_history\/([A-Za-z0-9.-]{1,64}))?$/.exec(url) ?? [];
  return id && isResourceType(type) ? { base, type, id, version } : undefined;
}

/** The entry or parameter that holds a node's resource, and the Bundle or Parameters around that. */
export function placeOf(node: Node): { holder: Node; whole: Node } | undefined {
  const holder = containerOf(node).parent;
  const whole = holder && containerOf(holder);
  return holder && whole && (whole.type === 'Bundle' || whole.type === 'Parameters') ? { holder, whole } : undefined;
}

function holdersIn(whole: Node): Node[] {
  const withParts = (parameter: Node): Node[] => [parameter, ...childrenOf(parameter, 'part').flatMap(withParts)];
  return whole.type === 'Bundle' ? childrenOf(whole, 'entry') : childrenOf(whole, 'parameter').flatMap(withParts);
}

function fullUrlOf({ value }: Node): string | undefined {
  const marked = elements(child(value, 'extension')).find(({ url }) => String(url).endsWith('parameters-fullUrl'));
  return text(child(value, 'fullUrl')) ?? choiceText(marked);
}

/** By full URL, and by `Type/id`. */
function indexOf(whole: Node, context: Context): Map<string | undefined, Node[]> {
  return context.memo(whole.value as object, 'index', () => {
    const resources = holdersIn(whole)
      .flatMap((holder) => childrenOf(holder, 'resource'))
      .filter(({ type }) => isResourceType(type));
    const byUrl = groupBy(resources, ({ parent }) => fullUrlOf(parent as Node));
    return new Map([...groupBy(resources, ({ type, value }) => `id ${type}/${(value as Element).id}`), ...byUrl]);
  });
}

/** Every resource that a reference could mean. More than one is a fault of the Bundle. */
export function resolve(from: Node, reference: string, context: Context): Node[] {
  if (reference.startsWith('#')) {
    const container = containerOf(from);
    if (reference === '#') return [container];
    const byId = context.memo(container.value as object, 'contained', () =>
      groupBy(
        childrenOf(container, 'contained').filter(({ type }) => isResourceType(type)),
        ({ value }) => `#${child(value, 'id')}`,
      ),
    );
    return byId.get(reference) ?? [];
  }

  const place = placeOf(from);
  if (!place) return [];
  const [address = '', fragment] = reference.split('#');
  const found = inEntries(address, fullUrlOf(place.holder) ?? '', indexOf(place.whole, context));
  return fragment ? found.flatMap((resource) => resolve(resource, `#${fragment}`, context)) : found;
}

function inEntries(reference: string, own: string, index: Map<string | undefined, Node[]>): Node[] {
  const restful = parseRestful(reference);
  if (!restful) return index.get(reference) ?? [];
  const { type, id, version } = restful;
  const base = restful.base || parseRestful(own)?.base;
  // FHIR gives a relative reference no meaning in an entry with no RESTful URL. Its writer's meaning is plain enough.
  const found = base
    ? index.get(`${base}${type}/${id}`)
    : (index.get(`id ${type}/${id}`) ?? index.get(`urn:uuid:${id}`));
  return (found ?? []).filter(
    ({ value }) => version === undefined || (child(value, 'meta', 'versionId') ?? version) === version,
  );
}
