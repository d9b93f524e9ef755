import { join } from 'node:path';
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
  /** Writes files of the command's own, and gives the paths to show. */
  extra?(output: Output): Promise<string[]>;
}

/** Opens the output first, so that a folder that cannot be written costs no run; then prints and writes what `work` gives. */
export async function publish(
  folder: string,
  reports: string[],
  work: () => Promise<Publication>,
): Promise<RunResults> {
  const output = new Output(folder);
  const discard = (): void => output.discard();
  process.once('exit', discard);
  const formats = formatsFor(reports);
  output.claim([RESULTS, ...formats.map(({ path }) => path).filter((path) => path.includes('.'))]);
  const { results, resultsName = RESULTS, extra } = await work();
  print(terminalSummary(results, paint));
  output.write(resultsName, resultsJson(results));
  for (const format of formats) {
    progress(`Writing ${format.path}`, false);
    await format.write(results, { output, tell });
  }
  const paths = [...formats.map(({ path }) => path).reverse(), ...((await extra?.(output)) ?? []), resultsName];
  output.commit([ALLURE_HISTORY, RESULTS]);
  process.off('exit', discard);
  const written = paths.map((path) => join(folder, path)).filter(kindOfPath);
  print(`\nReports:\n${written.map((path) => `  ${printable(path)}`).join('\n')}`);
  return results;
}
