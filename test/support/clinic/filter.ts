import { evalFhirPathTyped, getSearchParameter, toTypedValue } from '@medplum/core';

// FHIR search, written for the tests alone. Values come through Medplum's FHIRPath, and nothing from lib/.
// `bug(name)` tells whether one of the mistakes of real implementers is switched on.

export class Refusal extends Error {}

const US_CORE = {
  'CareTeam.role': ['token', 'CareTeam.participant.role'],
  'Condition.asserted-date': [
    'date',
    "Condition.extension.where(url = 'http://hl7.org/fhir/StructureDefinition/condition-assertedDate').value",
  ],
  'Encounter.discharge-disposition': ['token', 'Encounter.hospitalization.dischargeDisposition'],
  'Goal.description': ['token', 'Goal.description'],
  'Patient.race': [
    'token',
    "Patient.extension.where(url = 'http://hl7.org/fhir/us/core/StructureDefinition/us-core-race').extension.value.code",
  ],
  'Patient.ethnicity': [
    'token',
    "Patient.extension.where(url = 'http://hl7.org/fhir/us/core/StructureDefinition/us-core-ethnicity').extension.value.code",
  ],
};
const COMMON = { _id: ['token', 'id'], _lastUpdated: ['date', 'meta.lastUpdated'], _profile: ['uri', 'meta.profile'] };

export function definition(type, name) {
  const [kind, expression] = US_CORE[`${type}.${name}`] ?? COMMON[name] ?? [];
  return kind ? { type: kind, expression } : getSearchParameter(type, name);
}

const selected = new WeakMap();

export function valuesOf(record, name) {
  if (!selected.has(record)) selected.set(record, {});
  const known = selected.get(record);
  known[name] ??= evalFhirPathTyped(definition(record.resourceType, name).expression, [toTypedValue(record)]).filter(
    ({ value }) => value !== undefined,
  );
  return known[name];
}

const split = (text, mark) => text.split(new RegExp(`(?<!\\\\)\\${mark}`));
const unescaped = (text) => text.replace(/\\(.)/g, '$1');

function range(text, bug) {
  const local = bug('ignores time zones') ? text.replace(/(T.*)(Z|[+-]\d\d:\d\d)$/, '$1Z') : text;
  const from = Date.parse(local);
  if (!/^\d{4}/.test(text) || Number.isNaN(from)) throw new Refusal('That is no date.');
  const date = new Date(from);
  if (text.length === 4) return [from, date.setUTCFullYear(date.getUTCFullYear() + 1)];
  if (text.length === 7) return [from, date.setUTCMonth(date.getUTCMonth() + 1)];
  if (text.length === 10) return [from, from + 86_400_000];
  if (bug('compares times by the day')) return [from - (from % 86_400_000), from - (from % 86_400_000) + 86_400_000];
  return [from, from + (text.includes('.') ? 1 : 1000)];
}

export function dateRange({ type, value }, bug = (_) => false) {
  if (['date', 'dateTime', 'instant'].includes(type)) return range(value, bug);
  if (type !== 'Period' || bug('does not index periods')) return undefined;
  if (bug("indexes only a period's start")) return range(value.start, bug);
  const openEnd = bug('closes an open period at its start') ? range(value.start, bug)[1] : Infinity;
  return [value.start ? range(value.start, bug)[0] : -Infinity, value.end ? range(value.end, bug)[1] : openEnd];
}

function prefixed(text, bug) {
  const [, given, rest] = /^(eq|ne|gt|lt|ge|le|sa|eb|ap)?(.*)$/.exec(text);
  const mistaken = Object.entries({
    'takes gt for ge': { gt: 'ge' },
    'takes ge for gt': { ge: 'gt' },
    'takes lt for le': { lt: 'le' },
    'takes le for lt': { le: 'lt' },
    'swaps ge and le': { ge: 'le', le: 'ge' },
    'takes sa for lt, and ne for eq': { sa: 'lt', ne: 'eq' },
    'drops prefixes': { [given]: 'eq' },
    'finds nothing with a prefix': given ? { [given]: 'none' } : {},
  }).find(([name]) => bug(name))?.[1];
  return [mistaken?.[given] ?? given ?? 'eq', rest];
}

function date(text, value, { bug }) {
  const [prefix, rest] = prefixed(text, bug);
  if (bug('refuses days') && rest.length === 10 && value.type !== 'date') throw new Refusal('Give a time.');
  if (bug('finds no period by a day') && rest.length === 10 && value.type === 'Period') return false;
  const [[from, to], [start, end] = []] = [range(rest, bug), dateRange(value, bug)];
  if (start === undefined) return false;
  const eq = start >= from && end <= to;
  const [gt, lt] = [end > to, start < from];
  return {
    eq,
    ne: !eq,
    gt,
    lt,
    ge: gt || eq,
    le: lt || eq,
    sa: start >= to,
    eb: end <= from,
    ap: start < to && end > from,
  }[prefix];
}

function codingsOf({ type, value }, bug) {
  if (type === 'CodeableConcept')
    return (value.coding ?? []).slice(0, bug('indexes only the first coding') ? 1 : undefined);
  if (type === 'Identifier') return [{ system: value.system, code: value.value }];
  if (type === 'ContactPoint') return [{ code: value.value }];
  return [type === 'Coding' ? value : { code: String(value) }];
}

function token(text, value, { bug, modifier }) {
  const codings = codingsOf(value, bug).filter(({ code }) => !(bug('does not index placeholders') && code === 'UNK'));
  const parts = split(text, '|').map(unescaped);
  if (modifier === 'text')
    return [value.value.text, ...codings.map(({ display }) => display)].some((each) =>
      each?.toLowerCase().startsWith(unescaped(text).toLowerCase()),
    );
  if (modifier === 'of-type')
    return (
      value.value.value === parts[2] &&
      (bug('ignores the type of :of-type') ||
        value.value.type?.coding.some(({ system, code }) => system === parts[0] && code === parts[1]))
    );
  const [system, code] = parts.length > 1 ? parts : [undefined, parts[0]];
  if (system !== undefined && bug('finds nothing by system and code')) return false;
  if (system === undefined && bug('finds nothing by a bare code') && typeof value.value === 'object') return false;
  const hasCode = (coding) => code === '' || coding.code === code;
  // A plain code has the system of its binding, which for FHIR's own is under hl7.org.
  const isImplied = value.type === 'code' && /^http:\/\/(terminology\.)?hl7\.org\//.test(system);
  const hasSystem = (coding) =>
    system === undefined || isImplied || bug("ignores a token's system") || (coding.system ?? '') === system;
  if (bug('matches system and code in different codings')) return codings.some(hasCode) && codings.some(hasSystem);
  return codings.some((coding) => hasCode(coding) && hasSystem(coding));
}

function string(escaped, { value }, { bug, modifier }) {
  const text = unescaped(escaped);
  const { family, given = [], line, city, state, postalCode, country, use } = value;
  if (use === 'old' && bug('does not index placeholders')) return false;
  const names = [
    family,
    bug('searches only family names') ? [] : given.slice(0, bug('searches only the first given name') ? 1 : undefined),
  ];
  const parts =
    typeof value === 'string'
      ? [value]
      : [names, bug('does not search address lines') ? [] : line, city, state, postalCode, country, value.text]
          .flat(2)
          .filter(Boolean);
  const folded = (each) => (bug('minds case') ? each : each.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase());
  return parts.some((part) => {
    if (modifier === 'exact' && bug('ignores case in :exact')) return folded(part) === folded(text);
    if (modifier === 'exact' && !bug('drops modifiers')) return part === text;
    if (modifier === 'contains' && !bug('drops modifiers')) return folded(part).includes(folded(text));
    return bug('matches only whole strings') ? folded(part) === folded(text) : folded(part).startsWith(folded(text));
  });
}

function reference(text, { value }, { bug, modifier, base }) {
  if (typeof value === 'string') return value === text;
  if (modifier === 'identifier')
    return value.identifier && token(text, { type: 'Identifier', value: value.identifier }, { bug });
  const held = value.reference?.replace(`${base}/`, '').replace(/\/_history\/.*/, '');
  const asked = modifier ? `${modifier}/${text}` : text.replace(bug('finds nothing by a URL') ? '' : `${base}/`, '');
  if (asked.includes('/') && bug('refuses Type/id')) throw new Refusal('Give a bare id.');
  if (asked.includes('/')) return held === asked && !bug('finds nothing by Type/id');
  return held?.split('/')[1] === asked && !bug('finds nothing by a bare id');
}

function quantity(text, { value }, { bug }) {
  const [prefix, rest] = prefixed(text, bug);
  const [number, system, code] = split(rest, '|');
  const [asked, held] = [Number(number), value.value ?? value];
  if (code && (value.code !== code || (system && value.system !== system) || bug('finds nothing with a unit')))
    return false;
  const eq = Math.abs(held - asked) < 0.5 / 10 ** (number.split('.')[1]?.length ?? 0);
  return {
    eq,
    ne: !eq,
    gt: held > asked,
    lt: held < asked,
    ge: held >= asked,
    le: held <= asked,
    sa: held > asked,
    eb: held < asked,
    ap: Math.abs(held - asked) <= Math.abs(asked) / 10,
  }[prefix];
}

function uri(text, { value }, { modifier }) {
  if (modifier === 'below') return value.startsWith(text);
  return modifier === 'above' ? text.startsWith(value) : value === unescaped(text);
}

/** Only the composites of a code and a quantity. */
function composite(text, _, context) {
  const [code, amount] = split(text, '$');
  const { record, name, bug } = context;
  const parts = [
    ...(name.startsWith('component') ? [] : [record]),
    ...(name.startsWith('code') ? [] : (record.component ?? [])),
  ];
  const hasCode = (part) => token(code, { type: 'CodeableConcept', value: part.code }, context);
  const hasAmount = (part) => part.valueQuantity && quantity(amount, { value: part.valueQuantity }, context);
  return bug('matches a composite across components')
    ? parts.some(hasCode) && parts.some(hasAmount)
    : parts.some((part) => hasCode(part) && hasAmount(part));
}

const KINDS = { date, token, string, reference, quantity, number: quantity, uri, composite };

/** `context` is { bug, base, all }. */
export function matches(record, key, text, context) {
  const { bug, all, base } = context;
  const path = ({ resourceType, id }) => `${resourceType}/${id}`;
  const [, source, by, inner] = /^_has:(\w+):([\w-]+):(.+)$/.exec(key) ?? [];
  if (source) {
    const referrers = all.filter((each) => each.resourceType === source && matches(each, by, path(record), context));
    return referrers.some((each) => bug('ignores the value of _has') || matches(each, inner, text, context));
  }
  const [, name, modifier, rest] = /^([^:.]+)(?::([^.]+))?(?:\.(.+))?$/.exec(key);
  const values = valuesOf(record, name);
  if (rest) {
    const linked = all.filter(
      (each) =>
        values.some((value) => value.value.reference?.replace(`${base}/`, '') === path(each)) &&
        (!modifier || each.resourceType === modifier),
    );
    return linked.some(
      (each) =>
        bug('ignores the end of a chain') ||
        (definition(each.resourceType, rest.split(/[:.]/)[0]) && matches(each, rest, text, context)),
    );
  }
  if (modifier === 'missing') return ((values.length === 0) === (text === 'true')) !== bug('inverts :missing');

  let items = bug('takes a comma as text') ? [text] : split(text, ',');
  if (bug('reads only the first of a list')) items = items.slice(0, 1);
  if (bug('reads only the last of a list')) items = items.slice(-1);
  const indexed = bug('indexes only the first of a repeating element') ? values.slice(0, 1) : values;
  const match = KINDS[definition(record.resourceType, name).type];
  const holds = (item) =>
    indexed.some((value) =>
      match(item, value, { ...context, modifier: modifier === 'not' ? undefined : modifier, record, name }),
    );
  const isFound = bug('takes a list as all of') ? items.every(holds) : items.some(holds);
  if (modifier !== 'not' || bug('drops modifiers')) return isFound;
  return !isFound && (values.length > 0 || !bug('leaves records with no value out of :not'));
}
