import { join } from 'node:path';
import type Mocha from 'mocha';
import { messageOf } from '../../base/errors.js';
import { runFacts } from '../../report/allure/facts.js';
import AssayReporter, { draftWriter } from '../../report/allure/reporter.js';

import { subjectOfTest } from '../../report/mocha/tests.js';
import { ALLURE_HISTORY, Output } from '../../report/output.js';
import type { RunResults } from '../../run/results.js';
import { print, tell } from '../terminal.js';

/** For a plain `npx mocha`: Mocha's usual listing, and the Allure report in reports/mocha. */
export default class ProjectReporter extends AssayReporter {
  private readonly output: Output;
  private readonly check: () => void;
  private readonly results?: RunResults;

  constructor(runner: Mocha.Runner, options: Mocha.MochaOptions) {
    const output = new Output(options.reporterOptions?.out ?? join('reports', 'mocha'));
    const { writer, check } = draftWriter(output);
    let results: RunResults | undefined;
    runner.suite.eachTest((test) => {
      results ??= subjectOfTest(test)?.run;
    });
    super(runner, {
      ...options,
      reporterOptions: { writer, extraReporters: 'spec', environmentInfo: results && runFacts(results) },
    });
    [this.output, this.check, this.results] = [output, check, results];
  }

  override done(failures: number, finish: (failures: number) => void): void {
    super.done(failures, () =>
      this.buildPage().then(
        () => finish(failures),
        (error) => {
          this.output.discard();
          tell(`error: ${messageOf(error)}`);
          finish(failures + 1);
        },
      ),
    );
  }

  private async buildPage(): Promise<void> {
    const { output, results } = this;
    this.check();
    if (results) await (await import('../../report/allure/html.js')).writeAllureHtml(results, { output, tell });
    output.commit([ALLURE_HISTORY]);
    print(`  Report: ${join(output.folder, 'allure', 'index.html')}`);
  }
}
