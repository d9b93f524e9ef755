import { join } from 'node:path';
import { AssayError, messageOf } from '../base/errors.js';
import { kindOfPath } from '../base/files.js';
import { printable } from '../base/text.js';
import { formatsFor } from '../report/formats.js';
import { resultsJson } from '../report/json.js';
import { ALLURE_HISTORY, holdsWholeRun, Output, partialName, RESULTS } from '../report/output.js';
import { terminalSummary } from '../report/terminal.js';
import { couldNotBeDone, judgedNothing } from '../run/completeness.js';
import type { RunResults } from '../run/results.js';
import { paint, print, progress, tell } from './terminal.js';

export interface Publication {
  results: RunResults;
  /** Another name for `results.json`, which then stays as it is. */
  resultsName?: string;
  /** What to store as `results.json`, where that is more than this run. */
  stored?: RunResults;
  /** What the command itself wrote to the output. */
  alsoWritten?: string[];
}

/** Why this run must not replace the one in the folder, if there is a whole one. */
function reasonToSpare(folder: string, results: RunResults): string | undefined {
  if (!holdsWholeRun(folder)) return undefined;
  if (results.incomplete) return 'was interrupted';
  if (judgedNothing(results)) return 'judged nothing';
  return couldNotBeDone(results) && kindOfPath(join(folder, 'evidence', 'manifest.jws'))
    ? 'could not be done in full'
    : undefined;
}

/** Opens the output first, so that a folder that cannot be written costs no run; then prints and writes what `work` gives. */
export async function publish(
  folder: string,
  reports: string[],
  work: (output: Output) => Promise<Publication>,
): Promise<RunResults> {
  const output = new Output(folder);
  const formats = formatsFor(reports);
  output.claim([RESULTS, ...formats.map(({ path }) => path).filter((path) => path.includes('.'))]);
  const { results, stored = results, resultsName = RESULTS, alsoWritten = [] } = await work(output);
  const spared = reasonToSpare(folder, results);
  print(terminalSummary(results, paint));
  output.write(resultsName, resultsJson(stored));
  const unmade: string[] = [];
  for (const format of formats) {
    progress(`Writing ${format.path}`, false);
    try {
      await format.write(results, { output, tell });
    } catch (error) {
      // A fault in one report's library must not cost the results. A file that cannot be written does end the run.
      if (error instanceof AssayError) throw error;
      unmade.push(`${format.path} could not be made: ${messageOf(error)}.`);
    }
  }
  const paths = [...formats.map(({ path }) => path).reverse(), ...alsoWritten, resultsName];
  if (spared) {
    output.commitBeside();
    tell(
      `This run ${spared}, so the earlier run in ${folder} is left in place. This one is beside it, as *.partial.*.`,
    );
  } else output.commit([ALLURE_HISTORY, RESULTS], { partial: couldNotBeDone(results) });
  const written = paths
    .map((path) => (spared && !path.includes('.partial') ? partialName(path) : path))
    .map((path) => join(folder, path))
    .filter((path) => (path.includes('*') ? results.targets.length > 0 : kindOfPath(path)));
  print(`\nReports:\n${written.map((path) => `  ${printable(path)}`).join('\n')}`);
  if (unmade.length) throw new AssayError(`${unmade.join(' ')} Please report this.`);
  return results;
}
