import { AssayError, attempt } from '../../base/errors.js';
import type { Context } from '../../feature/context.js';
import { parseExpression } from '../../feature/expression.js';
import { makeQuestion, type Question } from '../../feature/question.js';
import { isCoreProfile, normalFormat } from '../../feature/spelling.js';
import { offersSomething } from '../../feature/values.js';
import { choice, choiceText, extensions, flag } from '../../fhir/elements.js';
import { CORE } from '../../fhir/releases.js';
import type { Declared, Place } from '../../statement/model.js';
import { type Expectation, isProhibition, type Need, readExpectation, weakness } from '../model.js';
import { type GuideStatement, spellingsOf } from './spellings.js';

export const EXPECTATION_EXTENSION = `${CORE}/StructureDefinition/capabilitystatement-expectation`;
export const PROHIBITED_EXTENSION = `${CORE}/StructureDefinition/capabilitystatement-prohibited`;

export interface GuideOptions {
  /** The strength of whatever the guide leaves unmarked, in place of the defaults. */
  unmarked?: Expectation;
  /** Ask a client's requirements of the server. */
  clientNeeds?: boolean;
}

/** One thing that a guide lists. Any one of its questions meets it. */
export interface Demand {
  questions: Question[];
  expectation: Expectation;
  assumed: boolean;
  /** It is asked of a client. */
  ofClient: boolean;
  definition?: string;
  needs?: Need;
  /** Those that are written as one entry share this. */
  group?: string;
  tags?: string[];
  link?: string;
}

export function markOn({ marks = [] }: Pick<Declared, 'marks'>): Expectation | undefined {
  if (marks.some((mark) => extensions(mark, PROHIBITED_EXTENSION).some((each) => flag(choice(each)?.value))))
    return 'SHALL-NOT';
  return marks
    .flatMap((mark) => extensions(mark, EXPECTATION_EXTENSION))
    .map((each) => readExpectation(choiceText(each) ?? ''))
    .find(Boolean);
}

const SOFT_WHERE_OTHERS_ARE_MARKED = ['searchInclude', 'searchRevInclude', 'referencePolicy', 'patchFormat', 'format'];
/** In the model for other purposes. */
const NOT_DEMANDS = ['kind', 'mode', 'imports', 'interaction', 'resource'];

/** All that one statement lists, each at its strength. What cannot be asked goes to `unconverted`. */
export function demandsOf(
  guide: GuideStatement,
  options: GuideOptions,
  unconverted: (remark: string) => void,
): Demand[] {
  const { statement } = guide;
  const { root, server, client, resource } = statement;
  const marksAnything = /(?:capabilitystatement|conformance)-(?:expectation|prohibited)"/.test(
    JSON.stringify(resource),
  );
  const modes = root.listed.get('mode')?.map(({ value }) => value) ?? [];
  const clientOnly = modes.includes('client') && !modes.includes('server');

  function assumedStrength(feature: string, { value }: Declared): Expectation {
    if (options.unmarked) return options.unmarked;
    if (feature === 'instantiates' || feature === 'implementationGuide') return 'SHOULD';
    const isJson = feature === 'format' && normalFormat(String(value)) === 'json';
    return marksAnything && SOFT_WHERE_OTHERS_ARE_MARKED.includes(feature) && !isJson ? 'SHOULD' : 'SHALL';
  }

  function demand(
    feature: string,
    item: Declared,
    context: Context | undefined,
    ofClient: boolean,
    expectation?: Expectation,
  ): Demand[] {
    const mark = markOn(item);
    const isCore = feature === 'profile' && isCoreProfile(String(item.value), context?.type ?? '');
    if (!mark && (isCore || !offersSomething(item.value))) return [];
    if (context?.type === 'Resource' && feature !== 'searchParam' && feature !== 'operation') {
      unconverted(
        `${item.path}: of what is listed on Resource, only search parameters and operations have a meaning for every type`,
      );
      return [];
    }
    if (ofClient && options.clientNeeds && feature === 'instantiates') {
      unconverted(`${item.path}: a server cannot be asked to instantiate a client's statement`);
      return [];
    }
    const place = context && options.clientNeeds ? { ...context, mode: 'server' as const } : context;
    // Read back, so that what is printed is sure to load.
    const questions = attempt(() =>
      spellingsOf(guide, feature, item, place).map((parts) => parseExpression(makeQuestion(parts).text)),
    );
    if (questions instanceof AssayError) {
      unconverted(`${item.path}: ${questions.message}`);
      return [];
    }
    return [
      {
        questions,
        expectation: mark ?? expectation ?? assumedStrength(feature, item),
        assumed: !mark,
        ofClient: ofClient && !options.clientNeeds,
        definition: item.definition,
      },
    ];
  }

  function inPlace(place: Place, context: Context | undefined, ofClient: boolean): Demand[] {
    return [...place.listed]
      .filter(([feature]) => !NOT_DEMANDS.includes(feature))
      .flatMap(([feature, items]) => items.flatMap((item) => demand(feature, item, context, ofClient)));
  }

  /** An unmarked type is as strong as the strongest thing that it is there for. */
  function typeStrength(place: Place): Expectation {
    const strengths = ['interaction', 'searchParam', 'operation', 'profile'].flatMap((feature) =>
      (place.listed.get(feature) ?? [])
        .filter(({ path }) => !path.endsWith('.profile'))
        .map((item) => markOn(item) ?? assumedStrength(feature, item)),
    );
    if (strengths.length === 0) return options.unmarked ?? 'SHALL';
    return (
      strengths.filter((each) => !isProhibition(each)).sort((left, right) => weakness(left) - weakness(right))[0] ??
      'MAY'
    );
  }

  const demands = inPlace(root, undefined, clientOnly);
  for (const [mode, api] of [
    ['server', server],
    ['client', client],
  ] as const) {
    const ofClient = mode === 'client';
    demands.push(...inPlace(api, { mode }, ofClient), ...inPlace(api.everyType, { mode, type: 'Resource' }, ofClient));
    for (const [type, place] of api.types) {
      const entries = place.listed.get('resource') ?? [];
      demands.push(
        ...entries.flatMap((entry) => demand('resource', entry, { mode, type }, ofClient, typeStrength(place))),
        ...inPlace(place, { mode, type }, ofClient),
      );
    }
  }
  for (const [feature, declarations] of statement.declarations) {
    for (const each of declarations)
      demands.push(...demand(feature, each, each.context, each.context?.mode === 'client'));
  }
  return demands;
}

export function leadOf({ questions }: Demand): Question {
  return questions[0] as Question;
}
