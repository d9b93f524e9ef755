import { escapeRegExp, uniqueSlugs } from '../../base/text.js';
import { LESS_DEEP } from '../../run/needs.js';
import type { RunResults, TargetResults } from '../../run/results.js';
import { findingsForVendor } from '../findings/for-vendor.js';
import { matrixPage } from './page.js';

/** A longer list of targets is a fleet, whose members are sent no page. */
const MOST_WITH_OWN_PAGE = 100;
const WITHHELD = 'the reason is in the full report.';

/** Does a text hold one of these names, as a word of its own? */
function mentionFinder(names: string[]): (text: string) => boolean {
  const spelled = names.map(escapeRegExp);
  const pattern = new RegExp(`(?<![\\p{L}\\p{N}])(?:${spelled.join('|')})(?![\\p{L}\\p{N}])`, 'iu');
  return (text) => pattern.test(text);
}

/** The run as one vendor may see it. The buyer's own notes on waivers and the baseline stay with the buyer. */
function runOf(target: TargetResults, run: RunResults): RunResults {
  const { formatVersion, tool, startedAt, filters, leftOut, suites, targets, unfinished = [] } = run;
  const namesOther = mentionFinder(
    [...targets.map(({ name }) => name), ...unfinished].filter((name) => name !== target.name),
  );
  const results = target.results.map(({ ...result }) => {
    if (result.waiver && namesOther(result.waiver.reason)) result.waiver = { ...result.waiver, reason: WITHHELD };
    if (result.source === 'attestation' && namesOther(result.reason)) result.reason = `Attested; ${WITHHELD}`;
    return result;
  });
  const judgedBy = new Set(results.map(({ suite }) => suite));
  const notes = target.notes?.map((note) => note.replace(`${LESS_DEEP}: `, ''));
  return {
    formatVersion,
    tool,
    startedAt,
    filters,
    // Under `auto` it counts those of other targets' suites too.
    leftOut: target.chosen ? undefined : leftOut,
    suites: suites?.filter(({ name }) => judgedBy.has(name)),
    targets: [{ ...target, notes, results }],
  };
}

/** The matrix, and for each of several vendors a page with no other in it. */
export function* matrixFiles(run: RunResults): Generator<[name: string, content: string]> {
  const { targets } = run;
  const hasOwnPages = targets.length > 1 && targets.length <= MOST_WITH_OWN_PAGE;
  const paths = hasOwnPages ? uniqueSlugs(targets.map(({ name }) => name)).map((slug) => `matrix/${slug}.html`) : [];
  yield ['matrix.html', matrixPage(run, paths)];
  for (const [at, path] of paths.entries())
    yield [path, matrixPage(runOf(targets[at] as TargetResults, run), [], findingsForVendor)];
}
