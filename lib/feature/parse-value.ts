import { AssayError } from '../base/errors.js';
import { didYouMean, nearest } from '../base/suggest.js';
import { clip } from '../base/text.js';
import type { Scalar } from '../fhir/elements.js';
import { RESOURCE_TYPES } from '../fhir/resource-types.js';
import type { Feature, ValueType } from './catalogue.js';
import { isAboutRecords } from './records.js';

const WHOLE_DATE = String.raw`\d{4}-\d\d-\d\d`;
const CLOCK = String.raw`\d\d:\d\d:\d\d(?:\.\d+)?`;
const INSTANT = String.raw`${WHOLE_DATE}T${CLOCK}(?:Z|[+-]\d\d:\d\d)`;
const DATE = String.raw`\d{4}(?:-\d\d){0,2}`;
const PATTERNS: Partial<Record<ValueType, string>> = {
  integer: String.raw`[+-]?\d+`,
  positiveInt: String.raw`[1-9]\d*`,
  unsignedInt: String.raw`\d+`,
  decimal: String.raw`-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?`,
  date: DATE,
  dateTime: `${DATE}|${INSTANT}`,
  instant: INSTANT,
  time: CLOCK,
  id: '[A-Za-z0-9.-]{1,64}',
  oid: String.raw`urn:oid:[\d.]+`,
  uuid: 'urn:uuid:[0-9a-fA-F-]{36}',
  uri: String.raw`\S+`,
  url: String.raw`\S+`,
};

/** Each gives a hint where a value is not one of the feature's. */
const OBJECTIONS: ((feature: Feature, written: string) => string | undefined)[] = [
  ({ code, type }, written) => {
    if (type !== 'boolean') return undefined;
    if (RESOURCE_TYPES.has(written)) return ` Did you mean ${code}@${written}?`;
    return didYouMean(written, ['true', 'false']) || ' Write true or false.';
  },
  ({ code }, written) => {
    if (code !== 'refersTo' || RESOURCE_TYPES.has(written)) return undefined;
    return didYouMean(written, RESOURCE_TYPES) || ' Name a resource type.';
  },
  ({ code }, written) => {
    if (code === 'valid') return /^[^#\s]+$/.test(written) ? undefined : ' Name a profile, and no element.';
    if (!isAboutRecords({ feature: code }) || /^[^#\s]+#[A-Z]\w+\.[^#\s]+$/.test(written)) return undefined;
    return " Write a profile, a # and an element's id, such as us-core-patient#Patient.birthDate.";
  },
  ({ codes }, written) => {
    if (!codes || codes.includes(written)) return undefined;
    return `${didYouMean(written, codes)} Its values are ${codes.join(', ')}.`;
  },
  ({ details }, written) => {
    const [, name, detail = written] = /^(\S+):([^:]*)$/.exec(written) ?? [];
    if (!details || (name && details.includes(detail))) return undefined;
    return `${didYouMean(detail, details)} Write a parameter, a colon, and one of ${details.join(', ')}.`;
  },
  ({ code, usual }, written) => {
    if (!usual || usual.some((each) => each.toLowerCase() === written.toLowerCase())) return undefined;
    if (/^\d+(?:\.\d+){0,2}(?:-[\w.]+)?$/.test(written)) return undefined;
    if (code === 'fhirVersion')
      return `${didYouMean(written, usual)} Write a number such as 4.0, or a name such as R4.`;
    return nearest(written, usual) && !/^smart.on.fhir$/i.test(written) ? didYouMean(written, usual) : undefined;
  },
  ({ type }, written) => {
    const pattern = type && PATTERNS[type];
    return pattern && !new RegExp(`^(?:${pattern})$`).test(written) ? ` It must be of type ${type}.` : undefined;
  },
];

/** The value of an expression, typed and in its normal spelling. */
export function parseValue(feature: Feature, written: string): Scalar {
  const { code, type } = feature;
  if (written === '') throw new AssayError(`${code}() has an empty value. Give one, or leave the brackets out.`);
  const takesFlag = type === 'boolean' || type === undefined || code === 'FeatureSupport';
  if (takesFlag && /^(?:true|false)$/i.test(written)) return written.toLowerCase() === 'true';

  for (const objection of OBJECTIONS) {
    const hint = objection(feature, written);
    if (hint !== undefined) throw new AssayError(`"${clip(written, 200)}" is not a value of ${code}.${hint}`);
  }

  if (type === 'canonical') return written.replace(/\s+/g, '');
  if (code === 'searchCombination') return membersOf(written).join('+');
  if (code === 'searchInclude' || code === 'searchRevInclude') return checkInclude(written.replace(/\s+/g, ''));
  return type && /^(?:integer|positiveInt|unsignedInt|decimal)$/.test(type) ? Number(written) : written;
}

function membersOf(combination: string): string[] {
  return combination
    .split(/[+,]/)
    .map((member) => member.trim())
    .filter(Boolean);
}

function checkInclude(include: string): string {
  const source = /^([A-Z]\w+)[:.]/.exec(include)?.[1];
  const hint = source && !RESOURCE_TYPES.has(source) ? didYouMean(source, RESOURCE_TYPES) : '';
  if (hint) throw new AssayError(`"${source}" in ${include} is not a resource type.${hint}`);
  return include;
}
