import fhirpath from 'fhirpath';
import { cached } from '../../base/collections.js';
import { type Element, elements, isElement, text } from '../../fhir/elements.js';
import { modelOf } from '../../fhir/models.js';
import type { Release } from '../../fhir/releases.js';
import { RESOURCE_TYPES } from '../../fhir/resource-types.js';
import { Unsupported } from '../faults.js';
import { respell, typeNamed } from './java-spellings.js';
import { type Fill, fillEscaped, maskLiterals } from './literals.js';

/** The functions that need no server, by the numbers of arguments that they take. */
const ARITIES: [number[], string][] = [
  [
    [0],
    `empty not allTrue anyTrue allFalse anyFalse isDistinct distinct count sum min max avg single first last type tail
    toInteger toLong toDecimal toString toDate toDateTime toTime toBoolean hasValue getValue htmlChecks convertsToBoolean
    convertsToInteger convertsToLong convertsToDecimal convertsToString convertsToDate convertsToDateTime convertsToTime
    convertsToQuantity upper lower length toChars trim abs ceiling exp floor ln sqrt truncate now today timeOfDay yearOf
    monthOf dayOf hourOf minuteOf secondOf dateOf timeOf children descendants resolve`,
  ],
  [
    [1],
    `all subsetOf supersetOf where extension select ofType is as take skip combine union intersect exclude indexOf
    lastIndexOf startsWith endsWith contains split encode decode escape unescape log power repeat comparable`,
  ],
  [[2], 'replace replaceMatches'],
  [[0, 1], 'exists toQuantity join round lowBoundary highBoundary'],
  [[1, 2], 'aggregate trace defineVariable substring matches matchesFull'],
  [[2, 3], 'iif'],
  [[0, 1, 2, 3], 'sort coalesce'],
];
const FUNCTIONS = new Map(
  ARITIES.flatMap(([counts, names]) => names.split(/\s+/).map((name) => [name, counts] as const)),
);
const CONSTANTS = { sct: 'http://snomed.info/sct', loinc: 'http://loinc.org' };

interface Syntax {
  type: string;
  text?: string;
  children?: Syntax[];
}

/** The library finds a wrong call only if data leads it there, and then may give an empty result in place of an error. */
function faultIn({ type, text: name = '', children = [] }: Syntax, release: Release): string | undefined {
  const given = children.find((each) => each.type === 'ParamList')?.children ?? [];
  if (type === 'Functn' && !FUNCTIONS.has(name)) return `this engine has no function ${name}()`;
  if (type === 'Functn' && !FUNCTIONS.get(name)?.includes(given.length))
    return `${name}() does not take ${given.length} arguments`;
  const isTyped = type === 'Functn' && ['is', 'as', 'ofType'].includes(name);
  const typeName = type === 'TypeSpecifier' ? name : isTyped && given[0]?.text;
  if (typeName && !typeNamed(typeName.replace(/^\w+\.|`/g, ''), release)) return `${release} has no type ${typeName}`;
  return children.map((each) => faultIn(each, release)).find(Boolean);
}

/** A reference leads to a contained resource, or to an entry of the Bundle. Nothing is fetched. */
function resolveIn(root: Element, value: unknown): Element[] {
  const reference = text(isElement(value) ? value.reference : value)?.replace(/\/_history\/[^/]*$/, '');
  if (reference === undefined) return [];
  const entries = elements(root.entry).flatMap(({ fullUrl, resource }) =>
    elements(resource).map((each) => ({ fullUrl, each })),
  );
  const contained = [root, ...entries.map(({ each }) => each)].flatMap((each) => elements(each.contained));
  const found = reference.startsWith('#')
    ? contained.filter(({ id }) => `#${id}` === reference)
    : entries
        .filter(({ fullUrl, each }) => fullUrl === reference || `${each.resourceType}/${each.id}` === reference)
        .map(({ each }) => each)
        .slice(0, 1);
  if (found.length !== 1) throw new Unsupported('expression', 'resolve() leads outside the reply');
  return found;
}

const models = new Map<Release, object>();

/** A resource type of another release matches nothing, which is an answer and no error. */
function modelWithEveryType(release: Release): object {
  return cached(models, release, () => {
    const model = modelOf(release);
    return { ...model, availableTypes: new Set([...Object.entries(model.type2Parent).flat(), ...RESOURCE_TYPES]) };
  });
}

function evaluate(expression: string, resource: Element | undefined, release: Release): unknown[] {
  const fault = faultIn(fhirpath.parse(expression) as Syntax, release);
  if (fault) throw new Unsupported('expression', fault);
  if (!resource) return [];
  const model = modelWithEveryType(release) as never;
  const typed = (each: Element): unknown[] =>
    fhirpath.evaluate(each, '$this', {}, model, { resolveInternalTypes: false }) as unknown[];
  const resolve = {
    fn: (values: unknown[]) => values.flatMap((value) => resolveIn(resource, value)).flatMap(typed),
    arity: { 0: [] },
  };
  const variables = { ...CONSTANTS, resource, rootResource: resource };
  return fhirpath.evaluate(resource, expression, variables, model, {
    traceFn: () => {},
    userInvocationTable: { resolve },
  }) as unknown[];
}

/** An error quotes the template, and never what was filled in. */
export function evaluateExpression(
  template: string,
  fill: Fill,
  resource: Element | undefined,
  release: Release,
): unknown[] {
  const expression = respell(fillEscaped(template, fill), release);
  try {
    return evaluate(expression, resource, release);
  } catch (error) {
    const wantsOne = /singleton|Unexpected collection/i.test(String(error))
      ? ': a part finds several values where one is due'
      : '';
    const why = error instanceof Unsupported ? `: ${error.message}` : wantsOne;
    throw new Unsupported('expression', `The FHIRPath ${maskLiterals(template)} cannot be evaluated${why}.`);
  }
}
