import { asArray } from '../base/collections.js';
import { type Element, isElement } from '../fhir/elements.js';
import { isResourceType, type Shape, type Slot, shapeOfSlot, shapeOfType } from './definitions/shapes.js';

/** One value of one element, with its place. */
export interface Node {
  /** Undefined for a primitive that has only an id or extensions. */
  value: unknown;
  /** The id and extensions of a primitive. */
  extra: Element | undefined;
  /** For a resource, its own type. */
  type: string;
  /** Undefined at the top. */
  parent: Node | undefined;
  slot: Slot | undefined;
  /** In an element that repeats. */
  index: number | undefined;
}

export function topNode(resource: Element): Node {
  return {
    value: resource,
    extra: undefined,
    type: String(resource.resourceType),
    parent: undefined,
    slot: undefined,
    index: undefined,
  };
}

export function nodeAt(parent: Node, slot: Slot, value: unknown, extra: unknown, index: number | undefined): Node {
  const stated = slot.isResource && isElement(value) ? value.resourceType : undefined;
  return {
    value: value ?? undefined,
    extra: slot.isPrimitive && isElement(extra) ? extra : undefined,
    type: isResourceType(stated) ? stated : slot.type,
    parent,
    slot,
    index,
  };
}

export function isResource({ slot }: Node): boolean {
  return slot === undefined || slot.isResource;
}

export function shapeOf(node: Node): Shape {
  return isResource(node) ? shapeOfType(node.type) : shapeOfSlot(node.slot as Slot);
}

/** The object that holds a node's children. */
export function contentOf({ value, extra, slot }: Node): Element | undefined {
  if (slot?.isPrimitive) return extra;
  return isElement(value) ? value : undefined;
}

/** `Patient.name[0].given[1]`. A choice goes without its type. */
export function pathOf({ parent, slot, index, type }: Node): string {
  if (!parent) return type;
  return `${pathOf(parent)}.${slot?.member.name}${index === undefined ? '' : `[${index}]`}`;
}

/** The values of one element, by its name without `[x]`, or by one of its keys. It forgives faults of syntax. */
export function childrenOf(node: Node, name: string): Node[] {
  const [content, shape] = [contentOf(node), shapeOf(node)];
  if (!content) return [];
  const slots = shape.byName.get(name)?.slots ?? asArray(shape.byKey.get(name));
  const children: Node[] = [];
  for (const slot of slots) {
    const [given, givenExtra] = [content[slot.key], slot.isPrimitive ? content[`_${slot.key}`] : undefined];
    if (given === undefined && givenExtra === undefined) continue;
    const [values, extras] = [asArray(given), asArray(givenExtra)];
    for (let at = 0; at < Math.max(values.length, extras.length); at++)
      children.push(nodeAt(node, slot, values[at], extras[at], slot.member.repeats ? at : undefined));
  }
  return children;
}

/** Every node below one, down into contained resources and no others. */
export function descendantsOf(node: Node, into: Node[] = []): Node[] {
  const content = contentOf(node) ?? {};
  for (const key in content) {
    if (key.startsWith('_') && key.slice(1) in content) continue;
    const slot = shapeOf(node).byKey.get(key.replace(/^_/, ''));
    if (!slot || (slot.isResource && slot.key !== 'contained')) continue;
    for (const child of childrenOf(node, slot.key)) {
      into.push(child);
      descendantsOf(child, into);
    }
  }
  return into;
}

/** The resource that a node is, or is a part of. */
export function resourceOf(node: Node): Node {
  return isResource(node) ? node : resourceOf(node.parent as Node);
}

/** As `resourceOf`, but past a contained resource to the one that contains it. */
export function containerOf(node: Node): Node {
  const resource = resourceOf(node);
  return resource.slot?.key === 'contained' ? containerOf(resource.parent as Node) : resource;
}
