import { AssayError, orFault } from '../base/errors.js';
import type { Question } from '../feature/question.js';
import { Interrupted } from '../http/exchange.js';
import type { ScriptOptions } from '../testscript/options.js';
import { scriptFinding, stepsOf } from '../testscript/record.js';
import type { ScriptServer, ScriptSession } from '../testscript/session.js';
import type { Answers, Observe, Witness } from './witness.js';

/** Answers a suite's `testscript` checks by running them. What it observes counts as a probe. */
export class ScriptWitness implements Witness {
  private session?: ScriptSession;

  constructor(
    private readonly server: ScriptServer | undefined,
    private readonly options: ScriptOptions,
    private readonly observe: Observe,
  ) {}

  async ask(questions: Question[]): Promise<Answers> {
    const answers: Answers = new Map();
    for (const { text, script } of questions.filter(({ feature }) => feature === 'testscript')) {
      if (!this.server) {
        answers.set(text, {
          answer: 'unknown',
          source: 'probe',
          reason: 'A TestScript needs a running server, and this target is a file.',
        });
        continue;
      }
      const { server } = this;
      const record = await this.observe(text, async () => {
        const [{ openSession }, { ScriptRunner }, { loadScript }] = await Promise.all([
          import('../testscript/session.js'),
          import('../testscript/engine.js'),
          import('../testscript/script.js'),
        ]);
        if (script === undefined)
          throw new AssayError(`The suite does not say where ${text} is. Load it from its file again.`);
        this.session ??= openSession([server], this.options);
        return new ScriptRunner(await loadScript(script, this.options.maxBytes), this.session).run();
      });
      if (record.interrupted) throw new Interrupted();
      // A replay runs no script, yet must ask the other witnesses what the script did. A live run has their answers already.
      if (record.askedRelease) await server.fhirVersion();
      for (const expressions of record.required ?? []) await orFault(server.lacks(expressions));
      answers.set(text, {
        ...scriptFinding(record),
        source: 'probe',
        excerpt: JSON.stringify(stepsOf(record)),
      });
    }
    return answers;
  }
}
