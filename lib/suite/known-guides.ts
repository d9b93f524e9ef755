/** The guides that have built-in suites, and how a statement names them. */

export interface KnownGuide {
  title: string;
  /** What its canonicals start with, after the scheme. */
  bases: string[];
  /** Its suites are this, a dash and an edition. */
  family: string;
  /** Taken where a server names no edition. */
  usual: string;
  /** Offering one of its operations is a claim to it. */
  isOfOperations?: boolean;
}

const KNOWN_GUIDES: readonly KnownGuide[] = [
  { title: 'US Core', bases: ['hl7.org/fhir/us/core'], family: 'us-core', usual: '6.1.0' },
  { title: 'AU Core', bases: ['hl7.org.au/fhir/core'], family: 'au-core', usual: '1.0.0' },
  { title: 'CARIN Blue Button', bases: ['hl7.org/fhir/us/carin-bb'], family: 'carin-bb', usual: '2.0.0' },
  { title: 'IPA', bases: ['hl7.org/fhir/uv/ipa'], family: 'ipa', usual: '1.0.0' },
  { title: 'IPS', bases: ['hl7.org/fhir/uv/ips'], family: 'ips', usual: '1.1.0' },
  {
    title: 'Bulk Data',
    bases: ['hl7.org/fhir/uv/bulkdata'],
    family: 'bulk-data',
    usual: '2.0.0',
    isOfOperations: true,
  },
  {
    title: 'SMART App Launch',
    bases: ['hl7.org/fhir/smart-app-launch', 'hl7.org/fhir/uv/smart-app-launch'],
    family: 'smart-app-launch',
    usual: '2.2.0',
  },
];

export function knownGuideOf(canonical: string): KnownGuide | undefined {
  const path = `${canonical.replace(/^https?:\/\/(?:www\.)?|\|.*/g, '')}/`;
  return KNOWN_GUIDES.find(({ bases }) => bases.some((base) => path.startsWith(`${base}/`)));
}
