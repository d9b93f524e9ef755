import { type Element, isElement, text } from '../fhir/elements.js';
import { UCUM } from '../fhir/systems.js';
import { certainly, type Match, opposite } from './certainty.js';
import type { Value } from './parameters.js';
import { type Prefix, splitPrefix, splitValue, unescapeValue } from './query.js';

/** A number, and how far its precision reaches to each side: `100` is 99.5 up to 100.5. */
interface Decimal {
  value: number;
  half: number;
}

function parseDecimal(written: string): Decimal | undefined {
  const parts = /^[+-]?\d+(?:\.(\d+))?(?:e([+-]?\d+))?$/i.exec(written);
  if (!parts) return undefined;
  return { value: Number(written), half: 0.5 * 10 ** (Number(parts[2] ?? 0) - (parts[1]?.length ?? 0)) };
}

/** On the very edge, binary fractions cannot tell. */
function isEqual({ value, half }: Decimal, target: number): Match {
  const beyond = Math.abs(target - value) - half;
  return Math.abs(beyond) < half * 1e-6 ? 'may' : certainly(beyond < 0);
}

/** Ordering is exact by FHIR's text. Within the value's precision, servers that order ranges differ. */
function ordered(holds: (value: number, target: number) => boolean): (search: Decimal, target: number) => Match {
  return (search, target) =>
    target !== search.value && isEqual(search, target) !== 'must-not' ? 'may' : certainly(holds(search.value, target));
}

const COMPARISONS: Record<Prefix, (search: Decimal, target: number) => Match> = {
  eq: isEqual,
  ne: (search, target) => opposite(isEqual(search, target)),
  gt: ordered((value, target) => target > value),
  lt: ordered((value, target) => target < value),
  ge: ordered((value, target) => target >= value),
  le: ordered((value, target) => target <= value),
  sa: ordered((value, target) => target > value),
  eb: ordered((value, target) => target < value),
  ap({ value, half }, target) {
    if (target === value) return 'must';
    return Math.abs(target - value) > Math.abs(value) / 2 + half ? 'must-not' : 'may';
  },
};

export function matchNumber(written: string, { value }: Value): Match {
  const [prefix, rest] = splitPrefix(written);
  const [search, target] = [parseDecimal(rest), parseDecimal(text(value) ?? '')];
  if (!search || !target) return 'may';
  const exactly = COMPARISONS[prefix](search, target.value);
  // A stored number may count as a range too, as wide as its own precision.
  const isCoarser = target.half > search.half && target.value !== search.value;
  return isCoarser && Math.abs(target.value - search.value) <= target.half ? 'may' : exactly;
}

export function matchQuantity(written: string, { type, value }: Value): Match {
  if (!isElement(value) || value.value === undefined || value.comparator) return 'may';
  const [number = '', system, code] = splitValue(written, '|').map(unescapeValue);
  const quantity = type === 'Money' ? { system: 'urn:iso:std:iso:4217', code: value.currency, ...value } : value;
  const amount = matchNumber(number, { type: 'decimal', value: value.value });
  if (!code || hasUnit(quantity, system, code)) return amount;
  // A server may convert between UCUM's units.
  return quantity.system === UCUM && (!system || system === UCUM) ? 'may' : 'must-not';
}

function hasUnit(quantity: Element, system: string | undefined, code: string): boolean {
  return system ? quantity.system === system && quantity.code === code : [quantity.code, quantity.unit].includes(code);
}
