import { AssayError } from '../base/errors.js';
import { type Element, isElement, text } from '../fhir/elements.js';
import type { Release } from '../fhir/releases.js';
import { writeXml } from '../fhir/write-xml.js';
import { isResourceType, type Shape, shapeOfSlot, shapeOfType } from '../profile/definitions/shapes.js';
import { Unsupported } from './faults.js';
import { withIdInText } from './ids-in-text.js';
import { type Message, readBody } from './message.js';

/** XML's elements have an order, and JSON's have none. What R4 does not know stays behind the element that it follows. */
function inOrder(value: unknown, shape?: Shape): unknown {
  if (Array.isArray(value)) return value.map((each) => inOrder(each, shape));
  if (!isElement(value)) return value;
  const own = isResourceType(value.resourceType) ? shapeOfType(value.resourceType) : shape;
  let position = -1;
  const placed = Object.entries(value).map(([key, inner]) => {
    const slot = own?.byKey.get(key.replace(/^_/, ''));
    position = slot?.member.position ?? position;
    return { key, position, inner: inOrder(inner, slot && !slot.isResource ? shapeOfSlot(slot) : undefined) };
  });
  placed.sort((left, right) => left.position - right.position);
  return Object.fromEntries(placed.map(({ key, inner }) => [key, inner]));
}

export interface Encoded {
  mediaType: string;
  content: string;
}

/** A fixture goes as it was written, but for its id, unless its syntax has to change. `resource` is what is to be sent. */
export function encodeBody(
  source: Message,
  resource: Element | undefined,
  mediaType: string,
  release: Release,
): Encoded {
  const { content = '', syntax } = source;
  if (!resource && /^\[\s*\{\s*"(?:op|path|value|from)"/.test(content))
    return { mediaType: 'application/json-patch+json', content };
  // Other files of a repository, such as its settings, must not reach a server.
  if (!resource?.resourceType)
    throw new Unsupported('fixture', 'The operation needs a sourceId with a resource to send.');
  // FHIR wants a fixture to be a resource, so a JSON Patch may come wrapped in a Binary.
  if (resource.resourceType === 'Binary' && /-patch\+/.test(String(resource.contentType))) {
    const patch = Buffer.from(text(resource.data ?? resource.content) ?? '', 'base64').toString();
    return { mediaType: String(resource.contentType), content: patch };
  }
  if (/-patch\+/.test(mediaType) || !/json|xml/.test(mediaType))
    throw new Unsupported('script', `A resource cannot be sent as ${mediaType}.`);

  const wanted = mediaType.includes('xml') ? 'xml' : 'json';
  if (wanted === syntax && resource.id === source.resource?.id) return { mediaType, content };
  if (wanted === syntax) {
    const changed = withIdInText(content, wanted, text(resource.id));
    const body = readBody(changed, 'It', release);
    if (!(body instanceof AssayError) && body.resource?.id === resource.id) return { mediaType, content: changed };
  }
  if (wanted === 'json') return { mediaType, content: JSON.stringify(resource) };
  const needsOrder = syntax === 'json' && release.startsWith('R4');
  return { mediaType, content: writeXml(needsOrder ? (inOrder(resource) as Element) : resource) };
}
