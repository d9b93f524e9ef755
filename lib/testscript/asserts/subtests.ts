import { plural } from '../../base/text.js';
import { type Element, text } from '../../fhir/elements.js';
import { extensionsEnding, partOf } from '../extensions.js';
import { Unsupported } from '../faults.js';
import { causesOf, type ScriptRecord, scriptFinding } from '../record.js';
import { select } from './comparisons.js';
import type { Checked, Subject } from './subject.js';

/** The extensions of MITRE's TestScript engine, by which an assert runs another script. */

export type RunSubtest = (name: string, variables: Record<string, string>) => Promise<ScriptRecord>;

export function subtestOf(assert: Element): Element | undefined {
  return ['assert-subtest', 'assert-subtest-each'].flatMap((ending) => extensionsEnding(assert, ending))[0];
}

/** The variables of each run. */
function bindingsOf(subject: Subject, subtest: Element): Record<string, string>[] {
  const { state, field } = subject;
  const bound = Object.fromEntries(
    extensionsEnding(subtest, 'bindVariable').map((binding) => [
      partOf(binding, 'bindTarget') ?? '',
      state.variables.valueOf(partOf(binding, 'bindSource') ?? ''),
    ]),
  );
  const each = partOf(subtest, 'bindEachTarget');
  if (each === undefined) return [bound];
  const values = select(subject, { expression: field('expression'), path: field('path') }, subject.message).flat();
  return (state.isDry ? ['any'] : values).map((value) => ({ ...bound, [each]: text(value) ?? JSON.stringify(value) }));
}

export async function checkSubtest(subject: Subject, run: RunSubtest): Promise<Checked> {
  const subtest = subtestOf(subject.assert) as Element;
  const name = partOf(subtest, 'testName') ?? '';
  const records: ScriptRecord[] = [];
  for (const variables of bindingsOf(subject, subtest)) records.push(await run(name, variables));
  if (records.length === 0)
    return { holds: false, message: `the script ${name} passes, but there is no value to run it with` };

  const withAnswer = (answer: string): ScriptRecord[] =>
    records.filter((each) => scriptFinding(each).answer === answer);
  const [passed, failed, [undone]] = [withAnswer('yes'), withAnswer('no'), withAnswer('unknown')];
  const needsAll = partOf(subtest, 'allMustPass') !== 'false';
  if (undone && (needsAll ? failed : passed).length === 0)
    throw new Unsupported(causesOf(undone)[0] ?? 'script', `In the script ${name}: ${scriptFinding(undone).reason}`);

  const holds = needsAll ? failed.length === 0 : passed.length > 0;
  const lack =
    failed[0] &&
    `, but it failed ${failed.length} of ${plural(records.length, 'time')}. ${scriptFinding(failed[0]).reason.replace(/\.$/, '')}`;
  return { holds, message: `the script ${name} passes${holds ? '' : lack}` };
}
