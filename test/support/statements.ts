import { parseExpression } from '../../lib/feature/expression.js';
import { runSuite } from '../../lib/index.js';
import { answerFromStatement } from '../../lib/statement/answer.js';
import { indexStatement } from '../../lib/statement/read.js';
import { fileWith } from './files.js';

export const HL7 = 'http://hl7.org/fhir';

const words = (text) => text.split(' ').filter(Boolean);

export function type(name, interactions = 'read search-type', parameters = '', more = {}) {
  const searchParam = words(parameters).map((each) => ({ name: each, type: 'token' }));
  return {
    type: name,
    ...(interactions && { interaction: words(interactions).map((code) => ({ code })) }),
    ...(searchParam.length && { searchParam }),
    ...more,
  };
}

export function statement(resource = [type('Patient')], rest = {}, root = {}) {
  return {
    resourceType: 'CapabilityStatement',
    status: 'active',
    date: '2026-01-01',
    kind: 'instance',
    implementation: { description: 'Test' },
    fhirVersion: '4.0.1',
    format: ['json'],
    rest: [{ mode: 'server', resource, ...rest }],
    ...root,
  };
}

export const mark = (valueCode) => ({
  extension: [{ url: `${HL7}/StructureDefinition/capabilitystatement-expectation`, valueCode }],
});

export const combination = (...members) => ({
  url: `${HL7}/StructureDefinition/capabilitystatement-search-parameter-combination`,
  extension: members.map((valueString) => ({ url: 'required', valueString })),
});

export const declaration = (definition, value, ...contexts) => ({
  url: `${HL7}/uv/application-feature/StructureDefinition/feature`,
  extension: [
    { url: 'definition', valueCanonical: definition },
    ...contexts.map((valueString) => ({ url: 'context', valueString })),
    { url: 'value', ...value },
  ],
});

export const ask = (resource, expression) => answerFromStatement(indexStatement(resource), parseExpression(expression));

/** The answer to each key of `expected`, to compare with it. */
export const answersTo = (resource, expected) =>
  Object.fromEntries(Object.keys(expected).map((expression) => [expression, ask(resource, expression).answer]));

export const suiteFile = (requirements, more = {}) => fileWith({ name: 'test', requirements, ...more }, 'suite.json');

/** One target's results. The suite is a reference or a list of entries; the server a URL, a target or a resource. */
export async function judged(suite, server, options = {}) {
  const location = server.resourceType ? fileWith(server) : server;
  return (await runSuite(Array.isArray(suite) ? suiteFile(suite) : suite, { server: location, retries: 0, ...options }))
    .targets[0];
}

export const verdicts = ({ results }) => Object.fromEntries(results.map(({ id, verdict }) => [id, verdict]));
export const idsWith = ({ results }, wanted) => results.filter(({ verdict }) => verdict === wanted).map(({ id }) => id);
