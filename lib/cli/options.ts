import { type Command, InvalidArgumentError } from 'commander';
import { MEGABYTE } from '../base/limits.js';
import { didYouMean } from '../base/suggest.js';
import { splitList } from '../base/text.js';
import { majorMinor } from '../fhir/releases.js';
import type { NetworkOptions } from '../http/connection.js';
import { DEFAULT_REPORTS, REPORT_NAMES } from '../report/formats.js';
import type { LoadOptions } from '../suite/load.js';
import { type Expectation, readExpectation } from '../suite/model.js';
import { environment, proxySettings } from './environment.js';
import { person } from './person.js';
import { progress } from './terminal.js';

/** Flags that several commands share. */

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function commaList(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...splitList(value)];
}

export function oneOf<T extends string>(choices: readonly T[]): (value: string) => T {
  return (value) => {
    if (choices.includes(value as T)) return value as T;
    throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.${didYouMean(value, choices)}`);
  };
}

export function someOf<T extends string>(choices: readonly T[]): (value: string, earlier?: T[]) => T[] {
  return (value, earlier = []) => [...earlier, ...splitList(value).map(oneOf(choices))];
}

export function numberIn(least: number, most: number, whole = true): (value: string) => number {
  return (value) => {
    const number = value.trim() === '' ? Number.NaN : Number(value);
    if (number >= least && number <= most && (!whole || Number.isInteger(number))) return number;
    throw new InvalidArgumentError(`Give a ${whole ? 'whole ' : ''}number from ${least} to ${most}.`);
  };
}

export function fhirVersionFlag(value: string): string {
  const version = majorMinor(value);
  if (version) return version;
  throw new InvalidArgumentError('Write a number such as 4.0, or a name such as R4.');
}

export function examples(command: Command, ...lines: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${lines.map((line) => `  fhir-assay ${line}`).join('\n')}`);
}

export interface NetworkFlags {
  timeout?: number;
  maxSize?: number;
  retries?: number;
  ca?: string;
  cert?: string;
  certKey?: string;
  insecure?: boolean;
}

export function addSizeFlag(command: Command): Command {
  return command.option(
    '--max-size <MB>',
    'largest document, after decompression (default: 64)',
    numberIn(0.001, 500, false),
  );
}

export function addNetworkFlags(command: Command): Command {
  return addSizeFlag(command.optionsGroup('Network:'))
    .option('--timeout <seconds>', 'for each request, first byte to last (default: 30)', numberIn(0.01, 86_400, false))
    .option('--retries <n>', 'further tries after a reset, 429 or 502 to 504 (default: 2)', numberIn(0, 8))
    .option('--ca <file>', 'also trust this certificate authority (PEM)')
    .option('--cert <file>', 'client certificate for mutual TLS (PEM)')
    .option('--cert-key <file>', 'its private key (PEM)')
    .option('--insecure', 'do not check certificates; every report says so');
}

export async function networkOptions({ timeout, maxSize, retries }: NetworkFlags): Promise<NetworkOptions> {
  return {
    timeout,
    retries,
    maxBytes: maxSize && Math.floor(maxSize * MEGABYTE),
    proxy: proxySettings(await environment()),
    person: person(),
    onWait: (origin, seconds) => progress(`Waiting ${Math.ceil(seconds)} s, as ${origin} asks`, seconds >= 5),
  };
}

export interface GuideFlags extends NetworkFlags {
  statement?: string;
  unmarked?: Expectation;
  clientNeeds?: boolean;
  skipMissingImports?: boolean;
  package?: string[];
  registry?: string;
  packageCache?: string;
  offline?: boolean;
}

export function addGuideFlags(command: Command): Command {
  const strength = (value: string): Expectation =>
    readExpectation(oneOf(['SHALL', 'SHOULD', 'MAY'])(value.toUpperCase())) as Expectation;
  command
    .optionsGroup('Guides and packages:')
    .option('--statement <id>', "which of a package's statements")
    .option('--unmarked <strength>', 'shall, should or may, for what a guide leaves unmarked', strength)
    .option('--client-needs', "ask a client's requirements of the server")
    .option('--skip-missing-imports', 'go on without imports that cannot be found');
  return addPackageFlags(command);
}

export function addPackageFlags(command: Command): Command {
  return command
    .optionsGroup('Guides and packages:')
    .option('--package <p>', 'definitions: a .tgz, folder, file or name#version; repeats', repeated)
    .option('--registry <url>', 'FHIR package registry (or FHIR_PACKAGE_REGISTRY)')
    .option('--package-cache <folder>', 'default: ~/.fhir/packages (or FHIR_PACKAGE_CACHE)')
    .option('--offline', 'use cached packages only');
}

export async function loadOptions(flags: GuideFlags): Promise<LoadOptions> {
  const { FHIR_PACKAGE_REGISTRY, FHIR_PACKAGE_CACHE } = await environment();
  const {
    statement,
    unmarked,
    clientNeeds,
    skipMissingImports,
    offline,
    registry = FHIR_PACKAGE_REGISTRY,
    packageCache = FHIR_PACKAGE_CACHE,
  } = flags;
  return {
    ...(await networkOptions(flags)),
    statement,
    unmarked,
    clientNeeds,
    skipMissingImports,
    offline,
    registry,
    packageCache,
    packages: flags.package,
  };
}

export interface ReportFlags {
  out: string;
  report?: string[];
  verbose?: boolean;
}

export function addReportFlags(
  command: Command,
  names: readonly string[] = REPORT_NAMES,
  defaults: readonly string[] = DEFAULT_REPORTS,
): Command {
  return command
    .optionsGroup('Reports:')
    .option('--out <folder>', 'where to write', 'reports/latest')
    .option('--report <a,b>', `from ${names.join(', ')} (default: ${defaults.join(',')})`, someOf(names))
    .option('--verbose', 'print every finding, in full');
}
