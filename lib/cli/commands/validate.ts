import type { Command } from 'commander';
import { AssayError } from '../../base/errors.js';
import { plural, printableLines } from '../../base/text.js';
import { addNetworkFlags, addPackageFlags, examples, type GuideFlags, loadOptions, repeated } from '../options.js';
import { paint, print, progress, tell } from '../terminal.js';

interface Flags extends GuideFlags {
  profile?: string[];
  json?: boolean;
}

/** Seconds between two lines of progress in a log. On a terminal the line is rewritten more often. */
const PROGRESS_EVERY = 5;

async function validate(given: string[], flags: Flags): Promise<void> {
  if (given.length === 0 && process.stdin.isTTY)
    throw new AssayError('There is nothing to validate. Name a file or a folder, or - for standard input.');
  const [{ runValidation }, { ValidationSummary }] = await Promise.all([
    import('../../job/validate/job.js'),
    import('../../report/validation.js'),
  ]);
  const job = {
    ...(await loadOptions(flags)),
    paths: given.length ? given : ['-'],
    packages: flags.package ?? [],
    profiles: flags.profile ?? [],
  };
  const summary = new ValidationSummary();
  let told = 0;

  const { problems, unavailable } = await runValidation(job, (items) => {
    const json = flags.json
      ? items.map((item, at) => `${summary.total + at ? ',' : '['}\n${JSON.stringify(item)}`)
      : [];
    if (json.length) process.stdout.write(printableLines(json.join('')));
    for (const item of items) summary.add(item);

    const seconds = performance.now() / 1000;
    const isMilestone = seconds - told >= PROGRESS_EVERY;
    if (isMilestone) told = seconds;
    if (seconds > 1 && !(flags.json && process.stdout.isTTY))
      progress(`Validated ${plural(summary.total, 'resource')}, ${summary.invalid} invalid`, isMilestone);
  });

  if (summary.total === 0 && problems.length === 0) problems.push('The input holds no resource. Check its source.');
  if (flags.json) print(summary.total ? '\n]' : '[]');
  else if (summary.total) print(summary.text(paint, unavailable));
  for (const problem of problems) tell(`error: ${problem}`);
  process.exitCode = problems.length ? 2 : Number(summary.invalid > 0);
}

export function addValidate(program: Command): void {
  const command = program
    .command('validate')
    .summary('check resources against FHIR R4 and profiles')
    .description(
      'Check resources against FHIR R4, the profiles that they claim, and --profile. Exits 0 if none is invalid, and 1 if one is.',
    )
    .argument('[file or folder...]', 'JSON, XML or NDJSON, also gzipped; - is standard input')
    .option('--profile <url or id>', 'a profile that every resource must meet; repeats', repeated)
    .option('--json', 'print one item for each resource');
  examples(
    addNetworkFlags(addPackageFlags(command)),
    'validate patient.json',
    'validate export/ --package hl7.fhir.us.core#6.1.0',
    'validate patient.xml --package my-profile.json --profile my-patient --json',
  ).action(validate);
}
