import { AssayError, orFault } from '../../base/errors.js';
import { defineTests, type TestInterface } from '../../report/mocha/tests.js';
import type { RunResults } from '../../run/results.js';
import { run } from '../../run/run.js';
import { DEMO_SUITE, startDemo } from '../../server/demo.js';
import { environment } from '../environment.js';
import { networkOptions } from '../options.js';
import { suitesFromFlags } from '../run-flags.js';
import { resolveTargets } from '../targets.js';
import { tell } from '../terminal.js';

/** What a plain `npx mocha` runs: the suites in FHIR_SUITES against FHIR_BASE_URL, or against the demo. */
async function judgeConfigured(): Promise<RunResults> {
  const { FHIR_BASE_URL, FHIR_SUITES } = await environment();
  const targets = FHIR_BASE_URL ? await resolveTargets({}) : [];
  const { suites, choices } = await suitesFromFlags(FHIR_SUITES || FHIR_BASE_URL ? [] : [DEMO_SUITE], {}, targets);
  if (FHIR_BASE_URL) return run(suites, targets, { ...(await networkOptions({})), choices });
  const demo = await startDemo({ soundOnly: true });
  return run(suites, demo.targets).finally(demo.close);
}

const results = await orFault(judgeConfigured());
if (results instanceof AssayError) {
  tell(`error: ${results.message}`);
  process.exit(2);
}
defineTests(results, globalThis as unknown as TestInterface);
