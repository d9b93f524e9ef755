import { cached, groupBy } from '../../base/collections.js';
import { child, type Element, elements, text } from '../../fhir/elements.js';
import type { Context } from '../context.js';
import { isResourceType } from '../definitions/shapes.js';
import { childrenOf, containerOf, descendantsOf, type Node, resourceOf } from '../node.js';
import { parseRestful, resolve } from '../resolve.js';
import { isAbsolute } from './primitives.js';

/** The rules that FHIR's text gives for Bundles, beside their invariants. */

const PAGING_LINKS = ['self', 'first', 'previous', 'prev', 'next', 'last'];
/** Elsewhere an entry may be a request, or the outcome of one. */
const NEED_FULL_URLS = ['document', 'message', 'collection', 'searchset'];

const resourceIn = (entry: Node): Node | undefined =>
  childrenOf(entry, 'resource').find(({ type }) => isResourceType(type));

function checkFullUrl(entry: Node, kind: unknown, { findings }: Context): void {
  const fullUrl = text(child(entry.value, 'fullUrl'));
  const resource = resourceIn(entry);
  if (fullUrl === undefined) {
    const isOutcome = kind === 'searchset' && resource?.type === 'OperationOutcome';
    if (resource && NEED_FULL_URLS.includes(kind as string) && !isOutcome)
      findings.error(entry, 'bundle', 'An entry of this kind of Bundle must have a fullUrl.');
    return;
  }
  if (!isAbsolute(fullUrl)) {
    findings.error(entry, 'bundle', 'It must be an absolute URL.', { child: 'fullUrl', found: fullUrl });
    return;
  }
  const restful = parseRestful(fullUrl);
  if (restful && resource && (restful.type !== resource.type || restful.id !== child(resource.value, 'id')))
    findings.error(entry, 'bundle', "A RESTful fullUrl must end in its resource's type and id.", {
      child: 'fullUrl',
      found: fullUrl,
    });
}

function checkLinks(bundle: Node, kind: unknown, { findings }: Context): void {
  for (const [relation, [first, second]] of groupBy(childrenOf(bundle, 'link'), ({ value }) =>
    child(value, 'relation'),
  )) {
    if (!PAGING_LINKS.includes(relation as string)) continue;
    if (second) findings.error(second, 'bundle', `A Bundle may have only one ${relation} link.`);
    if (relation !== 'self' && (kind === 'document' || kind === 'message'))
      findings.error(first as Node, 'bundle', `A ${kind} has no pages, so it may have no ${relation} link.`);
  }
}

/** The types that the self link shows to have been searched, if it does. */
function searchedTypes({ link }: Element): string[] | undefined {
  const [path = '', query = ''] =
    text(elements(link).find(({ relation }) => relation === 'self')?.url)?.split('?') ?? [];
  const last = path
    .replace(/\/(?:_search)?$/, '')
    .split('/')
    .at(-1);
  if (/(?:^|&)_(?:query|contained)=/.test(query)) return undefined;
  return isResourceType(last) ? [last] : new URLSearchParams(query).get('_type')?.split(',');
}

function checkSearchEntry(entry: Node, types: string[] | undefined, { findings }: Context): void {
  const [resource, mode] = [resourceIn(entry), child(entry.value, 'search', 'mode')];
  if (!resource) {
    findings.error(entry, 'bundle', 'An entry of a searchset must have a resource.');
    return;
  }
  if (mode === 'outcome' && resource.type !== 'OperationOutcome')
    findings.error(resource, 'bundle', 'An entry of mode outcome must be an OperationOutcome.');
  if (mode === 'outcome' || (mode === undefined && resource.type === 'OperationOutcome')) return;
  if (child(resource.value, 'id') === undefined) findings.error(resource, 'bundle', 'A search result must have an id.');
  if (mode === 'match' && types && !types.includes(resource.type))
    findings.error(resource, 'bundle', `A match must be of the type that was searched, and not ${resource.type}.`);
}

function referencesIn(resource: Node): [node: Node, reference: string][] {
  return descendantsOf(resource).flatMap((node): [Node, string][] => {
    const isLink = ['uri', 'url', 'canonical'].includes(node.type);
    const reference =
      text(isLink ? node.value : undefined) ??
      (node.type === 'Reference' ? text(child(node.value, 'reference')) : undefined);
    return reference && !reference.startsWith('#') ? [[node, reference]] : [];
  });
}

/** A document holds all that its Composition refers to, and a message its focus. */
function checkHead(head: Node, kind: unknown, context: Context): void {
  for (const [node, reference] of referencesIn(head)) {
    const isOwn =
      node.type === 'Reference' && node.parent?.type !== 'Extension' && containerOf(node) === resourceOf(node);
    const isNeeded =
      kind === 'document' ? !['targetReference', 'detail'].includes(node.slot?.key ?? '') : node.slot?.key === 'focus';
    if (!isOwn || !isNeeded) continue;
    const { length } = resolve(node, reference, context);
    if (length !== 1)
      context.findings.error(node, 'bundle', `It must lead to ${length ? 'just one' : 'an'} entry of the ${kind}.`, {
        found: reference,
      });
  }
}

/** Every entry must be linked to the first, by references in either direction. */
function checkLinkage(bundle: Node, resources: Node[], kind: unknown, context: Context): void {
  const neighbours = new Map<unknown, unknown[]>();
  const join = (left: Node, right: Node): void => {
    cached(neighbours, left.value, () => []).push(right.value);
    cached(neighbours, right.value, () => []).push(left.value);
  };
  const [head] = resources as [Node];
  for (const resource of resources)
    for (const [node, reference] of referencesIn(resource))
      for (const target of resolve(node, reference, context)) join(resource, containerOf(target));
  for (const link of childrenOf(bundle, 'link').filter(({ value }) => child(value, 'relation') === 'stylesheet')) {
    const url = String(child(link.value, 'url'));
    const sheets = resolve(head, url, context);
    for (const sheet of sheets) join(head, sheet);
    if (sheets.length === 0 && !isAbsolute(url))
      context.findings.error(link, 'bundle', 'A stylesheet must be in the Bundle, or have an absolute URL.', {
        child: 'url',
        found: url,
      });
  }

  const reached = new Set([head.value]);
  for (const each of reached) for (const other of neighbours.get(each) ?? []) reached.add(other);
  for (const { value, parent } of resources)
    if (!reached.has(value))
      context.findings.add(
        kind === 'document' ? 'error' : 'warning',
        parent as Node,
        'bundle',
        `Each entry of a ${kind} must be linked to the first, directly or through others.`,
      );
}

export function checkBundle(bundle: Node, context: Context): void {
  const { type: kind } = bundle.value as Element;
  const entries = childrenOf(bundle, 'entry');
  for (const entry of entries) checkFullUrl(entry, kind, context);
  checkLinks(bundle, kind, context);
  const types = kind === 'searchset' ? searchedTypes(bundle.value as Element) : undefined;
  if (kind === 'searchset') for (const entry of entries) checkSearchEntry(entry, types, context);

  const resources = entries.flatMap((entry) => resourceIn(entry) ?? []);
  if (resources[0]?.type !== { document: 'Composition', message: 'MessageHeader' }[String(kind)] || !resources[0])
    return;
  checkHead(resources[0], kind, context);
  checkLinkage(bundle, resources, kind, context);
}
