import { cached, unique } from '../../base/collections.js';
import { type Element, elements } from '../../fhir/elements.js';
import type { Match } from '../../search/certainty.js';
import type { SearchParameterDefinition } from '../../search/definitions.js';
import type { Value } from '../../search/parameters.js';
import { type Criterion, parseKey, type Query } from '../../search/query.js';
import type { Tools } from '../probe.js';
import { knownCodes } from '../records/habits.js';
import type { Pool } from '../records/records.js';
import { pathOf } from '../reply.js';
import type { Around } from './form.js';

/** The most linked records that are read for one chain. */
const MOST_LINKED = 20;

/** Where a key leads: through any chain or `_has`, to a parameter of some type. */
interface End {
  type: string;
  name: string;
  modifier?: string;
}

const subjects = new WeakMap<Pool, Subject>();

/** The records of one type, as the stuff that searches are made from and held against. */
export class Subject {
  private readonly matches = new Map<string, Map<Element, Match>>();

  private constructor(
    readonly type: string,
    readonly pool: Pool,
    private readonly tools: Tools,
  ) {}

  static async of(type: string, tools: Tools): Promise<Subject> {
    const pool = await tools.records.some(type, true);
    return cached(subjects, pool, () => new Subject(type, pool, tools));
  }

  /** As the matcher says, but remembered, since many searches share a criterion. */
  match(record: Element, query: Query): Match {
    let result: Match = 'must';
    for (const criterion of query) {
      const own = this.matchOne(record, criterion);
      if (own === 'must-not') return own;
      if (own === 'may') result = own;
    }
    return result;
  }

  private matchOne(record: Element, criterion: Criterion): Match {
    const match = (): Match => this.tools.matcher.match(record, [criterion]);
    // What a chain matches grows as linked records are read.
    if (criterion[0].includes('.')) return match();
    return cached(
      cached(this.matches, criterion.join('='), () => new Map()),
      record,
      match,
    );
  }

  /** Fetches the records that a chain or `_has` goes through. */
  async follow(key: string, from: Element[] = this.pool.records): Promise<void> {
    const parsed = parseKey(key);
    if (parsed.kind === 'plain') return;
    const { records, matcher } = this.tools;
    if (parsed.kind === 'has') return this.follow(parsed.rest, (await records.of(parsed.type)).records);
    const paths = unique(from.flatMap((record) => matcher.targets(record, parsed.name)))
      .filter((path) => path.startsWith(parsed.type ? `${parsed.type}/` : ''))
      .slice(0, MOST_LINKED);
    const linked = await Promise.all(paths.map((path) => records.find(path) ?? records.read(path)));
    return this.follow(
      parsed.rest,
      linked.filter((record) => record !== undefined),
    );
  }

  /** The records at the end of a key, with the name of its last parameter. */
  private ends(record: Element, key: string): (End & { record: Element })[] {
    const parsed = parseKey(key);
    const { records, matcher } = this.tools;
    if (parsed.kind === 'plain') return [{ ...parsed, type: String(record.resourceType), record }];
    const linked: Element[] =
      parsed.kind === 'has'
        ? records
            .referrers(parsed.type, parsed.name, record)
            .known.filter((each) => matcher.targets(each, parsed.name).includes(pathOf(record)))
        : matcher.targets(record, parsed.name).flatMap((path) => elements(records.find(path)));
    return linked
      .filter(({ resourceType }) => resourceType === (parsed.type ?? resourceType))
      .flatMap((each) => this.ends(each, parsed.rest));
  }

  valuesOf(record: Element, key: string): Value[] {
    return this.ends(record, key).flatMap((end) => this.tools.matcher.parameters.valuesOf(end.record, end.name) ?? []);
  }

  /** Undefined where no definition is known, or a chain leads to no known record. */
  describe(key: string, isAsked = false): { around: Around; modifier?: string } | undefined {
    const { parameters, base } = this.tools.matcher;
    const definitionAt = ({ type, name }: End): SearchParameterDefinition | undefined =>
      parameters.definition(type, name);
    const end = this.pool.records.flatMap((record) => this.ends(record, key)).find(definitionAt);
    const definition = end && definitionAt(end);
    if (!end || !definition) return undefined;
    const all = this.pool.records.flatMap((record) => this.valuesOf(record, key));
    const codes = knownCodes(end.type, end.name, parameters);
    return { around: { base, definition, codes, all, isAsked }, modifier: end.modifier };
  }
}
