import { createHash } from 'node:crypto';
import type { Label, Status, TestResult } from 'allure-js-commons';
import { escapeMarkup, escapeRegExp, printable } from '../../base/text.js';
import { isAboutRecords } from '../../feature/records.js';
import { describeFinding } from '../../probe/data/decide.js';
import { basisOf, isClaimedPass } from '../../run/basis.js';
import type { Result, Verdict } from '../../run/results.js';
import { weakness } from '../../suite/model.js';
import { CONFLICTS, conflictKind } from '../findings/conflicts.js';
import { areaOf, resourceTypeOf, WHOLE_SERVER } from '../grouping.js';
import type { Subject } from '../mocha/tests.js';
import { basisRemark, excerptOf, INSECURE_WARNING, strengthOf, waiverRemark, witnessOf } from '../remarks.js';
import { requirementTitle, withShortNames } from '../titles.js';

/** Only `fail` is red, and only `pass` is green. */
const STATUSES: Record<Verdict, `${Status}` | 'unknown'> = {
  pass: 'passed',
  fail: 'failed',
  warn: 'broken',
  inconclusive: 'unknown',
  absent: 'skipped',
  'not-applicable': 'skipped',
  waived: 'skipped',
};

const inConflict = (kind: string): string => `^[\\w-]+: ${escapeRegExp(kind)}\\. .*`;

/** A message starts with its verdict or conflict, since Allure's categories go by status and message. */
export const CATEGORIES = [
  { name: 'Target errors', messageRegex: '^error: .*' },
  { name: 'Conflicts: declared but does not work', messageRegex: inConflict(CONFLICTS.broken) },
  { name: 'Conflicts: works but is not declared', messageRegex: inConflict(CONFLICTS.undeclared) },
  {
    name: 'Conflicts: $feature-query and the statement',
    messageRegex: inConflict(CONFLICTS.ofClaims),
  },
  { name: 'Unmet SHALL', messageRegex: '^fail: .*' },
  { name: 'Unmet SHOULD', messageRegex: '^warn: .*' },
  { name: 'Unconfirmed', messageRegex: '^inconclusive: .*' },
  { name: 'Waived', messageRegex: '^waived: .*' },
];

const SEVERITIES = ['critical', 'normal', 'minor'];

function labelsOf(values: Record<string, string | undefined | (string | false | undefined)[]>): Label[] {
  return Object.entries(values).flatMap(([name, each]) =>
    [each].flat().flatMap((value) => (value ? { name, value: printable(value) } : [])),
  );
}

/** Replaces what allure-mocha gathered about a test with what a tester wants to read. */
export function describeTest(test: TestResult, { target, result, error, profiles, finding }: Subject): void {
  const key = result
    ? `${result.suite}: ${result.id}`
    : error === target.error
      ? 'can be judged'
      : `problem ${target.problems?.indexOf(error as string)}`;
  const hash = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 32);
  // History must not depend on the folder of the run, nor on the verdict.
  Object.assign(test, {
    testCaseId: hash(key),
    historyId: hash(`${key}\n${target.name}`),
    fullName: printable(key),
    titlePath: [],
  });
  test.parameters = [{ name: 'target', value: printable(target.name) }];
  const shared = { target: target.name, framework: 'mocha' };
  if (!result) {
    test.name = printable(
      `${target.name} ${error === target.error ? 'could not be judged' : 'was not judged in full'}`,
    );
    test.labels = labelsOf({
      ...shared,
      parentSuite: 'Target errors',
      severity: 'blocker',
      tag: [target.insecure && 'insecure'],
    });
    Object.assign(test, { status: 'broken', statusDetails: { message: printable(`error: ${error}`) } });
    return;
  }
  const { suite, feature, context, expectation, verdict } = result;
  const type = resourceTypeOf(result);
  test.name = printable(`${expectation} ${withShortNames(result.id)}`);
  test.status = STATUSES[verdict] as Status;
  const message = [
    `${verdict}:`,
    result.conflict && `${conflictKind(result)}.`,
    isClaimedPass(result) && 'Only claimed.',
    result.reason,
    waiverRemark(result),
  ]
    .filter(Boolean)
    .join(' ');
  test.statusDetails = { message: printable(message) };
  test.labels = labelsOf({
    ...shared,
    parentSuite: suite,
    suite: feature,
    subSuite: (context ?? WHOLE_SERVER) + (isAboutRecords(result) ? `: ${profiles[0]}` : ''),
    area: areaOf(result),
    finding,
    epic: type,
    feature,
    profile: profiles,
    severity: SEVERITIES[weakness(expectation)],
    tag: [
      expectation,
      verdict,
      basisOf(result),
      type !== WHOLE_SERVER && type,
      result.assumed && 'assumed',
      result.conflict && 'conflict',
      target.insecure && 'insecure',
      ...(result.tags ?? []),
    ],
  });
  const facts = { expectation: strengthOf(result), answer: result.answer, verdict, witness: result.source };
  test.parameters.push(...Object.entries(facts).map(([name, value]) => ({ name, value, excluded: true })));
  test.links = (result.links ?? []).map((url) => ({ url, name: url }));
  test.descriptionHtml = description(result, target.insecure === true);
}

function description(result: Result, insecure: boolean): string {
  const line = (label: string, content: string | false | undefined): string =>
    content ? `<p><b>${label}</b> ${escapeMarkup(content)}</p>` : '';
  const block = (label: string, content: string | undefined): string =>
    content
      ? `<p><b>${label}</b></p><pre style="white-space:pre-wrap;overflow-wrap:anywhere">${escapeMarkup(content)}</pre>`
      : '';
  return [
    line('Requirement:', requirementTitle(result)),
    line('Reason:', result.reason),
    line('Asked:', result.expression !== result.id && result.expression),
    line('Applies when:', result.when),
    line('Basis:', basisRemark(result)),
    line('Witness:', witnessOf(result)),
    ...(result.witnesses ?? []).map(({ source, answer, reason }) => line(`${source} says ${answer}:`, reason)),
    line('Strength:', result.assumed && `The guide gives none, so ${result.expectation} was assumed.`),
    line('Waiver:', waiverRemark(result)),
    line('Note:', result.note),
    line('Warning:', insecure && INSECURE_WARNING),
    block('Errors in the records', result.records?.findings.map(describeFinding).join('\n')),
    block('What decided it', excerptOf(result)),
    block('Repeat the request', result.evidence?.request),
  ].join('');
}
