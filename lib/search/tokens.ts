import { child, type Element, elements, isElement, text, texts } from '../fhir/elements.js';
import { anyOf, atMostMay, certainly, type Match } from './certainty.js';
import type { Value } from './parameters.js';
import { splitValue, unescapeValue } from './query.js';
import { matchString } from './strings.js';

export interface Token {
  code: string;
  system?: string;
  /** The element has no place for a system, though its codes may have one. */
  isBare?: boolean;
  /** It stands for "not known", or is out of use, and many servers do not index such a value. */
  isOptional?: boolean;
}

const NO_VALUE_SYSTEM = /NullFlavor$|data-absent-reason$/;

function fromCoding(coding: Element): Token[] {
  const [code, system] = [text(coding.code), text(coding.system)];
  return code === undefined ? [] : [{ code, system, isOptional: code === 'UNK' || NO_VALUE_SYSTEM.test(system ?? '') }];
}

export function tokensOf({ type, value, isOutOfUse }: Value): Token[] {
  if (!isElement(value)) return texts(value).map((code) => ({ code, isBare: true, isOptional: isOutOfUse }));
  if (type === 'CodeableConcept') return elements(value.coding).flatMap(fromCoding);
  if (type === 'Coding') return fromCoding(value);
  // A ContactPoint's system, such as "phone", is no code system.
  const origin = type === 'ContactPoint' ? { isBare: true } : { system: text(value.system) };
  return texts(value.value).map((code) => ({ code, ...origin, isOptional: isOutOfUse }));
}

/** Servers may ignore case, and the punctuation of a number. */
function matchCode(asked: string, held: string, isExact: boolean): Match {
  if (asked === held) return 'must';
  const loosely = (code: string): string => code.toLowerCase().replace(/[\s()+-]/g, '');
  return !isExact && loosely(asked) === loosely(held) ? 'may' : 'must-not';
}

function matchOne([first = '', second]: string[], token: Token, rules: TokenRules): Match {
  const [system, code] = second === undefined ? [undefined, first] : [first, second];
  const byCode = system && code === '' ? 'must' : matchCode(code, token.code, rules.isExact === true);
  if (system === undefined || byCode === 'must-not') return byCode;
  if (token.isBare) return system === rules.system ? byCode : 'may';
  return system === (token.system ?? '') ? byCode : 'must-not';
}

export interface TokenRules {
  /** Case always counts, as for `_id`. */
  isExact?: boolean;
  /** The system that a plain `code` element implies. */
  system?: string;
}

/** The server may know a value that it does not show. */
function isMasked({ value }: Value, tokens: Token[]): boolean {
  if (tokens.length === 0) return value === undefined || child(value, 'extension') !== undefined;
  return tokens.some(({ code }) => code === 'masked' || code === 'MSK');
}

export function matchToken(written: string, value: Value, rules: TokenRules = {}): Match {
  const parts = splitValue(written, '|').map(unescapeValue);
  const tokens = tokensOf(value);
  const match = anyOf(
    tokens.map((token) => {
      const own = matchOne(parts, token, rules);
      return token.isOptional ? atMostMay(own) : own;
    }),
  );
  return match === 'must-not' && isMasked(value, tokens) ? 'may' : match;
}

/** What `:text` searches. */
export function displaysOf({ value }: Value): string[] {
  const concept = child(value, 'type') ?? value;
  const codings = elements(child(concept, 'coding') ?? concept);
  return [child(concept, 'text'), ...codings.map(({ display }) => display)].flatMap(texts);
}

export function matchTokenText(written: string, value: Value): Match {
  const displays = displaysOf(value);
  // A server may look up a display that the record does not carry.
  if (displays.length === 0) return 'may';
  return anyOf(displays.map((display) => matchString(written, { type: 'string', value: display })));
}

export function matchIdentifierType(written: string, value: Value): Match {
  const [system, code, identifier] = splitValue(written, '|').map(unescapeValue);
  const isOfType = elements(child(value.value, 'type', 'coding')).some(
    (coding) => coding.system === system && coding.code === code,
  );
  const match = certainly(isOfType && text(child(value.value, 'value')) === identifier);
  return value.isOutOfUse ? atMostMay(match) : match;
}
