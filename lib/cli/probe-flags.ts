import { type Command, InvalidArgumentError } from 'commander';
import { append } from '../base/collections.js';
import { AssayError } from '../base/errors.js';
import { RESOURCE_TYPES } from '../fhir/resource-types.js';
import { isUrl, type Target } from '../http/target.js';
import { PROBE_MODES, type ProbeOptions, probeDepth } from '../probe/settings.js';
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
  group?: string;
  exportOperation?: string;
  exportTimeout?: number;
  exportEveryone?: boolean;
}

export const KEEP_BODIES_HELP = 'keep whole URLs, values and bodies in the output; for synthetic data only';

export function addProbeFlags(command: Command): Command {
  return command
    .optionsGroup('Probes:')
    .option(
      '--probe <a,b>',
      "try features: read; write (test data); data (a guide's profiles); export; auth; or all but write",
      someOf(PROBE_MODES),
    )
    .option('--patient <ids>', 'keep to the records of these patients; repeats', commaList)
    .option('--sample <Type/id>', 'a resource to use as a sample; repeats', commaList)
    .option('--group <id>', 'the Group to export')
    .option('--export-everyone', 'allow exports at the system and patient levels')
    .option('--export-operation <name>', 'such as davinci-data-export (default: export)', operationName)
    .option(
      '--export-timeout <seconds>',
      'for one export and its files (default: 1800)',
      numberIn(0.01, 604_800, false),
    )
    .option('--probe-rate <n>', 'requests a second to one origin (default: 20)', numberIn(0.1, 100_000, false))
    .option('--probe-budget <n>', 'most requests to one target (default: 3000)', numberIn(1, 1e7))
    .option('--allow-leftovers', 'create test data even where delete is not declared')
    .option('--data <file or folder>', "the server's records, as JSON, XML or NDJSON; repeats", repeated)
    .option('--keep-ids', 'name the records that have a fault')
    .option('--keep-bodies', KEEP_BODIES_HELP);
}

function operationName(value: string): string {
  if (/^\$?[\w-]+$/.test(value)) return value;
  throw new InvalidArgumentError('Give a name, such as davinci-data-export.');
}

/** A log gets a line only now and then. */
function statusTeller(): ProbeOptions['onStatus'] {
  const toldAt = new Map<string, number>();
  return (target, status) => {
    const isMilestone = performance.now() - (toldAt.get(target) ?? -Infinity) > 10_000;
    if (isMilestone) toldAt.set(target, performance.now());
    progress(`Probing ${target}: ${status}`, isMilestone);
  };
}

function timeLeft(seconds: number | undefined): string {
  if (seconds === undefined || seconds < 1) return '';
  return `, about ${seconds < 90 ? `${Math.ceil(seconds / 5) * 5} s` : `${Math.round(seconds / 60)} min`} left`;
}

/** The probe options, if any. Gives the targets the samples that the flags name. */
export function probeOptions(flags: ProbeFlags, targets: Target[]): ProbeOptions | undefined {
  const { probe, patient, sample = [], probeRate, probeBudget, allowLeftovers, keepBodies } = flags;
  const { group, exportOperation, exportTimeout, exportEveryone } = flags;
  if (
    (group || exportOperation || exportEveryone) &&
    !(probe && probeDepth(probe).some((mode) => mode === 'export' || mode === 'auth'))
  )
    throw new AssayError('--group, --export-operation and --export-everyone are for exports. Add --probe export.');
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
      group: target.group ?? group,
      exportOperation: target.exportOperation ?? exportOperation,
      samples: { ...Object.fromEntries(samples), ...target.samples },
    });
  const onProgress: ProbeOptions['onProgress'] = (target, done, total, secondsLeft) =>
    progress(
      `Probing ${target}: ${done ? `${done} of ${total}` : 'gathering records'}${timeLeft(secondsLeft)}`,
      done % 100 === 0,
    );
  return {
    mode: probe,
    rate: probeRate,
    budget: probeBudget,
    allowLeftovers,
    keepBodies,
    exportTimeout,
    exportEveryone,
    onProgress,
    onStatus: statusTeller(),
  };
}
