import { guideOf, splitCanonical } from '../../feature/canonical.js';
import { CATALOGUE, featureOf, SYSTEM_INTERACTIONS, TYPE_INTERACTIONS } from '../../feature/catalogue.js';
import { plainOperationName, readDefinition } from '../../feature/operations.js';
import type { Question } from '../../feature/question.js';
import { isCoreProfile, normalFormat, normalService, parseInclude } from '../../feature/spelling.js';
import { impliedValues, offersSomething } from '../../feature/values.js';
import type { Scalar } from '../../fhir/elements.js';
import { versionNumber } from '../../fhir/releases.js';
import { ABSTRACT_TYPES, RESOURCE_TYPES } from '../../fhir/resource-types.js';
import { COMBINATION_EXTENSION } from '../../statement/read.js';
import { listBehind } from '../../statement/rules/subsetted.js';

/** The rules by which a statement of R4 or later answers, as FHIRPath. Where neither holds, the answer is unknown. */
export interface Conditions {
  yes: string;
  no: string;
}

export const all = (...parts: string[]): string =>
  parts.length === 1 ? (parts[0] as string) : `(${parts.join(' and ')})`;
export const any = (...parts: string[]): string =>
  parts.length === 1 ? (parts[0] as string) : `(${parts.join(' or ')})`;
export const not = (part: string): string => `${part}.not()`;

const literal = (value: unknown): string => `'${String(value).replace(/[\\']/g, '\\$&')}'`;
const quoted = (value: string): string =>
  value.replace(/[.*+?^${}()|[\]\\]/g, (mark) => (/[\\^\]]/.test(mark) ? `\\${mark}` : `[${mark}]`));
const has = (list: string, test: string): string => `${list}.where(${test}).exists()`;
const matches = (focus: string, pattern: string): string => `${focus}.matches(${literal(`^(${pattern})$`)})`;
const closed = (yes: string): Conditions => ({ yes, no: not(yes) });
const unlessSilent = (list: string, yes: string): Conditions => ({ yes, no: all(`${list}.exists()`, not(yes)) });

const ROOT = '%resource';
const REST = `${ROOT}.rest.where(mode.exists().not() or mode != 'client')`;
const SHARED = `${REST}.resource.where(type = 'Resource' or type = 'DomainResource')`;
const TYPES = `${REST}.resource.where(type != 'Resource' and type != 'DomainResource')`;
const SUBSETTED = has(`${ROOT}.meta.tag`, "code = 'SUBSETTED'");
const entryOf = (type: string): string => `${REST}.resource.where(type = ${literal(type)})`;

const CANONICALS = `(${ROOT}.instantiates | ${ROOT}.implementationGuide | ${REST}.resource.select(profile | supportedProfile))`;

const versionPattern = (version: string): string => `${quoted(version.replace(/(\.0)+$/, ''))}([.]0)*`;

function canonicalPattern(canonical: string): string {
  const { url, version } = splitCanonical(canonical);
  return `${quoted(url)}([|]${version === undefined ? '.*' : versionPattern(version)})?`;
}

/** Has the canonical. One with no version counts unless the statement pins that guide only to other editions. */
function canonicalIn(list: string, canonical: string): Conditions {
  const isListed = has(list, matches('$this', canonicalPattern(canonical)));
  const { version } = splitCanonical(canonical);
  if (version === undefined) return closed(isListed);
  const ofGuide = `${quoted(guideOf(canonical))}/[^/]*/[^/]*[|]`;
  const pins = (pattern: string): string => has(CANONICALS, matches('$this', pattern));
  const isPinned = has(list, all(matches('$this', canonicalPattern(canonical)), "$this.contains('|')"));
  const mayMeanIt = any(not(pins(`${ofGuide}.+`)), pins(ofGuide + versionPattern(version)));
  return { yes: any(isPinned, all(isListed, mayMeanIt)), no: not(isListed) };
}

/** In a statement tagged SUBSETTED, a list that is wholly absent answers nothing. */
function unlessCutAway(owner: string, { feature, value }: Question, conditions: Conditions): Conditions {
  const name = { mode: 'rest', message: 'messaging', profile: 'supportedProfile' }[feature] ?? listBehind(feature);
  if (['resource', 'fhirpath'].includes(feature) || feature.includes('.')) return conditions;
  const isTold = any(not(SUBSETTED), `${owner}.${name}.exists()`);
  const { yes, no } = conditions;
  return offersSomething(value as Scalar) ? { yes, no: all(no, isTold) } : { yes: all(yes, isTold), no };
}

function searchParameter(entry: string | undefined, name: string): Conditions {
  const listed = (each: string): string => {
    const underRest = has(`${REST}.searchParam`, `name = ${literal(each)}`);
    const holdsForTypes =
      entry === undefined || each.startsWith('_')
        ? underRest
        : all(underRest, not(has(`${ROOT}.fhirVersion`, matches('$this', '[56][.].*|4[.][24-9].*'))));
    return any(
      ...[entry, SHARED].flatMap((owner) => (owner ? has(`${owner}.searchParam`, `name = ${literal(each)}`) : [])),
      holdsForTypes,
    );
  };
  const base = name.split(/[:.]/)[0] as string;
  return { yes: listed(name), no: not(base === name ? listed(name) : any(listed(name), listed(base))) };
}

function combination(entry: string, members: string[]): Conditions {
  const set = `(${members.map(literal).join(' | ')})`;
  const isMember = (roles: string): string => `extension.where(${roles}).value`;
  const yes = has(
    `${entry}.extension`,
    all(
      `url = ${literal(COMBINATION_EXTENSION)}`,
      `${isMember("url = 'required'")}.all($this in ${set})`,
      ...members.map((member) => has(isMember("url = 'required' or url = 'optional'"), `$this = ${literal(member)}`)),
    ),
  );
  return { yes, no: all(not(yes), any(...members.map((member) => searchParameter(entry, member).no))) };
}

function include(entry: string, { feature, value, context }: Question): Conditions | undefined {
  const isForward = feature === 'searchInclude';
  const { source, parameter, target } = parseInclude(String(value), isForward ? context?.type : undefined);
  if (source === undefined) return undefined;
  const listed = (pattern: string): string => has(`${entry}.${feature}`, matches('$this', pattern));
  const prefix = `(${source}[:.])${isForward && source === context?.type && parameter !== '*' ? '?' : ''}`;
  const exact = listed(`${prefix}${quoted(parameter)}(:${target ?? '.*'})?`);
  const wildcard = listed(`(${source}[:.])?[*]`);
  const backed = all(wildcard, `${entryOf(source)}.exists()`, searchParameter(entryOf(source), parameter).yes);
  return {
    yes: any(exact, backed),
    no: all(not(any(exact, wildcard, listed(quoted(parameter)))), `${REST}.resource.${feature}.exists()`),
  };
}

function operation({ value, context }: Question): Conditions {
  const [asked, type] = [String(value), context?.type?.toLowerCase()];
  const definition =
    "iif(definition.reference.exists(), definition.reference, iif(definition.exists(), definition, ''))";
  const defined = (pattern: string): string =>
    matches(`${definition}.lower()`, `(.*/)?(operationdefinition-)?(${pattern})([.]html)?([|].*|/_history/.*)?`);
  const anyType = `(${[...RESOURCE_TYPES, 'Resource'].join('|').toLowerCase()})`;
  const namesAType = all(
    defined(`${anyType}-[^/]*`),
    not(
      all(
        defined('(operation|structure)definition-[^/]*'),
        not(defined(`(operation|structure)definition-${anyType}-[^/]*`)),
      ),
    ),
  );
  const name = quoted(plainOperationName(asked));
  const byUrl = matches(
    definition,
    [
      canonicalPattern(asked),
      ...(readDefinition(asked).core
        ? [`(https?://hl7[.]org/fhir/|/)?OperationDefinition/${quoted(asked.replace(/.*\//, ''))}`]
        : []),
    ].join('|'),
  );
  const isIt = asked.includes('/')
    ? byUrl
    : any(
        has('name', matches('lower()', `[$]?(${type ?? anyType}-)?${name}`)),
        defined(`(${type ? `${type}-|resource-` : `${anyType}-`})?${name}`),
      );
  if (!context) {
    const yes = has(`(${REST}.operation.combine(${REST}.resource.operation))`, isIt);
    return { yes, no: all(not(yes), not(SUBSETTED)) };
  }
  if (!context.type)
    return {
      yes: has(
        `${REST}.operation`,
        all(isIt, any(not(namesAType), matches(definition, '(https?://hl7[.]org/fhir/|/)?OperationDefinition/.*'))),
      ),
      no: not(has(`${REST}.operation`, isIt)),
    };
  const yes = any(
    has(`(${entryOf(context.type)}.operation.combine(${SHARED}.operation))`, isIt),
    has(`${REST}.operation`, all(isIt, defined(`(${type}|resource)-[^/]*`))),
  );
  return { yes, no: not(any(yes, has(`${REST}.operation`, all(isIt, not(namesAType))))) };
}

function profile(entry: string, canonical: string): Conditions {
  return canonicalIn(`(${entry}.profile.combine(${entry}.supportedProfile))`, canonical);
}

/** On a type that is listed. `entry` is its entries in the statement. */
function onType(entry: string, question: Question): Conditions | undefined {
  const { feature, value, context } = question;
  const flip = (conditions: Conditions): Conditions =>
    value === false ? { yes: conditions.no, no: conditions.yes } : conditions;
  if (feature === 'resource') return flip({ yes: 'true', no: 'false' });
  if (TYPE_INTERACTIONS.includes(feature))
    return flip(closed(has(`${entry}.interaction`, `code = ${literal(feature)}`)));
  if (feature === 'searchParam') return searchParameter(entry, String(value));
  if (feature === 'searchCombination') return combination(entry, String(value).split('+'));
  if (feature.endsWith('Include')) return include(entry, question);
  if (feature === 'operation') return operation(question);
  if (feature === 'profile')
    return isCoreProfile(String(value), context?.type ?? '')
      ? { yes: 'true', no: 'false' }
      : profile(entry, String(value));
  if (featureOf(feature).local) return undefined;
  const list = `${entry}.${feature}`;
  const giving = (featureOf(feature).codes ?? []).filter(
    (code) => code === value || impliedValues(feature, code).includes(String(value)),
  );
  const test =
    typeof value === 'boolean' ? `$this = ${value}` : any(...giving.map((code) => `$this = ${literal(code)}`));
  return unlessSilent(
    list,
    offersSomething(value as string) ? has(list, test) : all(`${list}.exists()`, `${list}.all(${test})`),
  );
}

function onListedType(entry: string, question: Question): Conditions | undefined {
  const conditions = onType(entry, question);
  return conditions && unlessCutAway(entry, question, conditions);
}

function onServer({ feature, value }: Question): Conditions | undefined {
  const asked = String(value);
  const inList = (list: string, pattern: string, focus = '$this'): string => has(list, matches(focus, pattern));
  if (SYSTEM_INTERACTIONS.includes(feature))
    return closed(`(${has(`${REST}.interaction`, `code = ${literal(feature)}`)} = ${asked})`);
  switch (feature) {
    case 'fhirpath':
      return { yes: has(`(${asked})`, '$this = true'), no: has(`(${asked})`, '$this = false') };
    case 'fhirVersion':
      return unlessSilent(
        `${ROOT}.fhirVersion`,
        inList(`${ROOT}.fhirVersion`, `${quoted(versionNumber(asked))}([.-].*)?`),
      );
    case 'kind':
    case 'acceptLanguage':
      return unlessSilent(`${ROOT}.${feature}`, inList(`${ROOT}.${feature}`, quoted(asked.toLowerCase()), 'lower()'));
    case 'mode':
      return closed(has(`${ROOT}.rest`, `mode = ${literal(asked)}`));
    case 'format':
    case 'patchFormat': {
      const family = { json: 'json', xml: 'xml', ttl: '(ttl|turtle)' }[normalFormat(asked)];
      return closed(
        inList(
          `${ROOT}.${feature}`,
          `${family ? `((application|text)/)?(fhir[+]|x-)?${family}([+]fhir)?` : quoted(normalFormat(asked))} *(;.*)?`,
          'lower()',
        ),
      );
    }
    case 'security.cors':
      return unlessSilent(`${REST}.security.cors`, has(`${REST}.security.cors`, `$this = ${asked}`));
    case 'security.service':
      return unlessSilent(
        `${REST}.security.service`,
        inList(
          `${REST}.security.service.select(coding.code.combine(text))`,
          quoted(normalService(asked)).replaceAll('-', '[ _-]+'),
          'lower()',
        ),
      );
    default: {
      const list = {
        instantiates: `${ROOT}.instantiates`,
        implementationGuide: `${ROOT}.implementationGuide`,
        compartment: `${REST}.compartment`,
        document: `${ROOT}.document.profile`,
        message: `${ROOT}.messaging.supportedMessage.definition`,
      }[feature];
      return list === undefined ? undefined : canonicalIn(list, asked);
    }
  }
}

/** Undefined for a question that a statement's plain elements do not answer. */
export function conditionsOf(question: Question): Conditions | undefined {
  const { feature, context, value, atLeast } = question;
  const { scope, from } = featureOf(feature);
  if (feature === 'fhirpath') return onServer(question);
  if (from === 'records') return { yes: 'false', no: 'false' };
  if (
    !CATALOGUE.has(feature) ||
    from ||
    value === undefined ||
    atLeast ||
    context?.detail ||
    context?.mode === 'client' ||
    context?.type === '*'
  )
    return undefined;
  if (scope === 'none' || scope === 'rest') {
    const conditions = onServer(question);
    return conditions && unlessCutAway(scope === 'none' ? ROOT : REST, question, conditions);
  }
  if (context?.type && !ABSTRACT_TYPES.has(context.type)) {
    const [listed, conditions] = [`${entryOf(context.type)}.exists()`, onListedType(entryOf(context.type), question)];
    if (!conditions) return undefined;
    const unlisted = all(not(listed), not(SUBSETTED));
    const [yes, no] = [all(listed, conditions.yes), all(listed, conditions.no)];
    return offersSomething(value) ? { yes, no: any(no, unlisted) } : { yes: any(yes, unlisted), no };
  }
  if (feature === 'operation') return context?.type ? undefined : operation(question);
  if (feature === 'profile')
    return {
      ...profile(`${REST}.resource`, String(value)),
      no: all(profile(`${REST}.resource`, String(value)).no, not(SUBSETTED)),
    };
  if (feature === 'searchParam' && context && !context.type) return searchParameter(undefined, String(value));
  const each = feature.endsWith('Include') ? undefined : onListedType('$this', question);
  return (
    each && {
      yes: all(`${TYPES}.exists()`, `${TYPES}.all(${each.yes})`),
      no: any(all(`${TYPES}.empty()`, not(SUBSETTED)), has(TYPES, each.no)),
    }
  );
}
