import type { HttpReply } from './exchange.js';

export const FHIR_JSON = 'application/fhir+json';
export const FHIR_XML = 'application/fhir+xml';

/** What DSTU2 and plain web frameworks call them. Some servers answer to nothing else. */
export const OLDER_MEDIA_TYPES: readonly string[] = [
  'application/json+fhir',
  'application/json',
  'application/xml+fhir',
  'application/xml',
];

/** No charset: some servers answer 400 to one. */
export function acceptFor(fhirVersion: string | undefined): string {
  return fhirVersion ? `${FHIR_JSON}; fhirVersion=${fhirVersion}` : FHIR_JSON;
}

export function refusesMediaType({ status, body }: HttpReply): boolean {
  return (
    status === 406 ||
    status === 415 ||
    (status >= 400 && /\baccept\b|media.?type|mime|fhirVersion/i.test(body.toString('utf8', 0, 2000)))
  );
}
