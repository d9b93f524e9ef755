import { elements, isElement, text } from '../fhir/elements.js';
import { featureCode, isUri } from './catalogue.js';

/** A feature's identity, given as a canonical, a code, a Coding or a CodeableConcept. */
export function readIdentity(identity: unknown): string | undefined {
  if (!isElement(identity)) return text(identity) && featureCode(text(identity) as string);
  const coding = elements(identity.coding)[0] ?? identity;
  const [system, code] = [text(coding.system), text(coding.code) ?? text(identity.text)];
  if (code === undefined) return undefined;
  const ownSystem =
    system === undefined ||
    isUri(code) ||
    /^https?:\/\/(?:www\.)?hl7\.org\/fhir\/(?:[\w-]+$|CodeSystem\/|uv\/(?:application-feature|capstmt)\/)/.test(system);
  return ownSystem ? featureCode(code) : `${system}#${code}`;
}
