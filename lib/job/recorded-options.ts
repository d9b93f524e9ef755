import { patientsOf } from '../http/target.js';
import { probeDepth } from '../probe/settings.js';
import type { Job } from './run-job.js';

/** None of these can hold a secret or patient data. */
const RECORDED_SETTINGS = [
  'only',
  'skip',
  'profile',
  'unmarked',
  'clientNeeds',
  'skipMissingImports',
  'statement',
  'insecure',
  'maxSize',
] as const;

export type RecordedSettings = Partial<Record<(typeof RECORDED_SETTINGS)[number], unknown>>;

/** All that bears on verdicts, under the names of the command's flags. */
export function optionsToRecord({
  options,
  targets,
  settings,
  failOn,
  baseline,
  waivers,
}: Job): Record<string, unknown> {
  const { crossCheck, fhirVersion, timeout, retries, probe, scripts = {} } = options;
  const given = (isGiven: boolean): string | undefined => (isGiven ? '(given, not recorded)' : undefined);
  return {
    crossCheck,
    fhirVersion,
    choices: options.choices,
    failOn,
    ...Object.fromEntries(RECORDED_SETTINGS.map((name) => [name, settings?.[name]])),
    timeout,
    retries,
    probe: probe && probeDepth(probe.mode).join(),
    probeBudget: probe?.budget,
    allowLeftovers: probe?.allowLeftovers,
    keepBodies: probe?.keepBodies ?? scripts.keepBodies,
    exportTimeout: probe?.exportTimeout,
    exportEveryone: probe?.exportEveryone,
    keepIds: options.records?.keepIds,
    allowWrites: scripts.allowWrites,
    ignoreCapabilities: scripts.ignoreCapabilities,
    baseline: baseline && 'baseline.json',
    waivers: waivers && 'waivers.json',
    attestations: options.attested && 'attestations.json',
    patient: probe && given(targets.some(({ patient }) => patientsOf({ patient }).length > 0)),
    group: probe && given(targets.some(({ group }) => group !== undefined)),
    sample: probe && given(targets.some(({ samples = {} }) => Object.keys(samples).length > 0)),
    data: given(targets.some(({ data }) => data !== undefined)),
    var: given(Object.keys(scripts.variables ?? {}).length > 0),
  };
}
