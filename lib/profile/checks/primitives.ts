import { MEGABYTE } from '../../base/limits.js';
import { type Context, writtenNumber } from '../context.js';
import type { Node } from '../node.js';
import { checkNarrative } from './narrative.js';

/** Each gives what is due, if a value is not that. */
type Format = (value: string) => string | undefined;

const YEAR = '(?!0000)\\d{4}';
const MONTH = '-(?:0[1-9]|1[0-2])';
const DAY = '-(?:0[1-9]|[12]\\d|3[01])';
const TIME = '(?:[01]\\d|2[0-3]):[0-5]\\d:(?:[0-5]\\d|60)(?:\\.\\d+)?';
const ZONE = '(?:Z|[+-](?:(?:0\\d|1[0-3]):[0-5]\\d|14:00))';
const UUID = /^urn:uuid:[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const OID = /^urn:oid:[0-2](?:\.(?:0|[1-9]\d*))+$/;
const LARGEST_INTEGER = 2 ** 31 - 1;

const like =
  (pattern: RegExp, due: string): Format =>
  (value) =>
    pattern.test(value) ? undefined : due;

function moment(source: string, due: string): Format {
  const pattern = new RegExp(`^${source}$`);
  return (value) => {
    if (!pattern.test(value)) return due;
    const day = Number(value.slice(8, 10));
    const lastDay =
      day > 28 ? new Date(Date.UTC(Number(value.slice(0, 4)), Number(value.slice(5, 7)), 0)).getUTCDate() : 28;
    return day > lastDay ? 'a day that its month has' : undefined;
  };
}

const uri: Format = (value) => {
  if (/[ \t\r\n]/.test(value)) return 'a URI, with no white space';
  if (/^(?:oid|uuid):/.test(value)) return 'a URI; one for an OID or UUID starts with urn:';
  if (value.startsWith('urn:uuid:') && !UUID.test(value.replace(/[#|].*/, '')))
    return 'a UUID in lower case, after urn:uuid:';
  return value.startsWith('urn:oid:') && !OID.test(value.replace(/[#|].*/, '')) ? 'an OID, after urn:oid:' : undefined;
};

export const isAbsolute = (value: string): boolean => /^[A-Za-z][A-Za-z0-9+.-]*:./.test(value);

export function isBase64(value: string): boolean {
  const bare = /\s/.test(value) ? value.replace(/\s+/g, '') : value;
  return bare.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(bare.replace(/={1,2}$/, ''));
}

const string: Format = (value) => (value.length > MEGABYTE ? 'at most 1 MB long' : undefined);

const FORMATS = new Map<string, Format>([
  ['string', string],
  ['markdown', string],
  [
    'code',
    (value) => (/^ | $| {2}|[\t\r\n]/.test(value) ? 'a code, with no white space but single spaces inside' : undefined),
  ],
  ['id', like(/^[A-Za-z0-9.-]{1,64}$/, 'an id: 1 to 64 letters, digits, hyphens and dots')],
  ['uri', uri],
  ['url', uri],
  [
    'canonical',
    (value) =>
      uri(value) ?? (isAbsolute(value) || value.startsWith('#') ? undefined : 'an absolute URL, or a fragment'),
  ],
  ['oid', like(OID, 'an OID, after urn:oid:')],
  ['uuid', like(UUID, 'a UUID in lower case, after urn:uuid:')],
  ['base64Binary', (value) => (isBase64(value) ? undefined : 'in base64')],
  ['date', moment(`${YEAR}(?:${MONTH}(?:${DAY})?)?`, 'a date: YYYY, YYYY-MM or YYYY-MM-DD')],
  [
    'dateTime',
    moment(
      `${YEAR}(?:${MONTH}(?:${DAY}(?:T${TIME}${ZONE})?)?)?`,
      'a date, or a date and time with seconds and a time zone',
    ),
  ],
  ['instant', moment(`${YEAR}${MONTH}${DAY}T${TIME}${ZONE}`, 'a date and time with seconds and a time zone')],
  ['time', like(new RegExp(`^${TIME}$`), 'a time: hh:mm:ss')],
]);

const LEAST_INTEGERS = new Map([
  ['integer', -LARGEST_INTEGER - 1],
  ['unsignedInt', 0],
  ['positiveInt', 1],
]);

function dueOf(node: Node, context: Context): string | undefined {
  const { type, value } = node;
  if (type === 'boolean') return typeof value === 'boolean' ? undefined : 'true or false, as a boolean';
  if (type === 'decimal') return typeof value === 'number' ? undefined : 'a number';
  const least = LEAST_INTEGERS.get(type);
  if (least !== undefined) {
    const isWhole = typeof value === 'number' && /^-?\d+$/.test(writtenNumber(context, node));
    return isWhole && value >= least && value <= LARGEST_INTEGER
      ? undefined
      : `a whole number from ${least} to ${LARGEST_INTEGER}`;
  }
  if (typeof value !== 'string') return `a text, of type ${type}`;
  return value === '' ? 'left out, and not empty' : FORMATS.get(type)?.(value);
}

/** Tells whether the value is sound enough for further checks. */
export function checkPrimitive(node: Node, context: Context): boolean {
  const due = dueOf(node, context);
  if (due) context.findings.error(node, 'format', `It must be ${due}.`, { found: node.value });
  else if (node.type === 'xhtml' && !context.isTrial) checkNarrative(node, context);
  else if (node.type === 'string' && (node.value as string).trim() === '')
    context.findings.warning(node, 'format', 'It should hold more than white space.');
  return due === undefined;
}
