import type { Command } from 'commander';
import { append } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { RESOURCE_TYPES } from '../fhir/resource-types.js';
import { isUrl, type Target } from '../http/target.js';
import { PROBE_MODES, type ProbeOptions } from '../probe/settings.js';
import { commaList, numberIn, repeated, someOf } from './options.js';
import { progress } from './terminal.js';

export interface ProbeFlags {
  probe?: ProbeOptions['mode'];
  patient?: string[];
  sample?: string[];
  probeRate?: number;
  probeBudget?: number;
  allowLeftovers?: boolean;
  keepBodies?: boolean;
  data?: string[];
  keepIds?: boolean;
}

export const KEEP_BODIES_HELP = 'keep whole URLs, values and bodies in the output; for synthetic data only';

export function addProbeFlags(command: Command): Command {
  return command
    .optionsGroup('Probes:')
    .option(
      '--probe <read,write,data>',
      "try features on the server; write also makes and removes test data, and data holds records to a guide's profiles",
      someOf(PROBE_MODES),
    )
    .option('--patient <ids>', 'keep to the records of these patients; repeats', commaList)
    .option('--sample <Type/id>', 'a resource to use as a sample; repeats', commaList)
    .option('--probe-rate <n>', 'requests a second to one origin (default: 20)', numberIn(0.1, 100_000, false))
    .option('--probe-budget <n>', 'most requests to one target (default: 3000)', numberIn(1, 1e7))
    .option('--allow-leftovers', 'create test data even where delete is not declared')
    .option('--data <file or folder>', "the server's records, as JSON, XML or NDJSON; repeats", repeated)
    .option('--keep-ids', 'name the records that have a fault')
    .option('--keep-bodies', KEEP_BODIES_HELP);
}

function timeLeft(seconds: number | undefined): string {
  if (seconds === undefined || seconds < 1) return '';
  return `, about ${seconds < 90 ? `${Math.ceil(seconds / 5) * 5} s` : `${Math.round(seconds / 60)} min`} left`;
}

/** The probe options, if any. Gives the targets the samples that the flags name. */
export function probeOptions(
  { probe, patient, sample = [], probeRate, probeBudget, allowLeftovers, keepBodies }: ProbeFlags,
  targets: Target[],
): ProbeOptions | undefined {
  if (!probe) {
    if (patient || sample.length || allowLeftovers)
      throw new AssayError(
        '--patient, --sample and --allow-leftovers are for probes. Add --probe read or --probe write.',
      );
    return undefined;
  }
  const servers = targets.filter(({ location }) => isUrl(location));
  if (servers.length === 0)
    throw new AssayError(
      '--probe needs a running server, and a statement file is none. Give a base URL, or leave --probe out.',
    );
  const samples = new Map<string, string[]>();
  for (const [type = '', id] of sample.map((each) => each.split('/'))) {
    if (!RESOURCE_TYPES.has(type) || !id)
      throw new AssayError('--sample takes a resource type and an id, such as Observation/123.');
    append(samples, type, id);
  }
  for (const target of servers)
    Object.assign(target, {
      patient: target.patient ?? patient,
      samples: { ...Object.fromEntries(samples), ...target.samples },
    });
  const onProgress: ProbeOptions['onProgress'] = (target, done, total, secondsLeft) =>
    progress(
      `Probing ${target}: ${done ? `${done} of ${total}` : 'gathering records'}${timeLeft(secondsLeft)}`,
      done % 100 === 0,
    );
  return { mode: probe, rate: probeRate, budget: probeBudget, allowLeftovers, keepBodies, onProgress };
}
