import { AssayError } from '../base/errors.js';
import { VERSION } from '../base/package.js';
import type { Target } from '../http/target.js';
import { probeDepth } from '../probe/settings.js';
import { parseAttestations } from '../run/attestations-file.js';
import type { Channel } from '../run/channel.js';
import { applyKnownGaps } from '../run/known-gaps.js';
import type { RunResults } from '../run/results.js';
import { parseResults } from '../run/results-schema.js';
import { run } from '../run/run.js';
import { parseWaivers } from '../run/waivers-file.js';
import type { Suite } from '../suite/model.js';
import { PROBE_RECORD } from '../witness/probe.js';
import { ATTESTATIONS, BASELINE, RESULTS, type RecordedRun, type RecordedTarget, WAIVERS } from './format.js';
import type { HarEntry } from './har.js';
import type { EvidenceFolder } from './integrity.js';
import { replay } from './replay.js';

/** What an evidence folder says, and what it was judged by. */
export interface StoredRun {
  folder: EvidenceFolder;
  results: RunResults;
  recorded: RecordedRun;
  suites: Suite[];
}

export function isOwnRelease({ tool }: RunResults): boolean {
  return tool?.version === VERSION;
}

function observationsOf(folder: EvidenceFolder, { observations }: RecordedTarget): Record<string, unknown> {
  return (observations ? folder.json(observations) : {}) as Record<string, unknown>;
}

function replayChannel({ folder, results }: StoredRun, target: RecordedTarget, problems: string[]): Channel {
  const { name, exchanges, statement, observations, unreadable, halted } = target;
  const { startedAt = '', finishedAt = '' } = results;
  const entries = exchanges ? (folder.json(exchanges) as { log: { entries: HarEntry[] } }).log.entries : [];
  if (entries.some(({ startedDateTime }) => !(startedDateTime >= startedAt && startedDateTime <= finishedAt)))
    problems.push(`${exchanges} has exchanges from outside the times in ${RESULTS}.`);
  const observed = observationsOf(folder, target);
  return {
    // What another release never asked stays unknown, and shows if a verdict hangs on it.
    send: replay(entries, isOwnRelease(results), (request) => {
      if (isOwnRelease(results))
        problems.push(`${exchanges ?? `The record of ${name}`} lacks ${request}, which judging needs.`);
    }),
    readFile() {
      if (statement === undefined) throw new AssayError(unreadable ?? `The statement of ${name} was not recorded.`);
      return folder.read(statement);
    },
    async observe<T>(key: string) {
      if (!Object.hasOwn(observed, key))
        throw new AssayError(`${observations ?? `The record of ${name}`} lacks ${key}.`);
      return observed[key] as T;
    },
    halted: () => halted,
    close: async () => {},
  };
}

/** The replay sends nothing, so any token stands for "it had credentials". */
function toTarget({ name, location, auth, backendAuth, insecure, clientCertificate, data }: RecordedTarget): Target {
  return {
    name,
    location,
    backendAuth: backendAuth ? { type: 'bearer', token: '' } : undefined,
    data: data ? '(not recorded)' : undefined,
    tls: { insecure, cert: clientCertificate ? '' : undefined },
    auth: auth ? { type: 'bearer', token: '' } : undefined,
  };
}

/** Today's verdicts on the record, with waivers as of the run's date. Faults of the record go to `problems`. */
export async function judgeAgain(stored: StoredRun, problems: string[]): Promise<RunResults> {
  const { folder, results, recorded, suites } = stored;
  const { crossCheck, fhirVersion, failOn, probe, choices } = recorded.options;
  const finished = recorded.targets.filter(({ name }) => !results.unfinished?.includes(name));
  const unfinished = recorded.targets.filter((each) => !finished.includes(each)).map(({ name }) => name);
  const probed = finished.filter((target) => PROBE_RECORD in observationsOf(folder, target)).map(({ name }) => name);
  const channels = new Map(finished.map((target) => [target.name, replayChannel(stored, target, problems)]));
  const read = <T>(name: string, parse: (text: string, origin: string) => T): T | undefined =>
    folder.names.has(name) ? parse(folder.read(name).toString(), name) : undefined;
  const options = {
    attested: read(ATTESTATIONS, parseAttestations),
    crossCheck,
    fhirVersion,
    choices,
    probe: probe === undefined ? undefined : { mode: probeDepth(probe), only: probed },
    concurrency: Math.max(1, finished.length),
    alwaysReadStatement: !isOwnRelease(results),
  };
  const judged = await run(suites, finished.map(toTarget), options, ({ name }) => channels.get(name) as Channel);

  const { tool, startedAt, finishedAt } = results;

  const again = applyKnownGaps(
    { ...judged, tool, startedAt, finishedAt, ...(unfinished.length > 0 && { incomplete: true, unfinished }) },
    { waivers: read(WAIVERS, parseWaivers), baseline: read(BASELINE, parseResults), failOn },
  );
  return JSON.parse(JSON.stringify(again));
}
