import { nameFromDefinition, plainOperationName, readDefinition } from '../../feature/operations.js';
import { isCoreProfile, normalFormat } from '../../feature/spelling.js';
import { child, elements, text } from '../../fhir/elements.js';
import { isBeforeR4 } from '../../fhir/releases.js';
import { type Api, type Declared, listedIn, type Place, type Statement } from '../model.js';
import type { LintFinding } from './finding.js';

interface Where {
  statement: Statement;
  place: Place;
  type?: string;
}

interface Oddity {
  key: string;
  severity: LintFinding['severity'];
  feature: string;
  message: string;
  isOdd(value: string, item: Declared, where: Where): boolean;
}

const isEarly = ({ release }: Statement): boolean => isBeforeR4(release);

const includeOddities = (feature: string): Oddity[] => [
  {
    key: 'include-wildcard',
    severity: 'information',
    feature,
    message: 'A wildcard confirms no single include, since some servers print it by default.',
    isOdd: (value) => value.endsWith('*'),
  },
  {
    key: 'include-spelling',
    severity: 'information',
    feature,
    message: 'Clients expect an include as Type:parameter.',
    isOdd: (value) => !/^(?:\*|[A-Z]\w*:.+)$/.test(value),
  },
];

/** What the specification allows or overlooks, but misleads clients. */
const ODDITIES: Oddity[] = [
  ...includeOddities('searchInclude'),
  ...includeOddities('searchRevInclude'),
  {
    key: 'format-spelling',
    severity: 'information',
    feature: 'format',
    message: 'The usual spellings are json, xml and ttl, or application/fhir+json and its like.',
    isOdd: (value, _, { statement }) =>
      /^(?:json|xml|ttl)$/.test(normalFormat(value)) &&
      !/^(?:json|xml|ttl|application\/fhir\+\w+|(?:text\/|application\/x-)turtle)$/.test(value) &&
      !(statement.release === 'DSTU2' && value.endsWith('+fhir')),
  },
  {
    key: 'service-without-code',
    severity: 'warning',
    feature: 'security.service',
    message: 'The security service is given as text alone, which clients cannot match.',
    isOdd: (_, { marks }) => elements(child(marks?.[0], 'coding')).length === 0,
  },
  {
    key: 'service-system',
    severity: 'information',
    feature: 'security.service',
    message: 'The security service is coded outside the restful-security-service system.',
    isOdd: (_, { marks }) =>
      elements(child(marks?.[0], 'coding')).some(
        ({ system }) => !text(system)?.match(/(?:CodeSystem|hl7\.org\/fhir)\/restful-security-service$/),
      ),
  },
  {
    key: 'operation-dollar',
    severity: 'warning',
    feature: 'operation',
    message: 'An operation is named without its "$".',
    isOdd: (value) => value.startsWith('$'),
  },
  {
    key: 'operation-misnamed',
    severity: 'warning',
    feature: 'operation',
    message: 'The name disagrees with the definition in the core specification.',
    isOdd: (value, { definition }) => {
      const facts = definition?.includes('hl7.org/fhir/OperationDefinition/') ? readDefinition(definition) : undefined;
      return facts !== undefined && ![facts.id, nameFromDefinition(facts)].includes(plainOperationName(value));
    },
  },
  {
    key: 'relative-definition',
    severity: 'warning',
    feature: 'operation',
    message: 'The definition is not an absolute URL, so it cannot be matched with a guide.',
    isOdd: (_, { definition }, { statement }) =>
      definition !== undefined && !isEarly(statement) && !/^(?:\w+:|#)/.test(definition),
  },
  {
    key: 'parameter-name',
    severity: 'warning',
    feature: 'searchParam',
    message: 'The name holds a modifier or a chain, where the plain name belongs.',
    isOdd: (value) => /[:.]/.test(value),
  },
  {
    key: 'parameter-without-search',
    severity: 'warning',
    feature: 'searchParam',
    message: 'The type lists search parameters, but not the search-type interaction.',
    isOdd: (_, item, { place, type }) =>
      type !== undefined && !place.listed.has('search-type') && item === listedIn(place, 'searchParam')[0],
  },
  {
    key: 'profile-placement',
    severity: 'information',
    feature: 'profile',
    message: "A guide's profile stands in profile, where some tools miss it. They look in supportedProfile.",
    isOdd: (value, { path }, { statement, type }) =>
      type !== undefined && !isEarly(statement) && path.endsWith('.profile') && !isCoreProfile(value, type),
  },
  {
    key: 'repeated-entry',
    severity: 'warning',
    feature: 'mode',
    message: 'There is already a rest entry in this mode. The two are merged.',
    isOdd: (value, item, { place }) => listedIn(place, 'mode').find((each) => each.value === value) !== item,
  },
  {
    key: 'repeated-type',
    severity: 'warning',
    feature: 'resource',
    message: 'The type is already listed. The entries are merged.',
    isOdd: (_, item, { place, type }) => type !== undefined && listedIn(place, 'resource')[0] !== item,
  },
  {
    key: 'abstract-type',
    severity: 'warning',
    feature: 'resource',
    message: 'Resource and DomainResource are not types that a server can serve.',
    isOdd: (_, __, { type }) => type === undefined,
  },
];

export function lintOddities(statement: Statement, isLive: boolean): LintFinding[] {
  const { root, server, client, resource } = statement;
  const at = (path: string): string => `${resource.resourceType}.${path}`;
  const placesOf = (api: Api): Where[] => [
    { statement, place: api },
    { statement, place: api.everyType },
    ...[...api.types].map(([type, place]) => ({ statement, place, type })),
  ];
  const findings = [{ statement, place: root }, ...placesOf(server), ...placesOf(client)].flatMap((where) =>
    ODDITIES.flatMap(({ key, severity, feature, message, isOdd }) =>
      listedIn(where.place, feature)
        .filter((item) => isOdd(String(item.value), item, where))
        .map((item) => ({ key, severity, path: at(item.path), message })),
    ),
  );
  if (
    server.types.size + client.types.size === 0 &&
    resource.rest !== undefined &&
    !statement.subsetted &&
    resource.imports === undefined
  ) {
    findings.push({
      key: 'no-types',
      severity: 'warning',
      path: at('rest'),
      message: 'No resource type is listed, so nothing counts as offered on any.',
    });
  }
  if (isLive && resource.kind !== 'instance') {
    findings.push({
      key: 'kind-not-instance',
      severity: 'warning',
      path: at('kind'),
      message: "A running server's statement should be of kind instance.",
    });
  }
  return findings;
}
