import { RESOURCE_TYPES } from '../fhir/resource-types.js';

const PLAIN_SEGMENT = /^(?:_history|_search|metadata|\$[a-z][a-z-]*|\*|)$/;
const PLAIN_PARAMETERS = [
  '_include',
  '_revinclude',
  '_format',
  '_type',
  '_count',
  '_summary',
  '_sort',
  '_elements',
  '_outputFormat',
];
const DATE_PREFIX = /^(?:eq|ne|gt|lt|ge|le|sa|eb|ap)(?=\d{4}-\d\d-\d\d)/;

function maskValue(name: string, value: string): string {
  if (PLAIN_PARAMETERS.includes(name) || name.endsWith(':missing')) return value;
  return `${DATE_PREFIX.exec(value)?.[0] ?? ''}{value}`;
}

export function maskQuery(query: Iterable<[string, string]>): string {
  return [...query]
    .map(([name, value]) => `${value && /^[A-Za-z_][\w:.-]*$/.test(name) ? name : '{name}'}=${maskValue(name, value)}`)
    .join('&');
}

/** A URL under `base` with its ids and values taken out, since either may identify a patient. */
export function maskUrl(base: string, url: string): string {
  const { pathname, searchParams } = new URL(url);
  const root = new URL(base).pathname.replace(/\/$/, '');
  const below = pathname.startsWith(root) ? pathname.slice(root.length) : pathname;
  const path = below
    .split('/')
    .map((segment) => (RESOURCE_TYPES.has(segment) || PLAIN_SEGMENT.test(segment) ? segment : '{id}'))
    .join('/');
  return `${base}${path}${searchParams.size ? `?${maskQuery(searchParams)}` : ''}`;
}
