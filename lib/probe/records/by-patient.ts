import { unique } from '../../base/collections.js';
import type { Matcher } from '../../search/matcher.js';
import type { Query } from '../../search/query.js';
import { isError, parametersNamed } from '../refusal.js';
import { INSISTED_KEYS, knownCodes, STATUS_KEYS } from './habits.js';
import type { Found } from './searcher.js';

export interface Gathered {
  /** All that were tried, those that failed too. */
  searches: Found[];
  /** Those that between them should hold all of the records in reach. */
  covering: Found[];
  /** The parameters without which the server gave nothing. */
  insisted: string[];
}

const hasRecords = ({ matches }: Found): boolean => matches.length > 0;
const isRefused = ({ worked, first }: Found): boolean =>
  !worked && (first.ok || [400, 403, 412, 422].includes(first.status));

/** Searches one type for each of some starting queries, adding what the server insists on. */
export class Gatherer {
  private readonly searches: Found[] = [];

  constructor(
    private readonly type: string,
    private readonly matcher: Matcher,
    private readonly search: (query: Query) => Promise<Found>,
  ) {}

  /** Each spelling holds the same searches, such as one for each patient. */
  async gather(spellings: Query[][]): Promise<Gathered> {
    const { searches } = this;
    let empty: Found[] | undefined;
    for (const starts of spellings) {
      const covering = await this.searchAll(starts);
      if (covering.some(hasRecords)) return { searches, covering, insisted: [] };
      if (covering.every(({ worked }) => worked)) empty ??= covering;
    }

    const demand = searches.find((found) => isRefused(found) || found.issues.some(({ code }) => code === 'required'));
    const isDemanded = demand && (!empty || empty.includes(demand));
    const insisting = isDemanded ? await this.withInsisted(spellings[0] ?? [], demand) : undefined;
    return insisting ?? { searches, covering: empty ?? [], insisted: [] };
  }

  private async searchAll(queries: Query[]): Promise<Found[]> {
    const found = await Promise.all(queries.map(this.search));
    this.searches.push(...found);
    return found;
  }

  private async withInsisted(starts: Query[], demand: Found): Promise<Gathered | undefined> {
    for (const keys of this.options(demand)) {
      const additions = this.everyValue(keys);
      // A server may refuse one category and take the next.
      const scouts = await this.searchAll(additions.slice(0, 2).map((more) => [...(starts[0] ?? []), ...more]));
      if (!scouts.some(({ worked, issues }) => worked && !issues.some(({ code }) => code === 'required'))) continue;
      const covering = await this.searchAll(starts.flatMap((start) => additions.map((more) => [...start, ...more])));
      return { searches: unique(this.searches), covering, insisted: keys };
    }
    return undefined;
  }

  /** Single parameters before pairs, and those that the refusal names first. A 403 is only ever about a category. */
  private options({ issues, first }: Found): string[][] {
    const known = INSISTED_KEYS.filter((key) => knownCodes(this.type, key, this.matcher.parameters).length > 0);
    if (first.status === 403) return known.includes('category') ? [['category']] : [];
    const named = parametersNamed(issues.filter(isError), (word) => known.includes(word));
    const singles = unique([...named, ...known]).map((key) => [key]);
    const status = known.find((key) => STATUS_KEYS.includes(key));
    const pairs = status ? known.filter((key) => !STATUS_KEYS.includes(key)).map((key) => [key, status]) : [];
    return [...singles, ...pairs];
  }

  private everyValue(keys: string[]): Query[] {
    return keys.reduce<Query[]>(
      (queries, key) =>
        knownCodes(this.type, key, this.matcher.parameters).flatMap((code) =>
          queries.map((query): Query => [...query, [key, code]]),
        ),
      [[]],
    );
  }
}
