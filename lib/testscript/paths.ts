import { DOMParser } from '@xmldom/xmldom';
import { JSONPath } from 'jsonpath-plus';
import xpath from 'xpath';
import type { Element } from '../fhir/elements.js';
import { compileFhirPath } from '../fhir/fhirpath.js';
import { CORE, type Release } from '../fhir/releases.js';
import { writeXml } from '../fhir/write-xml.js';
import { Unsupported } from './faults.js';

/** A path or expression without its literals, which may be patient data. */
export function maskLiterals(expression: string): string {
  return expression.replace(
    /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?<=\(\s*)\/[^/]+\/(?=\w*\s*\))|@\d[\w:.+-]*|\b\d{4,}\b/g,
    '{value}',
  );
}

export function evaluateExpression(expression: string, resource: Element | undefined, release: Release): unknown[] {
  try {
    const evaluate = compileFhirPath(expression, release);
    return resource ? evaluate(resource) : [];
  } catch {
    throw new Unsupported(`The FHIRPath ${maskLiterals(expression)} cannot be evaluated.`);
  }
}

/** JSONPath if it starts like one, and XPath otherwise. Either works on a resource that came in either syntax. */
export function evaluatePath(path: string, resource: Element | undefined): unknown[] {
  try {
    if (!resource) return [];
    return /^(?:\$|\.[A-Za-z])/.test(path)
      ? (JSONPath({ path: path.startsWith('$') ? path : `$${path}`, json: resource, eval: 'safe' }) as unknown[])
      : evaluateXPath(path, resource);
  } catch {
    throw new Unsupported(`The path ${maskLiterals(path)} is not XPath 1.0 or JSONPath.`);
  }
}

function evaluateXPath(path: string, resource: Element): unknown[] {
  // With FHIR's namespace left off both sides, the prefix is optional.
  const document = new DOMParser({ onError: () => {} }).parseFromString(
    writeXml(resource).replace(` xmlns="${CORE}"`, ''),
    'text/xml',
  );
  const bare = path.replace(/('[^']*'|"[^"]*")|\b(?:fhir|f):(?!:)/g, '$1');
  const found = xpath.useNamespaces({ xhtml: 'http://www.w3.org/1999/xhtml' })(bare, document as never);
  if (!Array.isArray(found)) return [found];
  return (
    found as unknown as { nodeValue: string | null; textContent: string; getAttribute?(name: string): string | null }[]
  ).map((node) => node.nodeValue ?? node.getAttribute?.('value') ?? (node.textContent || {}));
}
