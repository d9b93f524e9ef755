import { groupBy } from '../../base/collections.js';
import { type Context, formatContext } from '../../feature/context.js';
import { readDefinition } from '../../feature/operations.js';
import { makeQuestion, type Question } from '../../feature/question.js';
import { meaningOf } from '../../feature/spelling.js';
import { EXPECTATIONS, isProhibition, weakness } from '../model.js';
import type { RequirementEntry } from '../schema.js';
import { type Demand, leadOf } from './demands.js';

/** Equivalent demands become one. The strongest wins; of equals a marked one, and else the first. */
export function mergeDemands(demands: Demand[], remark: (what: string) => void): Demand[] {
  const rank = ({ expectation, assumed }: Demand): number => weakness(expectation) * 2 + Number(assumed);
  const keyOf = (demand: Demand): string =>
    `${demand.ofClient} ${meaningOf(leadOf(demand))} ${leadOf(demand).feature === 'operation' && demand.definition ? readDefinition(demand.definition).id : ''}`;
  return [...groupBy(demands, keyOf).values()].map((twins) => {
    const strongest = twins.reduce((best, each) => (rank(each) < rank(best) ? each : best));
    const contrary = twins.find(
      ({ expectation }) => isProhibition(expectation) !== isProhibition(strongest.expectation),
    );
    if (contrary)
      remark(
        `${leadOf(strongest).text}: it is marked both ${strongest.expectation} and ${contrary.expectation}, and only the first is asked`,
      );
    const ways = groupBy(
      [strongest, ...twins].flatMap((each) => each.questions),
      meaningOf,
    );
    return { ...strongest, questions: [...ways.values()].map(([first]) => first as Question) };
  });
}

/** Demands as a person would write them: by type, then by strength. */
export function toEntries(demands: Demand[]): RequirementEntry[] {
  const placeOf = (demand: Demand): string =>
    leadOf(demand).context?.type ? formatContext(leadOf(demand).context as Context) : '';
  const typeOf = (demand: Demand): string =>
    formatContext({ ...(leadOf(demand).context ?? { mode: 'server' }), detail: undefined });
  const optionalTypes = new Set(
    demands.filter((each) => leadOf(each).feature === 'resource' && each.expectation !== 'SHALL').map(typeOf),
  );
  const conditionOf = (demand: Demand): string | undefined => {
    if (leadOf(demand).feature !== 'resource' && optionalTypes.has(typeOf(demand))) return `resource@${typeOf(demand)}`;
    return demand.ofClient ? 'mode(client)' : undefined;
  };
  const leads = groupBy(demands, (demand) => leadOf(demand).text);

  return [...groupBy(demands, placeOf)].flatMap(([place, inPlace]) => {
    const write = (question: Question): string => {
      const bare = makeQuestion({ ...question, context: place ? undefined : question.context }).text;
      return question.value === true && !question.feature.includes(':') ? bare.replace(/\(true\)$/, '') : bare;
    };
    const order = (demand: Demand): number =>
      leadOf(demand).feature === 'resource' && conditionOf(demand) === undefined && demand.expectation !== 'SHALL'
        ? -1
        : EXPECTATIONS.indexOf(demand.expectation);
    const sorted = inPlace.toSorted((left, right) => order(left) - order(right));
    const groups = groupBy(sorted, (demand) =>
      demand.questions.length > 1
        ? demand
        : [demand.expectation, demand.assumed, conditionOf(demand), demand.needs, demand.group, demand.tags].join(' '),
    );
    return [...groups.values()].map((group) => {
      const first = group[0] as Demand;
      const isChoice = first.questions.length > 1;
      const items = isChoice ? [{ anyOf: first.questions.map(write) }] : group.map((demand) => write(leadOf(demand)));
      const isNamedAlone = leads.get(leadOf(first).text)?.length === 1;
      return {
        [first.expectation.toLowerCase()]: items.length === 1 ? items[0] : items,
        for: place || undefined,
        when: conditionOf(first),
        id: isChoice && isNamedAlone ? leadOf(first).text : undefined,
        assumed: first.assumed || undefined,
        needs: first.needs,
        tags: first.tags,
        link: first.link,
      };
    });
  });
}
