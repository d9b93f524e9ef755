import { printable } from '../base/text.js';
import { type Element, text } from '../fhir/elements.js';
import { findingOf, type ScriptRecord, type StepRecord, scriptFinding } from './record.js';
import type { Script } from './script.js';

/** A script's run as a FHIR R4 TestReport. */
export function scriptReport(
  { id, resource }: Script,
  record: ScriptRecord,
  about: { servers: string[]; tester: string; issued?: string },
): Element {
  const section = (steps: StepRecord[]): Element | undefined =>
    steps.length
      ? { action: steps.map(({ kind, result, message }) => ({ [kind]: { result, message: printable(message) } })) }
      : undefined;
  const { answer } = scriptFinding(record);
  const passed = record.tests.filter(({ steps }) => findingOf(steps).answer === 'yes').length;
  const setup: StepRecord[] =
    record.skipped === undefined ? record.setup : [{ kind: 'operation', result: 'skip', message: record.skipped }];
  return {
    resourceType: 'TestReport',
    name: printable(text(resource.name) ?? id),
    status: record.skipped !== undefined || record.interrupted ? 'stopped' : 'completed',
    testScript: {
      reference: /^[A-Za-z0-9.-]{1,64}$/.test(id) ? `TestScript/${id}` : undefined,
      display: printable(text(resource.url) ?? id),
    },
    result: { yes: 'pass', no: 'fail', unknown: 'pending' }[answer],
    score: record.tests.length ? Math.floor((passed / record.tests.length) * 1000) / 10 : undefined,
    tester: about.tester,
    issued: about.issued,
    participant: about.servers.map((uri) => ({ type: 'server', uri })),
    setup: section(setup),
    test: record.tests.length
      ? record.tests.map(({ name, steps }) => ({
          name: printable(name),
          ...section(
            steps.length ? steps : [{ kind: 'operation', result: 'skip', message: 'The test has no action.' }],
          ),
        }))
      : undefined,
    teardown: section(record.teardown.map((step) => ({ ...step, kind: 'operation' }))),
  };
}
