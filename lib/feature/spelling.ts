import { versionNumber } from '../fhir/releases.js';
import { normalCanonical } from './canonical.js';
import { featureOf } from './catalogue.js';
import { formatContext } from './context.js';
import type { Question } from './question.js';

export function normalFormat(format: string): string {
  const mediaType = (format.split(';')[0] as string).trim().toLowerCase();
  const family = /^(?:(?:application|text)\/)?(?:fhir\+|x-)?(json|xml|turtle|ttl)(?:\+fhir)?$/.exec(mediaType)?.[1];
  return family === 'turtle' ? 'ttl' : (family ?? mediaType);
}

export function normalService(service: string): string {
  return service.toLowerCase().replace(/[\s_-]+/g, '-');
}

export interface Include {
  /** The type that holds the reference; undefined where the spelling does not say. */
  source?: string;
  parameter: string;
  target?: string;
}

/** Reads `Type:param`, `Type.param`, `param`, `Type:param:Target`, `Type:*` and `*`. */
export function parseInclude(include: string, impliedSource: string | undefined): Include {
  const [, source, rest = ''] = /^(?:([A-Z][A-Za-z0-9]*)[:.])?(.*)$/s.exec(include) as RegExpExecArray;
  const [parameter = '', target] = rest.split(':');
  return { source: source ?? (parameter === '*' ? undefined : impliedSource), parameter, target };
}

export function isCoreProfile(profile: string, type: string): boolean {
  const url = profile.replace(/\|.*/, '').replace(/^https?:\/\/(?:www\.)?hl7\.org\/fhir\/|^\//, '');
  return url === `StructureDefinition/${type}` || url === `Profile/${type}`;
}

/** One spelling for all values that mean the same. */
export function normalValue({ feature, context, value }: Pick<Question, 'feature' | 'context' | 'value'>): string {
  const written = String(value);
  switch (feature) {
    case 'format':
    case 'patchFormat':
      return normalFormat(written);
    case 'fhirVersion':
      return versionNumber(written);
    case 'acceptLanguage':
    case 'security.service':
      return normalService(written);
    case 'searchCombination':
      return written.split('+').sort().join('+');
    case 'searchInclude':
    case 'searchRevInclude': {
      const { source, parameter, target } = parseInclude(
        written,
        feature === 'searchInclude' ? context?.type : undefined,
      );
      return [source, parameter, target].filter(Boolean).join(':');
    }
    case 'operation':
      return written.includes('/') ? normalCanonical(written) : written.replace(/^\$/, '').toLowerCase();
    default:
      return featureOf(feature).type === 'canonical' ? normalCanonical(written) : written;
  }
}

/** Equal for two questions that ask the same thing in different spellings. */
export function meaningOf(question: Question): string {
  const { feature, context, value, atLeast } = question;
  const place = context ? formatContext(context) : featureOf(feature).scope === 'rest' ? 'rest' : '';
  return `${feature}@${place}${value === undefined ? '' : `(${atLeast ? '>=' : ''}${normalValue(question)})`}`;
}
