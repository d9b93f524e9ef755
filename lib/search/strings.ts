import { distance } from 'fastest-levenshtein';
import { isElement, texts } from '../fhir/elements.js';
import { anyOf, atMostMay, certainly, type Match } from './certainty.js';
import type { Value } from './parameters.js';

export interface StringPart {
  text: string;
  /** Where it stands in a name or an address, such as `given` or `later given`. */
  place: string;
  /** A server need not search it. */
  isOptional: boolean;
}

const PARTS: Record<string, { searched: string[]; optional: string[] }> = {
  HumanName: { searched: ['family', 'given'], optional: ['text', 'prefix', 'suffix'] },
  Address: { searched: ['line', 'city', 'state', 'postalCode'], optional: ['text', 'district', 'country'] },
};

export function partsOf({ type, value, isOutOfUse = false }: Value): StringPart[] {
  if (!isElement(value)) return texts(value).map((text) => ({ text, place: 'text', isOptional: isOutOfUse }));
  const { searched = [], optional = ['text'] } = PARTS[type] ?? {};
  return [...searched, ...optional].flatMap((name) =>
    texts(value[name]).map((text, index) => ({
      text,
      place: index ? `later ${name}` : name,
      isOptional: isOutOfUse || optional.includes(name),
    })),
  );
}

export function fold(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

const wordsOf = (folded: string): string[] => folded.match(/[\p{L}\p{N}]+/gu) ?? [];

/** Servers may ignore punctuation, split a text into words, and match a name or an address loosely. */
function isLooselyAlike(search: string, target: string, isWhole: boolean): boolean {
  const [asked, held] = [wordsOf(search), wordsOf(target)];
  if (held.join('').includes(asked.join(''))) return true;
  const isAlike = (word: string, other: string): boolean =>
    other.startsWith(word) || (isWhole && word.length > 3 && distance(word, other) <= 2);
  return asked.some((word) => held.some((other) => isAlike(word, other)));
}

function matchPart(written: string, part: string, modifier: string | undefined, isWhole: boolean): Match {
  if (modifier === 'exact') {
    const isSame = written.normalize() === part.normalize();
    return isSame && written !== part ? 'may' : certainly(isSame);
  }
  const [search, target] = [fold(written), fold(part)];
  if (modifier === 'contains' ? target.includes(search) : target.startsWith(search)) return 'must';
  return isLooselyAlike(search, target, isWhole) ? 'may' : 'must-not';
}

export function matchString(written: string, value: Value, modifier?: string): Match {
  const parts = partsOf(value);
  if (parts.length === 0 || ![undefined, 'exact', 'contains'].includes(modifier)) return 'may';
  const isWhole = isElement(value.value);
  const matches = parts.map(({ text, isOptional }) => {
    const match = matchPart(written, text, modifier, isWhole);
    return isOptional ? atMostMay(match) : match;
  });
  return anyOf(matches);
}

export function matchUri(written: string, { value }: Value, modifier?: string): Match {
  if (typeof value !== 'string') return 'may';
  if (value === written) return 'must';
  // A canonical may be stored, or asked for, with a version.
  if (value.split('|')[0] === written.split('|')[0]) return 'may';
  if (modifier === undefined) return 'must-not';
  if (modifier !== 'below' && modifier !== 'above') return 'may';

  const [shorter, longer] = modifier === 'below' ? [written, value] : [value, written];
  if (!longer.startsWith(shorter)) return 'must-not';
  const endsAtSegment = shorter.endsWith('/') || longer[shorter.length] === '/';
  return endsAtSegment && shorter.includes('://') ? 'must' : 'may';
}
