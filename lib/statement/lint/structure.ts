import { asArray, cached, groupBy } from '../../base/collections.js';
import { AssayError, attempt } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { clip, listOf } from '../../base/text.js';
import { type Element, isElement } from '../../fhir/elements.js';
import { compileFhirPath, type Evaluator } from '../../fhir/fhirpath.js';
import { isBeforeR4, type Release } from '../../fhir/releases.js';
import { definitionOf, type ElementRule } from './definitions.js';
import type { LintFinding } from './finding.js';

/** What each invariant demands, by its key. DSTU2's cnf-* are the cpb-* of the same number. */
const DEMANDS: Record<string, string> = {
  0: 'The name should start with a capital and hold only letters, digits and underscores',
  'cnl-1': 'The url should hold no "|", "#" or space',
  'cpb-1': 'A statement needs a rest, messaging or document entry',
  'cpb-2': 'A statement needs a description, software or implementation',
  'cpb-3': 'Only a statement of kind instance may give a messaging endpoint',
  'cpb-4': 'Each mode may have only one rest entry',
  'cpb-7': 'No two document entries may have the same profile and mode',
  'cpb-8': 'Each mode may have only one rest entry',
  'cpb-9': 'A rest entry may list each resource type only once',
  'cpb-12': 'A resource type may list each search parameter only once',
  'cpb-14': 'A statement of kind instance needs an implementation',
  'cpb-15': 'A statement of kind capability needs software, and may have no implementation',
  'cpb-16': 'A statement of kind requirements may have no software or implementation',
  'STU3 cpb-14': 'A statement of kind requirements may have no software or implementation',
  'STU3 cpb-15': 'A statement of kind capability may have no implementation',
  'STU3 cpb-16': 'A messaging entry needs either supportedMessage or event, and not both',
  'tcp-1': 'Where a code system has several versions, each needs a code',
  'tcp-2': 'A statement needs a description, software or implementation',
  'tcp-3': 'A statement of kind instance needs an implementation',
  'tcp-4': 'A statement of kind capability needs software, and may have no implementation',
  'tcp-5': 'A statement of kind requirements may have no software or implementation',
  'tcp-6': 'Each code system may be listed only once',
  'tcp-7': 'The versions of a code system need different codes',
  'tcp-8': 'A code system may have only one default version',
  'dom-1': 'A contained resource may have no narrative',
  'dom-2': 'A contained resource may not contain others',
  'dom-3': 'Each contained resource must be referred to, or refer to its container',
  'dom-4': 'A contained resource may have no meta.versionId or meta.lastUpdated',
  'dom-5': 'A contained resource may have no security label',
  'dom-6': 'A resource should have a narrative',
};

function demandOf(key: string, release: Release): string {
  const modern = key.replace('cnf', 'cpb');
  const early = isBeforeR4(release) ? DEMANDS[`STU3 ${modern}`] : undefined;
  return early ?? DEMANDS[modern] ?? DEMANDS[key.slice(4)] ?? 'This invariant of the specification does not hold';
}

const JSON_TYPES: Record<string, string> = {
  boolean: 'boolean',
  integer: 'number',
  unsignedInt: 'number',
  positiveInt: 'number',
  decimal: 'number',
};
const DATE_TIME =
  /^\d{4}(?:-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|[12]\d|3[01])(?:T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d))?)?)?$/;

const lastName = (path: string): string => path.replace(/.*\./, '');
/** Nulls and empty texts have a finding of their own. */
const isGiven = (value: unknown): boolean => value !== null && value !== '';

/**
 * Checks a resource against its definition: invariants, required elements, types and required bindings.
 * A draft's elements and codes differ from those of the release that it led to, so there such findings are warnings.
 */
export function lintStructure(resource: Element, release: Release, isDraft: boolean): LintFinding[] {
  const resourceType = String(resource.resourceType);
  const definition = definitionOf(resourceType, release);
  const childrenOf = groupBy(Object.keys(definition).filter(Boolean), (path) => path.replace(/\.?[^.]*$/, ''));
  const evaluators = new Map<string, Evaluator>();
  const findings: LintFinding[] = [];
  const strictly = isDraft ? 'warning' : 'error';
  const add = (key: string, severity: LintFinding['severity'], path: string, message: string): unknown =>
    findings.push({ key, severity, path, message });

  function checkInvariants(value: unknown, rule: ElementRule, at: string, path: string): void {
    for (const { key, severity, expression } of rule.invariants ?? []) {
      if (/^dom-[1-5]$/.test(key) && resource.contained === undefined) continue;
      const base = at === '' ? undefined : `${resourceType}.${at}`;
      const evaluate = cached(evaluators, `${at} ${key}`, () => compileFhirPath(expression, release, { base }));
      const result = attempt(() => evaluate(value, resource));
      if (result instanceof AssayError) add(key, 'warning', path, `Could not be checked: ${demandOf(key, release)}.`);
      else if (result[0] === false) add(key, severity, path, `${demandOf(key, release)}.`);
    }
  }

  function checkValue(value: unknown, rule: ElementRule, at: string, path: string): void {
    const expected = /^[A-Z]/.test(rule.type) ? 'object' : (JSON_TYPES[rule.type] ?? 'string');
    if (typeof value !== expected || Array.isArray(value)) {
      const due = expected === 'object' ? 'an object' : `a ${expected}`;
      add('type', strictly, path, `It must be ${due} (${rule.type}), not ${clip(JSON.stringify(value), 60)}.`);
    } else if (!isElement(value)) {
      checkInvariants(value, rule, at, path);
      checkPrimitive(String(value), rule, path);
    } else if (childrenOf.has(rule.sameAs ?? at)) checkElement(value, rule.sameAs ?? at, path);
  }

  function checkPrimitive(value: string, { codes, type }: ElementRule, path: string): void {
    if (codes && !codes.includes(value)) {
      const hint = didYouMean(value, codes) || ` The codes are ${listOf(codes, 10)}.`;
      add('binding', strictly, path, `"${clip(value, 60)}" is not an allowed code.${hint}`);
    } else if (type === 'dateTime' && !DATE_TIME.test(value))
      add('type', 'error', path, `"${clip(value, 60)}" is not a FHIR dateTime.`);
  }

  function checkChild(element: Element, at: string, parentPath: string): void {
    const [rule, name] = [definition[at] as ElementRule, lastName(at)];
    const [raw, path] = [element[name], `${parentPath}.${name}`];
    if (rule.required && !asArray(raw).some(isGiven) && element[`_${name}`] === undefined)
      add('required', strictly, path, `The required element ${name} is missing.`);
    if (raw === undefined || raw === null) return;

    if (Array.isArray(raw) !== (rule.repeats === true))
      add('type', strictly, path, `It must ${rule.repeats ? '' : 'not '}be a list.`);
    asArray(raw).forEach((value, index) => {
      if (isGiven(value)) checkValue(value, rule, at, Array.isArray(raw) ? `${path}[${index}]` : path);
    });
  }

  function checkElement(element: Element, at: string, path: string): void {
    checkInvariants(element, definition[at] as ElementRule, at, path);
    const children = childrenOf.get(at) ?? [];
    for (const childPath of children) checkChild(element, childPath, path);
    if (isDraft || release === 'DSTU2') return;

    const known = ['resourceType', 'fhir_comments', ...children.map(lastName)];
    for (const name of Object.keys(element).map((key) => key.replace(/^_/, ''))) {
      const isChoice = known.some((each) => each.endsWith('[x]') && name.startsWith(each.slice(0, -3)));
      if (!known.includes(name) && !isChoice)
        add('unknown-element', 'error', `${path}.${name}`, `${release} has no such element.${didYouMean(name, known)}`);
    }
  }

  checkElement(resource, '', resourceType);
  return findings;
}

/** FHIR allows no empty text, list or object, and a null only where the parallel `_name` list has an entry. */
export function lintEmptyValues(element: Element, path: string, findings: LintFinding[] = []): LintFinding[] {
  for (const [name, raw] of Object.entries(element)) {
    const parallel = asArray(element[name.startsWith('_') ? name.slice(1) : `_${name}`]);
    const items: unknown[] = Array.isArray(raw) && raw.length ? raw : [raw];
    items.forEach((value, index) => {
      const at = (): string => `${path}.${name}${items === raw ? `[${index}]` : ''}`;
      const isEmpty =
        value === null
          ? !(items === raw && parallel[index] != null)
          : value === '' || (typeof value === 'object' && Object.keys(value as object).length === 0);
      if (isEmpty)
        findings.push({
          key: 'empty-value',
          severity: 'error',
          path: at(),
          message: 'It is null or empty. Leave the element out.',
        });
      else if (isElement(value)) lintEmptyValues(value, at(), findings);
    });
  }
  return findings;
}
