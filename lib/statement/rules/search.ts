import { listOf } from '../../base/text.js';
import type { Finding } from '../../feature/answer.js';
import { parseInclude } from '../../feature/spelling.js';
import { type Declared, listedIn } from '../model.js';
import { found, type Listing, type Lookup, notDeclared, notFound } from './listed.js';

/** The search parameters that hold on a type, its own first; or those of the API's base. */
export function searchParameters({ statement, api }: Lookup, type: string | undefined): Declared[] {
  // From R5, a parameter under rest holds for each type only if its name begins with "_".
  const onlyUnderscored = type !== undefined && (statement.release === 'R5' || statement.release === 'R6');
  const shared = listedIn(api, 'searchParam').filter(({ value }) => !onlyUnderscored || String(value).startsWith('_'));
  const own = type === undefined ? [] : listedIn(api.types.get(type), 'searchParam');
  return [...own, ...listedIn(api.everyType, 'searchParam'), ...shared];
}

export function matchSearchParameter(name: string, listing: Listing): Finding {
  const { items, subject } = listing;
  const exact = items.find(({ value }) => value === name);
  if (exact)
    return found(
      'yes',
      `${subject} declares the search parameter ${name}${exact.path.startsWith(listing.path) ? '' : ', in an entry that also holds for it'}.`,
      exact,
    );
  const base = name.split(/[:.]/)[0];
  const listedBase = items.find(({ value }) => value === base);
  if (listedBase)
    return found(
      'unknown',
      `${subject} declares ${base}, but statements seldom list modifiers and chains such as ${name}.`,
      listedBase,
    );
  const fold = (value: unknown): string => String(value).toLowerCase().replaceAll('-', '');
  const wanted = fold(name);
  const similar = items.find(({ value }) => fold(value) === wanted);
  return notDeclared(
    name,
    'search parameter',
    listing,
    similar ? ` Did the server mean ${similar.value}? Names are case-sensitive.` : '',
  );
}

export function matchCombination(lookup: Lookup, listing: Listing): Finding {
  const members = String(lookup.question.value).split('+');
  const declared = listing.items.find(({ value, optional = [] }) => {
    const required = String(value).split('+');
    return (
      required.every((member) => members.includes(member)) &&
      members.every((member) => required.includes(member) || optional.includes(member))
    );
  });
  if (declared) return found('yes', `${listing.subject} declares the combination ${declared.value}.`, declared);
  const parameters = {
    ...listing,
    items: searchParameters(lookup, lookup.type),
    path: `${lookup.place.path}.searchParam`,
  };
  const missing = members.filter((member) => matchSearchParameter(member, parameters).answer === 'no');
  if (missing.length) return notDeclared(`The member ${listOf(missing)}`, 'search parameter', parameters);
  return notFound(
    'unknown',
    `${listing.subject} declares each parameter, but not that they work together. Only a probe or $feature-query can confirm it.`,
    parameters,
  );
}

/** No statement says how a search behaves. It can only lack the search. */
export function matchSearchBehaviour(lookup: Lookup, listing: Listing): Finding {
  const { question, place, type } = lookup;
  const parameters = { ...listing, items: searchParameters(lookup, type), path: `${place.path}.searchParam` };
  const name = typeof question.value === 'string' ? question.value.split(/[:.]/)[0] : undefined;
  const listed = name === undefined ? undefined : matchSearchParameter(name, parameters);
  if (listed?.answer === 'no') return listed;
  return {
    answer: 'unknown',
    reason: 'A statement has no place for this. Only a probe can confirm it: add --probe read.',
  };
}

/** A server that lists includes on one type knows how to, so its other types' lists are closed. */
export function isListedAnywhere({ statement, question, api, place }: Lookup): boolean {
  return (
    statement.declarations.has(question.feature) ||
    [place, ...api.types.values(), api.everyType].some(({ listed }) => listed.has(question.feature))
  );
}

export function matchInclude(lookup: Lookup, listing: Listing): Finding {
  const { question, type, api } = lookup;
  const { subject, items } = listing;
  const reverse = question.feature === 'searchRevInclude';
  const noun = reverse ? 'reverse include' : 'include';
  const implied = reverse ? undefined : type;
  const asked = parseInclude(String(question.value), implied);
  // A type can list thousands of reverse includes, so only the likely ones are parsed.
  const candidates = items
    .filter(({ value }) => String(value).includes(asked.parameter) || String(value).endsWith('*'))
    .map((item) => ({ item, ...parseInclude(String(item.value), implied) }));
  const sameParameter = candidates.filter(
    (each) => each.parameter === asked.parameter && (!each.target || !asked.target || each.target === asked.target),
  );
  const exact = sameParameter.find(
    (each) => each.source === asked.source || (asked.source === undefined && asked.parameter !== '*'),
  );
  if (exact) return found('yes', `${subject} declares the ${noun} ${exact.item.value}.`, exact.item);

  const wildcard = candidates.find(
    (each) => each.parameter === '*' && (each.source === undefined || each.source === asked.source),
  );
  if (wildcard) {
    const source = asked.source ?? '';
    const backed =
      api.types.has(source) && searchParameters(lookup, source).some(({ value }) => value === asked.parameter);
    const said = `${subject} declares the ${noun} ${wildcard.item.value}`;
    return backed
      ? found('yes', `${said}, and ${source} lists the search parameter ${asked.parameter}.`, wildcard.item)
      : found(
          'unknown',
          `${said}, which some servers print by default, and no search parameter ${question.value} is listed to back it.`,
          wildcard.item,
        );
  }
  const sourceless = sameParameter.find((each) => each.source === undefined);
  if (sourceless)
    return found(
      'unknown',
      `${subject} declares the ${noun} ${sourceless.item.value}, without saying from which type.`,
      sourceless.item,
    );
  return isListedAnywhere(lookup)
    ? notDeclared(String(question.value), noun, listing)
    : notFound('unknown', `No type lists any ${question.feature}, and silence is not a no.`, listing);
}
