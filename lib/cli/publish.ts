import { join } from 'node:path';
import { AssayError, messageOf } from '../base/errors.js';
import { kindOfPath } from '../base/files.js';
import { printable } from '../base/text.js';
import { formatsFor } from '../report/formats.js';
import { resultsJson } from '../report/json.js';
import { ALLURE_HISTORY, Output } from '../report/output.js';
import { terminalSummary } from '../report/terminal.js';
import type { RunResults } from '../run/results.js';
import { paint, print, progress, tell } from './terminal.js';

export const RESULTS = 'results.json';

export interface Publication {
  results: RunResults;
  /** Another name for `results.json`, which then stays as it is. */
  resultsName?: string;
  /** What the command itself wrote to the output. */
  alsoWritten?: string[];
}

/** Opens the output first, so that a folder that cannot be written costs no run; then prints and writes what `work` gives. */
export async function publish(
  folder: string,
  reports: string[],
  work: (output: Output) => Promise<Publication>,
): Promise<RunResults> {
  const output = new Output(folder);
  const discard = (): void => output.discard();
  process.once('exit', discard);
  const formats = formatsFor(reports);
  output.claim([RESULTS, ...formats.map(({ path }) => path).filter((path) => path.includes('.'))]);
  const { results, resultsName = RESULTS, alsoWritten = [] } = await work(output);
  print(terminalSummary(results, paint));
  output.write(resultsName, resultsJson(results));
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
  output.commit([ALLURE_HISTORY, RESULTS]);
  process.off('exit', discard);
  const written = paths
    .map((path) => join(folder, path))
    .filter((path) => (path.includes('*') ? results.targets.length > 0 : kindOfPath(path)));
  print(`\nReports:\n${written.map((path) => `  ${printable(path)}`).join('\n')}`);
  if (unmade.length) throw new AssayError(`${unmade.join(' ')} Please report this.`);
  return results;
}
