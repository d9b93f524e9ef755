import { randomUUID } from 'node:crypto';
import { cached } from '../base/collections.js';
import { AssayError, attempt } from '../base/errors.js';
import { choice, type Element, elements, isElement, text, texts } from '../fhir/elements.js';
import { compileFhirPath } from '../fhir/fhirpath.js';
import type { Release } from '../fhir/releases.js';
import { coreSearchParameter, type SearchParameterDefinition } from './definitions.js';

/** Search values for one element of a sample. Each list holds spellings to try in turn. */
export interface Values {
  /** Must find the sample. */
  own: string[];
  /** Well formed, and must not find it. */
  other: string[];
  /** `other` holds only made-up codes, for an element that has a fixed set. */
  mayBeMalformed?: boolean;
}

/** A server may refuse, or pass over, a code that is outside the element's value set. These are inside the common ones. */
const VALID_CODES: Record<string, string[]> = {
  gender: ['other', 'unknown'],
  status: ['entered-in-error', 'active', 'inactive', 'completed'],
  'lifecycle-status': ['entered-in-error', 'active'],
  'clinical-status': ['resolved', 'active'],
  intent: ['proposal', 'plan'],
};
const DAY = 86_400_000;

const escapeValue = (value: string): string => value.replace(/[\\,$|]/g, '\\$&');

/** Knows each search parameter's FHIRPath expression, and takes values from samples with it. */
export class SearchValues {
  private readonly evaluators = new Map<string, (resource: Element) => unknown[]>();

  constructor(
    private readonly release: Release,
    private readonly base: string,
    private readonly guide: Record<string, SearchParameterDefinition>,
  ) {}

  definition(type: string, name: string): SearchParameterDefinition | undefined {
    // Sound-alike matching has no value that is sure not to match.
    if (name === 'phonetic') return undefined;
    return this.guide[`${type}.${name}`] ?? coreSearchParameter(this.release, type, name);
  }

  private evaluate(resource: Element, name: string): unknown[] {
    const expression = this.definition(String(resource.resourceType), name)?.expression;
    if (expression === undefined) return [];
    // resolve() would need the server, and "as" fails on a repeating element.
    const offline = expression
      .replace(/resolve\(\) is (\w+)/g, "reference.contains('$1/')")
      .replace(/\.as\(/g, '.ofType(')
      .replace(/ as (\w+)/g, '.ofType($1)');
    const found = attempt(() =>
      cached(this.evaluators, offline, () => compileFhirPath(offline, this.release))(resource),
    );
    return found instanceof AssayError
      ? []
      : found.map((value) => (isElement(value) && value.url && choice(value) ? choice(value)?.value : value));
  }

  /** The resources on this server that a reference parameter leads to, as `Type/id`. */
  references(resource: Element, name: string): string[] {
    return this.evaluate(resource, name).flatMap((value) => this.local(value) ?? []);
  }

  private local(value: unknown): string | undefined {
    const reference = isElement(value) ? text(value.reference) : undefined;
    return /^([A-Z]\w+\/[\w.-]+)(?:\/_history\/.*)?$/.exec(reference?.replace(`${this.base}/`, '') ?? '')?.[1];
  }

  values(resource: Element, name: string): Values | undefined {
    const kind = this.definition(String(resource.resourceType), name)?.type;
    const all = this.evaluate(resource, name);
    return all.map((value) => this.spell(kind, value, name, all)).find(Boolean);
  }

  private spell(kind: string | undefined, value: unknown, name: string, all: unknown[]): Values | undefined {
    const nothing = `zq${randomUUID().slice(0, 8)}`;
    const element = isElement(value) ? value : {};
    if (kind === 'token') return token(value, name, all, nothing);
    if (kind === 'date') return date(value);
    if (kind === 'reference') {
      const [type, id] = this.local(value)?.split('/') ?? [];
      return type && id
        ? { own: [`${type}/${id}`, id], other: [`${type}/${nothing}`, nothing, `${type}/987654321098`] }
        : undefined;
    }
    const spelled = {
      string:
        text(value) ??
        [element.family, element.given, element.city, element.line, element.postalCode, element.text].flatMap(texts)[0],
      uri: text(value),
      number: text(value),
      quantity: element.comparator ? undefined : text(element.value),
    }[kind ?? ''];
    if (spelled === undefined) return undefined;
    return {
      own: [escapeValue(spelled)],
      other: [kind === 'string' ? nothing : kind === 'uri' ? `http://example.org/${nothing}` : '987654321'],
    };
  }
}

function token(value: unknown, name: string, all: unknown[], nothing: string): Values | undefined {
  if (typeof value === 'boolean')
    return all.includes(!value) ? undefined : { own: [String(value)], other: [String(!value)] };
  const coding = isElement(value) ? (elements(value.coding)[0] ?? value) : { code: value };
  const code = text(coding.code) ?? text(coding.value);
  if (code === undefined) return undefined;
  // A ContactPoint's system, such as "phone", is no code system.
  const prefix = text(coding.system)?.includes(':') ? `${escapeValue(text(coding.system) as string)}|` : '';
  const spellings = (each: string): string[] => [...new Set([prefix + escapeValue(each), escapeValue(each)])];
  const valid =
    name === '_id'
      ? ['987654321098']
      : (VALID_CODES[name] ?? []).filter((each) => !JSON.stringify(all).includes(`"${each}"`));
  return {
    own: spellings(code),
    other: [...spellings(nothing), ...valid],
    mayBeMalformed: !isElement(value) && valid.length === 0,
  };
}

function date(value: unknown): Values | undefined {
  const shifted = (moment: string, days: number): string[] =>
    !/^\d{4}(?:-\d\d|$)/.test(moment) || Number.isNaN(Date.parse(moment))
      ? []
      : [new Date(Date.parse(moment) + days * DAY).toISOString().slice(0, 10)];
  const [point, start, end] = isElement(value) ? [undefined, text(value.start), text(value.end)] : [text(value)];
  const from = point ?? start;
  // Two days of slack, so that no time zone matters.
  const ranges = from
    ? shifted(from, -2).map((day) => `ge${day}`)
    : end
      ? shifted(end, 2).map((day) => `le${day}`)
      : [];
  if (ranges.length === 0) return undefined;
  return {
    own: point ? [point, ...ranges] : [...ranges, ...(start ? [start] : [])],
    other: from ? ['1801-02-03', 'lt1801-02-03'] : ['gt2999-02-03'],
  };
}
