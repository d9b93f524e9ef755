import { child, type Element, elements, isSubsetted, link } from '../fhir/elements.js';
import { RESOURCE_TYPES } from '../fhir/resource-types.js';
import { allOf, anyOf, atMostMay, certainly, type Match, opposite } from './certainty.js';
import { matchDate } from './dates.js';
import type { SearchParameterDefinition } from './definitions.js';
import { matchNumber, matchQuantity } from './numbers.js';
import type { SearchParameters, Value } from './parameters.js';
import { type Criterion, type Key, parseKey, type Query, splitValue, unescapeValue } from './query.js';
import { matchReference, targetOf } from './references.js';
import { matchString, matchUri } from './strings.js';
import { matchIdentifierType, matchToken, matchTokenText } from './tokens.js';

/** The other records that are known, for chains and `_has`. */
export interface Neighbours {
  /** By `Type/id`. */
  find(path: string): Element | undefined;
  /** Those of a type that are known, and whether any other could refer to `record` by the parameter `name`. */
  referrers(type: string, name: string, record: Element): { known: Element[]; isAll: boolean };
}

const NO_NEIGHBOURS: Neighbours = { find: () => undefined, referrers: () => ({ known: [], isAll: false }) };

/** They shape the reply, and select nothing. */
const CONTROLS = /^_(?:count|sort|summary|elements|total|include|revinclude|format|pretty)(?::|$)/;

interface Asked {
  name: string;
  modifier?: string;
  definition: SearchParameterDefinition;
  base: string;
}

/** By the parameter's type: does one value of a record match one value of a search? */
const BY_TYPE: Record<string, (written: string, value: Value, asked: Asked) => Match> = {
  date: (written, value, { modifier }) => (modifier ? 'may' : matchDate(written, value)),
  number: (written, value, { modifier }) => (modifier ? 'may' : matchNumber(written, value)),
  quantity: (written, value, { modifier }) => (modifier ? 'may' : matchQuantity(written, value)),
  string: (written, value, { modifier }) => matchString(unescapeValue(written), value, modifier),
  uri: (written, value, { modifier }) => matchUri(unescapeValue(written), value, modifier),

  token(written, value, { name, modifier, definition }) {
    if (modifier === 'text') return matchTokenText(unescapeValue(written), value);
    if (modifier === 'of-type') return matchIdentifierType(written, value);
    return modifier ? 'may' : matchToken(written, value, { isExact: name === '_id', system: definition.system });
  },

  reference(written, value, { modifier, base }) {
    if (modifier === 'identifier')
      return matchToken(written, { type: 'Identifier', value: child(value.value, 'identifier') ?? {} });
    if (modifier && !RESOURCE_TYPES.has(modifier)) return 'may';
    const whole = modifier && !written.includes('/') ? `${modifier}/${written}` : written;
    return matchReference(unescapeValue(whole), value, base);
  },

  composite(written, { parts = [] }, asked) {
    const { components = [] } = asked.definition;
    const pieces = splitValue(written, '$');
    if (asked.modifier || pieces.length !== components.length) return 'may';
    return allOf(
      components.map((definition, at) => matchAny(pieces[at] ?? '', parts[at] ?? [], { ...asked, definition })),
    );
  },
};

function matchAny(written: string, values: Value[], asked: Asked): Match {
  const match = BY_TYPE[asked.definition.type];
  if (!match) return 'may';
  // Whether "not equal" takes in a record with no value is not settled.
  if (values.length === 0) return /^ne[\d-]/.test(written) ? 'may' : 'must-not';
  return anyOf(values.map((value) => match(written, value, asked)));
}

function matchMissing(written: string, values: Value[]): Match {
  if (written !== 'true' && written !== 'false') return 'may';
  const present = values.filter(({ value }) => value !== undefined);
  // A concept with only a text, or a reference with only a display, may have nothing in the server's index.
  const isIndexed = ({ type, value }: Value): boolean =>
    (type !== 'CodeableConcept' || child(value, 'coding') !== undefined) &&
    (type !== 'Reference' || link(value) !== undefined);
  if (present.length > 0 && !present.some(isIndexed)) return 'may';
  return certainly((present.length === 0) === (written === 'true'));
}

/** Tells, from a record alone, whether a search must return it. It asks no server. */
export class Matcher {
  constructor(
    readonly parameters: SearchParameters,
    readonly base: string,
    private readonly neighbours: Neighbours = NO_NEIGHBOURS,
  ) {}

  match(record: Element, query: Query): Match {
    let result: Match = 'must';
    for (const criterion of query) {
      result = allOf([result, this.matchCriterion(record, criterion)]);
      if (result === 'must-not') break;
    }
    return result;
  }

  /** The records on this server that a reference parameter leads to, as `Type/id`. */
  targets(record: Element, name: string): string[] {
    return (this.parameters.valuesOf(record, name) ?? []).flatMap((value) => targetOf(value, this.base) ?? []);
  }

  private matchCriterion(record: Element, [written, value]: Criterion): Match {
    if (CONTROLS.test(written)) return 'must';
    const key = parseKey(written);
    if (key.kind === 'has') return this.matchReferrers(record, key, value);
    const match = key.kind === 'chain' ? this.matchChain(record, key, value) : this.matchOwn(record, key, value);
    // What was left out of the record may be what matched.
    return isSubsetted(record) && key.name !== '_id' ? 'may' : match;
  }

  private matchOwn(record: Element, { name, modifier }: Key & { kind: 'plain' }, written: string): Match {
    const definition = this.parameters.definition(String(record.resourceType), name);
    const values = this.parameters.valuesOf(record, name);
    if (!definition || !values) return 'may';
    if (modifier === 'missing') return matchMissing(written, values);

    const isNegated = modifier === 'not' && definition.type === 'token';
    const asked = { name, modifier: isNegated ? undefined : modifier, definition, base: this.base };
    const match = anyOf(splitValue(written, ',').map((each) => matchAny(each, values, asked)));
    return isNegated ? opposite(match) : match;
  }

  private matchChain(record: Element, { name, type, rest }: Key & { kind: 'chain' }, written: string): Match {
    const values = this.parameters.valuesOf(record, name);
    const matches = values?.map((value): Match => {
      const path = targetOf(value, this.base);
      if (path && type && !path.startsWith(`${type}/`)) return 'must-not';
      const contained = elements(record.contained).find(({ id }) => link(value.value) === `#${id}`);
      const target = contained ?? (path === undefined ? undefined : this.neighbours.find(path));
      const match = target ? this.match(target, [[rest, written]]) : 'may';
      // Few servers follow a chain into a contained resource.
      return contained ? atMostMay(match) : match;
    });
    return matches ? anyOf(matches) : 'may';
  }

  private matchReferrers(record: Element, { type, name, rest }: Key & { kind: 'has' }, written: string): Match {
    const { known, isAll } = this.neighbours.referrers(type, name, record);
    const query: Query = [
      [name, `${record.resourceType}/${record.id}`],
      [rest, written],
    ];
    return anyOf([...known.map((referrer) => this.match(referrer, query)), isAll ? 'must-not' : 'may']);
  }
}
