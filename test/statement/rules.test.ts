import { expect } from 'chai';
import { answersTo, ask, combination, declaration, HL7, statement, type } from '../support/statements.js';

const holds = (title, resource, expected) =>
  it(title, () => expect(answersTo(resource, expected)).to.deep.equal(expected));
const P = 'http://x.test/StructureDefinition/p';
const F = 'http://x.test/FeatureDefinition/f';
const operation = (name, definition) => ({ name, definition });

describe('how a statement answers', () => {
  holds('lists are closed', statement([type('Patient', 'read', 'name')]), {
    'read@Patient(true)': 'yes',
    'delete@Patient(true)': 'no',
    'delete@Patient(false)': 'yes',
    'read@Patient(false)': 'no',
    'read@Device(true)': 'no',
    'conditionalCreate@Device(true)': 'no',
    'conditionalDelete@Device(not-supported)': 'yes',
    'searchParam@Patient(given)': 'no',
    'format(xml)': 'no',
    'batch(true)': 'no',
    [`instantiates(${P})`]: 'no',
  });
  holds(
    'SUBSETTED leaves unlisted types unknown',
    statement([type('Patient')], {}, { meta: { tag: [{ code: 'SUBSETTED' }] } }),
    {
      'resource@Device(true)': 'unknown',
      'delete@Device(false)': 'unknown',
      'delete@Patient(true)': 'no',
      'operation(everything)': 'unknown',
    },
  );
  holds(
    'silence is unknown, and false is not silence',
    statement([type('Patient', 'read', '', { updateCreate: false })]),
    {
      'conditionalCreate@Patient(true)': 'unknown',
      'conditionalCreate@Patient(false)': 'unknown',
      'updateCreate@Patient(true)': 'no',
      'updateCreate@Patient(false)': 'yes',
      'versioning@Patient(versioned)': 'unknown',
      'security.cors(true)': 'unknown',
      'security.service(OAuth)': 'unknown',
      'referencePolicy@Patient(literal)': 'unknown',
      'searchInclude@Patient(link)': 'unknown',
    },
  );
  holds(
    'over all types, a no outranks an unknown',
    statement([type('Patient', 'read vread', '', { readHistory: true, updateCreate: false }), type('Device', 'read')]),
    {
      'read(true)': 'yes',
      'vread(true)': 'no',
      'vread(false)': 'no',
      'readHistory(true)': 'unknown',
      'updateCreate(true)': 'no',
    },
  );
  holds('every type means at least one', statement([]), { 'read(true)': 'no', 'delete(false)': 'no' });
  holds(
    'only server entries count, and repeats merge',
    statement(
      [],
      {},
      {
        rest: [
          { mode: 'client', resource: [type('Device')] },
          { mode: 'server', resource: [type('Patient', 'read', '', { updateCreate: false })] },
          { mode: 'server', resource: [type('Patient', 'create', '', { updateCreate: true })] },
        ],
      },
    ),
    {
      'read@Device(true)': 'no',
      'read@rest:client.resource:Device(true)': 'yes',
      'read@Patient(true)': 'yes',
      'create@Patient(true)': 'yes',
      'updateCreate@Patient(true)': 'yes',
      'updateCreate@Patient(false)': 'no',
    },
  );
  holds(
    'stronger codes give weaker ones',
    statement([
      type('Patient', '', '', {
        versioning: 'versioned-update',
        conditionalRead: 'full-support',
        conditionalDelete: 'multiple',
      }),
      type('Device', '', '', { versioning: 'versioned' }),
    ]),
    {
      'versioning@Patient(versioned)': 'yes',
      'conditionalRead@Patient(not-match)': 'yes',
      'conditionalRead@Patient(modified-since)': 'yes',
      'conditionalDelete@Patient(single)': 'yes',
      'versioning@Device(versioned-update)': 'no',
    },
  );
  holds(
    'versions and formats match in any spelling',
    statement([], {}, { format: ['application/json+fhir;charset=utf-8', 'text/turtle', 'html/xml'] }),
    {
      'fhirVersion(4.0)': 'yes',
      'fhirVersion(R4)': 'yes',
      'fhirVersion(4.0.0)': 'no',
      'fhirVersion(R4B)': 'no',
      'fhirVersion(>=STU3)': 'yes',
      'fhirVersion(>=5.0)': 'no',
      'format(JSON)': 'yes',
      'format(application/fhir+json)': 'yes',
      'format(ttl)': 'yes',
      'format(xml)': 'no',
    },
  );
  holds(
    'profiles match by version and by type',
    statement([type('Patient', '', '', { profile: `${P}|1.2`, supportedProfile: [`${P}2`] }), type('Device')]),
    {
      [`profile@Patient(${P})`]: 'yes',
      [`profile@Patient(${P}|1.2.0)`]: 'yes',
      [`profile@Patient(${P}|1.20)`]: 'no',
      [`profile@Patient(${P}2|9)`]: 'unknown',
      [`profile@Device(${P})`]: 'no',
      [`profile(${P})`]: 'yes',
      [`profile@Device(${HL7}/StructureDefinition/Device)`]: 'yes',
      'profile@Device(StructureDefinition/Device)': 'yes',
      [`profile@Device(${HL7}/StructureDefinition/Patient)`]: 'no',
    },
  );
  holds(
    'DSTU2 lists profiles at the top, as References',
    statement(
      [type('Patient')],
      { transactionMode: 'both' },
      { resourceType: 'Conformance', fhirVersion: '1.0.2', profile: [{ reference: P }] },
    ),
    { [`profile@Patient(${P})`]: 'yes', 'batch(true)': 'yes' },
  );

  const shared = { searchParam: [{ name: '_id' }, { name: 'code' }] };
  holds(
    'shared search parameters hold for each listed type',
    statement([type('Patient', '', 'family'), type('Resource', '', '_tag')], shared),
    {
      'searchParam@Patient(code)': 'yes',
      'searchParam@Patient(_tag)': 'yes',
      'searchParam@Device(_id)': 'no',
      'searchParam@rest(_id)': 'yes',
      'searchParam@rest(family)': 'no',
      'searchParam@Patient(Family)': 'no',
      'searchParam@Patient(family:exact)': 'unknown',
      'searchParam@Patient(given:exact)': 'no',
    },
  );
  holds('from R5, only those with an underscore do', statement([type('Patient')], shared, { fhirVersion: '5.0.0' }), {
    'searchParam@Patient(code)': 'no',
    'searchParam@Patient(_id)': 'yes',
  });

  for (const spelling of [
    'Patient:organization',
    'Patient.organization',
    'organization',
    'Patient:organization:Organization',
  ]) {
    holds(
      `the include ${spelling} matches`,
      statement([type('Patient', '', '', { searchInclude: [spelling] }), type('Device')]),
      {
        'searchInclude@Patient(organization)': 'yes',
        'searchInclude@Patient(Patient:organization)': 'yes',
        'searchInclude@Patient(link)': 'no',
        'searchInclude@Device(patient)': 'no',
      },
    );
  }
  holds(
    'a wildcard needs a search parameter behind it',
    statement([
      type('Patient', '', 'link', { searchInclude: ['*'], searchRevInclude: ['Provenance:*'] }),
      type('Provenance', '', 'target'),
    ]),
    {
      'searchInclude@Patient(link)': 'yes',
      'searchInclude@Patient(organization)': 'unknown',
      'searchRevInclude@Patient(Provenance:target)': 'yes',
      'searchRevInclude@Patient(Provenance:agent)': 'unknown',
      'searchRevInclude@Patient(Device:patient)': 'no',
    },
  );
  holds(
    'operations are placed by their definitions',
    statement(
      [
        type('Patient'),
        type('Group'),
        type('ValueSet', '', '', {
          operation: [operation('ValueSetExpansion', `${HL7}/OperationDefinition/ValueSet-expand`)],
        }),
      ],
      {
        operation: [
          operation('$Everything', 'OperationDefinition/Patient-everything'),
          operation('export', `${HL7}/uv/bulkdata/OperationDefinition/group-export`),
          operation('validate', `${HL7}/OperationDefinition/Resource-validate`),
          operation('ping', 'http://x.test/OperationDefinition/ping'),
          operation('dump', 'http://x.test/ig/OperationDefinition-group-dump.html'),
        ],
      },
    ),
    {
      'operation@Patient($everything)': 'yes',
      'operation@Group(everything)': 'no',
      'operation@rest(everything)': 'yes',
      [`operation@Patient(${HL7}/OperationDefinition/Patient-everything)`]: 'yes',
      'operation@Group(export)': 'yes',
      'operation@Patient(export)': 'no',
      'operation@rest(export)': 'unknown',
      'operation@Group(validate)': 'yes',
      'operation@Device(validate)': 'no',
      'operation@Patient(ping)': 'unknown',
      'operation@rest(ping)': 'yes',
      'operation@ValueSet(expand)': 'yes',
      'operation@rest(expand)': 'no',
      'operation(expand)': 'yes',
      'operation@Group(dump)': 'yes',
    },
  );
  holds(
    'combinations need a declaration',
    statement([type('Observation', '', 'patient code date', { extension: [combination('patient', 'code')] })]),
    {
      'searchCombination@Observation(code+patient)': 'yes',
      'searchCombination@Observation(patient+date)': 'unknown',
      'searchCombination@Observation(patient+status)': 'no',
    },
  );
  holds(
    'a security service is a code or a text',
    statement([], {
      security: { service: [{ text: 'smart-on-fhir' }, { coding: [{ system: 'urn:any', code: 'OAuth' }] }] },
    }),
    { 'security.service(SMART-on-FHIR)': 'yes', 'security-service(oauth)': 'yes', 'security.service(Basic)': 'no' },
  );

  const ballot = (code, valueCode) => ({
    url: declaration('', {}).url,
    extension: [
      { url: 'code', ...code },
      { url: 'value', valueCode },
    ],
  });
  holds(
    'an extension outranks the element, and a narrower place a wider',
    statement(
      [
        type('Patient', '', '', { versioning: 'no-version' }),
        type('Device', '', '', {
          extension: [
            ballot(
              {
                valueCodeableConcept: {
                  coding: [{ system: `${HL7}/CodeSystem/capability-features`, code: 'versioning' }],
                },
              },
              'no-version',
            ),
          ],
        }),
      ],
      {
        extension: [
          ballot({ valueCanonical: `${HL7}/uv/application-feature/CodeSystem/feature-versioning` }, 'versioned'),
        ],
      },
      { extension: [declaration(F, { valueBoolean: true }), declaration(F, { valueBoolean: false }, 'Device')] },
    ),
    {
      'versioning@Patient(versioned)': 'yes',
      'versioning@Device(versioned)': 'no',
      'versioning@Group(versioned)': 'no',
      [`${F}@Patient(true)`]: 'yes',
      [`${F}@Device(true)`]: 'no',
      [`${F}(true)`]: 'no',
      [`${F}2(true)`]: 'unknown',
    },
  );
  const feature = (value) => ({ feature: [{ code: F, value }] });
  holds(
    'CapabilityStatement2 has features in six contexts',
    statement(
      [
        {
          type: 'Patient',
          feature: [
            { code: 'conditionalRead', value: 'full-support' },
            { code: 'updateCreate', value: 'false' },
          ],
          interaction: [{ code: 'read', ...feature('i') }],
          searchParam: [{ name: 'name', ...feature('s') }],
          operation: [{ name: 'match', ...feature('o') }],
        },
      ],
      { feature: [{ code: 'security-cors', value: 'true' }], compartment: [{ code: 'Patient', ...feature('c') }] },
      { resourceType: 'CapabilityStatement2' },
    ),
    {
      'security.cors(true)': 'yes',
      'conditionalRead@Patient(not-match)': 'yes',
      'updateCreate@Patient(true)': 'no',
      [`${F}@rest:server.resource:Patient.interaction:read(i)`]: 'yes',
      [`${F}@rest:server.resource:Patient.searchParam:name(s)`]: 'yes',
      [`${F}@rest:server.resource:Patient.operation:match(i)`]: 'no',
      [`${F}@rest:server.compartment:Patient(c)`]: 'yes',
      [`${F}@Patient(i)`]: 'unknown',
    },
  );

  const coding = { system: 'urn:s', code: 'a' };
  const values = {
    Boolean: [true, 'true', 'false'],
    Canonical: ['urn:a|1.0', 'urn:a', 'urn:a|2'],
    Code: ['a', 'a', 'A'],
    Date: ['2026-01-01', '2026-01-01', '2026-01-02'],
    DateTime: ['2026-01-01T01:00:00+01:00', '2026-01-01T00:00:00Z', '2026-01-01T01:00:00Z'],
    Decimal: [1.5, '1.50', '1.05'],
    Id: ['a', 'a', 'b'],
    Instant: ['2026-01-01T00:00:00.000Z', '2026-01-01T00:00:00Z', '2027-01-01T00:00:00Z'],
    Integer: [-3, '>=-4', '3'],
    Markdown: ['*a* (b)', '*a* (b)', 'a'],
    Oid: ['urn:oid:1.2', 'urn:oid:1.2', 'urn:oid:1.3'],
    PositiveInt: [10, '>=9', '>=11'],
    String: ['1.10.0', '>=1.9', '>=1.11'],
    Time: ['10:00:00', '10:00:00', '11:00:00'],
    UnsignedInt: [0, '0', '1'],
    Uri: ['urn:a', 'urn:a', 'urn:b'],
    Url: ['http://a.test', 'http://a.test', 'http://b.test'],
    Uuid: ['urn:uuid:1', 'urn:uuid:1', 'urn:uuid:2'],
    CodeableConcept: [{ coding: [{ code: 'z' }, coding] }, 'a', 'b'],
    Coding: [coding, 'urn:s|a', 'urn:t|a'],
  };
  for (const [name, [value, same, other]] of Object.entries(values)) {
    holds(`compares a ${name}`, statement([], {}, { extension: [declaration(F, { [`value${name}`]: value })] }), {
      [`${F}(${same})`]: 'yes',
      [`${F}(${other})`]: 'no',
    });
  }

  it('lists values where none is asked', () => {
    const resource = statement([type('Patient', 'read', 'name _id', { conditionalDelete: 'not-supported' })]);
    expect(ask(resource, 'searchParam@Patient')).to.deep.include({ answer: 'yes', values: ['name', '_id'] });
    expect(ask(resource, 'conditionalDelete@Patient')).to.deep.include({ answer: 'no', values: ['not-supported'] });
    expect(ask(resource, 'delete@Patient')).to.deep.include({ answer: 'no', values: [false] });
  });

  it('says what it found instead, and where', () => {
    const { reason, path } = ask(
      statement([type('Device'), type('Patient', 'read', 'name birthDate')]),
      'searchParam@Patient(birthdate)',
    );
    expect(reason)
      .to.include('not declared')
      .and.include('name, birthDate')
      .and.include('Did the server mean birthDate?');
    expect(path).to.equal('rest[0].resource[1].searchParam');
  });
});
