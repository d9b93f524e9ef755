import { DOMParser } from '@xmldom/xmldom';
import { JSONPath } from 'jsonpath-plus';
import xpath from 'xpath';
import { bundled, type Element, isElement } from '../../fhir/elements.js';
import { CORE } from '../../fhir/releases.js';
import { XHTML } from '../../fhir/systems.js';
import { writeXml } from '../../fhir/write-xml.js';
import { Unmet, Unsupported } from '../faults.js';
import { type Fill, fillEscaped, maskLiterals, QUOTED } from './literals.js';

const XPATH_FUNCTIONS = new Set(
  `last position count id local-name namespace-uri name string concat starts-with contains substring-before
  substring-after substring string-length normalize-space translate boolean not true false lang number sum floor ceiling
  round text node comment and or div mod`.split(/\s+/),
);

/** `Patient.gender` and `name[0].family` have the steps of JSONPath, though not its `$`. */
function isJsonPath(path: string): boolean {
  const outline = path.replace(QUOTED, "''");
  return /^(?:\$(?!\{)|\.\.?[A-Za-z_])/.test(outline) || (!outline.includes('/') && /[\w\]]\.[A-Za-z_]/.test(outline));
}

/** Where a script leaves the index out, as in `Patient.name.family`, every repeat is meant. */
function followNames(names: string[], resource: Element): unknown[] {
  let found: unknown[] = [resource];
  for (const [, name = '', index] of names.map((step) => /^(\w+)(?:\[(?:(\d+)|\*)\])?$/.exec(step) ?? [])) {
    const repeatsIn = (parent: unknown): unknown[] => (isElement(parent) ? [parent[name] ?? []].flat() : []);
    found = found.flatMap((parent) => (index ? repeatsIn(parent).slice(+index, +index + 1) : repeatsIn(parent)));
  }
  return found;
}

function evaluateJsonPath(path: string, resource: Element): unknown[] {
  const [, type, rest = ''] = /^(?:\$?\.)?(?:([A-Z]\w*)\.)?(.*)$/s.exec(path) ?? [];
  if (type !== undefined && type !== resource.resourceType) return [];
  if (/^\w+(?:\[[\d*]+\])?(?:\.\w+(?:\[[\d*]+\])?)*$/.test(rest) && !rest.endsWith('.length'))
    return path.startsWith('$') ? evaluateStrictly(`$.${rest}`, resource) : followNames(rest.split('.'), resource);
  // A function would be taken for a name, and find nothing.
  if (
    /\.\w+\(/.test(
      rest
        .replace(QUOTED, '')
        .replace(/\[\?.*\]/, '')
        .replace(/\.length\(\)$/, ''),
    )
  )
    throw new Error();
  return evaluateStrictly((rest.startsWith('$') ? rest : `$.${rest}`).replace(/\.length\(\)$/, '.length'), resource);
}

function evaluateStrictly(path: string, json: Element): unknown[] {
  return JSONPath({ path, json, eval: 'safe' }) as unknown[];
}

/** The library finds an unknown function or prefix only if a node leads it there. */
function isXPath1(path: string): boolean {
  const outline = path.replace(/'[^']*'|"[^"]*"/g, "''");
  const functions = [...outline.matchAll(/([\w-]+)\s*\(/g)].map(([, name]) => name as string);
  return functions.every((name) => XPATH_FUNCTIONS.has(name)) && !/\b(?!xhtml:|h:)\w+:(?!:)/.test(outline);
}

function evaluateXPath(path: string, resource: Element): unknown[] {
  // With FHIR's namespace left off both sides, the prefix is optional.
  const bare = path.replace(/('[^']*'|"[^"]*")|\b(?:fhir|f):(?!:)/g, '$1');
  if (!isXPath1(bare)) throw new Error();
  const document = new DOMParser({ onError: () => {} }).parseFromString(
    writeXml(resource).replace(` xmlns="${CORE}"`, ''),
    'text/xml',
  );
  const start = /^[a-z]\w*(?:$|[/[])/.test(bare) ? document.documentElement : document;
  const found = xpath.useNamespaces({ xhtml: XHTML, h: XHTML })(bare, start as never);
  if (!Array.isArray(found)) return [found];
  return (
    found as unknown as { nodeValue: string | null; textContent: string; getAttribute?(name: string): string | null }[]
  ).map((node) => node.nodeValue ?? node.getAttribute?.('value') ?? (node.textContent || {}));
}

/** XPath has no escapes, so a literal that holds a quote is put together from pieces. */
function fillXPath(template: string, fill: Fill): string {
  return template.replace(/'([^']*)'|"([^"]*)"|\$\{[^{}]+\}/g, (whole, single?: string, double?: string) => {
    const literal = single ?? double;
    if (literal === undefined) return fill(whole);
    const pieces = fill(literal).split("'");
    return pieces.length === 1 ? `'${pieces[0]}'` : `concat('${pieces.join(`', "'", '`)}')`;
  });
}

/** `count(Patient/name)` gives a value on any Bundle, so which entry it means must be plain. */
function subjectOfFunction(path: string, resource: Element): Element {
  const type = /^[\w\s(-]*\(\s*\/?(?:fhir:|f:)?([A-Z]\w+)\b/.exec(path)?.[1];
  if (resource.resourceType !== 'Bundle' || type === undefined || type === 'Bundle') return resource;
  const [only = resource, another] = bundled(resource).filter(({ resourceType }) => resourceType === type);
  if (another) throw new Unsupported('expression', `The path does not say which ${type} of the Bundle it is about.`);
  return only;
}

/**
 * What a path finds, in XPath or JSONPath, on a resource that came in either syntax. A path that is about no part of a
 * Bundle is about its entries, as in Touchstone: there is then one list for each entry in which it finds something.
 */
export function evaluatePath(template: string, fill: Fill, resource: Element | undefined): unknown[][] {
  try {
    const isJson = isJsonPath(template);
    const path = isJson ? fillEscaped(template, fill) : fillXPath(template, fill);
    const evaluate = (each: Element): unknown[] => (isJson ? evaluateJsonPath : evaluateXPath)(path, each);
    const own = evaluate(isJson ? (resource ?? {}) : subjectOfFunction(path, resource ?? {}));
    const isAnchored = /^\$|^(?:\/?(?:fhir:|f:)?|\.)Bundle\b/.test(path);
    if (own.length > 0 || isAnchored || resource?.resourceType !== 'Bundle') return [own];

    const inEntries = entriesOf(resource)
      .map(evaluate)
      .filter((found) => found.length > 0);
    return inEntries.length ? inEntries : [[]];
  } catch (error) {
    if (error instanceof Unsupported || error instanceof Unmet) throw error;
    throw new Unsupported('expression', `The path ${maskLiterals(template)} is not XPath 1.0 or JSONPath.`);
  }
}

/** A search's remarks are none of its results. */
export function entriesOf(bundle: Element): Element[] {
  const all = bundled(bundle);
  const results = all.filter(({ resourceType }) => resourceType !== 'OperationOutcome');
  return results.length ? results : all;
}
