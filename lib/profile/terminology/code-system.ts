import { append, asArray } from '../../base/collections.js';
import { child, choice, type Element, elements, text } from '../../fhir/elements.js';
import { safePattern } from '../pattern.js';

/** A code system's codes and their hierarchy. */
export class CodeSystem {
  /** A code that it lacks is no code of the system. */
  readonly isComplete: boolean;
  readonly isSupplement: boolean;
  readonly version: unknown;
  private readonly parents = new Map<string, string[]>();
  private readonly concepts = new Map<string, Element>();
  private readonly ignoresCase: boolean;

  constructor(private readonly definition: Element) {
    this.isComplete = definition.content === 'complete' && Boolean(definition.concept ?? definition.codes);
    this.version = definition.version;
    this.isSupplement = definition.content === 'supplement';
    // Where it does not say, FHIR asks that any case be taken.
    this.ignoresCase = definition.caseSensitive !== true;
    // R4's own are stored as lists of a code and its parents.
    for (const [code, ...parents] of asArray(definition.codes as (string | string[])[]).map((row) => asArray(row)))
      this.parents.set(
        this.keyOf(code as string),
        parents.map((parent) => this.keyOf(parent)),
      );
    this.addConcepts(definition.concept);
  }

  private keyOf(code: string): string {
    return this.ignoresCase ? code.toLowerCase() : code;
  }

  private addConcepts(concepts: unknown, parent?: string): void {
    for (const concept of elements(concepts)) {
      const code = this.keyOf(String(concept.code));
      this.concepts.set(code, concept);
      this.parents.set(code, [...(this.parents.get(code) ?? []), ...asArray(parent)]);
      for (const property of elements(concept.property)) {
        const other = this.keyOf(String(property.valueCode));
        if (property.code === 'parent' || property.code === 'subsumedBy') append(this.parents, code, other);
        if (property.code === 'child') append(this.parents, other, code);
      }
      this.addConcepts(concept.concept, code);
    }
  }

  has(code: string): boolean {
    return this.parents.has(this.keyOf(code));
  }

  isSame(left: string, right: string): boolean {
    return this.keyOf(left) === this.keyOf(right);
  }

  private isA(code: string, ancestor: string): boolean {
    const reached = new Set([this.keyOf(code)]);
    for (const each of reached) for (const parent of this.parents.get(each) ?? []) reached.add(parent);
    return reached.has(this.keyOf(ancestor));
  }

  /** Undefined for a property that the definition at hand does not carry. */
  private valuesOf(code: string, property: string): string[] | undefined {
    if (property === 'code' || property === 'concept') return [code];
    if (property === 'parent') return this.parents.get(this.keyOf(code));
    if (!elements(this.definition.property).some((each) => each.code === property)) return undefined;
    const own = elements(this.concepts.get(this.keyOf(code))?.property).filter((each) => each.code === property);
    return own.map((each) => choice(each)?.value).flatMap((value) => text(child(value, 'code') ?? value) ?? []);
  }

  /** Whether one of its codes passes a value set's filter. Undefined where that cannot be told. */
  passes(code: string, { property, op, value }: Element): boolean | undefined {
    const asked = String(value);
    const isOnCode = property === 'concept' || property === 'code';
    const byHierarchy: Record<string, () => boolean> = {
      'is-a': () => this.isA(code, asked),
      'descendent-of': () => this.isA(code, asked) && !this.isSame(code, asked),
      'is-not-a': () => !this.isA(code, asked),
      generalizes: () => this.isA(asked, code),
    };
    if (Object.hasOwn(byHierarchy, String(op)))
      return isOnCode && this.isComplete ? byHierarchy[String(op)]?.() : undefined;

    const values = this.valuesOf(code, String(property));
    const isListed = values?.some((each) => asked.split(',').some((one) => this.isSame(one.trim(), each)));
    if (!values) return undefined;
    if (op === '=' || op === 'in') return isListed;
    if (op === 'not-in') return !isListed;
    if (op === 'exists') return values.length > 0 === (asked === 'true');
    const pattern = op === 'regex' ? safePattern(asked) : undefined;
    return pattern && values.some((each) => pattern.matches(each));
  }
}
