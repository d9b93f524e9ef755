import { join } from 'node:path';
import { asArray } from '../base/collections.js';
import { listOf, plural } from '../base/text.js';
import { quoteForShell } from '../http/exchange.js';
import { isUrl, locateTarget, type Target } from '../http/target.js';
import { probeDepth } from '../probe/settings.js';
import { type Remedy, remediesOf } from '../report/findings/next-step.js';
import type { RunResults } from '../run/results.js';
import type { RunFlags } from './run-flags.js';

/** The one command that would confirm the most of what a run left unconfirmed, or only claimed. */

/** With more targets than this, the command is for the one with the most to gain among the first. */
const MOST_NAMED = 6;
const MOST_WEIGHED = 50;
/** These hold no patient data, and shape what is judged or how the server is reached. */
const KEPT = [
  'statement',
  'unmarked',
  'package',
  'profile',
  'only',
  'skip',
  'waivers',
  'attestations',
  'ca',
  'cert',
  'certKey',
  'insecure',
  'clientNeeds',
  'skipMissingImports',
  'fhirVersion',
  'offline',
  'packageCache',
] as const;
const VALUES = { '--patient': '"$PATIENT_ID"', '--group': '"$GROUP_ID"', '--attestations': 'attestations.yaml' };

const word = (text: string): string => (/^[\w@%+=:,./-]+$/.test(text) ? text : quoteForShell(text));
const total = (remedies: Map<Remedy, number>): number => [...remedies.values()].reduce((sum, count) => sum + count, 0);

function asFlags(name: string, given: string | string[] | boolean | undefined): string[] {
  const flag = `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
  if (typeof given === 'boolean') return given ? [flag] : [];
  return asArray(given).map((value) => `${flag} ${word(value)}`);
}

/** The name is kept, since waivers and baselines go by it. */
function serverFlag({ name, location }: Target): string {
  if (!isUrl(location)) return `--server ${word(name)}="$BASE_URL"`;
  return `--server ${name === locateTarget(location).name ? '' : `${word(name)}=`}${word(location)}`;
}

function serverFlags(targets: Target[], best: string, flags: RunFlags): { words: string[]; names?: string[] } {
  const areLive = targets.every(({ location }) => isUrl(location));
  if (flags.targets !== undefined && areLive)
    return {
      words: ['--targets', word(flags.targets), ...(flags.server ?? []).map((each) => `--server ${word(each)}`)],
    };
  if (areLive && targets.length <= MOST_NAMED) return { words: targets.map(serverFlag) };
  return { words: targets.filter(({ name }) => name === best).map(serverFlag), names: [best] };
}

export function nextCommand(run: RunResults, suites: string[], targets: Target[], flags: RunFlags): string | undefined {
  const probes = flags.probe ? probeDepth(flags.probe) : [];
  const live = new Set(targets.filter(({ location }) => isUrl(location)).map(({ name }) => name));
  const gains = run.targets
    .slice(0, MOST_WEIGHED)
    .map(({ name, results }) => ({ name, remedies: remediesOf(results, live.has(name) ? probes : []) }))
    .sort((left, right) => total(right.remedies) - total(left.remedies));
  const { words: servers, names } = serverFlags(targets, gains[0]?.name ?? '', flags);
  const offers = gains.filter(({ name }) => names?.includes(name) ?? true).flatMap(({ remedies }) => [...remedies]);

  const isGiven = (remedy: Remedy): boolean =>
    remedy.startsWith('--') && flags[remedy.slice(2) as 'patient'] !== undefined;
  const fresh = offers.filter(([remedy]) => !isGiven(remedy));
  // Writing is for a server whose data can be lost, so it is offered only where nothing else is left.
  const safe = fresh.filter(([remedy]) => remedy !== 'write');
  const taken = safe.length ? safe : fresh;
  if (taken.length === 0) return undefined;

  const remedies = taken.map(([remedy]) => remedy);
  const modes = [...probes, ...remedies.filter((remedy) => !remedy.startsWith('--'))];
  const wanted = (flag: keyof typeof VALUES): boolean =>
    remedies.includes(flag) ||
    (flag !== '--attestations' && isGiven(flag)) ||
    (flag === '--group' && remedies.includes('export') && !flags.targets);
  const command = [
    'fhir-assay run',
    ...suites.map(word),
    ...servers,
    ...KEPT.flatMap((name) => asFlags(name, flags[name])),
    ...(modes.length ? [`--probe ${probeDepth(modes).join()}`] : []),
    ...Object.entries(VALUES).flatMap(([flag, value]) =>
      wanted(flag as keyof typeof VALUES) ? `${flag} ${value}` : [],
    ),
    // It must not replace a baseline or evidence.
    ...(flags.baseline || flags.sign || flags.report?.includes('evidence')
      ? [`--out ${word(join(flags.out ?? '', 'next'))}`]
      : []),
  ];
  const count = taken.reduce((sum, [, each]) => sum + each, 0);
  const caution = safe.length ? '' : ' It writes test data, so use a test server.';
  const consent = remedies.some((remedy) => remedy === 'export' || remedy === 'auth')
    ? " Get the operator's consent first."
    : '';
  const variables = command.join(' ').match(/(?<=")\$[A-Z_]+(?=")/g);
  const setting = variables ? ` Set ${listOf(variables)}.` : '';
  return `Next: this can settle up to ${plural(count, 'requirement')} that ${count === 1 ? 'is' : 'are'} unconfirmed or only claimed.${caution}${consent}${setting}\n  ${command.join(' ')}`;
}
