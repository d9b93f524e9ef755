import type { KeyObject } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { AssayError, messageOf } from '../base/errors.js';
import { VERSION } from '../base/package.js';
import { listOf, plural } from '../base/text.js';
import type { Target } from '../http/target.js';
import { testReportFiles } from '../report/test-report.js';
import { conclude } from '../run/conclude.js';
import type { Channel } from '../run/hearing.js';
import type { Result, RunResults } from '../run/results.js';
import { parseResults } from '../run/results-schema.js';
import { run } from '../run/run.js';
import { parseWaivers } from '../run/waivers-file.js';
import { builtInNames } from '../suite/built-in.js';
import { loadSuite } from '../suite/load.js';
import type { Suite } from '../suite/model.js';
import { PROBE_RECORD } from '../witness/probe/witness.js';
import {
  BASELINE,
  MANIFEST,
  type Manifest,
  RESULTS,
  type RecordedRun,
  type RecordedTarget,
  RUN,
  runFile,
  SUITES,
  WAIVERS,
} from './format.js';
import { type HarEntry, replay } from './har.js';
import { checkIntegrity, EvidenceFolder, type Findings } from './integrity.js';
import { summaryFiles } from './summary.js';

/** Checks an evidence folder, offline: its hashes, its signature, and that judging again gives what it says. */
export async function verify(path: string, key?: KeyObject): Promise<Findings> {
  const findings: Findings = { problems: [], notes: [] };
  const folder = new EvidenceFolder(path);
  const manifest = await checkIntegrity(folder, key, findings);
  if (!manifest) return findings;
  if (manifest.tool.version !== VERSION)
    findings.notes.push(
      `It was made by fhir-assay ${manifest.tool.version}, and this is ${VERSION}: rules and wording may differ.`,
    );
  try {
    await judgeAgain(folder, manifest, findings);
  } catch (error) {
    // Whatever an edited file does to the replay, the evidence has failed.
    findings.problems.push(`It cannot be judged again: ${messageOf(error)}`);
  }
  return { ...findings, problems: [...new Set(findings.problems)] };
}

function replayChannel(
  folder: EvidenceFolder,
  { name, exchanges, statement, observations, unreadable }: RecordedTarget,
  { startedAt = '', finishedAt = '' }: RunResults,
  problems: string[],
): Channel {
  const entries = exchanges ? (folder.json(exchanges) as { log: { entries: HarEntry[] } }).log.entries : [];
  if (entries.some(({ startedDateTime }) => !(startedDateTime >= startedAt && startedDateTime <= finishedAt)))
    problems.push(`${exchanges} has exchanges from outside the times in ${RESULTS}.`);
  const observed = (observations ? folder.json(observations) : {}) as Record<string, unknown>;
  return {
    send: replay(entries, (request) =>
      problems.push(`${exchanges ?? `The record of ${name}`} lacks ${request}, which judging needs.`),
    ),
    readFile() {
      if (statement === undefined) throw new AssayError(unreadable ?? `The statement of ${name} was not recorded.`);
      return folder.read(statement);
    },
    async observe<T>(key: string) {
      if (!Object.hasOwn(observed, key))
        throw new AssayError(`${observations ?? `The record of ${name}`} lacks ${key}.`);
      return observed[key] as T;
    },
    close: async () => {},
  };
}

async function judgeAgain(folder: EvidenceFolder, manifest: Manifest, { problems, notes }: Findings): Promise<void> {
  const stored = parseResults(folder.read(RESULTS).toString(), RESULTS);
  const recorded = folder.json(RUN) as RecordedRun;
  if (!runFile.safeParse(recorded).success) throw new AssayError(`${RUN} is not as fhir-assay writes it.`);
  const suites = folder.json(SUITES) as Suite[];
  if (!isDeepStrictEqual(manifest.tool, stored.tool) || manifest.createdAt !== stored.finishedAt)
    problems.push(`${MANIFEST} and ${RESULTS} disagree on the tool or the time.`);

  const finished = recorded.targets.filter(({ name }) => !stored.unfinished?.includes(name));
  const channels = new Map(finished.map((each) => [each.name, replayChannel(folder, each, stored, problems)]));
  // The replay sends nothing, so any token stands for "it had credentials".
  const targets = finished.map(
    ({ name, location, auth, insecure, clientCertificate }): Target => ({
      name,
      location,
      tls: { insecure, cert: clientCertificate ? '' : undefined },
      auth: auth ? { type: 'bearer', token: '' } : undefined,
    }),
  );
  const { crossCheck, fhirVersion, failOn, probe } = recorded.options;
  const judged = await run(
    suites,
    targets,
    {
      crossCheck,
      fhirVersion,
      probe: probe && {
        mode: probe,
        only: finished
          .filter(({ observations }) => observations && PROBE_RECORD in (folder.json(observations) as object))
          .map(({ name }) => name),
      },
      concurrency: Math.max(1, targets.length),
    },
    ({ name }) => channels.get(name) as Channel,
  );
  const unfinished = recorded.targets.filter((each) => !finished.includes(each)).map(({ name }) => name);
  const again = conclude(
    {
      ...judged,
      tool: stored.tool,
      startedAt: stored.startedAt,
      finishedAt: stored.finishedAt,
      ...(unfinished.length > 0 && { incomplete: true, unfinished }),
    },
    {
      waivers: folder.names.has(WAIVERS) ? parseWaivers(folder.read(WAIVERS).toString(), WAIVERS) : undefined,
      baseline: folder.names.has(BASELINE) ? parseResults(folder.read(BASELINE).toString(), BASELINE) : undefined,
      failOn,
    },
  );
  problems.push(...differences(stored, JSON.parse(JSON.stringify(again)), manifest.tool.version === VERSION));

  const derived = new Map([...testReportFiles(stored), ...summaryFiles(stored, recorded)]);
  for (const [name, content] of derived)
    if (folder.read(name).toString() !== content) problems.push(`${name} does not say what ${RESULTS} says.`);
  const inputs = [
    RUN,
    SUITES,
    WAIVERS,
    BASELINE,
    RESULTS,
    ...recorded.targets.flatMap(({ exchanges, statement, observations }) => [exchanges, statement, observations]),
  ];
  for (const { path } of manifest.files)
    if (!derived.has(path) && !inputs.includes(path))
      problems.push(`${path} has been added: it is no part of this run.`);

  notes.push(
    `${plural(
      again.targets.reduce((sum, { results }) => sum + results.length, 0),
      'verdict',
    )} on ${plural(again.targets.length, 'target')} were judged again from the record.`,
  );
  if (finished.some(({ observations }) => observations))
    notes.push(
      'Probes and TestScripts were judged again from their recorded facts, since their replies hold patient data and are not kept.',
    );
  for (const suite of suites.filter(({ name, filters }) => builtInNames().includes(name) && !filters)) {
    const builtIn = JSON.parse(JSON.stringify((await loadSuite(suite.name)).requirements));
    notes.push(
      `The suite ${suite.name} ${isDeepStrictEqual(suite.requirements, builtIn) ? 'is' : 'is NOT'} the built-in suite of that name.`,
    );
  }
}

/** Another version of the tool may word its reasons otherwise, so then only what was decided must agree. */
function differences(stored: RunResults, again: RunResults, isSameVersion: boolean): string[] {
  const decided = ({ targets, filters, incomplete, suites, comparison }: RunResults): Map<string, string> =>
    new Map([
      [
        'the run',
        `${incomplete ? 'incomplete' : 'complete'}, ${filters ? 'filtered' : 'unfiltered'}, of ${targets.length}`,
      ],
      [
        'the suites',
        JSON.stringify([
          suites?.map(({ name, source, skippedImports }) => [name, source?.url, source?.version, skippedImports]),
          filters,
        ]),
      ],
      ['the changes', JSON.stringify(comparison?.changes.map(({ target, id, kind }) => [target, id, kind]) ?? null)],
      ...targets.map(({ name, location, software, fhirVersion, insecure }): [string, string] => [
        `the identity of ${name}`,
        JSON.stringify([location, software?.name, software?.version, fhirVersion, insecure]),
      ]),
      ...targets.flatMap(({ name, outcome, results }): [string, string][] => [
        [name, `${outcome} on ${results.length}`],
        ...results.map(({ suite, id, expectation, verdict, answer, source, waiver }: Result): [string, string] => [
          `${id} of ${suite} on ${name}`,
          `${verdict} (${expectation}, ${answer} by ${source})${waiver ? ` until ${waiver.expires}: ${waiver.reason}` : ''}`,
        ]),
      ]),
    ]);
  const [says, gives] = [decided(stored), decided(again)];
  const problems = [...new Set([...says.keys(), ...gives.keys()])]
    .filter((key) => says.get(key) !== gives.get(key))
    .map(
      (key) =>
        `${RESULTS} has ${key} as ${says.get(key) ?? 'nothing'}, but judging again gives ${gives.get(key) ?? 'nothing'}.`,
    );
  if (problems.length || !isSameVersion || isDeepStrictEqual(stored, again)) return problems;
  const names = stored.targets
    .filter((target, index) => !isDeepStrictEqual(target, again.targets[index]))
    .map(({ name }) => name);
  return [
    `${RESULTS} has the same verdicts as judging again gives, but other reasons or details${names.length ? ` for ${listOf(names)}` : ''}.`,
  ];
}
