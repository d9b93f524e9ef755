import { append } from '../base/collections.js';
import type { RequiredSearches } from '../probe/settings.js';
import { isProhibition, questionsOf, type Suite, weakness } from '../suite/model.js';

/** What the suites tell probes about searching, with nothing of SHALL left in it but the order. */
export function requiredSearches(suites: Suite[]): RequiredSearches {
  const combinations = new Map<string, string[][]>();
  const required = suites
    .flatMap(({ requirements }) => requirements.filter(({ expectation }) => !isProhibition(expectation)))
    .flatMap(({ check, expectation }) =>
      questionsOf(check).map((question) => ({ ...question, rank: weakness(expectation) })),
    )
    .filter(
      ({ feature, value }) => value !== undefined && (feature === 'searchCombination' || feature === 'searchParam'),
    )
    // A parameter that is required on its own is tried on its own.
    .filter(({ feature, rank }) => feature === 'searchCombination' || rank === 0)
    .map(({ context, value, rank }) => ({ type: context?.type, members: String(value).split('+'), rank }))
    .sort((left, right) => left.rank - right.rank || left.members.length - right.members.length);
  for (const { type, members } of required) if (type) append(combinations, type, members);
  return {
    definitions: Object.assign({}, ...suites.map((suite) => suite.searchParameters)),
    combinations: Object.fromEntries(combinations),
  };
}
