import type { Element } from '../../fhir/elements.js';
import { FEATURE_EXTENSION } from '../../statement/declarations.js';
import {
  type Check,
  isProhibition,
  isQuestion,
  partsOf,
  type Requirement,
  type Suite,
  weakness,
} from '../../suite/model.js';
import { all, any, type Conditions, conditionsOf, not } from './conditions.js';

function conditionsOfCheck(check: Check): Conditions | undefined {
  if (isQuestion(check)) return conditionsOf(check);
  const parts = partsOf(check).map(conditionsOfCheck);
  if (!parts.every((part) => part !== undefined)) return undefined;
  const [yeses, noes] = [parts.map(({ yes }) => yes), parts.map(({ no }) => no)];
  return 'anyOf' in check ? { yes: any(...yeses), no: all(...noes) } : { yes: all(...yeses), no: any(...noes) };
}

function assertion(description: string, expression: string, warningOnly: boolean): Element {
  return {
    assert: { description, direction: 'response', expression, operator: 'eval', sourceId: 'statement', warningOnly },
  };
}

/** The first assert fails just where the requirement does. The second warns of every other verdict but a pass. */
function testOf({ id, expectation, check, when }: Requirement): Element | undefined {
  const [own, condition] = [conditionsOfCheck(check), when ? conditionsOfCheck(when) : { yes: 'true', no: 'false' }];
  if (!own || !condition) return undefined;
  const [met, unmet] = isProhibition(expectation) ? [own.no, own.yes] : [own.yes, own.no];
  return {
    name: `${expectation} ${id}`,
    action: [
      ...(weakness(expectation) === 0
        ? [assertion('The statement does not rule it out', not(when ? all(condition.yes, unmet) : `(${unmet})`), false)]
        : []),
      assertion('It applies, and the statement confirms it', when ? all(not(condition.no), met) : met, true),
    ],
  };
}

/** A suite's statement checks as an R4 TestScript, and the ids of the requirements that it cannot hold. */
export function exportSuite(suite: Suite): { script: Element; leftOut: string[] } {
  // As in a run with no probe.
  const requirements = suite.requirements.filter(({ needs }) => !needs);
  const tests = requirements.map(testOf);
  const id = suite.name.replace(/[^A-Za-z0-9.-]+/g, '-').slice(0, 64);
  const setup = [
    {
      operation: {
        type: { system: 'http://terminology.hl7.org/CodeSystem/testscript-operation-codes', code: 'capabilities' },
        accept: 'json',
        encodeRequestUrl: true,
        responseId: 'statement',
      },
    },
    { assert: { description: 'The server answers', response: 'okay', warningOnly: false } },
    assertion(
      'It is a statement of R4 or later',
      "CapabilityStatement.exists() and CapabilityStatement.fhirVersion.where(matches('^[0-3]')).empty()",
      false,
    ),
    assertion(
      'No feature extension overrides the elements that these tests read',
      `(extension | rest.extension | rest.resource.extension).where(url = '${FEATURE_EXTENSION}').empty()`,
      true,
    ),
  ];
  const script = {
    resourceType: 'TestScript',
    id,
    url: `urn:fhir-assay:suite:${id}`,
    name: `Suite_${id.replace(/\W/g, '_')}`,
    title: suite.title,
    status: 'draft',
    description: `The statement checks of the fhir-assay suite ${suite.name}. A test with a warning is not a pass.`,
    setup: { action: setup },
    test: tests.filter(Boolean),
  };
  return {
    script,
    leftOut: requirements.filter((_, index) => !tests[index]).map((requirement) => requirement.id),
  };
}
