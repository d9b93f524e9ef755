import { splitCanonical } from '../../feature/canonical.js';
import { featureOf } from '../../feature/catalogue.js';
import type { Query } from '../../feature/query-protocol.js';
import { normalFormat, parseInclude } from '../../feature/spelling.js';
import { implyingValues } from '../../feature/values.js';
import { majorMinor, versionNumber } from '../../fhir/releases.js';

const LAST_PATCHES: Record<string, string> = {
  '1.0': '1.0.2',
  '3.0': '3.0.2',
  '4.0': '4.0.1',
  '4.3': '4.3.0',
  '5.0': '5.0.0',
};
const MEDIA_TYPES: Record<string, string> = {
  json: 'application/fhir+json',
  xml: 'application/fhir+xml',
  ttl: 'application/fhir+turtle',
};

/** Each gives the values to ask with, HL7's own first. */
const VALUES: Record<string, (value: string, context: string | undefined) => (string | undefined)[]> = {
  searchInclude(value, context) {
    const { source, parameter, target } = parseInclude(value, context);
    if (source !== context || parameter === '*' || context === undefined) return [value];
    const tail = target ? `${parameter}:${target}` : parameter;
    return target ? [`${source}:${tail}`, value] : [tail, `${source}:${tail}`, value];
  },
  searchRevInclude: (value) => [value.replace(/^([A-Z]\w+)\./, '$1:'), value],
  format: (value) => [value, normalFormat(value), MEDIA_TYPES[normalFormat(value)]],
  fhirVersion: (value) =>
    versionNumber(value) === majorMinor(value)
      ? [value, majorMinor(value), LAST_PATCHES[versionNumber(value)]]
      : [value],
  operation: (value) => (value.includes('/') ? [value] : [value, value.startsWith('$') ? value.slice(1) : `$${value}`]),
};

/** The ways to ask one thing, HL7's own first. A server may match them letter by letter, so a yes to any is a yes. */
export function spellingsOf(query: Query): Query[] {
  const { feature, context, value } = query;
  const contexts = context === 'rest' && featureOf(feature).scope === 'rest' ? [undefined, context] : [context];
  const values: Query['value'][] =
    typeof value === 'string'
      ? (VALUES[feature]?.(value, context) ?? [value, ...implyingValues(feature, value)]).filter(
          (each) => each !== undefined,
        )
      : [value];
  return [...new Set(values)].flatMap((each) => contexts.map((place) => ({ ...query, context: place, value: each })));
}

/** The same without its canonical's version. A yes to that leaves the edition open, and so takes the force from a no. */
export function withoutEdition(query: Query): Query[] {
  const { url, version } = splitCanonical(String(query.value));
  return version && query.valueType === 'canonical' ? [{ ...query, value: url }] : [];
}
