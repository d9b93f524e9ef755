import { cached } from '../base/collections.js';
import {
  CATALOGUE,
  FEATURE_SUPPORT_URL,
  featureOf,
  SYSTEM_INTERACTIONS,
  TYPE_INTERACTIONS,
} from '../feature/catalogue.js';
import { formatContext } from '../feature/context.js';
import { impliedValues } from '../feature/values.js';
import { child, type Element, type Scalar } from '../fhir/elements.js';
import { isBeforeR4 } from '../fhir/releases.js';
import type { StatementComparison } from './compare.js';
import { FEATURE_EXTENSION } from './declarations.js';
import type { Fact } from './facts.js';
import type { Statement } from './model.js';
import { COMBINATION_EXTENSION } from './read.js';

/** Both as R4-shaped statements of kind requirements, in the left one's FHIR version unless that is older. */
export function unionAndIntersection(
  { shared, onlyLeft, onlyRight }: StatementComparison,
  left: Statement,
): { union: Element; intersection: Element } {
  const fhirVersion = isBeforeR4(left.release) ? '4.0.1' : (left.fhirVersion ?? '4.0.1');
  return {
    union: writeStatement(
      [...shared, ...onlyLeft, ...onlyRight],
      'All that either of two statements offers',
      fhirVersion,
    ),
    intersection: writeStatement(shared, 'All that two statements both offer', fhirVersion),
  };
}

function push(element: Element, name: string, value: unknown): void {
  element[name] ??= [];
  (element[name] as unknown[]).push(value);
}

function writeStatement(facts: Fact[], description: string, fhirVersion: string): Element {
  const root: Element = {
    resourceType: 'CapabilityStatement',
    status: 'draft',
    date: new Date().toISOString().slice(0, 10),
    description,
    kind: 'requirements',
    fhirVersion,
  };
  const rest: Element = { mode: 'server' };
  const types = new Map<string, Element>();
  for (const fact of facts) {
    const type = fact.question.context?.type;
    addFact(fact, root, type ? cached(types, type, () => ({ type })) : rest);
  }
  if (types.size) rest.resource = [...types.values()];
  return { ...root, rest: [rest] };
}

/** A fact, and where it may go: on the statement itself, or on its type or `rest`. */
interface Writing {
  value: Scalar;
  item: Fact['item'];
  root: Element;
  place: Element;
}

function securityOf(place: Element): Element {
  place.security ??= {};
  return place.security as Element;
}

/** The features that have an element of a shape of their own. */
const WRITERS: Record<string, (writing: Writing) => void> = {
  resource: () => {},
  fhirVersion: () => {},
  searchParam: ({ place, value, item }) =>
    push(place, 'searchParam', { name: value, definition: item.definition, type: child(item.marks?.[0], 'type') }),
  operation: ({ place, value, item }) => push(place, 'operation', { name: value, definition: item.definition }),
  searchCombination({ place, value }) {
    const members = String(value).split('+');
    const extension = members.map((valueString) => ({ url: 'required', valueString }));
    push(place, 'extension', { url: COMBINATION_EXTENSION, extension });
  },
  profile({ place, value }) {
    // R4 has no place for a profile whose type is not known.
    if (place.type) push(place, 'supportedProfile', value);
  },
  'security.cors'({ place, value }) {
    securityOf(place).cors = value;
  },
  'security.service': ({ place, value, item }) =>
    push(securityOf(place), 'service', item.marks?.[0] ?? { text: value }),
  document: ({ root, value, item }) => push(root, 'document', { mode: child(item.marks?.[2], 'mode'), profile: value }),
  message: ({ root, value, item }) =>
    push(root, 'messaging', { supportedMessage: [{ mode: child(item.marks?.[2], 'mode'), definition: value }] }),
};

function addFact(fact: Fact, root: Element, place: Element): void {
  const { feature } = fact.question;
  const value = fact.question.value as Scalar;
  const { scope, list } = featureOf(feature);
  const write = WRITERS[feature];
  if (!CATALOGUE.has(feature) || feature === 'FeatureSupport' || feature === 'feature-header')
    push(root, 'extension', featureExtension(fact));
  else if (TYPE_INTERACTIONS.includes(feature) || SYSTEM_INTERACTIONS.includes(feature))
    push(place, 'interaction', { code: feature });
  else if (write) write({ value, item: fact.item, root, place });
  else if (list) push(scope === 'none' ? root : place, feature, value);
  else place[feature] = stronger(feature, place[feature] as Scalar | undefined, value);
}

function featureExtension({ question: { feature, context, value }, item }: Fact): Element {
  const type = typeof value === 'boolean' ? 'Boolean' : (item.type ?? 'Code');
  const extension = [
    { url: 'definition', valueCanonical: feature === 'FeatureSupport' ? FEATURE_SUPPORT_URL : feature },
    ...(context ? [{ url: 'context', valueString: formatContext(context) }] : []),
    { url: 'value', [`value${type}`]: value },
  ];
  return { url: FEATURE_EXTENSION, extension };
}

function stronger(feature: string, held: Scalar | undefined, value: Scalar): Scalar {
  if (held === undefined || held === value || impliedValues(feature, value).includes(String(held))) return value;
  return impliedValues(feature, held).includes(String(value)) || feature !== 'conditionalRead' ? held : 'full-support';
}
