import { AssayError } from '../base/errors.js';
import { pretty } from '../base/json.js';
import { VERSION } from '../base/package.js';
import { isUrl, type Target } from '../http/target.js';
import type { RunResults } from '../run/results.js';
import { runScripts, summaryOf } from '../run/scripts.js';
import type { WitnessOptions } from '../run/witnesses.js';
import type { ScriptOptions } from '../testscript/options.js';
import type { Script } from '../testscript/script.js';
import { scriptReport } from '../testscript/test-report.js';
import type { JobListener } from './listener.js';
import { withReports } from './write-reports.js';

export interface ScriptJob {
  scripts: Script[];
  destinations: Target[];
  options: WitnessOptions & ScriptOptions;
  out: string;
  reports: readonly string[];
}

/** Runs TestScripts, and writes the usual reports. Each script gets a TestReport, in place of the one for a target. */
export function runScriptJob(
  { scripts, destinations, options, out, reports }: ScriptJob,
  listener: JobListener,
): Promise<RunResults> {
  const servers = destinations.map(({ location }) => location);
  if (!servers.every(isUrl))
    throw new AssayError('A TestScript needs running servers, and a statement file is none. Give --server <base URL>.');
  const formats = reports.filter((name) => name !== 'testreport');
  return withReports(out, formats, listener, async (output) => {
    let done = 0;
    const { results, runs } = await runScripts(scripts, destinations, options, (run) =>
      listener.progress?.(`[${++done}/${scripts.length}] ${run.name}: ${summaryOf(run).ending}`, true),
    );
    const about = { servers, tester: `fhir-assay ${VERSION}`, issued: results.finishedAt };
    const alsoWritten = runs.map(({ name, script, record }) => {
      const file = `TestReport-${name}.json`;
      output.write(file, pretty(scriptReport(script, record, about)));
      return file;
    });
    return { results, alsoWritten: alsoWritten.length > 3 ? ['TestReport-*.json'] : alsoWritten };
  });
}
