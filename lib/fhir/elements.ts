import { asArray } from '../base/collections.js';

/** Readers that take FHIR JSON as it comes: nulls, empty strings, a single item where a list belongs. */
export type Element = Record<string, unknown>;
export type Scalar = string | number | boolean;

export function isElement(value: unknown): value is Element {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function elements(value: unknown): Element[] {
  return asArray(value).filter(isElement);
}

export function child(value: unknown, ...names: string[]): unknown {
  return names.reduce((parent, name) => (isElement(parent) ? parent[name] : undefined), value);
}

export function text(value: unknown): string | undefined {
  if (typeof value === 'string') return value.trim() || undefined;
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : undefined;
}

export function texts(value: unknown): string[] {
  return asArray(value).flatMap((item) => text(item) ?? []);
}

export function flag(value: unknown): boolean | undefined {
  if (value === true || value === 'true') return true;
  return value === false || value === 'false' ? false : undefined;
}

/** A canonical, or the Reference that stood in its place before R4. */
export function link(value: unknown): string | undefined {
  return text(isElement(value) ? value.reference : value);
}

/** DSTU2 spells the statement's own extensions `conformance-…`. */
export function extensionUrl({ url }: Element): string | undefined {
  return text(url)?.replace(
    'hl7.org/fhir/StructureDefinition/conformance-',
    'hl7.org/fhir/StructureDefinition/capabilitystatement-',
  );
}

export function extensions(element: unknown, url: string): Element[] {
  return elements(child(element, 'extension')).filter((extension) => extensionUrl(extension) === url);
}

/** The `value[x]` of an extension or parameter, and its type as the key spells it (`Boolean`, `Coding`). */
export function choice(element: Element | undefined, name = 'value'): { type: string; value: unknown } | undefined {
  for (const key in element) {
    if (key.startsWith(name) && element[key] !== null) return { type: key.slice(name.length), value: element[key] };
  }
  return undefined;
}

export function choiceText(element: Element | undefined): string | undefined {
  return text(choice(element)?.value);
}

/** The resources that a Bundle holds directly. */
export function bundled(bundle: Element): Element[] {
  return elements(bundle.entry).flatMap((entry) => elements(entry.resource));
}

/** It says that parts of it were left out. */
export function isSubsetted(resource: unknown): boolean {
  const labels = ['tag', 'security'].flatMap((name) => elements(child(resource, 'meta', name)));
  return labels.some(({ code }) => code === 'SUBSETTED');
}
