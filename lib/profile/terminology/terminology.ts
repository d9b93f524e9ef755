import { cached } from '../../base/collections.js';
import { canonicalsMatch, splitCanonical } from '../../feature/canonical.js';
import { child, type Element, elements, text, texts } from '../../fhir/elements.js';
import { type Library, MOST_REMEMBERED } from '../definitions/library.js';
import { CodeSystem } from './code-system.js';
import { GRAMMARS } from './grammars.js';

/** Whether a code is in a value set; or, as text, why that cannot be told. */
export type Membership = boolean | string;

/** With no system, as in an element of type `code`, any of the value set's will do. */
export interface Code {
  system?: string;
  code: string;
}

function anyOf(parts: Membership[]): Membership {
  return parts.includes(true) || (parts.find((part) => part !== false) ?? false);
}

function allOf(parts: Membership[]): Membership {
  return !parts.includes(false) && (parts.find((part) => part !== true) ?? true);
}

function expanded(contains: unknown): Element[] {
  return elements(contains).flatMap((each) => [each, ...expanded(each.contains)]);
}

/** Answers from the value sets and code systems at hand. What is only partly at hand never proves a code wrong. */
export class Terminology {
  private readonly systems = new Map<string, CodeSystem | undefined>();
  private readonly valueSets = new Map<string, Element | undefined>();
  private readonly answers = new Map<string, Membership>();
  private readonly listed = new WeakMap<Element, Set<string>>();

  constructor(private readonly library: Library) {}

  system(url: string): CodeSystem | undefined {
    if (!this.systems.has(url) && !this.library.has('CodeSystem', url)) return undefined;
    return cached(this.systems, url, () => {
      const definition = this.library.find('CodeSystem', url);
      return definition && new CodeSystem(definition);
    });
  }

  /** `isNeeded` says that a dependency is worth loading for the answer. */
  contains(valueSet: string, code: Code, isNeeded = true): Membership {
    if (this.answers.size > MOST_REMEMBERED * 5) this.answers.clear();
    const key = `${isNeeded} ${valueSet} ${code.system} ${code.code}`;
    return (
      this.answers.get(key) ?? cached(this.answers, key, () => this.decide(valueSet, code, { isNeeded, within: [] }))
    );
  }

  private valueSet(canonical: string, within: Element[]): Element | undefined {
    if (canonical.startsWith('#'))
      return within.flatMap((each) => elements(each.contained)).find(({ id }) => id === canonical.slice(1));
    return cached(this.valueSets, canonical, () => this.library.find('ValueSet', canonical));
  }

  private decide(canonical: string, code: Code, search: Search): Membership {
    const { url } = splitCanonical(canonical);
    const valueSet = this.valueSet(canonical, search.within);
    if (!valueSet) {
      if (search.isNeeded) this.library.want('ValueSet', url);
      return `the value set ${url} is not at hand`;
    }
    if (search.within.includes(valueSet) || search.within.length > 20) return `the value set ${url} includes itself`;

    const inner = { ...search, within: [...search.within, valueSet] };
    const [included, excluded] = ['include', 'exclude'].map((name) =>
      anyOf(elements(child(valueSet, 'compose', name)).map((part) => this.inPart(part, code, inner))),
    ) as [Membership, Membership];
    const composed = valueSet.compose
      ? allOf([included, typeof excluded === 'string' ? excluded : !excluded])
      : `the value set ${url} is not defined in full`;
    const membership = typeof composed === 'string' ? (this.inExpansion(valueSet, code) ?? composed) : composed;
    const isOtherVersion =
      !canonicalsMatch(canonical, `${url}|${valueSet.version ?? ''}`) && valueSet.version !== '4.0.1';
    return membership === false && isOtherVersion
      ? `the value set ${url} is at hand only in another version`
      : membership;
  }

  /** An expansion that is published beside a definition may be a part of it only. */
  private inExpansion({ expansion, compose }: Element, { system, code }: Code): boolean | undefined {
    const all = expanded(child(expansion, 'contains'));
    if (all.some((each) => each.code === code && (system === undefined || each.system === system))) return true;
    const isWhole = !compose && child(expansion, 'total') === all.length && !child(expansion, 'extension');
    return isWhole ? false : undefined;
  }

  private inPart(part: Element, code: Code, search: Search): Membership {
    const system = text(part.system);
    if (system && code.system !== undefined && code.system !== system) return false;
    const own = system ? this.inSystem(part, system, code.code, search) : true;
    if (own === false) return false;
    const sets = texts(part.valueSet).map((each) => this.decide(each, code, search));
    // R4 is unclear on whether several value sets in one part are joined or intersected.
    const [all, any] = [allOf(sets), anyOf(sets)];
    return allOf([own, all === false && any !== false ? 'its value sets can be read in two ways' : all]);
  }

  private inSystem(part: Element, url: string, code: string, { isNeeded }: Search): Membership {
    const system = this.system(url);
    if (part.concept) {
      const codes = cached(
        this.listed,
        part,
        () => new Set(elements(part.concept).map((concept) => String(concept.code))),
      );
      const isSame = (listed: string): boolean =>
        GRAMMARS.has(url) ? listed.toLowerCase() === code.toLowerCase() : system?.isSame(listed, code) === true;
      return codes.has(code) || [...codes].some(isSame);
    }

    const filters = elements(part.filter);
    const byGrammar = GRAMMARS.get(url)?.(code);
    if (byGrammar === false || (byGrammar && filters.length === 0)) return byGrammar;
    if (!system?.has(code)) {
      if (system?.isComplete) return false;
      if (isNeeded && !system) this.library.want('CodeSystem', url);
      return `the code system ${url} is not at hand${system ? ' in full' : ''}`;
    }
    return allOf(filters.map((filter) => system.passes(code, filter) ?? `a filter on ${url} cannot be applied`));
  }
}

interface Search {
  isNeeded: boolean;
  /** The value sets that have led here. */
  within: Element[];
}
