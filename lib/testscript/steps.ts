import { child, type Element, elements, flag, text } from '../fhir/elements.js';
import { Interrupted, isSuccess } from '../http/exchange.js';
import { type AssertTools, checkAssert } from './asserts/check.js';
import { refuseUnknownExtensions, ruleOf, stopsOnFail } from './extensions.js';
import { Unmet, Unsupported } from './faults.js';
import { isWrite, kindOf } from './interactions.js';
import type { OperationSender } from './operations.js';
import type { ScriptOptions } from './options.js';
import type { StepRecord } from './record.js';
import type { Script } from './script.js';

export type Section = 'setup' | 'test' | 'teardown';

export function skipped(action: Element, message: string): StepRecord {
  return { kind: action.assert ? 'assert' : 'operation', result: 'skip', message };
}

export function notCarriedOut(kind: StepRecord['kind'], error: unknown): StepRecord {
  // Another error's message might quote a fixture or a reply.
  const { why, message } =
    error instanceof Unsupported
      ? error
      : new Unsupported('script', 'The step has a shape that this engine cannot read.');
  return { kind, result: 'error', message: `Not carried out: ${message}`, cause: why };
}

/** The highest error status that the asserts between this operation and the next take care of, or 0. */
function errorsExpected(actions: Element[], index: number, script: Script): number {
  const next = actions.findIndex(({ operation }, at) => at > index && operation);
  const responseId = child(actions[index], 'operation', 'responseId');
  const asserts = actions
    .slice(index + 1, next < 0 ? undefined : next)
    .flatMap(({ assert }) => elements(assert))
    .filter(({ sourceId }) => sourceId === undefined || sourceId === responseId);
  if (asserts.some((assert) => assert.response ?? assert.responseCode ?? ruleOf(assert, script))) return 599;
  // To look for an OperationOutcome is to expect a refusal, and not a crash.
  const readsOutcome = ({ resource, expression, path }: Element): boolean =>
    /OperationOutcome|\bissue\b/.test(`${resource} ${expression} ${path}`);
  return asserts.some(readsOutcome) ? 499 : 0;
}

const ANY_TYPE = '*';

/** Runs actions, and keeps what this engine could not do from being blamed on the server. */
export class StepRunner {
  /** The types of resource that a write which was not carried out would have changed. */
  private readonly unwritten = new Set<string>();
  /** The latest operation may have depended on such a write. */
  private isInDoubt = false;
  /** The step that ended the latest section early. */
  stoppedBy?: StepRecord;

  constructor(
    private readonly tools: AssertTools,
    private readonly sender: OperationSender,
    private readonly signal: ScriptOptions['signal'],
  ) {}

  async section(actions: Element[], section: Section): Promise<StepRecord[]> {
    const steps: StepRecord[] = [];
    this.stoppedBy = undefined;
    for (const [index, action] of actions.entries()) {
      if (this.signal?.aborted && section !== 'teardown') throw new Interrupted();
      if (this.stoppedBy) {
        for (const operation of elements(action.operation)) this.noteUnsent(operation, this.stoppedBy);
        steps.push(skipped(action, 'An earlier step did not succeed.'));
        continue;
      }
      const step = await this.step(action, section, errorsExpected(actions, index, this.tools.state.script));
      steps.push(step);
      if (this.stops(step, action, section)) this.stoppedBy = step;
    }
    return steps;
  }

  /** An assert that cannot be carried out stops nothing, unless it alone was to judge an error in the setup. */
  private stops({ kind, result }: StepRecord, action: Element, section: Section): boolean {
    const { isDry, last } = this.tools.state;
    if (isDry || section === 'teardown' || result === 'pass' || result === 'warning') return false;
    if (kind === 'operation') return true;
    if (result === 'error') return section === 'setup' && !(last instanceof Error) && Number(last?.status) >= 400;
    return section === 'setup' || stopsOnFail(elements(action.assert)[0]);
  }

  private typeOf({ resource, sourceId, targetId }: Element): string {
    const fixture = this.tools.state.messages.get(String(sourceId ?? targetId))?.resource;
    const type = text(resource) ?? text(fixture?.resourceType);
    return type === undefined || /^(?:Bundle|Parameters)$|\$\{/.test(type) ? ANY_TYPE : type;
  }

  /** An assert after an operation that was not sent must not see an earlier response. */
  noteUnsent(operation: Element, because: StepRecord): void {
    const { state } = this.tools;
    if (because.result !== 'error') {
      state.last = new Unmet('The operation before this assert has not run.');
      return;
    }
    const lost = new Unsupported('earlier', 'It needs an earlier operation, which was not carried out.');
    state.last = lost;
    for (const id of [operation.requestId, operation.responseId].map(text)) {
      if (id === undefined) continue;
      state.messages.delete(id);
      state.absent.set(id, lost);
    }
    if (isWrite(operation)) this.unwritten.add(this.typeOf(operation));
  }

  private async step(action: Element, section: Section, expectedUpTo: number): Promise<StepRecord> {
    const [[operation], [assert]] = [elements(action.operation), elements(action.assert)];
    const kind = operation ? 'operation' : 'assert';
    let step: StepRecord;
    try {
      refuseUnknownExtensions(action, 'The action');
      if (operation && assert)
        throw new Unsupported('script', 'The action has both an operation and an assert, which FHIR forbids.');
      const { holds, message } = operation
        ? await this.perform(operation, section, expectedUpTo)
        : await checkAssert(assert ?? {}, this.tools);
      step = holds ? { kind, result: 'pass', message } : this.failure(kind, message, assert);
    } catch (error) {
      if (error instanceof Interrupted) throw error;
      step = error instanceof Unmet ? this.failure(kind, error.message, assert) : notCarriedOut(kind, error);
      if (operation) this.noteUnsent(operation, step);
    }
    return step;
  }

  private failure(kind: StepRecord['kind'], message: string, assert: Element | undefined): StepRecord {
    if (!this.isInDoubt) return { kind, result: flag(assert?.warningOnly) ? 'warning' : 'fail', message };
    return notCarriedOut(
      kind,
      new Unsupported('earlier', `It may need an earlier write, which was not carried out. ${message}`),
    );
  }

  private async perform(
    operation: Element,
    section: Section,
    expectedUpTo: number,
  ): Promise<{ holds: boolean; message: string }> {
    const { unwritten } = this;
    const reachesOtherTypes = /_(?:rev)?include|_has|\$everything/.test(`${operation.params} ${operation.url}`);
    const type = reachesOtherTypes ? ANY_TYPE : this.typeOf(operation);
    this.isInDoubt = unwritten.has(type) || unwritten.has(ANY_TYPE) || (type === ANY_TYPE && unwritten.size > 0);
    const { status, message } = await this.sender.perform(operation, section === 'teardown');
    // Setup and teardown delete what may not be there, and FHIR lets a server say so.
    const isGone = section !== 'test' && kindOf(operation).method === 'DELETE' && [404, 410].includes(status);
    return { holds: isSuccess(status) || status === 304 || isGone || status <= expectedUpTo, message };
  }
}
