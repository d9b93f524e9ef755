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
  const fhirVersion = left.release === 'DSTU2' || left.release === 'STU3' ? '4.0.1' : (left.fhirVersion ?? '4.0.1');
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

function addFact({ question, item }: Fact, root: Element, place: Element): void {
  const { feature, context } = question;
  const value = question.value as Scalar;
  const { scope, list } = featureOf(feature);
  const security = (): Element => {
    place.security ??= {};
    return place.security as Element;
  };
  if (!CATALOGUE.has(feature) || feature === 'FeatureSupport' || feature === 'feature-header') {
    const type = typeof value === 'boolean' ? 'Boolean' : (item.type ?? 'Code');
    const parts = [
      { url: 'definition', valueCanonical: feature === 'FeatureSupport' ? FEATURE_SUPPORT_URL : feature },
      ...(context ? [{ url: 'context', valueString: formatContext(context) }] : []),
      { url: 'value', [`value${type}`]: value },
    ];
    push(root, 'extension', { url: FEATURE_EXTENSION, extension: parts });
  } else if (TYPE_INTERACTIONS.includes(feature) || SYSTEM_INTERACTIONS.includes(feature))
    push(place, 'interaction', { code: feature });
  else if (feature === 'searchParam')
    push(place, feature, { name: value, definition: item.definition, type: child(item.marks?.[0], 'type') });
  else if (feature === 'operation') push(place, feature, { name: value, definition: item.definition });
  else if (feature === 'searchCombination')
    push(place, 'extension', {
      url: COMBINATION_EXTENSION,
      extension: String(value)
        .split('+')
        .map((valueString) => ({ url: 'required', valueString })),
    });
  // R4 has no place for a profile whose type is not known.
  else if (feature === 'profile') context?.type && push(place, 'supportedProfile', value);
  else if (feature === 'security.cors') security().cors = value;
  else if (feature === 'security.service') push(security(), 'service', item.marks?.[0] ?? { text: value });
  else if (feature === 'document') push(root, feature, { mode: child(item.marks?.[2], 'mode'), profile: value });
  else if (feature === 'message')
    push(root, 'messaging', { supportedMessage: [{ mode: child(item.marks?.[2], 'mode'), definition: value }] });
  else if (list) push(scope === 'none' ? root : place, feature, value);
  else if (feature !== 'resource' && feature !== 'fhirVersion')
    place[feature] = stronger(feature, place[feature] as Scalar | undefined, value);
}

function stronger(feature: string, held: Scalar | undefined, value: Scalar): Scalar {
  if (held === undefined || held === value || impliedValues(feature, value).includes(String(held))) return value;
  return impliedValues(feature, held).includes(String(value)) || feature !== 'conditionalRead' ? held : 'full-support';
}
