import { child, type Element, elements, flag, text } from '../fhir/elements.js';
import { Interrupted } from '../http/exchange.js';
import type { AssertTools } from './asserts/check.js';
import { refuseUnknownExtensions } from './extensions.js';
import { Unsupported } from './faults.js';
import { ScriptFiles } from './files.js';
import { OperationSender } from './operations.js';
import { prepare } from './preconditions.js';
import type { ScriptRecord, StepRecord } from './record.js';
import { actionsOf, operationsOf, type Script } from './script.js';
import type { ScriptSession } from './session.js';
import { ScriptState } from './state.js';
import { notCarriedOut, StepRunner, skipped } from './steps.js';

const MOST_NESTED = 8;

/** One script's run, as FHIR's testing page describes it: preconditions, fixtures, setup, tests, teardown. */
export class ScriptRunner {
  readonly record: ScriptRecord = { setup: [], tests: [], teardown: [] };
  readonly state: ScriptState;
  obstacles: Unsupported[] = [];
  private readonly files: ScriptFiles;
  private readonly steps: StepRunner;

  /** `callers` are the paths of the scripts that run this one as a subtest. */
  constructor(
    private readonly script: Script,
    private readonly session: ScriptSession,
    variables = session.options.variables,
    private readonly callers: string[] = [],
  ) {
    const { options, servers, seed, isDry, index, profiles } = session;
    this.state = new ScriptState(script, { variables, seed, isDry });
    this.files = new ScriptFiles(script, options, index);
    const sender = new OperationSender(this.state, servers, { ...options, allowWrites: options.allowWrites || isDry });
    const tools: AssertTools = {
      state: this.state,
      keepBodies: options.keepBodies === true,
      checkProfile: (subject, id) => profiles.check(subject, id, this.files, sender),
      runSubtest: (name, bound) => this.runSubtest(name, bound),
    };
    this.steps = new StepRunner(tools, sender, options.signal);
  }

  async run(): Promise<ScriptRecord> {
    const { record, state, session, files } = this;
    this.obstacles = await prepare({ state, files, session, record });
    // A dry run looks past what a flag would mend.
    const [obstacle] = this.obstacles.filter(({ why }) => !session.isDry || !['writes', 'capabilities'].includes(why));
    if (obstacle) {
      record.skipped = `The script was skipped. ${obstacle.message}`;
      record.skipCause = obstacle.why;
      this.skipTests(record.skipped);
      return record;
    }

    try {
      await this.setUp();
      for (const test of elements(this.script.resource.test).slice(record.tests.length))
        this.addTest(test, await this.runTest(test));
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      record.interrupted = true;
      this.skipTests('The run was interrupted.');
    }
    record.teardown = await this.steps.section(
      [...actionsOf(this.script.resource.teardown), ...this.deletions()],
      'teardown',
    );
    if (state.variables.placeholders.usedSeed)
      record.notes = [...(record.notes ?? []), `To send the same random values again, add --seed ${session.seed}.`];
    return record;
  }

  private async setUp(): Promise<void> {
    const { record, script, state, session } = this;
    const created = this.fixturesWith('autocreate');
    // A fixture that the script is to store has no place on the server until that has worked. Its own id may be a real resource's.
    const posted = operationsOf(script).filter(({ type }) => child(type, 'code') === 'create');
    for (const id of [...created, ...posted.map(({ sourceId }) => String(sourceId))]) state.stored.set(id, new Map());

    const destinations = session.servers.slice(0, Math.max(1, elements(script.resource.destination).length));
    const creations = created.flatMap((sourceId) =>
      destinations.map((_, index) => ({
        operation: { accept: 'json', type: { code: 'create' }, sourceId, destination: index + 1 },
      })),
    );
    record.setup = await this.steps.section([...creations, ...actionsOf(script.resource.setup)], 'setup');
    if (this.steps.stoppedBy) this.skipTests(`The setup did not succeed. ${this.steps.stoppedBy.message}`);
  }

  private async runTest(test: Element): Promise<StepRecord[]> {
    try {
      refuseUnknownExtensions(test, 'The test');
    } catch (error) {
      const step = notCarriedOut('operation', error);
      for (const operation of actionsOf(test).flatMap((action) => elements(action.operation)))
        this.steps.noteUnsent(operation, step);
      return [step];
    }
    return this.steps.section(actionsOf(test), 'test');
  }

  private addTest({ id, name }: Element, steps: StepRecord[]): void {
    const number = this.record.tests.length + 1;
    this.record.tests.push({
      id: text(id) ?? text(name) ?? `test-${number}`,
      name: text(name) ?? text(id) ?? `Test ${number}`,
      steps,
    });
  }

  private skipTests(why: string): void {
    for (const test of elements(this.script.resource.test).slice(this.record.tests.length)) {
      const actions = actionsOf(test);
      this.addTest(
        test,
        (actions.length ? actions : [{}]).map((action) => skipped(action, why)),
      );
    }
  }

  private fixturesWith(mark: 'autocreate' | 'autodelete'): string[] {
    return elements(this.script.resource.fixture).flatMap((fixture) => (flag(fixture[mark]) ? String(fixture.id) : []));
  }

  /** Only what the script itself made is deleted automatically. */
  private deletions(): Element[] {
    const marked = this.fixturesWith('autodelete');
    return this.state.made
      .filter(({ fixture }) => marked.includes(fixture))
      .reverse()
      .map(({ type, id, destination }) => ({
        operation: {
          accept: 'json',
          type: { code: 'delete' },
          resource: type,
          params: `/${id}`,
          destination: destination + 1,
        },
      }));
  }

  private async runSubtest(name: string, bound: Record<string, string>): Promise<ScriptRecord> {
    const script = await this.files.scriptNamed(name);
    const callers = [...this.callers, this.script.path];
    if (callers.includes(script.path) || callers.length > MOST_NESTED)
      throw new Unsupported('script', `The script ${name} runs itself, or is nested too deeply.`);
    const record = await new ScriptRunner(
      script,
      this.session,
      { ...this.session.options.variables, ...bound },
      callers,
    ).run();
    if (record.interrupted) throw new Interrupted();
    this.record.askedRelease ||= record.askedRelease;
    if (record.required) this.record.required = [...(this.record.required ?? []), ...record.required];
    return record;
  }
}
