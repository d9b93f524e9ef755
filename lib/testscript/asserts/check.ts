import { clip } from '../../base/text.js';
import { bundled, type Element, elements, flag, text } from '../../fhir/elements.js';
import { refuseUnknownExtensions, ruleOf } from '../extensions.js';
import { Unsupported } from '../faults.js';
import type { ScriptState } from '../state.js';
import { type Comparison, comparisonsOf } from './comparisons.js';
import { checkMinimum } from './minimum.js';
import { operatorNamed, spell } from './operators.js';
import type { Checked, Subject } from './subject.js';
import { checkSubtest, type RunSubtest, subtestOf } from './subtests.js';

export interface AssertTools {
  state: ScriptState;
  keepBodies: boolean;
  checkProfile(subject: Subject, id: string): Promise<Checked>;
  runSubtest: RunSubtest;
}

/** Values are shown only where they cannot be patient data. */
function compare(comparison: Comparison, named: string | undefined, keepBodies: boolean): Checked {
  const { what, whatInFull = what, wanted, values } = comparison;
  const name = named ?? comparison.operator ?? 'equals';
  const { test, isNegated = false, isUnary } = operatorNamed(name);
  if (name === 'eval' && !comparison.mayEval)
    throw new Unsupported('script', `Only an expression can be evaluated, not ${what}.`);
  if (name === 'eval' && wanted?.some((each) => String(each) !== 'true'))
    throw new Unsupported('script', 'The assert both evaluates an expression and compares it with a value.');
  if (!isUnary && !wanted) throw new Unsupported('script', `The assert on ${what} has no value to compare with.`);

  // A server chooses the order of a Bundle's entries, so any of them may meet the test.
  const found = comparison.found.map((list) => list.filter((each) => each !== undefined && each !== null));
  const holds = found.some((actual) => test(actual, wanted ?? [])) !== isNegated;

  const isShown = values === 'plain' || (keepBodies && values !== 'secret');
  const show = (list: unknown[]): string => (isShown ? clip(list.map(spell).join(', '), 200) || 'nothing' : '{value}');
  const expected = [
    keepBodies ? whatInFull : what,
    name === 'eval' ? 'is true' : name,
    isUnary ? [] : show(wanted ?? []),
  ];
  const other = isShown ? `it is ${show(found.flat())}` : 'it is not so';
  const came = found.flat().length === 0 ? 'there is none' : other;
  return { holds, message: expected.flat().join(' ') + (holds ? '' : `, but ${came}`) };
}

/** The testing page names first, last and next, but a single page rightly has none of them. */
function checkLinks({ assert, message: { resource: bundle } }: Subject): Checked {
  if (!flag(assert.navigationLinks)) return { holds: true, message: 'navigation links are not asked for' };
  const relations = elements(bundle?.link).flatMap(({ url, relation }) => (text(url) ? String(relation) : []));
  const isPartial = bundle !== undefined && Number(bundle.total) > bundled(bundle).length;
  const holds =
    bundle?.resourceType === 'Bundle' &&
    relations.some((each) => !isPartial || ['next', 'previous', 'prev'].includes(each));
  const lack = isPartial ? 'none leads to its other pages' : 'there are none';
  return { holds, message: `the Bundle has navigation links${holds ? '' : `, but ${lack}`}` };
}

/** The asserts that compare no values. */
const CHECKS: Record<string, (subject: Subject, given: string, tools: AssertTools) => Checked | Promise<Checked>> = {
  minimumId: checkMinimum,
  navigationLinks: checkLinks,
  validateProfileId: (subject, id, tools) => tools.checkProfile(subject, id),
};

/** The messages are looked up on need, since a subtest may follow no operation. */
function subjectOf(assert: Element, state: ScriptState): Subject {
  const field = (name: string): string | undefined => text(assert[name]);
  const hasValue = typeof assert.value === 'string' || field('value') !== undefined;
  return {
    assert,
    state,
    field,
    value: () => (hasValue ? [state.variables.fill(String(assert.value))] : undefined),
    get response() {
      return state.filled(field('sourceId'));
    },
    get request() {
      return this.response.request ?? this.response;
    },
    get message() {
      return field('direction') === 'request' ? this.request : this.response;
    },
  };
}

export function isAboutRequest({ direction, requestURL, requestMethod }: Element): boolean {
  return direction === 'request' || requestURL !== undefined || requestMethod !== undefined;
}

async function checksOf(subject: Subject, tools: AssertTools): Promise<Checked[]> {
  if (subtestOf(subject.assert)) return [await checkSubtest(subject, tools.runSubtest)];
  const operator = subject.field('operator');
  const isNegated = operator !== undefined && operatorNamed(operator).isNegated;
  const checks = comparisonsOf(subject).map((each) => compare(each, operator, tools.keepBodies));
  if (isNegated && checks.length === 0)
    throw new Unsupported('script', `The assert has nothing that the operator ${operator} could apply to.`);
  for (const [name, check] of Object.entries(CHECKS)) {
    const given = subject.field(name);
    if (given !== undefined) checks.push(await check(subject, given, tools));
  }
  return checks;
}

/** Every check that one assert holds. */
export async function checkAssert(assert: Element, tools: AssertTools): Promise<Checked> {
  const rule = ruleOf(assert, tools.state.script);
  if (rule) throw new Unsupported('rule', `The rule ${rule.name} would need a rules engine, which this one is not.`);
  refuseUnknownExtensions(assert, 'The assert');
  const subject = subjectOf(assert, tools.state);
  const checks = await checksOf(subject, tools);
  if (checks.length === 0) throw new Unsupported('script', 'The assert checks nothing that this engine knows.');

  const failed = checks.filter(({ holds }) => !holds);
  const told = (failed.length ? failed : checks).map(({ message }) => message).join('; ');
  if (failed.length && isAboutRequest(assert) && subject.request.hasOrigin && !tools.state.isDry)
    throw new Unsupported(
      'client',
      `The assert is about a client's request, and this engine's own differs. It wants: ${told}.`,
    );
  return { holds: failed.length === 0, message: `${failed.length ? 'Expected' : 'Confirmed'}: ${told}.` };
}
