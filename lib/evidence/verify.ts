import type { KeyObject } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { AssayError, messageOf } from '../base/errors.js';
import { readShippedJson, VERSION } from '../base/package.js';
import { listOf, plural } from '../base/text.js';
import { testReportFiles } from '../report/test-report.js';
import type { RunResults } from '../run/results.js';
import { parseResults } from '../run/results-schema.js';
import { builtInNames } from '../suite/built-in.js';
import { loadSuite } from '../suite/load.js';
import type { Suite } from '../suite/model.js';
import { changedDecisions } from './decisions.js';
import {
  ATTESTATIONS,
  BASELINE,
  MANIFEST,
  type Manifest,
  RESULTS,
  type RecordedRun,
  RUN,
  runFile,
  SUITES,
  WAIVERS,
} from './format.js';
import { checkIntegrity, EvidenceFolder, type Findings } from './integrity.js';
import { isOwnRelease, judgeAgain, type StoredRun } from './judge-again.js';
import { fingerprintOf, fromStoredSuites } from './stored-suites.js';
import { summaryFiles } from './summary.js';
import { contradiction } from './wording.js';

export interface Verification {
  /** Empty if the evidence holds. */
  problems: string[];
  notes: string[];
  /** Today's summary of the stored results, where the wording of the stored one could not be checked. */
  summary?: string;
}

/** Checks an evidence folder, offline: its hashes, its signature, and that judging again gives what it says. */
export async function verify(path: string, key?: KeyObject): Promise<Verification> {
  const findings: Verification = { problems: [], notes: [] };
  const folder = new EvidenceFolder(path);
  const manifest = await checkIntegrity(folder, key, findings);
  if (!manifest) return findings;
  try {
    await checkContent(readStoredRun(folder), manifest, findings);
  } catch (error) {
    // Whatever an edited file does to the replay, the evidence has failed.
    findings.problems.push(`It cannot be judged again: ${messageOf(error)}`);
  }
  return { ...findings, problems: [...new Set(findings.problems)] };
}

function readStoredRun(folder: EvidenceFolder): StoredRun {
  const results = parseResults(folder.read(RESULTS).toString(), RESULTS);
  const recorded = folder.json(RUN) as RecordedRun;
  if (!runFile.safeParse(recorded).success) throw new AssayError(`${RUN} is not as fhir-assay writes it.`);
  return { folder, results, recorded, suites: fromStoredSuites(folder.json(SUITES), SUITES) };
}

async function checkContent(stored: StoredRun, manifest: Manifest, findings: Verification): Promise<void> {
  const { problems, notes } = findings;
  const { results, recorded, suites } = stored;
  const { version } = manifest.tool;
  if (version !== VERSION)
    notes.push(
      `It was made by fhir-assay ${version}, and this is ${VERSION}. It was replayed from the requests that it holds.`,
    );
  if (!isDeepStrictEqual(manifest.tool, results.tool) || manifest.createdAt !== results.finishedAt)
    problems.push(`${MANIFEST} and ${RESULTS} disagree on the tool or the time.`);
  const unchecked = checkReports(stored, manifest, findings);
  const again = await judgeAgain(stored, problems);
  const isIntact = problems.length === 0;

  const changed = changedDecisions(results, again);
  problems.push(...changed);
  if (changed.length && isIntact && !isOwnRelease(results)) notes.unshift(...onChangedRules(manifest));
  if (changed.length === 0) unchecked.push(...checkReasons(results, again, findings));
  if (unchecked.length)
    notes.push(`The wording of ${listOf(unchecked)} is another release's, and could not be checked.`);

  const verdicts = again.targets.reduce((sum, target) => sum + target.results.length, 0);
  notes.push(
    `${plural(verdicts, 'verdict')} on ${plural(again.targets.length, 'target')} ${verdicts === 1 ? 'was' : 'were'} judged again from the record.`,
  );
  if (recorded.targets.some(({ observations }) => observations))
    notes.push(
      'What was tried, or seen in records, was judged again from its recorded facts, since replies and records hold patient data and are not kept.',
    );
  for (const suite of suites.filter(({ name, filters }) => builtInNames().includes(name) && !filters))
    notes.push(await onBuiltIn(suite, version));
}

/** The summaries and TestReports must follow from the results. Gives those whose wording could not be checked. */
function checkReports({ folder, results, recorded }: StoredRun, manifest: Manifest, findings: Verification): string[] {
  const derived = new Map([...summaryFiles(results, recorded), ...testReportFiles(results)]);
  const unchecked: string[] = [];
  for (const [name, today] of derived) {
    const stored = folder.read(name).toString();
    if (stored === today) continue;
    const fault = isOwnRelease(results) ? 'its text differs' : contradiction(name, stored, today, results);
    if (fault) findings.problems.push(`${name} does not say what ${RESULTS} says: ${fault}.`);
    else unchecked.push(name);
  }
  if (unchecked.some((name) => name.startsWith('summary.'))) findings.summary = derived.get('summary.txt');

  const records = recorded.targets.flatMap(({ exchanges, statement, observations }) => [
    exchanges,
    statement,
    observations,
  ]);
  const expected = new Set([RUN, SUITES, WAIVERS, ATTESTATIONS, BASELINE, RESULTS, ...records, ...derived.keys()]);
  for (const { path } of manifest.files)
    if (!expected.has(path)) findings.problems.push(`${path} has been added: it is no part of this run.`);
  return unchecked;
}

/** Gives what could not be checked. */
function checkReasons(stored: RunResults, again: RunResults, { problems }: Findings): string[] {
  if (isDeepStrictEqual(stored, again)) return [];
  if (!isOwnRelease(stored)) return [`the reasons and notes in ${RESULTS}`];
  const names = stored.targets
    .filter((target, index) => !isDeepStrictEqual(target, again.targets[index]))
    .map(({ name }) => name);
  problems.push(
    `${RESULTS} has the same verdicts as judging again gives, but other reasons or details${names.length ? ` for ${listOf(names)}` : ''}.`,
  );
  return [];
}

function onChangedRules({ tool: { version }, signed }: Manifest): string[] {
  const release = /^\d+\.\d+\.\d+(?:-[\w.]+)?$/.test(version) ? version : '<its version>';
  return [
    `The files are intact: they match the manifest${signed ? ' and its signature' : ''}. But today's rules change the verdicts above. Either a rule has been corrected since, or the results were edited before the manifest was made.`,
    `To tell which, replay it with the release that made it: install fhir-assay@${release}, and run its "verify" on this folder.`,
  ];
}

async function onBuiltIn({ name, requirements }: Suite, version: string): Promise<string> {
  const fingerprint = fingerprintOf(requirements);
  if (fingerprint === fingerprintOf((await loadSuite(name)).requirements))
    return `The suite ${name} is the built-in suite of that name.`;
  const released = Object.entries(
    readShippedJson<Record<string, Record<string, string>>>('data', 'released-suites.json'),
  );
  const [release] = released.find(([each, suites]) => each === version && suites[name] === fingerprint) ?? [];
  return release
    ? `The suite ${name} is the built-in suite of that name, as release ${release} had it. Today's differs.`
    : `The suite ${name} is NOT the built-in suite of that name.`;
}
