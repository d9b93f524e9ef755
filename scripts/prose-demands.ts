import { makeQuestion } from '../lib/feature/question.js';
import { elements } from '../lib/fhir/elements.js';
import { coreRuleAt } from '../lib/profile/definitions/shapes.js';
import { SearchParameters } from '../lib/search/parameters.js';
import type { Demand } from '../lib/suite/guide/demands.js';
import type { Guide } from '../lib/suite/guide/import.js';
import { finerDemand } from '../lib/suite/guide/search-demands.js';
import type { Expectation } from '../lib/suite/model.js';

/** The search rules that built-in guides give in words, in their statements' entries. */

const FORMS: [type: string, words: RegExp, forms: string[]][] = [
  ['reference', /both the Type and id values\.\s+The \w+ SHALL support both/, ['id', 'type-id']],
  ['token', /both the system and code values\.\s+The \w+ SHALL support both/, ['code', 'system-code']],
  ['date', /(?:server|responder) SHALL support [\w ]+ precise to the day/, ['day']],
  ['date', /(?:server|responder) SHALL support [\w ]+ precise to the second/, ['instant']],
];

const parameters = new SearchParameters('R4');

export function searchForms({ statement: { resource } }: Guide, demands: Demand[], link: string): Demand[] {
  const entries = elements(resource.rest).flatMap((rest) => elements(rest.resource));
  return demands.flatMap((demand) => {
    const { feature, context, value } = demand.questions[0] ?? {};
    const listed = elements(entries.find(({ type }) => type === context?.type)?.searchParam);
    const entry = feature === 'searchParam' ? listed.find(({ name }) => name === value) : undefined;
    const words = String(entry?.documentation).replaceAll('*', '');
    const [, , forms = []] = FORMS.find(([type, pattern]) => type === entry?.type && pattern.test(words)) ?? [];
    // The same sentence stands at plain codes such as `status`, whose system no record states. Certification does not try it there.
    const path = parameters.definition(String(context?.type), String(value))?.expression ?? '';
    const isPlainCode = coreRuleAt(path)?.types?.[0]?.code === 'code';
    const strengthOf = (form: string): Expectation => (form === 'system-code' && isPlainCode ? 'SHOULD' : 'SHALL');
    return forms
      .flatMap((form) => finerDemand(demand, demands, ['searchForm', `${value}:${form}`], strengthOf(form)))
      .map((each) => ({ ...each, group: 'forms', link }));
  });
}

/** FHIR asks it of every server that searches, and US Core is tested for it. */
export function searchByPost(demands: Demand[]): Demand[] {
  const isOn = (feature: string, type?: string) => (demand: Demand) =>
    demand.questions[0]?.feature === feature && demand.questions[0].context?.type === type;
  return demands.flatMap((demand) => {
    const context = demand.questions[0]?.context;
    if (!isOn('search-type', context?.type)(demand) || !demands.some(isOn('searchParam', context?.type))) return [];
    const questions = [makeQuestion({ feature: 'searchPost', context, value: true })];
    return { ...demand, questions, needs: 'data', group: 'post', link: 'http://hl7.org/fhir/R4/http.html#search' };
  });
}
