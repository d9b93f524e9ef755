import { RESOURCE_TYPES } from '../fhir/resource-types.js';

const PLAIN_SEGMENT = /^(?:_history|_search|metadata|\$[a-z][a-z-]*|\*|)$/;
const PLAIN_PARAMETERS = ['_include', '_revinclude', '_format', '_type', '_count', '_summary'];

/** A URL under `base` with its ids and values taken out, since either may identify a patient. */
export function maskUrl(base: string, url: string): string {
  const { pathname, searchParams } = new URL(url);
  const root = new URL(base).pathname.replace(/\/$/, '');
  const below = pathname.startsWith(root) ? pathname.slice(root.length) : pathname;
  const path = below
    .split('/')
    .map((segment) => (RESOURCE_TYPES.has(segment) || PLAIN_SEGMENT.test(segment) ? segment : '{id}'))
    .join('/');
  const query = [...searchParams].map(
    ([name, value]) =>
      `${value && /^[A-Za-z_][\w:.-]*$/.test(name) ? name : '{name}'}=${PLAIN_PARAMETERS.includes(name) ? value : '{value}'}`,
  );
  return `${base}${path}${query.length ? `?${query.join('&')}` : ''}`;
}
