import { expect } from 'chai';
import { lint } from '../../lib/statement/lint/lint.js';
import { assay } from '../support/cli.js';
import { fileWith } from '../support/files.js';
import { HL7, judged, statement, type, verdicts } from '../support/statements.js';

const keysOf = (resource, severity = 'error', context = {}) =>
  lint(JSON.parse(JSON.stringify(resource)), context)
    .filter((each) => each.severity === severity)
    .map(({ key }) => key);
const withRoot = (root) => statement(undefined, {}, root);
const terminology = (more) => ({
  resourceType: 'TerminologyCapabilities',
  status: 'active',
  date: '2026',
  kind: 'instance',
  implementation: { description: 'x' },
  ...more,
});
const twice = { rest: [...statement().rest, ...statement().rest] };

describe('lint', () => {
  it('finds no error in a sound statement of any release', () => {
    for (const fhirVersion of ['4.0.1', '4.3.0', '5.0.0', '6.0.0-ballot3'])
      expect(keysOf(withRoot({ fhirVersion }))).to.deep.equal([]);
    expect(keysOf(withRoot({ fhirVersion: '3.0.2', acceptUnknown: 'no' }))).to.deep.equal([]);
    expect(keysOf(terminology({}))).to.deep.equal([]);
  });

  const errors = [
    ['cpb-1', withRoot({ rest: undefined })],
    ['cpb-9', statement([type('Patient'), type('Patient')])],
    ['cpb-12', statement([type('Patient', 'search-type', 'name name')])],
    ['cpb-14', withRoot({ implementation: undefined, description: 'x' })],
    ['cpb-15', withRoot({ kind: 'capability' })],
    ['cpb-16', withRoot({ kind: 'requirements' })],
    ['cpb-4', withRoot({ fhirVersion: '5.0.0', ...twice })],
    ['cpb-8', withRoot({ fhirVersion: '3.0.2', acceptUnknown: 'no', ...twice })],
    ['cnf-8', withRoot({ resourceType: 'Conformance', fhirVersion: '1.0.2', acceptUnknown: 'no', ...twice })],
    ['dom-3', withRoot({ contained: [{ resourceType: 'Basic', id: 'a' }] })],
    ['dom-3', withRoot({ fhirVersion: '5.0.0', contained: [{ resourceType: 'Basic', id: 'a' }] })],
    ['tcp-1', terminology({ codeSystem: [{ uri: 'urn:a', version: [{ code: '1' }, { isDefault: true }] }] })],
    ['tcp-3', terminology({ implementation: undefined, description: 'x' })],
    ['required', statement([{ type: 'Patient', interaction: [{ documentation: 'x' }] }])],
    ['binding', statement([type('Patient', 'search')])],
    ['type', withRoot({ date: 'yesterday' })],
    ['empty-value', withRoot({ publisher: '' })],
    ['unknown-element', withRoot({ formats: ['json'] })],
  ];
  for (const [key, resource] of errors)
    it(`finds ${key} in ${resource.fhirVersion ?? resource.resourceType}`, () =>
      expect(keysOf(resource)).to.deep.equal([key]));

  const warnings = [
    ['cpb-0', withRoot({ name: '1 2' })],
    ['cnl-1', withRoot({ fhirVersion: '5.0.0', url: 'http://x.test/a|1' })],
    ['repeated-entry', withRoot({ rest: [...statement().rest, ...statement([type('Goal')]).rest] })],
    ['abstract-type', statement([type('Resource'), type('Goal')])],
    ['parameter-without-search', statement([type('Patient', 'read', 'name')])],
    ['parameter-name', statement([type('Patient', 'search-type', 'name:exact')])],
    ['service-without-code', statement(undefined, { security: { service: [{ text: 'OAuth' }] } })],
    [
      'operation-misnamed',
      statement(undefined, {
        operation: [{ name: 'expand', definition: `${HL7}/OperationDefinition/CodeSystem-lookup` }],
      }),
    ],
  ];
  for (const [key, resource] of warnings)
    it(`warns of ${key}`, () => expect(keysOf(resource, 'warning')).to.have.members([key, 'dom-6']));

  it('prints an OperationOutcome with paths, and exits 1 on an error only', async () => {
    const bad = await assay(['lint', fileWith(statement([type('Patient', 'raed')])), '--json']);
    expect(bad.code).to.equal(1);
    expect(JSON.parse(bad.stdout).issue[0]).to.deep.include({
      severity: 'error',
      expression: ['CapabilityStatement.rest[0].resource[0].interaction[0].code'],
    });
    expect((await assay(['lint', fileWith(statement())])).code).to.equal(0);
  });

  it('can be required by a suite, and stops no other verdict', async () => {
    const target = await judged(
      [{ shall: ['lint.clean', 'read@Patient'] }],
      withRoot({ meta: { versionId: 'not an id' } }),
    );
    expect(verdicts(target)).to.deep.equal({ 'lint.clean(true)': 'fail', 'read@Patient(true)': 'pass' });
  });
});
