import { statSync } from 'node:fs';
import { AssayError, orFault } from '../base/errors.js';
import { kindOfPath, readText } from '../base/files.js';
import { readSpan } from '../base/json-spans.js';
import { LARGEST_OWN_FILE, MEGABYTE } from '../base/limits.js';
import type { Attestation } from '../run/attestations.js';
import { checkBaseline, HOW_TO_MAKE_A_BASELINE } from '../run/baseline.js';
import type { RunResults } from '../run/results.js';
import type { Waiver } from '../run/waivers.js';

/** A job's inputs, each given as a file's path or as its content: the text, or the data that the text stands for. */

/** A text that names no file, and has a line break or starts like YAML or JSON, is content. */
export function isPath(input: unknown): input is string {
  return typeof input === 'string' && (kindOfPath(input) !== undefined || !/\n|^\s*(?:[[{]|- |\w+: )/.test(input));
}

function textOf(input: string | object, name: string, maxBytes?: number): [text: string, origin: string] {
  if (isPath(input)) return [readText(input, maxBytes), input];
  return [typeof input === 'string' ? input : JSON.stringify(input), `The option ${name}`];
}

/** A larger file is read one target at a time. */
const LARGEST_READ_WHOLE = 32 * MEGABYTE;

/** One that was saved again as UTF-16 or UTF-32 can only be read whole. */
function isReadInParts(path: string): boolean {
  const isLarge = kindOfPath(path) === 'file' && statSync(path).size > LARGEST_READ_WHOLE;
  return isLarge && !readSpan(path, { start: 0, end: 4 }).includes('\0');
}

export async function readResults(input: string | RunResults): Promise<RunResults> {
  if (isPath(input) && isReadInParts(input)) return (await import('../run/large-results.js')).readLargeResults(input);
  return (await import('../run/results-schema.js')).parseResults(...textOf(input, 'baseline', LARGEST_OWN_FILE));
}

/** `names` are those of the run's targets. */
export async function readBaseline(input: string | RunResults, names: string[]): Promise<RunResults> {
  const baseline = await orFault(readResults(input));
  if (baseline instanceof AssayError) throw new AssayError(`${baseline.message} ${HOW_TO_MAKE_A_BASELINE}`);
  checkBaseline(baseline, isPath(input) ? input : 'that was given', names);
  return baseline;
}

export async function readAttestations(input: string | Attestation[]): Promise<Attestation[]> {
  const [text, origin] = textOf(input, 'attestations');
  const attestations = (await import('../run/attestations-file.js')).parseAttestations(text, origin);
  // It is already tomorrow somewhere.
  const tomorrow = new Date(Date.now() + 86_400_000).toISOString().slice(0, 10);
  const early = attestations.find(({ date }) => date > tomorrow);
  if (early)
    throw new AssayError(
      `${origin}: the "date" of ${early.id} is in the future. Give the day on which it was attested.`,
    );
  return attestations;
}

export async function readWaivers(input: string | Waiver[] | { waivers: Waiver[] }): Promise<Waiver[]> {
  return (await import('../run/waivers-file.js')).parseWaivers(...textOf(input, 'waivers'));
}
