import { AssayError } from '../../base/errors.js';
import type { RunResults } from '../../run/results.js';
import type { TestInterface } from './tests.js';

/** As much of a Mocha suite as is needed here. */
interface MochaSuite {
  parent?: MochaSuite;
  delayed?: boolean;
  tests: object[];
  once(event: string, listener: () => void): void;
}

const NOT_AWAITED =
  'error: registerSuite was called after Mocha had gathered its tests, so no requirement was tested. Call it with await at the top level of the file, and not inside describe(async …).\n';

/**
 * Defines a run's tests, once it is judged. Mocha waits neither for a promise that nobody awaits nor for an async
 * `describe`, and would pass with no tests. So a stand-in test holds it up until the real ones are there.
 */
export async function registerTests(judge: () => Promise<RunResults>): Promise<RunResults> {
  const { describe, it } = globalThis as Partial<TestInterface>;
  if (!describe || !it)
    throw new AssayError('registerSuite needs describe and it. Call it from a file that Mocha runs.');
  let isSeenByMocha = false;
  const see = (): void => {
    isSeenByMocha = true;
  };
  const registration = Promise.all([judge(), import('./tests.js')]).then(([results, { defineTests }]) => {
    defineTests(results, { describe, it }, see);
    return results;
  });
  const standIn = it('waits for registerSuite, which was not awaited', () => {
    see();
    return registration;
  }) as { parent?: MochaSuite; timeout?(milliseconds: number): void };
  standIn.timeout?.(0);

  const { parent } = standIn;
  let root = parent;
  while (root?.parent) root = root.parent;
  root?.once('post-require', see);
  if (root && !root.delayed)
    process.once('exit', () => {
      if (isSeenByMocha) return;
      process.stderr.write(NOT_AWAITED);
      process.exitCode ||= 1;
    });
  try {
    return await registration;
  } catch (error) {
    see();
    throw error;
  } finally {
    if (parent) parent.tests = parent.tests.filter((test) => test !== standIn);
  }
}
