import { append } from '../base/collections.js';
import { FRAMEWORK, featureOf } from '../feature/catalogue.js';
import { type Context, ownContext, readContext } from '../feature/context.js';
import { readIdentity } from '../feature/identity.js';
import { type Offered, readConcept, readValue } from '../feature/values.js';
import { choice, type Element, elements, extensions, flag, isElement, text } from '../fhir/elements.js';
import type { Declaration } from './model.js';

export const FEATURE_EXTENSION = `${FRAMEWORK}/StructureDefinition/feature`;
const FEATURE_EXTENSIONS =
  /^https?:\/\/(?:www\.)?hl7\.org\/fhir\/uv\/(?:application-feature|capstmt)\/StructureDefinition\/feature$/;

/** Adds the features that an element declares. Its place gives the context, unless a declaration names its own. */
export function readDeclarations(
  element: Element,
  path: string,
  place: Context | undefined,
  into: Map<string, Declaration[]>,
): void {
  const add = (
    feature: string | undefined,
    values: (Offered | undefined)[],
    contexts: (Context | undefined)[],
    at: string,
    source: Element,
  ): void => {
    if (feature === undefined) return;
    for (const offered of values) {
      if (!offered) continue;
      const value = featureOf(feature).type === 'boolean' ? flag(offered.value) : offered.value;
      if (value === undefined) continue;
      for (const context of contexts) append(into, feature, { ...offered, value, context, path: at, marks: [source] });
    }
  };
  const prefix = path && `${path}.`;
  elements(element.extension).forEach((extension, index) => {
    if (!FEATURE_EXTENSIONS.test(text(extension.url) ?? '')) return;
    const identity = extensions(extension, 'definition')[0] ?? extensions(extension, 'code')[0];
    const named = extensions(extension, 'context')
      .flatMap((each) => readValue(each)?.value ?? [])
      .map(String);
    const contexts = named.length ? named.map((each) => namedContext(each, place)) : [place];
    add(
      readIdentity(choice(identity)?.value),
      extensions(extension, 'value').map(readValue),
      contexts,
      `${prefix}extension[${index}]`,
      extension,
    );
  });
  elements(element.feature).forEach((feature, index) => {
    const value = isElement(feature.value) ? readConcept(feature.value) : readValue(feature);
    add(readIdentity(feature.code), [value], [place], `${prefix}feature[${index}]`, feature);
  });
}

function namedContext(name: string, place: Context | undefined): Context | undefined {
  if (/(?:^|#)(?:CapabilityStatement#|.*#)(?:CapabilityStatement|TerminologyCapabilities)$/.test(name)) return place;
  // A context that cannot be read must not widen the declaration to the whole server.
  return readContext(name) ?? ownContext(name);
}
