import { groupBy } from '../base/collections.js';
import { escapeMarkup, printable } from '../base/text.js';
import { isClaimedPass } from '../run/basis.js';
import type { Result, RunResults, TargetResults } from '../run/results.js';
import { basisHeadline } from './counts.js';
import { labelOf } from './findings/finding.js';
import { findingsOf } from './findings/fold.js';
import { basisRemark, caveatsOf, errorsOf, targetRemarks, waiverRemark, witnessOf } from './remarks.js';

function tag(name: string, attributes: Record<string, string | number | undefined>, content?: string): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${escapeMarkup(printable(String(value)))}"`,
  );
  return `<${name}${written.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

function outcome(result: Result): string | undefined {
  const { verdict, reason, evidence } = result;
  if (verdict === 'pass')
    return isClaimedPass(result) ? tag('system-out', {}, escapeMarkup(basisRemark(result))) : undefined;
  if (verdict !== 'fail') return tag('skipped', { message: `${verdict}: ${reason} ${waiverRemark(result)}`.trim() });
  return tag(
    'failure',
    { message: reason, type: result.expectation },
    escapeMarkup([reason, `from ${witnessOf(result)}`, evidence?.request].filter(Boolean).join('\n')),
  );
}

function count(results: Result[], errors: number): Record<string, number> {
  const failures = results.filter(({ verdict }) => verdict === 'fail').length;
  return {
    tests: results.length + errors,
    failures,
    errors,
    skipped: results.filter(({ verdict }) => verdict !== 'pass').length - failures,
  };
}

/** Only `pass` passes and only `fail` fails. Every other verdict is skipped, with its name and reason. */
export function* junitReport(run: RunResults): Generator<string> {
  const unfinished = (run.unfinished ?? []).map(
    (name): TargetResults => ({
      name,
      outcome: 'error',
      error: 'The run was interrupted before this target was judged.',
      results: [],
    }),
  );
  const targets = [...run.targets, ...unfinished];
  const counts = targets.map((target) => count(target.results, errorsOf(target).length));
  const [tests, failures, errors] = ['tests', 'failures', 'errors'].map((key) =>
    counts.reduce((sum, each) => sum + Number(each[key]), 0),
  );
  const caveats = caveatsOf(run);
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="fhir-assay" tests="${tests}" failures="${failures}" errors="${errors}">\n`;
  for (const target of targets) {
    const findings = findingsOf(target.results).map((finding) => `${labelOf(finding)}. ${finding.next}`);
    const remarks = [...caveats, ...targetRemarks(target), basisHeadline(target.results), ...findings].filter(Boolean);
    const suite = (name: string, counts: Record<string, number>, cases: string[]): string =>
      `${tag('testsuite', { name, ...counts, time: 0, timestamp: run.startedAt?.slice(0, 19) }, ['', ...cases, ...(remarks.length ? [tag('system-out', {}, escapeMarkup(remarks.join('\n')))] : []), ''].join('\n'))}\n`;
    const faults = errorsOf(target).map((message, index) =>
      tag(
        'testcase',
        { classname: target.name, name: `can be judged${index ? ` (${index + 1})` : ''}`, time: 0 },
        tag('error', { message, type: 'error' }),
      ),
    );
    if (faults.length) yield suite(target.name, count([], faults.length), faults);
    for (const [name, results] of groupBy(target.results, (result) => result.suite)) {
      // Jenkins reads dots in a class name as packages.
      const classname = [target.name, name].map((part) => part.replaceAll('.', '_')).join('.');
      yield suite(
        `${target.name}: ${name}`,
        count(results, 0),
        results.map((result) =>
          tag('testcase', { classname, name: `${result.expectation} ${result.id}`, time: 0 }, outcome(result)),
        ),
      );
    }
  }
  yield '</testsuites>\n';
}
