import { AssayError, attempt } from '../../base/errors.js';
import { splitCanonical } from '../../feature/canonical.js';
import { CATALOGUE, featureOf } from '../../feature/catalogue.js';
import type { Context } from '../../feature/context.js';
import { parseExpression } from '../../feature/expression.js';
import { nameFromDefinition, readDefinition } from '../../feature/operations.js';
import { makeQuestion, type Question } from '../../feature/question.js';
import { isCoreProfile, normalFormat } from '../../feature/spelling.js';
import { offersSomething } from '../../feature/values.js';
import { choice, choiceText, extensions, flag, text } from '../../fhir/elements.js';
import { CORE, majorMinor } from '../../fhir/releases.js';
import type { Declared, Place, Statement } from '../../statement/model.js';
import { type Expectation, isProhibition, readExpectation, weakness } from '../model.js';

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
  statement: Statement,
  options: GuideOptions,
  unconverted: (remark: string) => void,
): Demand[] {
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
      spellings(statement, feature, item, place).map((parts) => parseExpression(makeQuestion(parts).text)),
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

/** The ways in which a server may meet one listed thing. */
function spellings(
  statement: Statement,
  feature: string,
  item: Declared,
  place: Context | undefined,
): Omit<Question, 'text'>[] {
  const isServerBase = place?.mode === 'server' && !place.type && !place.detail;
  const { scope } = featureOf(feature);
  const context =
    scope === 'none' || (isServerBase && CATALOGUE.has(feature) && scope !== 'type-or-rest') ? undefined : place;
  const one = (value: Declared['value'], where = context): Omit<Question, 'text'> => ({
    feature,
    context: where,
    value,
  });
  const written = String(item.value);
  switch (feature) {
    case 'fhirVersion':
      return [one(majorMinor(written) ?? written)];
    case 'format':
      return [one(normalFormat(written))];
    case 'profile':
      return [one(pinned(statement, written))];
    case 'searchParam':
      // A parameter for all types is as well met by a server that repeats it on each.
      return isServerBase ? [one(written), { feature, value: written }] : [one(written)];
    case 'operation': {
      if (item.definition === undefined) return [one(written.replace(/^\$/, ''))];
      const facts = readDefinition(item.definition);
      const own = nameFromDefinition(facts);
      const name = written.replace(/^\$/, '');
      // The core specification's definitions carry the true name, which guides sometimes get wrong.
      // HAPI's own, such as Patient-i-everything, look like them but for the level in the middle.
      const isAuthority = facts.type !== undefined && facts.core && !/^[ist]*-/.test(own);
      const names = isAuthority ? [own] : facts.type && own !== name.toLowerCase() ? [name, own] : [name];
      const anywhere = isServerBase && facts.type !== undefined;
      return [...new Set([...names, item.definition])].map((value) => ({
        feature,
        context: anywhere ? undefined : context,
        value,
      }));
    }
    default:
      return [one(item.value)];
  }
}

/** The guide's own profiles are meant in the guide's version. */
function pinned({ resource }: Statement, profile: string): string {
  const [url = '', version] = [text(resource.url), text(resource.version)];
  const end = url.indexOf('/CapabilityStatement/');
  if (end < 0 || version === undefined || splitCanonical(profile).version) return profile;
  const base = url.slice(0, end);
  // Every HL7 guide lies under the core specification's URL.
  return profile.startsWith(base === CORE ? `${CORE}/StructureDefinition/` : `${base}/`)
    ? `${profile}|${version}`
    : profile;
}
