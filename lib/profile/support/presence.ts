import { child, elements } from '../../fhir/elements.js';
import { saysAbsent } from '../checks/bindings.js';
import { childrenOf, contentOf, isResource, type Node, shapeOf } from '../node.js';

/** Whether an element holds data, or only says why it has none. */

const ABSENCE = /\/StructureDefinition\/(?:data-absent-reason|iso21090-nullFlavor)$/;

/** It has an extension or only codes that say so. For `dataAbsentReason` those codes are the data. */
export function standsForAbsence(node: Node): boolean {
  const { type, value, slot, parent } = node;
  if (isResource(node) || [slot?.key, parent?.slot?.key].includes('dataAbsentReason')) return false;
  if (elements(contentOf(node)?.extension).some(({ url }) => ABSENCE.test(String(url)))) return true;
  const codings = elements(type === 'Coding' ? value : type === 'CodeableConcept' && child(value, 'coding'));
  return codings.length > 0 && codings.every(({ system }) => saysAbsent(system));
}

export function hasData(node: Node): boolean {
  const { value, type, slot } = node;
  if (standsForAbsence(node)) return false;
  if (slot?.isPrimitive) return value !== undefined && typeof value !== 'object' && String(value).trim() !== '';
  // An extension's data may be further extensions. Another element's may not.
  const passedOver = type === 'Extension' ? ['id', 'url'] : ['id', 'extension', 'modifierExtension'];
  const { byKey } = shapeOf(node);
  return Object.keys(contentOf(node) ?? {}).some(
    (key) => byKey.has(key) && !passedOver.includes(key) && childrenOf(node, key).some(hasData),
  );
}
