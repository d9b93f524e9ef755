import { unique } from '../base/collections.js';
import { listOf, plural } from '../base/text.js';
import { decisiveForAll, decisiveForAny, type Finding, negate, truth } from '../feature/answer.js';
import { CATALOGUE, featureOf, SYSTEM_INTERACTIONS, TYPE_INTERACTIONS } from '../feature/catalogue.js';
import type { Context } from '../feature/context.js';
import type { Question } from '../feature/question.js';
import { offersSomething } from '../feature/values.js';
import { ABSTRACT_TYPES } from '../fhir/resource-types.js';
import { type Declared, listedIn, type Statement } from './model.js';
import { matchDeclarations, matchEveryDeclared, narrowest } from './rules/declared.js';
import { weighUnpinned } from './rules/edition.js';
import { found, type Listing, type Lookup, listValues, matchListed, notDeclared, subjectOf } from './rules/listed.js';
import { matchOperation, operationsOf } from './rules/operation.js';
import { matchProfile, profilesOf } from './rules/profile.js';
import {
  isListedAnywhere,
  matchCombination,
  matchInclude,
  matchSearchBehaviour,
  matchSearchParameter,
  searchParameters,
} from './rules/search.js';
import { weighSubsetted } from './rules/subsetted.js';

interface Rule {
  /** The plain elements that count in a context, where they are more than the place's own. */
  items?(lookup: Lookup): readonly Declared[];
  match(lookup: Lookup, listing: Listing): Finding;
}

const RULES: ReadonlyMap<string, Rule> = new Map<string, Rule>([
  [
    'searchParam',
    {
      items: (lookup) => searchParameters(lookup, lookup.type),
      match: ({ question }, listing) => matchSearchParameter(String(question.value), listing),
    },
  ],
  ['searchCombination', { match: matchCombination }],
  ...['searchForm', 'searchComparator', 'searchMultipleOr', 'searchMultipleAnd', 'searchPost', 'searchPaging'].map(
    (code): [string, Rule] => [code, { match: matchSearchBehaviour }],
  ),
  ['searchInclude', { match: matchInclude }],
  ['searchRevInclude', { match: matchInclude }],
  ['operation', { items: operationsOf, match: matchOperation }],
  ['profile', { items: profilesOf, match: matchProfile }],
]);

/** What a statement says to one question. The rules are set out in docs/verdicts.md. */
export function answerFromStatement(statement: Statement, question: Question): Finding {
  const finding = lookUp(statement, question);
  return finding.unpinned ? weighUnpinned(statement, question, finding) : finding;
}

function lookUp(statement: Statement, question: Question): Finding {
  const feature = featureOf(question.feature);
  const { context } = question;
  const api = statement[context?.mode ?? 'server'];
  const lookup: Lookup = { statement, question, feature, api, place: api, type: undefined };
  if (!CATALOGUE.has(feature.code)) return answerCustom(lookup);
  if (feature.scope === 'none') return inPlace({ ...lookup, place: statement.root }, undefined);
  if (context?.type !== undefined && !ABSTRACT_TYPES.has(context.type)) return onType(lookup, context.type);
  const atBase =
    feature.scope === 'rest' ||
    (feature.scope === 'type-or-rest' && context !== undefined && context.type === undefined);
  if (atBase) return inPlace(lookup, context ?? { mode: 'server' });
  return feature.anywhere ? anywhere(lookup) : onEveryType(lookup);
}

function answerCustom(lookup: Lookup): Finding {
  const { statement, question, feature, api } = lookup;
  const declarations = statement.declarations.get(feature.code) ?? [];
  if (!question.context) return matchEveryDeclared(question, feature, declarations);
  const { type } = question.context;
  const items = narrowest(declarations, question.context);
  if (declarations.length && type && !api.types.has(type) && items[0]?.context?.type !== type)
    return unlistedType(lookup, type);
  return matchDeclarations(question, feature, items);
}

function onType(lookup: Lookup, type: string): Finding {
  const place = lookup.api.types.get(type);
  const context = lookup.question.context;
  if (!place) return unlistedType(lookup, type);
  const { statement, question, feature, api } = lookup;
  return inPlace(
    { statement, question, feature, api, place, type },
    { mode: context?.mode ?? 'server', type, detail: context?.detail },
  );
}

/** The words by which reports recognise the failures that one missing type causes. */
export function missingTypeReason(type: string): string {
  return `${type} is not declared`;
}

function unlistedType({ statement, question, feature, api }: Lookup, type: string): Finding {
  const path = `${api.path}.resource`;
  const listing = question.value === undefined;
  if (statement.subsetted) {
    return {
      answer: 'unknown',
      reason: `${type} is not listed, but the statement is tagged SUBSETTED and may leave types out.`,
      path,
      values: listing ? [] : undefined,
    };
  }
  const owner = api === statement.client ? 'its client entry' : 'the statement';
  const similar = [...api.types.keys()].find((each) => each.toLowerCase() === type.toLowerCase());
  return {
    answer: truth(question.value !== undefined && !offersSomething(question.value)),
    reason: `${missingTypeReason(type)}: ${owner} lists ${plural(api.types.size, 'resource type')}, and not this one.${similar ? ` Did the server mean ${similar}?` : ''}`,
    path,
    values: listing ? (feature.type === 'boolean' ? [false] : []) : undefined,
  };
}

function inPlace(lookup: Lookup, context: Context | undefined): Finding {
  const { statement, question, feature } = lookup;
  const declared = narrowest(statement.declarations.get(feature.code) ?? [], context);
  if (declared.length && !RULES.has(feature.code) && (!feature.list || feature.defined))
    return matchDeclarations(question, feature, declared);
  const finding = inLists(lookup, declared);
  return statement.subsetted ? weighSubsetted(lookup, finding) : finding;
}

function inLists(lookup: Lookup, declared: Declared[]): Finding {
  const { question, feature, place } = lookup;
  const { code } = feature;
  const rule = RULES.get(code);
  const plain = rule?.items?.(lookup) ?? listedIn(place, code);
  // Declaring one search parameter or profile adds it; only the features that HL7 defined replace their element.
  const items = declared.length === 0 ? plain : feature.defined ? declared : [...declared, ...plain];
  const listing = { items, subject: subjectOf(lookup), path: place.path ? `${place.path}.${code}` : code };
  if (code === 'resource' || TYPE_INTERACTIONS.includes(code) || SYSTEM_INTERACTIONS.includes(code))
    return matchInteraction(lookup, listing);
  if (question.value === undefined)
    return listValues(
      code.endsWith('Include') && isListedAnywhere(lookup) ? { ...feature, silenceIsUnknown: false } : feature,
      listing,
    );
  return rule ? rule.match(lookup, listing) : matchListed(question, feature, listing);
}

function matchInteraction({ question, place, type }: Lookup, { items, subject }: Listing): Finding {
  const { feature: code, value } = question;
  const [item] = items;
  const offered = item
    ? found('yes', code === 'resource' ? `${subject} is listed.` : `${subject} declares ${code}.`, {
        path: item.path,
        value: code === 'resource' ? String(type) : code,
      })
    : notDeclared(code, 'interaction', {
        items: listedIn(place, 'interaction'),
        subject,
        path: `${place.path}.interaction`,
      });
  if (value === undefined) return { ...offered, values: [item !== undefined] };
  return value === false ? { ...offered, answer: negate(offered.answer) } : offered;
}

function merged(findings: Finding[], decisive: Finding, question: Question): Finding {
  return question.value === undefined
    ? { ...decisive, values: unique(findings.flatMap((finding) => finding.values ?? [])) }
    : decisive;
}

function onEveryType(lookup: Lookup): Finding {
  const { api, question, statement } = lookup;
  const types = [...api.types.keys()];
  if (types.length === 0) {
    const values = question.value === undefined ? [] : undefined;
    return {
      answer: statement.subsetted ? 'unknown' : 'no',
      reason: `${question.feature} is not declared: the statement lists no resource types.`,
      path: api.path,
      values,
    };
  }
  const findings = types.map((type) => onType(lookup, type));
  if (question.value === undefined && !question.everywhere) return merged(findings, decisiveForAny(findings), question);
  const decisive = decisiveForAll(findings);
  if (decisive.answer === 'yes')
    return {
      answer: 'yes',
      reason: `It holds on each of the ${plural(types.length, 'listed type')}.`,
      path: `${api.path}.resource`,
    };
  const same = types.filter((_, index) => findings[index]?.answer === decisive.answer);
  return {
    ...decisive,
    reason: `The answer is ${decisive.answer} on ${same.length} of ${plural(types.length, 'listed type')} (${listOf(same, 5)}). ${decisive.reason}`,
  };
}

function anywhere(lookup: Lookup): Finding {
  const { api, question, statement, feature } = lookup;
  const places = [api, api.everyType, ...api.types.values(), statement.root];
  const items = [
    ...(statement.declarations.get(feature.code) ?? []).filter(({ context }) => context?.mode !== 'client'),
    ...places.flatMap((place) => listedIn(place, feature.code)),
  ];
  const listing = { items, subject: 'The statement', path: api.path };
  const finding =
    question.value === undefined
      ? listValues(feature, listing)
      : (RULES.get(feature.code) as Rule).match(lookup, listing);
  return finding.answer === 'no' && statement.subsetted
    ? { ...finding, answer: 'unknown', reason: `${finding.reason} But it is tagged SUBSETTED and may leave types out.` }
    : finding;
}
