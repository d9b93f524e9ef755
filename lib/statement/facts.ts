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

const WHOLE_SERVER: Context = { mode: 'server' };

/** All that a statement offers, once each and in one spelling. With `mode` client, what it needs, asked of a server. */
export function factsOf(statement: Statement, mode: Context['mode'] = 'server'): Fact[] {
  const api = statement[mode];
  const facts = new Facts({ ...statement, server: api });
  facts.addPlace(statement.root, undefined);
  for (const [type, place] of api.types) facts.addPlace(place, { mode: 'server', type });
  facts.addPlace(api.everyType, { mode: 'server', type: 'Resource' });
  facts.addPlace(api, WHOLE_SERVER);

  for (const [feature, declarations] of statement.declarations) {
    const offers = declarations.filter(
      ({ context, value }) => (context?.mode ?? 'server') === mode && offersSomething(value),
    );
    const isOfTypes = CATALOGUE.has(feature) && featureOf(feature).scope === 'type';
    for (const item of offers) {
      if (isOfTypes && !item.context?.type) facts.addOnEachType(feature, item);
      else facts.add(feature, item, item.context);
    }
  }
  return facts.all;
}

/** Collects the questions to which a statement says yes. Each `add` tells whether it does. */
class Facts {
  private readonly byMeaning = new Map<string, Fact>();

  constructor(private readonly statement: Statement) {}

  get all(): Fact[] {
    return [...this.byMeaning.values()];
  }

  add(feature: string, item: Declared, context: Context | undefined, value = item.value): boolean {
    const place = ['rest', 'none'].includes(featureOf(feature).scope) ? undefined : context;
    const spelled = RESPELLED.includes(feature) ? normalValue({ feature, context: place, value }) : value;
    const question = makeQuestion({ feature, context: place, value: spelled });
    const holds = answerFromStatement(this.statement, question).answer === 'yes';
    if (holds) cached(this.byMeaning, meaningOf(question), () => ({ question, item }));
    return holds;
  }

  addOnEachType(feature: string, item: Declared, value?: string): boolean {
    const types = [...this.statement.server.types.keys()];
    return types.filter((type) => this.add(feature, item, { mode: 'server', type }, value)).length > 0;
  }

  addPlace(place: Place, context: Context | undefined): void {
    for (const [feature, items] of place.listed) {
      if (NOT_OFFERS.includes(feature)) continue;
      for (const item of items) if (offersSomething(item.value)) this.addListed(feature, item, context);
    }
  }

  private addListed(feature: string, item: Declared, context: Context | undefined): boolean {
    if (feature === 'operation') return this.addOperation(item, context);
    if (feature === 'fhirVersion') return this.add(feature, item, context, majorMinor(String(item.value)));

    // A parameter for all types means the same as that parameter on each.
    const isShared = context !== undefined && (context.type === undefined || context.type === 'Resource');
    if (feature === 'searchParam' && isShared)
      return this.addOnEachType(feature, item) || this.add(feature, item, WHOLE_SERVER);

    if (context?.type === 'Resource') return false;
    if (feature === 'profile' && isCoreProfile(String(item.value), context?.type ?? '')) return false;
    const values = [item.value, ...impliedValues(feature, item.value)];
    return values.filter((value) => this.add(feature, item, context, value)).length > 0;
  }

  private addOperation(item: Declared, context: Context | undefined): boolean {
    const declared = plainOperationName(String(item.value));
    const { type, name } = placeAndName(item, declared, context);
    const isPlaced =
      type === 'Resource'
        ? this.addOnEachType('operation', item, name)
        : this.add('operation', item, { mode: 'server', type }, name);
    return (
      isPlaced ||
      this.add('operation', item, WHOLE_SERVER, declared) ||
      this.add('operation', item, undefined, declared)
    );
  }
}

function placeAndName(item: Declared, declared: string, context: Context | undefined): { type?: string; name: string } {
  const definition = item.definition === undefined ? undefined : readDefinition(item.definition);
  const type = context?.type ?? definition?.type;
  if (definition?.type && item.definition?.includes('hl7.org/fhir/OperationDefinition/'))
    return { type, name: nameFromDefinition(definition) };
  const startsWithType = type !== undefined && declared.startsWith(`${type.toLowerCase()}-`);
  return { type, name: startsWithType ? declared.slice(type.length + 1) : declared };
}

export function hasClientEntry(statement: Statement): boolean {
  return listedIn(statement.root, 'mode').some(({ value }) => value === 'client');
}
