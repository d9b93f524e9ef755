import { groupBy, unique } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { child, type Element, texts } from '../../fhir/elements.js';
import type { Context } from '../context.js';
import type { Profile } from '../definitions/profile.js';
import { derivesFrom } from '../definitions/shapes.js';
import { childrenOf, descendantsOf, type Node, resourceOf, shapeOf } from '../node.js';
import { isAbsolute } from './primitives.js';
import { vitalSignsProfiles } from './vital-signs.js';

/** What holds for a resource as a whole. */

/** The profiles that a resource claims, those `asked` for, and those that FHIR or any of them imposes. */
export function profilesOf(
  node: Node,
  { library, findings }: Context,
  asked: string[] = [],
  withClaims = true,
): Profile[] {
  const claimed = withClaims ? texts(child(node.value, 'meta', 'profile')) : [];
  const open = new Set([...asked, ...claimed, ...(node.type === 'Observation' ? vitalSignsProfiles(node.value) : [])]);
  const profiles: Profile[] = [];
  for (const url of open) {
    const profile = library.exactProfile(url);
    const place = claimed.includes(url) ? `meta.profile[${claimed.indexOf(url)}]` : undefined;
    if (profile instanceof AssayError)
      findings.unchecked(node, 'profile', `The profile ${profile.message}.`, { child: place });
    else if (!derivesFrom(node.type, profile.type))
      findings.error(node, 'type', `The profile is for ${profile.type}, and not for ${node.type}.`, {
        child: place,
        source: profile.url,
      });
    else {
      profiles.push(profile);
      for (const imposed of profile.imposed) open.add(imposed);
    }
  }
  return unique(profiles);
}

const LINKING_TYPES = ['canonical', 'uri', 'url', 'xhtml'];

/** The local references below a node, such as `#a1`. */
function fragmentsIn(node: Node): string[] {
  return descendantsOf(node).flatMap(({ type, value, slot }) => {
    if (typeof value !== 'string' || (slot?.key !== 'reference' && !LINKING_TYPES.includes(type))) return [];
    return type === 'xhtml'
      ? [...value.matchAll(/(?:src|href)=["'](#[^"']+)/g)].map(([, link]) => link as string)
      : value;
  });
}

function checkContained(node: Node, { findings }: Context): void {
  const contained = childrenOf(node, 'contained').filter(({ type }) => type !== 'Resource');
  const used = new Set(fragmentsIn(node));
  for (const [id, alike] of groupBy(contained, ({ value }) => (value as Element).id))
    if (id !== undefined && alike[1])
      findings.error(alike[1], 'contained', 'No two contained resources may have the same id.', { found: id });

  for (const each of contained) {
    const { id, contained: inner, meta } = each.value as Element;
    if (inner) findings.error(each, 'dom-2', 'A contained resource may not contain others.');
    if (child(meta, 'versionId') || child(meta, 'lastUpdated'))
      findings.error(each, 'dom-4', 'A contained resource may have no meta.versionId or meta.lastUpdated.');
    if (child(meta, 'security')) findings.error(each, 'dom-5', 'A contained resource may have no security label.');
    if (id === undefined) findings.error(each, 'contained', 'A contained resource must have an id.');
    else if (!used.has(`#${id}`) && !fragmentsIn(each).includes('#'))
      findings.error(each, 'dom-3', 'A contained resource must be referred to, or refer to its container.');
  }
}

export function checkResource(node: Node, context: Context): void {
  const { contained, url } = node.value as Element;
  if (contained !== undefined) checkContained(node, context);
  const isCanonical = typeof url === 'string' && shapeOf(node).byName.has('experimental');
  if (isCanonical && !isAbsolute(url))
    context.findings.error(node, 'format', 'A canonical URL must be absolute.', { child: 'url', found: url });
}

/** An element's id must be unique in its resource. A profile's snapshot and differential each have their own. */
export function checkElementId(node: Node, context: Context): void {
  const { id } = (node.slot?.isPrimitive ? node.extra : node.value) as Element;
  if (context.isTrial || node.type === 'ElementDefinition') return;
  const seen = context.memo(resourceOf(node).value as object, 'ids', () => new Set<unknown>());
  if (seen.has(id))
    context.findings.error(node, 'element-id', "An element's id must be unique in its resource.", {
      child: 'id',
      found: id,
    });
  seen.add(id);
}
