import { cached } from '../base/collections.js';
import { AssayError, attempt } from '../base/errors.js';
import { child, choice, type Element, elements, isElement, text } from '../fhir/elements.js';
import { compileFhirPath, type Evaluator, typedResult } from '../fhir/fhirpath.js';
import type { Release } from '../fhir/releases.js';
import { coreSearchParameter, type SearchParameterDefinition } from './definitions.js';

/** What a search parameter selects in a record. */
export interface Value {
  /** Its FHIR type, such as `dateTime` or `CodeableConcept`. */
  type: string;
  /** Undefined for a primitive that has only extensions. */
  value: unknown;
  /** It is, or is a part of, a name, address or identifier that is not in official use today. */
  isOutOfUse?: boolean;
  /** For a composite: the values of each component. */
  parts?: Value[][];
}

/** These have a definition, but no rule by which a record certainly matches or does not. */
const UNPREDICTABLE = ['phonetic', '_in', '_text', '_content', '_filter', '_query', '_list', '_type'];

/** `resolve()` would need the server, and `as` fails on an element that repeats. */
function offline(expression: string): string {
  return expression
    .replace(/resolve\(\) is (\w+)/g, "(reference.contains('$1/') or reference.startsWith('#') or type = '$1')")
    .replace(/\.as\(/g, '.ofType(')
    .replace(/ as (\w+)/g, '.ofType($1)')
    .replace(/ofType\((DateTime|Date|String|Uri)\)/g, (_, type) => `ofType(${type[0].toLowerCase()}${type.slice(1)})`);
}

/** Many servers search only what is in official use. */
function isOutOfUse(element: unknown): boolean {
  if (!isElement(element) || element.resourceType) return false;
  const isSideline = ['old', 'maiden', 'nickname', 'anonymous', 'temp'].includes(element.use as string);
  return isSideline || child(element, 'period', 'end') !== undefined;
}

function toValue(node: unknown): Value {
  const { type, value, parent } = typedResult(node);
  const inner = isElement(value) && text(value.url) && type !== 'Attachment' ? choice(value) : undefined;
  const owner = isElement(value) ? value : parent;
  if (!inner) return { type: type === 'String' ? 'string' : type, value, isOutOfUse: isOutOfUse(owner) };
  const isPrimitive = !isElement(inner.value);
  return {
    type: isPrimitive ? inner.type.replace(/^./, (first) => first.toLowerCase()) : inner.type,
    value: inner.value,
  };
}

/** The search parameters of one FHIR release and its guides, and their values in records. */
export class SearchParameters {
  private readonly definitions = new Map<string, SearchParameterDefinition | undefined>();
  private readonly evaluators = new Map<string, Evaluator>();
  private readonly selected = new WeakMap<Element, Map<string, Value[] | undefined>>();

  constructor(
    private readonly release: Release,
    private readonly ofGuides: Record<string, SearchParameterDefinition> = {},
  ) {}

  definition(type: string, name: string): SearchParameterDefinition | undefined {
    return cached(this.definitions, `${type}.${name}`, () =>
      UNPREDICTABLE.includes(name)
        ? undefined
        : (this.ofGuides[`${type}.${name}`] ?? coreSearchParameter(this.release, type, name)),
    );
  }

  /** Undefined where they cannot be told. */
  valuesOf(record: Element, name: string): Value[] | undefined {
    const known = cached(this.selected, record, () => new Map());
    return cached(known, name, () => {
      const definition = this.definition(String(record.resourceType), name);
      const values = definition && attempt(() => this.select(record, definition));
      return values instanceof AssayError ? undefined : values;
    });
  }

  private select(record: Element, { expression, components }: SearchParameterDefinition): Value[] {
    const evaluate = (path: string, focus: unknown): unknown[] =>
      cached(this.evaluators, path, () => compileFhirPath(offline(path), this.release, { keepTypes: true }))(
        focus,
        record,
      );
    return evaluate(expression, record).flatMap((node) => {
      const value = toValue(node);
      if (!components) return splitCodeableReference(value);
      return { ...value, parts: components.map((component) => evaluate(component.expression, node).map(toValue)) };
    });
  }
}

/** R5 selects the whole of one for some tokens and references. */
function splitCodeableReference(whole: Value): Value[] {
  if (whole.type !== 'CodeableReference' || !isElement(whole.value)) return [whole];
  return [
    ...elements(whole.value.concept).map((value) => ({ type: 'CodeableConcept', value })),
    ...elements(whole.value.reference).map((value) => ({ type: 'Reference', value })),
  ];
}
