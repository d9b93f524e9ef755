import { RELEASE_NUMBERS } from '../fhir/releases.js';

export const FRAMEWORK = 'http://hl7.org/fhir/uv/application-feature';
export const FEATURE_SUPPORT_URL = `${FRAMEWORK}/FeatureDefinition/FeatureSupport`;

/** The types that a feature's value can have. */
export const VALUE_TYPES = [
  'boolean',
  'canonical',
  'code',
  'date',
  'dateTime',
  'decimal',
  'id',
  'instant',
  'integer',
  'markdown',
  'oid',
  'positiveInt',
  'string',
  'time',
  'unsignedInt',
  'uri',
  'url',
  'uuid',
  'CodeableConcept',
  'Coding',
] as const;
export type ValueType = (typeof VALUE_TYPES)[number];

export interface Feature {
  code: string;
  summary: string;
  /** The contexts that it takes. */
  scope: 'none' | 'rest' | 'type' | 'type-or-rest' | 'any';
  /** Without a context, one place that has it is enough. Otherwise every listed type must. */
  anywhere?: boolean;
  /** Undefined for a custom feature with no definition. */
  type?: ValueType;
  /** The only values that it can have. */
  codes?: readonly string[];
  /** Its value is `parameter:detail`, with one of these. */
  details?: readonly string[];
  /** Its usual values: others are allowed, but a near miss is taken for a typing slip. */
  usual?: readonly string[];
  /** It can have several values at once. */
  list?: boolean;
  /** What a reason calls one of its values. */
  noun?: string;
  /** Saying nothing about it means unknown, not no. */
  silenceIsUnknown?: boolean;
  /** HL7 has defined the code, so a server's "no" cannot mean "never heard of it". */
  defined?: boolean;
  /** Where the answer is found, if not in the CapabilityStatement. */
  from?:
    | 'terminology'
    | 'smart'
    | 'lint'
    | 'connection'
    | 'records'
    | 'export'
    | 'auth'
    | 'framework'
    | 'fhirpath'
    | 'testscript'
    | 'attest';
  /** Its element in the terminology statement or SMART configuration. */
  element?: string;
  /** This product's own notion, which no server can be asked about. */
  local?: boolean;
}

type Traits = Omit<Feature, 'code' | 'summary' | 'scope'>;
type Row = [code: string, summary: string, traits?: Traits];

function rows(scope: Feature['scope'], shared: Traits, list: Row[]): Feature[] {
  return list.map(([code, summary, traits]) => ({ code, summary, scope, ...shared, ...traits }));
}

export const SEARCH_PREFIXES = ['eq', 'ne', 'gt', 'lt', 'ge', 'le', 'sa', 'eb', 'ap'] as const;
const SEARCH_FORMS = ['id', 'type-id', 'url', 'code', 'system-code', 'day', 'instant', 'prefix', 'any-case'];

const STATEMENT: Feature[] = [
  ...rows('none', { type: 'code' }, [
    [
      'fhirVersion',
      'The FHIR version: 4.0, 4.0.1 or R4',
      { silenceIsUnknown: true, usual: [...RELEASE_NUMBERS.keys()] },
    ],
    [
      'kind',
      'What the statement describes',
      { silenceIsUnknown: true, codes: ['instance', 'capability', 'requirements'] },
    ],
    [
      'format',
      'A format, in any spelling',
      { list: true, noun: 'format', usual: ['json', 'xml', 'ttl', 'turtle', 'ndjson', 'html'] },
    ],
    ['patchFormat', 'A media type for patch', { list: true, noun: 'patch format' }],
    ['acceptLanguage', 'A language', { list: true, noun: 'language', silenceIsUnknown: true }],
    [
      'mode',
      'The statement has a rest entry in this mode',
      { list: true, noun: 'mode', local: true, codes: ['server', 'client'] },
    ],
    ['FeatureSupport', 'The version of the feature framework', { silenceIsUnknown: true, defined: true }],
  ]),
  ...rows('none', { type: 'canonical', list: true }, [
    ['instantiates', 'A CapabilityStatement that the server claims to implement', { noun: 'implemented statement' }],
    ['implementationGuide', 'A guide that the server claims to support', { noun: 'guide' }],
    ['message', 'A MessageDefinition that it sends or receives', { noun: 'message' }],
    ['document', 'A document profile that it produces or consumes', { noun: 'document profile' }],
  ]),
  ...rows('rest', { type: 'boolean', defined: true }, [
    ['security.cors', 'Sends CORS headers', { silenceIsUnknown: true }],
    [
      'security.service',
      'A security service',
      {
        type: 'code',
        list: true,
        silenceIsUnknown: true,
        noun: 'security service',
        usual: ['OAuth', 'OAuth2', 'SMART-on-FHIR', 'NTLM', 'Basic', 'Kerberos', 'Certificates', 'UDAP'],
      },
    ],
    ['feature-header', 'Checks the Required-Features header', { silenceIsUnknown: true }],
    ['compartment', 'A CompartmentDefinition', { type: 'canonical', list: true, noun: 'compartment', defined: false }],
    ['transaction', 'Takes transaction Bundles'],
    ['batch', 'Takes batch Bundles'],
    ['search-system', 'Searches across all types'],
    ['history-system', 'Gives the history of the whole server'],
  ]),
  ...rows('type', { type: 'boolean', defined: true }, [
    ['resource', 'The type is served', { defined: false }],
    ['read', 'Reads a resource by id'],
    ['vread', 'Reads a version of a resource'],
    ['update', 'Replaces a resource'],
    ['patch', 'Changes a part of a resource'],
    ['delete', 'Deletes a resource'],
    ['history-instance', 'Gives the history of a resource'],
    ['history-type', 'Gives the history of the type'],
    ['create', 'Creates a resource'],
    ['search-type', 'Searches the type'],
  ]),
  ...rows('type', { type: 'boolean', defined: true, silenceIsUnknown: true }, [
    ['versioning', 'How versions are kept', { type: 'code', codes: ['no-version', 'versioned', 'versioned-update'] }],
    ['readHistory', 'vread gives past versions'],
    ['updateCreate', 'update can create, with an id that the client chose'],
    ['conditionalCreate', 'Honours If-None-Exist'],
    [
      'conditionalRead',
      'Honours If-Modified-Since or If-None-Match',
      { type: 'code', codes: ['not-supported', 'modified-since', 'not-match', 'full-support'] },
    ],
    ['conditionalUpdate', 'Updates by search criteria'],
    ['conditionalPatch', 'Patches by search criteria', { defined: false }],
    [
      'conditionalDelete',
      'Deletes by search criteria',
      { type: 'code', codes: ['not-supported', 'single', 'multiple'] },
    ],
    [
      'referencePolicy',
      'How references are handled',
      {
        type: 'code',
        list: true,
        noun: 'reference mode',
        codes: ['literal', 'logical', 'resolves', 'enforced', 'local'],
      },
    ],
    ['searchInclude', 'An _include, in any spelling', { type: 'string', list: true }],
    ['searchRevInclude', 'A _revinclude, in any spelling', { type: 'string', list: true }],
    [
      'searchCombination',
      'Search parameters used together: patient+code',
      { type: 'string', list: true, defined: false },
    ],
  ]),
  ...rows('type', { type: 'string', local: true, silenceIsUnknown: true }, [
    ['searchForm', 'A way to write a value: patient:type-id', { details: SEARCH_FORMS }],
    ['searchComparator', 'A prefix on a date, number or quantity: date:ge', { details: SEARCH_PREFIXES }],
    ['searchMultipleOr', 'A parameter that takes a comma list'],
    ['searchMultipleAnd', 'A parameter that may be repeated'],
    ['searchPost', 'POST _search gives what GET gives', { type: 'boolean' }],
    ['searchPaging', 'The pages of a search give each match once', { type: 'boolean' }],
  ]),
  ...rows('type-or-rest', { type: 'string', list: true }, [
    ['searchParam', 'A search parameter, by name, with any modifier or chain'],
    ['operation', 'An operation, by name or by definition URL', { anywhere: true }],
    ['profile', 'A profile, with or without |version', { type: 'canonical', noun: 'profile', anywhere: true }],
  ]),
];

const TERMINOLOGY: Feature[] = [
  ...rows('none', { from: 'terminology', type: 'string', list: true, silenceIsUnknown: true }, [
    ['terminology.codeSystem', 'A code system, with or without |version', { type: 'canonical', noun: 'code system' }],
    ['terminology.codeSystem.filter', 'A filter: system#code, or system#code:operator', { noun: 'filter' }],
    ['terminology.codeSystem.property', 'A property: system#code', { noun: 'property' }],
    ['terminology.codeSystem.language', 'A display language: system#language', { noun: 'language' }],
    ['terminology.codeSystem.content', 'How much of it the server has: system#complete', { noun: 'content mode' }],
    ['terminology.codeSystem.subsumption', 'A code system in which it tests subsumption'],
    ['terminology.codeSystem.compositional', 'A code system whose grammar it supports'],
    [
      'terminology.expansion.parameter',
      'A parameter of $expand',
      { element: 'expansion.parameter', noun: 'expansion parameter' },
    ],
    [
      'terminology.codeSearch',
      'How far a search by code reaches',
      {
        type: 'code',
        list: false,
        element: 'codeSearch',
        codes: ['explicit', 'all', 'in-compose', 'in-expansion', 'in-compose-or-expansion'],
      },
    ],
  ]),
  ...rows('none', { from: 'terminology', type: 'boolean', silenceIsUnknown: true }, [
    ['terminology.expansion', 'Describes its $expand'],
    ['terminology.expansion.paging', 'Pages an expansion'],
    ['terminology.expansion.hierarchical', 'Gives nested expansions'],
    ['terminology.expansion.incomplete', 'Allows incomplete expansions'],
    ['terminology.validateCode', 'Describes its $validate-code'],
    ['terminology.validateCode.translations', 'Validates translations too'],
    ['terminology.translation', 'Describes its $translate'],
    ['terminology.translation.needsMap', 'The client must name the map'],
    ['terminology.closure', 'Describes its $closure'],
    ['terminology.closure.translation', 'Keeps closure across code systems'],
    ['terminology.lockedDate', 'Supports lockedDate'],
  ]).map((feature) => ({ ...feature, element: feature.code.slice('terminology.'.length) })),
];

const SMART: Feature[] = [
  ...rows('none', { from: 'smart', type: 'string', list: true, silenceIsUnknown: true }, [
    ['smart.capability', 'A SMART capability, such as launch-ehr', { element: 'capabilities', noun: 'capability' }],
    ['smart.grantType', 'An OAuth grant type', { element: 'grant_types_supported', noun: 'grant type' }],
    ['smart.scope', 'A scope; one that is not listed is unknown', { element: 'scopes_supported', noun: 'scope' }],
    [
      'smart.listedScope',
      'A scope that is listed, or covered by a wider one that is; `*/` stands for any level',
      { element: 'scopes_supported', noun: 'scope', silenceIsUnknown: false },
    ],
    ['smart.responseType', 'An OAuth response type', { element: 'response_types_supported', noun: 'response type' }],
    [
      'smart.authMethod',
      'A way for a client to authenticate',
      { element: 'token_endpoint_auth_methods_supported', noun: 'authentication method' },
    ],
    [
      'smart.signingAlgorithm',
      'An algorithm for client assertions',
      { element: 'token_endpoint_auth_signing_alg_values_supported', noun: 'signing algorithm' },
    ],
    [
      'smart.codeChallengeMethod',
      'A PKCE method',
      { element: 'code_challenge_methods_supported', noun: 'PKCE method' },
    ],
    ['smart.field', 'A field that the configuration fills in', { silenceIsUnknown: false, noun: 'field' }],
  ]),
  ...rows('none', { from: 'smart', type: 'boolean' }, [
    ['smart.configuration', 'Publishes .well-known/smart-configuration'],
    ['smart.absoluteUrls', 'Every endpoint that it names is an absolute URL'],
    ['smart.backendOnly', 'Offers Backend Services, and no launch'],
    ['smart.issuer', 'Names its OpenID issuer', { element: 'issuer' }],
    ['smart.jwksUri', 'Names its key set', { element: 'jwks_uri' }],
    ...['authorization', 'token', 'registration', 'management', 'introspection', 'revocation'].map(
      (name): Row => [`smart.${name}Endpoint`, `Names its ${name} endpoint`, { element: `${name}_endpoint` }],
    ),
  ]),
];

const OBSERVED: Feature[] = rows('none', { type: 'boolean' }, [
  ['lint.clean', 'Lint finds no error in the statement', { from: 'lint' }],
  [
    'connection.remote',
    'The target is a server on another machine: not a file, and not on loopback',
    { from: 'connection' },
  ],
  ['metadata.public', '/metadata answers without credentials', { from: 'connection' }],
  ['tls.version', 'The TLS version that was used: 1.3, or >=1.2', { from: 'connection', type: 'code' }],
]);

const RECORDS: Feature[] = rows('type', { from: 'records', type: 'string' }, [
  ['refersTo', 'A record of this type refers to a separate record of that one: refersTo@MedicationRequest(Medication)'],
  ['valid', 'Every record that counts for a profile meets it: valid@Patient(us-core-patient)'],
  ['mustSupport', 'Some record has an element: mustSupport@Patient(us-core-patient#Patient.birthDate)'],
  ['resolves', 'Each reference in an element can be read: resolves@Goal(us-core-goal#Goal.subject)'],
]);

const oneOf = (...codes: string[]): Traits => ({ type: 'code', codes });

const EXPORT: Feature[] = rows('none', { from: 'export', type: 'boolean' }, [
  ['export.level', 'An export at this level is accepted, and completes', oneOf('system', 'patient', 'group')],
  ['export.manifest', 'The manifest has the required fields, rightly typed'],
  ['export.files', "Every file can be had, and each line parses and is of the file's type"],
  [
    'export.parameter',
    'The parameter is honoured',
    oneOf('_type', '_since', '_outputFormat', '_typeFilter', '_elements'),
  ],
  ['export.protected', 'This step is refused without a token', oneOf('kick-off', 'status', 'files')],
  ['export.cancel', 'DELETE gets 202, and the job is then gone'],
  ['export.valid', "The records are valid by FHIR, and by the run's guides"],
]);

const AUTH: Feature[] = rows('none', { from: 'auth', type: 'boolean' }, [
  ['auth.backend', 'Backend Services earns a token that works'],
  ['auth.launch', 'This kind of launch earns a token that works', oneOf('standalone', 'ehr')],
  ['auth.refresh', 'A refresh token earns a token that works, and is no wider'],
  ['auth.openid', 'The ID token is signed, and has the claims that SMART defines'],
  ['auth.revocation', 'A token that is revoked stops working'],
  ['auth.tokenReply', 'The reply of the token endpoint is as SMART defines'],
  ['auth.introspection', 'A token is told to be active, with its scope, client and expiry; and junk is not'],
  ['auth.scopes', 'Scopes in this syntax are granted, and give what they say', oneOf('v1', 'v2', 'granular')],
  [
    'auth.refuses',
    'A request with this one defect earns nothing, while a sound one does',
    oneOf(
      ...['bad-signature', 'wrong-audience', 'expired', 'replay', 'unknown-client'],
      ...['wrong-verifier', 'no-verifier', 'plain-pkce', 'reused-code', 'wrong-redirect', 'launch-audience'],
    ),
  ],
  [
    'auth.enforces',
    "Data is refused with no token, outside the scopes, or for the target's otherPatient",
    oneOf('token', 'scope', 'patient'),
  ],
]);

const FRAMEWORK_CHECKS: Feature[] = rows('none', { from: 'framework', type: 'boolean' }, [
  ['framework.get', '$feature-query works by GET'],
  ['framework.post', '$feature-query works by POST'],
  [
    'framework.pattern',
    'It answers this kind of question',
    { type: 'code', codes: ['feature', 'feature-context', 'feature-value', 'feature-context-value'] },
  ],
  ['framework.several', 'It takes several questions at once'],
  ['framework.replyShape', 'Its reply has the parts that the framework defines'],
  ['framework.unknownFeature', 'An unknown feature gets a status, and no answer'],
  ['framework.unauthorized', 'An anonymous client gets answers, or the status unauthorized'],
  ['framework.agreement', 'Its answers agree with the statement'],
  ['framework.featureSupport', 'The server declares FeatureSupport, by either witness'],
  ['framework.declaresHeader', 'The server declares feature-header, by either witness'],
  ['framework.header', 'An unmet Required-Features header gets 501'],
  ['framework.dialect', 'The dialect that it speaks', { type: 'code', codes: ['1.0.0', 'ballot', 'fhir-candle'] }],
]);

export const CATALOGUE: ReadonlyMap<string, Feature> = new Map(
  [...STATEMENT, ...TERMINOLOGY, ...SMART, ...OBSERVED, ...RECORDS, ...EXPORT, ...AUTH, ...FRAMEWORK_CHECKS].map(
    (feature) => [feature.code, feature],
  ),
);

export const TYPE_INTERACTIONS: readonly string[] = [
  'read',
  'vread',
  'update',
  'patch',
  'delete',
  'history-instance',
  'history-type',
  'create',
  'search-type',
];
export const SYSTEM_INTERACTIONS: readonly string[] = ['transaction', 'batch', 'search-system', 'history-system'];

export function isUri(code: string): boolean {
  return /^(?:https?:\/\/|urn:)\S/i.test(code);
}

/** A catalogue row; or that of a suite's `fhirpath`, `testscript` or `attest` check; or the one that custom features share. */
export function featureOf(code: string): Feature {
  if (code === 'fhirpath' || code === 'testscript' || code === 'attest')
    return { code, summary: 'A check of the suite', scope: 'none', from: code };
  return CATALOGUE.get(code) ?? { code, summary: 'A custom feature', scope: 'any', silenceIsUnknown: true };
}

const HL7_IDENTITY =
  /^https?:\/\/(?:www\.)?hl7\.org\/fhir\/(?:uv\/(?:application-feature|capstmt)\/\w+\/|CodeSystem\/capability-features[#|])(?:.*[#])?([\w.-]+)(?:\|.*)?$/;

/** The catalogue's code for any spelling of a core feature's identity; other identities lose only their version. */
export function featureCode(identity: string): string {
  if (CATALOGUE.has(identity)) return identity;
  const short = HL7_IDENTITY.exec(identity)?.[1] ?? identity;
  const spellings = [short, short.replace(/^feature-/, '')].flatMap((each) => [
    each,
    each.replace(/^security-/, 'security.'),
  ]);
  return spellings.find((each) => CATALOGUE.has(each)) ?? (isUri(identity) ? identity.replace(/\|.*/, '') : identity);
}
