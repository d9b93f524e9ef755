import { join } from 'node:path';
import { AssayError, messageOf } from '../base/errors.js';
import { kindOfPath } from '../base/files.js';
import { plural, withCommas } from '../base/text.js';
import { type Format, formatsFor } from '../report/formats.js';
import { resultsJson } from '../report/json.js';
import { ALLURE_HISTORY, holdsWholeRun, Output, partialName, RESULTS } from '../report/output.js';
import { couldNotBeDone, judgedNothing } from '../run/completeness.js';
import { countResults } from '../run/packed.js';
import type { RunResults } from '../run/results.js';
import type { JobListener } from './listener.js';

export interface Judged {
  results: RunResults;
  /** What to store as `results.json`, where that is more than this run. */
  stored?: RunResults;
  /** The earlier `results.json` stays, and this run's goes beside it. */
  sparesResults?: boolean;
  /** What the work itself wrote to the output. */
  alsoWritten?: string[];
}

/** Opens the output first, so that a folder that cannot be written costs no run; then writes the reports of what `work` gives. */
export async function withReports(
  folder: string,
  reports: readonly string[],
  listener: JobListener,
  work: (output: Output) => Promise<Judged>,
): Promise<RunResults> {
  const formats = formatsFor(reports);
  const output = new Output(folder);
  try {
    output.claim([RESULTS, ...formats.map(({ path }) => path).filter((path) => path.includes('.'))]);
    const { results, stored = results, sparesResults, alsoWritten = [] } = await work(output);
    listener.onResults?.(results);
    const resultsName = sparesResults ? partialName(RESULTS) : RESULTS;
    output.write(resultsName, resultsJson(stored));
    const unmade = await draftReports(formats, results, output, listener);

    const finalName = commit(output, results, listener);
    const written = [...formats.map(({ path }) => path).reverse(), ...alsoWritten, resultsName]
      .map((path) => join(folder, finalName(path)))
      .filter((path) => (path.includes('*') ? results.targets.length > 0 : kindOfPath(path)));
    listener.onWritten?.(written);
    if (unmade.length) throw new AssayError(`${unmade.join(' ')} Please report this.`);
    return results;
  } finally {
    output.discard();
  }
}

/** Gives a line for each that could not be made. */
async function draftReports(
  formats: Format[],
  results: RunResults,
  output: Output,
  { tell = () => {}, progress }: JobListener,
): Promise<string[]> {
  const unmade: string[] = [];
  const count = countResults(results.targets);
  for (const format of formats) {
    if (count > (format.most ?? count)) {
      tell(
        `${format.path} was not made: it holds ${plural(format.most ?? 0, 'result')}, and this run has ${withCommas(count)}. Use --report csv, or judge fewer targets at once.`,
      );
      continue;
    }
    progress?.(`Writing ${format.path}`, false);
    try {
      await format.write(results, { output, tell });
    } catch (error) {
      // A fault in one report's library must not cost the results. A file that cannot be written does end the run.
      if (error instanceof AssayError) throw error;
      unmade.push(`${format.path} could not be made: ${messageOf(error)}.`);
    }
  }
  return unmade;
}

/** Why this run must not replace the one in the folder, if there is a whole one. */
function reasonToSpare(folder: string, results: RunResults): string | undefined {
  if (!holdsWholeRun(folder)) return undefined;
  if (results.incomplete) return 'was interrupted';
  if (judgedNothing(results)) return 'judged nothing';
  const hasSignedEvidence = kindOfPath(join(folder, 'evidence', 'manifest.jws')) !== undefined;
  return hasSignedEvidence && couldNotBeDone(results) ? 'could not be done in full' : undefined;
}

/** Gives the name that each drafted file got. */
function commit(output: Output, results: RunResults, { tell }: JobListener): (name: string) => string {
  const reason = reasonToSpare(output.folder, results);
  if (reason === undefined) {
    output.commit([ALLURE_HISTORY, RESULTS], { partial: couldNotBeDone(results) });
    return (name) => name;
  }
  output.commitBeside();
  tell?.(
    `This run ${reason}, so the earlier run in ${output.folder} is left in place. This one is beside it, as *.partial.*.`,
  );
  return partialName;
}
