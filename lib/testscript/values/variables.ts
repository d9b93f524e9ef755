import { cached } from '../../base/collections.js';
import { type Element, elements, isElement, text } from '../../fhir/elements.js';
import type { Release } from '../../fhir/releases.js';
import { refuseUnknownExtensions } from '../extensions.js';
import { Unmet, Unsupported } from '../faults.js';
import type { Message } from '../message.js';
import type { Script } from '../script.js';
import { evaluateExpression } from './expressions.js';
import { type Fill, PLACEHOLDER } from './literals.js';
import { evaluatePath } from './paths.js';
import { dateVariableOf, type Placeholders } from './placeholders.js';

/** What variables read from. */
export interface Sources {
  script: Script;
  release: Release;
  /** A dry run has no replies, so what would come from one is made up. */
  isDry: boolean;
  /** The rule that would have made each fixture or variable, by its name. */
  ruleOutputs: Map<string, string>;
  source(id: string | undefined): Message;
}

/** Serves as an id, a text and a date. */
const MADE_UP = '2000-01-01';

export class Variables {
  /** In a dry run: those that the user must give. */
  readonly missing = new Set<string>();
  private readonly defaults = new Map<string, string>();
  private readonly underWay = new Set<string>();

  constructor(
    private readonly sources: Sources,
    readonly given: Record<string, string>,
    readonly placeholders: Placeholders,
  ) {}

  readonly fill: Fill = (template, encode = (value) => value) =>
    template.replace(PLACEHOLDER, (_, name: string, at: number) => encode(this.valueOf(name), at));

  /** Fills in what needs no variable, so that a fixture is the same each time that it is used. */
  fix(template: string): string {
    return template.replace(PLACEHOLDER, (whole, name: string) =>
      this.isDefined(name) || dateVariableOf(name) ? whole : (this.placeholders.valueOf(name.trim(), String) ?? whole),
    );
  }

  valueOf(name: string): string {
    if (Object.hasOwn(this.given, name)) return this.given[name] as string;
    const definition = this.definition(name);
    if (definition) return this.guarded(name, () => this.evaluate(name, definition));
    const rule = this.sources.ruleOutputs.get(name);
    if (rule) throw new Unsupported('rule', `The variable ${name} comes from the rule ${rule}.`);
    if (name !== name.trim()) return this.valueOf(name.trim());
    const value = this.placeholders.valueOf(name, (each) => this.valueOf(each));
    return value ?? this.lacking(name, `${name} is neither a variable of the script nor a known placeholder.`);
  }

  private isDefined(name: string): boolean {
    return Object.hasOwn(this.given, name) || this.definition(name) !== undefined;
  }

  private definition(name: string): Element | undefined {
    return elements(this.sources.script.resource.variable).find((variable) => variable.name === name);
  }

  private lacking(name: string, why: string): string {
    if (!this.sources.isDry) throw new Unsupported('variable', `${why} Give it with --var ${name}=<value>.`);
    this.missing.add(name);
    return MADE_UP;
  }

  private guarded(name: string, evaluate: () => string): string {
    if (this.underWay.has(name)) throw new Unsupported('script', `The variable ${name} is defined by itself.`);
    this.underWay.add(name);
    try {
      return evaluate();
    } finally {
      this.underWay.delete(name);
    }
  }

  private evaluate(name: string, definition: Element): string {
    refuseUnknownExtensions(definition, `The variable ${name}`);
    const fallback = text(definition.defaultValue);
    // A default is filled once, so that a variable which stands for ${UUID} keeps its value.
    const byDefault = (): string => cached(this.defaults, name, () => this.fill(fallback as string));
    if (!text(definition.headerField) && !text(definition.path) && !text(definition.expression))
      return fallback === undefined ? this.lacking(name, `The variable ${name} has no value.`) : byDefault();

    const id = text(definition.sourceId);
    const source = this.sourceOf(id, fallback !== undefined);
    const [found] = source ? this.read(definition, source) : [];
    if (isElement(found)) throw new Unsupported('script', `The variable ${name} finds an element, and no plain value.`);
    const value = text(found);
    if (value !== undefined) return source?.isFixture ? this.fill(value) : value;
    if (fallback !== undefined) return byDefault();
    const message = `The variable ${name} found no value in ${id ?? 'the last response'}.`;
    if (source?.isFixture) throw new Unsupported('script', message);
    if (this.sources.isDry) return MADE_UP;
    throw new Unmet(message);
  }

  private sourceOf(id: string | undefined, isOptional: boolean): Message | undefined {
    try {
      return this.sources.source(id);
    } catch (error) {
      // A default is no stand-in for what this engine left undone: it may be the id of a real resource.
      if (isOptional && !(error instanceof Unsupported && error.why !== 'script')) return undefined;
      throw error;
    }
  }

  private read({ headerField, path, expression }: Element, { headers, resource }: Message): unknown[] {
    if (text(headerField)) return [headers[String(headerField).toLowerCase()]];
    if (text(path)) return evaluatePath(String(path), this.fill, resource).flat();
    return evaluateExpression(String(expression), this.fill, resource, this.sources.release);
  }
}
