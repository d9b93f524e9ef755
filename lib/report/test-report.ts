import { pretty } from '../base/json.js';
import { printable, uniqueSlugs } from '../base/text.js';
import type { Element } from '../fhir/elements.js';
import { isUrl } from '../http/target.js';
import type { Outcome, RunResults, TargetResults, Verdict } from '../run/results.js';
import { basisHeadline, tally } from './counts.js';
import { basisRemark, caveatsFor, targetRemarks, titleOf, waiverRemark, witnessOf } from './remarks.js';

/** R4 has no result for "with waivers" or "inconclusive". Neither is a pass or a fail, so both are pending. */
const RESULTS: Record<Outcome, string> = {
  conformant: 'pass',
  nonconformant: 'fail',
  'conformant-with-waivers': 'pending',
  inconclusive: 'pending',
  error: 'pending',
};
const ACTION_RESULTS: Record<Verdict, string> = {
  pass: 'pass',
  fail: 'fail',
  warn: 'warning',
  waived: 'warning',
  absent: 'skip',
  inconclusive: 'skip',
  'not-applicable': 'skip',
};

function testReport(run: RunResults, target: TargetResults): Element {
  const { name, location = name, outcome, error, results } = target;
  const { met, total } = tally(results, 0);
  const headline = basisHeadline(results);
  const remarks = [...caveatsFor(target, run), ...targetRemarks(target)].map((remark) => ({
    operation: { result: 'warning', message: printable(remark) },
  }));
  const setup =
    error === undefined ? remarks : [...remarks, { operation: { result: 'error', message: printable(error) } }];
  const test = results.map((result) => ({
    name: printable(`${result.expectation} ${result.id}`),
    description: printable(`${result.suite}, from ${witnessOf(result)}. ${basisRemark(result)}`.trim()),
    action: [
      {
        assert: {
          result: ACTION_RESULTS[result.verdict],
          message: printable(`${result.verdict}: ${result.reason} ${waiverRemark(result)}`.trim()),
        },
      },
    ],
  }));
  return {
    resourceType: 'TestReport',
    text: headline
      ? { status: 'additional', div: `<div xmlns="http://www.w3.org/1999/xhtml">${headline}.</div>` }
      : undefined,
    name: printable(`${name}: ${outcome}`),
    status: outcome === 'error' ? 'stopped' : 'completed',
    testScript: { display: printable(titleOf(target.chosen ? { ...run, suites: [], targets: [target] } : run)) },
    result: RESULTS[outcome],
    score: total ? Math.floor((met / total) * 1000) / 10 : undefined,
    tester: `fhir-assay ${run.tool?.version}`,
    issued: run.finishedAt,
    participant: [
      {
        type: 'server',
        uri: isUrl(location) ? location : `file:${encodeURI(printable(location))}`,
        display: printable(name),
      },
    ],
    setup: setup.length ? { action: setup } : undefined,
    test: test.length ? test : undefined,
  };
}

/** A FHIR R4 TestReport for each target, with its file's name. */
export function* testReportFiles(run: RunResults): Generator<[name: string, content: string]> {
  const slugs = uniqueSlugs(run.targets.map(({ name }) => name));
  for (const [index, target] of run.targets.entries())
    yield [`TestReport-${slugs[index]}.json`, pretty(testReport(run, target))];
}
