import { AssayError } from '../base/errors.js';
import { listOf } from '../base/text.js';
import { featureOf } from '../feature/catalogue.js';
import { findResource } from '../fhir/document.js';
import { child, type Element, elements, flag, link, text } from '../fhir/elements.js';

import type { Signal } from '../http/connection.js';
import { Interrupted, isSuccess } from '../http/exchange.js';
import { factsOf } from '../statement/facts.js';
import { indexStatement, STATEMENT_TYPES } from '../statement/read.js';
import { checkAssert } from './asserts.js';
import { Unmet, Unsupported } from './faults.js';
import { type Destination, OperationSender } from './operations.js';
import type { ScriptRecord, StepRecord } from './record.js';
import { writes } from './requests.js';
import { actionsOf, operationsOf, type Script, ScriptFiles } from './script.js';
import { ScriptState } from './state.js';

export interface ScriptOptions {
  allowWrites?: boolean;
  ignoreCapabilities?: boolean;
  keepBodies?: boolean;
  variables?: Record<string, string>;
  fixtures?: string[];
  maxBytes?: number;
  signal?: Signal;
}

export interface ScriptServer extends Destination {
  /** Which of these expressions the server answers with no. Rejects where it cannot be asked. */
  lacks(expressions: string[]): Promise<string[]>;
}

const FIXTURE_STEP = { accept: 'json' };

/** Runs a script as FHIR's testing page describes: preconditions, fixtures, setup, tests, teardown. */
export async function runScript(
  script: Script,
  servers: ScriptServer[],
  options: ScriptOptions,
): Promise<ScriptRecord> {
  const { resource } = script;
  const state = new ScriptState(script, options.variables ?? {});
  const tests = elements(resource.test).map((test, index) => ({
    id: text(test.id) ?? text(test.name) ?? `test-${index + 1}`,
    name: text(test.name) ?? text(test.id) ?? `Test ${index + 1}`,
    actions: actionsOf(test),
  }));
  const record: ScriptRecord = { setup: [], tests: [], teardown: [] };
  const skipTests = (why: string): void => {
    for (const { id, name, actions } of tests.slice(record.tests.length))
      record.tests.push({ id, name, steps: (actions.length ? actions : [{}]).map((action) => skipped(action, why)) });
  };

  try {
    const files = new ScriptFiles(script, options.fixtures ?? [], options.maxBytes);
    await prepare(state, files, servers.length, options);
    if (!options.ignoreCapabilities) await checkCapabilities(script, files, servers, record);
  } catch (error) {
    if (!(error instanceof Unsupported || error instanceof AssayError)) throw error;
    record.skipped = `The script was skipped. ${error.message}`;
    skipTests(record.skipped);
    return record;
  }

  // A fixture that the script is to store has no place on the server until that has worked. Its own id may be a real resource's.
  for (const { sourceId } of operationsOf(script).filter(({ type }) => child(type, 'code') === 'create'))
    state.stored.set(String(sourceId), new Map());
  for (const { id } of elements(resource.fixture).filter(({ autocreate }) => flag(autocreate)))
    state.stored.set(String(id), new Map());
  const steps = new StepRunner(state, servers, options);
  const fixtures = elements(resource.fixture);
  const destinations = [...servers.keys()].slice(0, Math.max(1, elements(resource.destination).length));
  const creations = fixtures
    .filter(({ autocreate }) => flag(autocreate))
    .flatMap(({ id }) =>
      destinations.map((index) => ({
        operation: { ...FIXTURE_STEP, type: { code: 'create' }, sourceId: id, destination: index + 1 },
      })),
    );
  try {
    record.setup = await steps.section(creations, true);
    const isReady = (): boolean => record.setup.every(({ result }) => result === 'pass' || result === 'warning');
    record.setup.push(...(isReady() ? await steps.section(actionsOf(resource.setup), true) : []));
    if (!isReady())
      skipTests(
        `The setup did not succeed. ${record.setup.find(({ result }) => result === 'fail' || result === 'error')?.message}`,
      );
    for (const { id, name, actions } of tests.slice(record.tests.length))
      record.tests.push({ id, name, steps: await steps.section(actions, false) });
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    record.interrupted = true;
    skipTests('The run was interrupted.');
  }
  // Only what the script itself made is deleted automatically.
  const deletions = state.made
    .filter(({ fixture }) => fixtures.some(({ id, autodelete }) => id === fixture && flag(autodelete)))
    .reverse()
    .map(({ type, id, destination }) => ({
      operation: {
        ...FIXTURE_STEP,
        type: { code: 'delete' },
        resource: type,
        params: `/${id}`,
        destination: destination + 1,
      },
    }));
  for (const action of [...actionsOf(resource.teardown), ...deletions])
    record.teardown.push(await steps.step(action, false, true));
  return record;
}

function skipped(action: Element, message: string): StepRecord {
  return { kind: action.assert ? 'assert' : 'operation', result: 'skip', message };
}

async function prepare(
  state: ScriptState,
  files: ScriptFiles,
  destinations: number,
  options: ScriptOptions,
): Promise<void> {
  const { script } = state;
  const { resource } = script;
  if (resource.modifierExtension) throw new Unsupported('It has a modifier extension that this engine does not know.');
  if (writes(script) && !options.allowWrites)
    throw new Unsupported('It changes data on the server, which needs --allow-writes.');
  const needed = elements(resource.destination).length;
  if (needed > destinations) throw new Unsupported(`It needs ${needed} destinations. Give one --server for each.`);
  for (const fixture of elements(resource.fixture)) {
    const reference = link(fixture.resource);
    if (reference === undefined) throw new Unsupported(`The fixture ${fixture.id} names no resource.`);
    state.messages.set(String(fixture.id), { ...(await files.find(reference)), headers: {} });
  }
}

/** All that a statement which the script requires offers, as expressions. */
async function requiredBy(reference: string, files: ScriptFiles): Promise<string[]> {
  const file = await files.find(reference).catch((error: Error) => {
    throw new Unsupported(
      `Its required capabilities cannot be checked: ${error.message} To run it anyway, add --ignore-capabilities.`,
    );
  });
  return factsOf(indexStatement(findResource(file.resource, STATEMENT_TYPES, reference)))
    .filter(({ question: { feature } }) => feature === 'format' || featureOf(feature).scope !== 'none')
    .map(({ question }) => question.text);
}

async function checkCapabilities(
  { resource }: Script,
  files: ScriptFiles,
  servers: ScriptServer[],
  record: ScriptRecord,
): Promise<void> {
  const capabilities = elements(child(resource, 'metadata', 'capability')).filter(
    ({ required, validated }) => flag(required) !== false || flag(validated),
  );
  for (const capability of capabilities) {
    const expressions = await requiredBy(link(capability.capabilities) ?? '', files);
    const server = servers[Number(capability.destination ?? 1) - 1];
    if (!server || expressions.length === 0) continue;
    record.required = [...(record.required ?? []), expressions];
    const lacking = await server.lacks(expressions);
    if (lacking.length)
      throw new Unsupported(
        `The server lacks what it requires: ${listOf(lacking, 6)}. To run it anyway, add --ignore-capabilities.`,
      );
  }
}

function testsForAnError(
  { sourceId, response, responseCode, rule, ruleset, resource, expression, path }: Element,
  responseId: unknown,
): boolean {
  if (sourceId !== undefined && sourceId !== responseId) return false;
  return (
    Boolean(response || responseCode || rule || ruleset) ||
    /OperationOutcome|\bissue\b/.test(`${resource} ${expression} ${path}`)
  );
}

class StepRunner {
  private readonly sender: OperationSender;
  private hasLostAnOperation = false;

  constructor(
    private readonly state: ScriptState,
    servers: Destination[],
    private readonly options: ScriptOptions,
  ) {
    this.sender = new OperationSender(state, servers, options);
  }

  /** Stops at the first failure, unless its assert says not to. An assert that cannot be carried out stops no test. */
  async section(actions: Element[], isSetup: boolean): Promise<StepRecord[]> {
    const steps: StepRecord[] = [];
    let isStopped = false;
    for (const [index, action] of actions.entries()) {
      if (this.options.signal?.aborted) throw new Interrupted();
      const nextOperation = actions.findIndex(({ operation }, at) => at > index && operation);
      const asserts = actions
        .slice(index + 1, nextOperation < 0 ? undefined : nextOperation)
        .flatMap(({ assert }) => elements(assert));
      const isStatusChecked = asserts.some((assert) =>
        testsForAnError(assert, child(action, 'operation', 'responseId')),
      );
      const step: StepRecord = isStopped
        ? skipped(action, 'An earlier step did not succeed.')
        : await this.step(action, isStatusChecked);
      steps.push(step);
      const goesOn =
        step.kind === 'assert' &&
        !isSetup &&
        (step.result === 'error' || flag(child(action, 'assert', 'stopTestOnFail')) === false);
      isStopped ||= (step.result === 'fail' || step.result === 'error') && !goesOn;
    }
    return steps;
  }

  async step(action: Element, isStatusChecked: boolean, isCleanUp = false): Promise<StepRecord> {
    const [[operation], [assert]] = [elements(action.operation), elements(action.assert)];
    const kind = operation ? 'operation' : 'assert';
    const failure = flag(assert?.warningOnly) ? 'warning' : 'fail';
    try {
      if (operation && assert)
        throw new Unsupported('The action has both an operation and an assert, which FHIR forbids.');
      if (operation) {
        const { status, message } = await this.sender.perform(operation, isCleanUp);
        // An error status is a failure unless the script goes on to test for it.
        return { kind, result: isSuccess(status) || status === 304 || isStatusChecked ? 'pass' : 'fail', message };
      }
      const { state, sender } = this;
      const { holds, message } = await checkAssert(assert ?? {}, {
        state,
        keepBodies: this.options.keepBodies === true,
        validate: sender.validate.bind(sender),
      });
      return { kind, result: holds ? 'pass' : failure, message };
    } catch (error) {
      if (error instanceof Interrupted) throw error;
      // What is missing after an operation that could not be sent is not the server's fault.
      if (error instanceof Unmet)
        return { kind, result: this.hasLostAnOperation ? 'error' : failure, message: error.message };
      this.hasLostAnOperation ||= kind === 'operation';
      // Another error's message might quote a fixture or a reply.
      return {
        kind,
        result: 'error',
        message: `Not carried out: ${error instanceof Unsupported ? error.message : 'The step has a shape that this engine cannot read.'}`,
      };
    }
  }
}
