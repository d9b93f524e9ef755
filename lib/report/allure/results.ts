import { AssayError } from '../../base/errors.js';
import type { RunResults } from '../../run/results.js';
import { defineTests } from '../mocha/tests.js';
import type { Output } from '../output.js';
import { errorsOf } from '../remarks.js';
import { runFacts } from './facts.js';
import AssayReporter, { draftWriter } from './reporter.js';

/** Runs each result as a Mocha test, with allure-mocha listening. */
export async function writeAllureResults(results: RunResults, output: Output): Promise<void> {
  const { default: Mocha } = await import('mocha');
  const { writer, check } = draftWriter(output);
  const mocha = new Mocha({
    reporter: AssayReporter as never,
    reporterOptions: { writer, environmentInfo: runFacts(results) },
    timeout: 0,
  });
  let current = mocha.suite;
  defineTests(results, {
    describe(title, body) {
      const parent = current;
      current = Mocha.Suite.create(parent, title);
      body();
      current = parent;
    },
    it(title, body) {
      const test = new Mocha.Test(title, body);
      // Without a file, allure-mocha stops without a word.
      test.file = 'fhir-assay';
      current.addTest(test);
      return test;
    },
  });
  const failures = await new Promise<number>((resolve) => mocha.run(resolve));
  check();
  const expected = results.targets.reduce(
    (sum, target) => sum + errorsOf(target).length + target.results.filter(({ verdict }) => verdict === 'fail').length,
    0,
  );
  if (failures !== expected && !process.env.ALLURE_TESTPLAN_PATH)
    throw new AssayError(
      `Mocha failed ${failures} tests where ${expected} were due, so the Allure results cannot be trusted. Please report this.`,
    );
}
