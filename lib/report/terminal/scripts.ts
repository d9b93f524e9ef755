import { groupBy } from '../../base/collections.js';
import { clip, listOf, plural } from '../../base/text.js';
import { type Result, type RunResults, SCRIPT_ENDINGS, type ScriptSummary, VERDICTS } from '../../run/results.js';
import type { Forecast } from '../../testscript/dry-run.js';
import { CAUSES, type Cause } from '../../testscript/faults.js';
import { countVerdicts } from '../counts.js';
import type { Paint, Style } from '../paint.js';
import { caveatsOf, targetRemarks } from '../remarks.js';

/** What the terminal shows of TestScripts. */

const MOST_SCRIPTS = 12;
const MOST_REASONS = 4;
const STYLES: Record<ScriptSummary['ending'], Style> = {
  passed: 'green',
  'passed with warnings': 'yellow',
  failed: 'red',
  'not carried out': 'magenta',
};
const MARKS: Partial<Record<Result['verdict'], string>> = { fail: '✗', inconclusive: '?', warn: '!' };

const row = (count: number, label: string): string => `${String(count).padStart(6)}  ${label}`;

function atMost(lines: string[][], most: number, noun: string, indent = ''): string[] {
  const rest = lines.length - most;
  return [
    ...lines.slice(0, most).flat(),
    ...(rest > 0 ? [`${indent}… and ${plural(rest, `more ${noun}`)}: see --verbose`] : []),
  ];
}

/** A script may have several causes. */
function causeRows(causes: string[]): string[] {
  return [...groupBy(causes, String)]
    .sort(([, left], [, right]) => right.length - left.length)
    .map(([cause, { length }]) => `    ${row(length, CAUSES[cause as Cause] ?? cause)}`);
}

function scriptBlock({ name, ending }: ScriptSummary, tests: Result[], paint: Paint, isVerbose: boolean): string[] {
  const reasons = Object.entries(MARKS).flatMap(([verdict, mark]) =>
    [
      ...groupBy(
        tests.filter((test) => test.verdict === verdict),
        ({ reason }) => reason,
      ),
    ].map(([reason, alike]) => [
      `  ${mark} ${paint(
        listOf(
          alike.map(({ id }) => id),
          isVerbose ? alike.length : 2,
        ),
      )}`,
      `      ${paint(isVerbose ? reason : clip(reason, 400))}`,
    ]),
  );
  return [
    `${paint(name, 'bold')}: ${paint(ending, STYLES[ending])}`,
    ...atMost(reasons, isVerbose ? reasons.length : MOST_REASONS, 'reason', '  '),
  ];
}

export function scriptsSummary(results: RunResults, paint: Paint, isVerbose = false): string {
  const { scripts = [], targets } = results;
  const tests = targets.flatMap((target) => target.results);
  const byScript = groupBy(tests, ({ suite }) => suite);
  const told =
    isVerbose || scripts.length <= MOST_SCRIPTS
      ? scripts
      : (['failed', 'not carried out'] as const).flatMap((wanted) => scripts.filter(({ ending }) => ending === wanted));
  const blocks = told.map((script) => scriptBlock(script, byScript.get(script.name) ?? [], paint, isVerbose));
  const remarks = [
    ...caveatsOf(results),
    ...targets.flatMap((target) => targetRemarks({ ...target, problems: undefined })),
  ];
  const counts = countVerdicts(tests);
  const table = SCRIPT_ENDINGS.flatMap((ending) => {
    const own = scripts.filter((script) => script.ending === ending);
    const causes = own.flatMap((script) => script.causes ?? []);
    const aside = ending === 'failed' && causes.length ? ', some with steps that were not carried out' : '';
    return [paint(row(own.length, ending + aside), own.length ? STYLES[ending] : 'dim'), ...causeRows(causes)];
  });
  const headline = `${plural(scripts.length, 'script')}, ${plural(tests.length, 'test')}: ${VERDICTS.flatMap((verdict) => (counts[verdict] ? `${counts[verdict]} ${verdict}` : [])).join(', ')}`;
  return [
    atMost(blocks, isVerbose ? blocks.length : MOST_SCRIPTS, 'script'),
    atMost(
      remarks.map((remark) => [paint(remark, 'yellow')]),
      isVerbose ? remarks.length : MOST_REASONS,
      'note',
    ),
    [paint(headline, 'bold'), ...table],
  ]
    .filter((lines) => lines.length)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

export function forecastSummary(forecasts: Forecast[], paint: Paint, isVerbose = false): string {
  const hindered = forecasts.filter(({ obstacles }) => obstacles.length > 0);
  const blocks = hindered.map(({ script, obstacles }) => [
    paint(script.path, 'bold'),
    ...atMost(
      obstacles.map(({ message }) => [`  ${paint(message)}`]),
      isVerbose ? obstacles.length : MOST_SCRIPTS,
      'cause',
      '  ',
    ),
  ]);
  const variables = [
    ...groupBy(
      forecasts.flatMap((each) => each.variables),
      String,
    ),
  ].map(([name, { length }]) => `  ${paint(`--var ${name}=<value>`)}  ${paint(plural(length, 'script'), 'dim')}`);
  const causes = hindered.flatMap(({ obstacles }) => [...new Set(obstacles.map(({ cause }) => cause))]);
  return [
    atMost(blocks, isVerbose ? blocks.length : MOST_SCRIPTS, 'script'),
    variables.length ? ['Variables to supply:', ...variables] : [],
    [
      paint(`${plural(forecasts.length, 'script')}. No request was sent.`, 'bold'),
      row(forecasts.length - hindered.length, 'ready'),
      row(hindered.length, 'would not be carried out in full'),
      ...causeRows(causes),
    ],
  ]
    .filter((lines) => lines.length)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
