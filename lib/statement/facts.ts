import { cached } from '../base/collections.js';
import { CATALOGUE, featureOf } from '../feature/catalogue.js';
import type { Context } from '../feature/context.js';
import { nameFromDefinition, plainOperationName, readDefinition } from '../feature/operations.js';
import { makeQuestion, type Question } from '../feature/question.js';
import { isCoreProfile, meaningOf, normalValue } from '../feature/spelling.js';
import { impliedValues, offersSomething } from '../feature/values.js';
import { majorMinor } from '../fhir/releases.js';
import { answerFromStatement } from './answer.js';
import { type Declared, listedIn, type Place, type Statement } from './model.js';

/** One thing that a statement offers, as the question to which it says yes. */
export interface Fact {
  question: Question;
  item: Declared;
}

const NOT_OFFERS = ['kind', 'mode', 'imports', 'interaction'];
const RESPELLED = ['format', 'patchFormat', 'searchInclude', 'searchRevInclude'];

/** All that a statement offers, once each and in one spelling. With `mode` client, what it needs, asked of a server. */
export function factsOf(statement: Statement, mode: Context['mode'] = 'server'): Fact[] {
  const api = statement[mode];
  const view = { ...statement, server: api };
  const facts = new Map<string, Fact>();
  const add = (feature: string, item: Declared, context: Context | undefined, value = item.value): boolean => {
    const place = featureOf(feature).scope === 'rest' || featureOf(feature).scope === 'none' ? undefined : context;
    const spelled = RESPELLED.includes(feature) ? normalValue({ feature, context: place, value }) : value;
    const question = makeQuestion({ feature, context: place, value: spelled });
    const holds = answerFromStatement(view, question).answer === 'yes';
    if (holds) cached(facts, meaningOf(question), () => ({ question, item }));
    return holds;
  };
  const onEachType = (feature: string, item: Declared, value?: string): boolean =>
    [...api.types.keys()].filter((type) => add(feature, item, { mode: 'server', type }, value)).length > 0;

  function addOperation(item: Declared, context: Context | undefined): void {
    const definition = item.definition === undefined ? undefined : readDefinition(item.definition);
    const type = context?.type ?? definition?.type;
    const declared = plainOperationName(String(item.value));
    const isCore = definition?.type && item.definition?.includes('hl7.org/fhir/OperationDefinition/');
    const name =
      definition && isCore
        ? nameFromDefinition(definition)
        : type && declared.startsWith(`${type.toLowerCase()}-`)
          ? declared.slice(type.length + 1)
          : declared;
    const isPlaced =
      type === 'Resource'
        ? onEachType('operation', item, name)
        : add('operation', item, { mode: 'server', type }, name);
    if (!isPlaced && !add('operation', item, { mode: 'server' }, declared)) add('operation', item, undefined, declared);
  }

  function addPlace(place: Place, context: Context | undefined): void {
    for (const [feature, items] of place.listed) {
      for (const item of NOT_OFFERS.includes(feature) ? [] : items.filter(({ value }) => offersSomething(value))) {
        const isShared = context !== undefined && (context.type === undefined || context.type === 'Resource');
        if (feature === 'operation') addOperation(item, context);
        else if (feature === 'fhirVersion') add(feature, item, context, majorMinor(String(item.value)));
        // A parameter for all types means the same as that parameter on each.
        else if (feature === 'searchParam' && isShared)
          onEachType(feature, item) || add(feature, item, { mode: 'server' });
        else if (
          context?.type !== 'Resource' &&
          !(feature === 'profile' && isCoreProfile(String(item.value), context?.type ?? ''))
        ) {
          for (const value of [item.value, ...impliedValues(feature, item.value)]) add(feature, item, context, value);
        }
      }
    }
  }

  addPlace(statement.root, undefined);
  for (const [type, place] of api.types) addPlace(place, { mode: 'server', type });
  addPlace(api.everyType, { mode: 'server', type: 'Resource' });
  addPlace(api, { mode: 'server' });
  for (const [feature, declarations] of statement.declarations) {
    for (const item of declarations.filter(
      ({ context, value }) => (context?.mode ?? 'server') === mode && offersSomething(value),
    )) {
      if (CATALOGUE.has(feature) && featureOf(feature).scope === 'type' && !item.context?.type)
        onEachType(feature, item);
      else add(feature, item, item.context);
    }
  }
  return [...facts.values()];
}

export function hasClientEntry(statement: Statement): boolean {
  return listedIn(statement.root, 'mode').some(({ value }) => value === 'client');
}
