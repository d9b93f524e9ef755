import { expect } from 'chai';
import { groupBy } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { printable } from '../../base/text.js';
import type { Result, RunResults, TargetResults } from '../../run/results.js';
import { isProhibition } from '../../suite/model.js';
import { labelOf } from '../findings/finding.js';
import { findingFinder } from '../findings/fold.js';
import { profileFinder } from '../grouping.js';
import { errorsOf } from '../remarks.js';

/** The two functions of Mocha's interface that are needed. */
export interface TestInterface {
  describe(title: string, body: () => void): unknown;
  it(title: string, body: (this: { skip(): void }) => unknown): object;
}

/** What a Mocha test stands for. With no result, it is the target's error. */
export interface Subject {
  run: RunResults;
  target: TargetResults;
  result?: Result;
  error?: string;
  profiles: string[];
  /** The line of the finding that its result belongs to. */
  finding?: string;
}

// On the test itself, since the reporter may come from another copy of this package.
const SUBJECT = Symbol.for('fhir-assay.subject');

export function subjectOfTest(test: object | undefined): Subject | undefined {
  return (test as { [SUBJECT]?: Subject } | undefined)?.[SUBJECT];
}

/** One test for each requirement on each target. Only `pass` passes and only `fail` fails; the rest are pending. */
export function defineTests(run: RunResults, { describe, it }: TestInterface, onTest?: () => void): void {
  for (const target of run.targets) {
    const profilesOf = profileFinder(target.results);
    const findingOf = findingFinder(target.results);
    describe(printable(target.name), () => {
      for (const error of errorsOf(target)) {
        const test = it(error === target.error ? 'can be judged' : 'is judged in full', () => {
          onTest?.();
          throw withoutStack(new AssayError(printable(error)));
        });
        Object.assign(test, { [SUBJECT]: { run, target, error, profiles: [] } });
      }
      for (const [suite, results] of groupBy(target.results, (result) => result.suite)) {
        describe(printable(suite), () => {
          for (const result of results) {
            const { expectation, verdict } = result;
            const isDecided = verdict === 'pass' || verdict === 'fail';
            const test = it(printable(`${expectation} ${result.id}${isDecided ? '' : ` [${verdict}]`}`), function () {
              onTest?.();
              if (isDecided) assertMet(result);
              else this.skip();
            });
            const finding = labelOf(findingOf(result));
            Object.assign(test, { [SUBJECT]: { run, target, result, profiles: profilesOf(result), finding } });
          }
        });
      }
    });
  }
}

function assertMet({ answer, reason, expectation }: Result): void {
  try {
    expect(answer, printable(reason)).to.equal(isProhibition(expectation) ? 'no' : 'yes');
  } catch (error) {
    throw Object.assign(withoutStack(error as Error), { showDiff: false });
  }
}

/** The fault is the server's, so where this code stood is of no use to the reader. */
function withoutStack(error: Error): Error {
  error.stack = `${error.name}: ${error.message}`;
  return error;
}
