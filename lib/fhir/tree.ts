import { groupBy } from '../base/collections.js';
import type { Element, Scalar } from './elements.js';
import { type Model, modelOf, type Shape, shapeOf } from './models.js';
import { type Release, releaseOf } from './releases.js';

/** An element as XML or Turtle gives it, before the model says what repeats and what is a number. */
export interface Node {
  name: string;
  value?: string;
  /** Turtle leaves the type out of a choice element's name. */
  typeHint?: string;
  children: Node[];
}

export function treeToResource(root: Node, release?: Release): Element {
  const stated = root.children.find((node) => node.name === 'fhirVersion')?.value;
  const own =
    stated !== undefined || /^Conformance$|2$/.test(root.name) ? releaseOf(stated, root.name) : (release ?? 'R4');
  // Drafts, and resources that state no version, mix the elements of neighbouring releases.
  const releases: Release[] = [own, 'R4', 'R5', 'STU3'];
  const path = root.name === 'CapabilityStatement2' ? 'CapabilityStatement' : root.name;
  return { resourceType: root.name, ...convertChildren(root, path, releases) };
}

function convertChildren(parent: Node, path: string, releases: Release[]): Element {
  const element: Element = {};
  const model = modelOnce(releases[0] as Release);
  for (const [name, given] of groupBy(parent.children, (node) => keyOf(node, path, model))) {
    if (name === '__proto__') continue;
    const shape = findShape(path, name, releases);
    const nodes = shape.type !== undefined && !shape.repeats && isRestated(given) ? given.slice(0, 1) : given;
    const many = shape.repeats || nodes.length > 1;
    const asJson = (values: unknown[]): unknown => (many ? values : values[0]);
    if (!isPrimitive(shape, nodes)) {
      element[name] = asJson(nodes.map((node) => convertComplex(node, shape, releases)));
      continue;
    }

    const values = nodes.map((node) => (node.value === undefined ? null : typed(node.value, shape.type ?? name)));
    const extras = nodes.map((node) => (node.children.length ? convertChildren(node, 'Element', releases) : null));
    if (many || values[0] !== null) element[name] = asJson(values);
    if (extras.some(Boolean)) element[`_${name}`] = asJson(extras);
  }
  return element;
}

function convertComplex(node: Node, { childPath }: Shape, releases: Release[]): Element {
  const [inner] = node.children;
  const holdsResource = inner !== undefined && /^[A-Z]/.test(inner.name);
  return holdsResource ? treeToResource(inner, releases[0]) : convertChildren(node, childPath, releases);
}

const models: Partial<Record<Release, Model>> = {};

function modelOnce(release: Release): Model {
  models[release] ??= modelOf(release);
  return models[release];
}

function findShape(path: string, name: string, releases: Release[]): Shape {
  const own = shapeOf(modelOnce(releases[0] as Release), path, name);
  if (own.type !== undefined || own.repeats || releases[0] === 'DSTU2') return own;
  for (const release of releases.slice(1)) {
    const shape = shapeOf(modelOnce(release), path, name);
    if (shape.type !== undefined) return shape;
  }
  return name === 'feature' ? { ...own, repeats: true } : own;
}

function keyOf(node: Node, path: string, model: Model): string {
  const types = node.typeHint === undefined ? undefined : model.choiceTypePaths[`${path}.${node.name}`];
  return types
    ? node.name + (types.find((type) => type.toLowerCase() === node.typeHint?.toLowerCase()) ?? types[0])
    : node.name;
}

/** Published Turtle sometimes states one value twice, which in a graph says it once. */
function isRestated([first, ...others]: Node[]): boolean {
  return (
    others.length > 0 &&
    first?.typeHint !== undefined &&
    others.every((node) => JSON.stringify(node) === JSON.stringify(first))
  );
}

function isPrimitive(shape: Shape, nodes: Node[]): boolean {
  if (nodes.some((node) => node.value !== undefined)) return true;
  const onlyExtended = nodes.every((node) => node.children.every(({ name }) => name === 'extension' || name === 'id'));
  return onlyExtended && /^(?:[a-z]|System\.)/.test(shape.type ?? '');
}

function typed(value: string, type: string): Scalar {
  if (/boolean$/i.test(type) && (value === 'true' || value === 'false')) return value === 'true';
  const numeric =
    /(?:integer|decimal|positiveInt|unsignedInt)$/i.test(type) && /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(value);
  return numeric ? Number(value) : value;
}
