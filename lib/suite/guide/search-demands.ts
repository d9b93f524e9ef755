import { asArray } from '../../base/collections.js';
import { SEARCH_PREFIXES } from '../../feature/catalogue.js';
import { makeQuestion } from '../../feature/question.js';
import { type Element, elements, flag, text } from '../../fhir/elements.js';
import { type Expectation, isProhibition, weakness } from '../model.js';
import { type Demand, leadOf, markOn } from './demands.js';

/** The finer rules of a guide's search parameters: comparators, several values, modifiers and chains. */

/** A rule about a parameter, no stronger than the strongest search that uses it. */
export function finerDemand(
  parameter: Demand,
  demands: Demand[],
  [feature, value]: [feature: string, value: string],
  mark: Expectation | undefined,
): Demand[] {
  const { context, value: name } = leadOf(parameter);
  const uses = demands.filter((demand) => {
    const own = leadOf(demand);
    const isSearch = own.feature === 'searchParam' || own.feature === 'searchCombination';
    const isAsked = !demand.ofClient && !isProhibition(demand.expectation);
    return (
      isSearch && isAsked && own.context?.type === context?.type && String(own.value).split('+').includes(String(name))
    );
  });
  const [strongest] = uses
    .map(({ expectation }) => expectation)
    .sort((left, right) => weakness(left) - weakness(right));
  if (!strongest || !context?.type || context.type === 'Resource' || (mark && isProhibition(mark))) return [];
  // What a SearchParameter lists without a mark is what it allows.
  const expectation = weakness(mark ?? 'MAY') > weakness(strongest) ? (mark ?? 'MAY') : strongest;
  const questions = [makeQuestion({ feature, context, value })];
  return [{ questions, expectation, assumed: false, ofClient: false, needs: 'data' }];
}

/** By the SearchParameter's element: the feature and value that one of its items stands for. */
const RULES: Record<string, (name: string, item: unknown) => [feature: string, value: string] | false> = {
  comparator: (name, item) => SEARCH_PREFIXES.some((each) => each === item) && ['searchComparator', `${name}:${item}`],
  multipleOr: (name, item) => flag(item) === true && ['searchMultipleOr', name],
  multipleAnd: (name, item) => flag(item) === true && ['searchMultipleAnd', name],
  // The code `type` stands for any type's name.
  modifier: (name, item) => item !== 'type' && ['searchParam', `${name}:${item === 'ofType' ? 'of-type' : item}`],
  chain: (name, item) => ['searchParam', `${name}.${item}`],
};

export function searchDemands(demands: Demand[], definitionOf: (demand: Demand) => Element | undefined): Demand[] {
  const asked = new Set(demands.map((demand) => leadOf(demand).text));
  return demands
    .filter((demand) => leadOf(demand).feature === 'searchParam')
    .flatMap((parameter) => {
      const definition = definitionOf(parameter) ?? {};
      return Object.entries(RULES).flatMap(([element, read]) =>
        asArray(definition[element]).flatMap((item, at) => {
          const rule = /^[\w.-]+$/.test(text(item) ?? '') && read(String(leadOf(parameter).value), item);
          const mark = markOn({ marks: elements(asArray(definition[`_${element}`])[at]) });
          return rule ? finerDemand(parameter, demands, rule, mark) : [];
        }),
      );
    })
    .filter((demand) => !asked.has(leadOf(demand).text));
}
