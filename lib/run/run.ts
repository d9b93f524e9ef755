import { setMaxListeners } from 'node:events';
import { asArray, cached, unique } from '../base/collections.js';
import { AssayError, messageOf } from '../base/errors.js';
import { VERSION } from '../base/package.js';
import { schedule } from '../base/schedule.js';
import { isAboutRecords } from '../feature/records.js';
import { Interrupted } from '../http/exchange.js';
import {
  originKey,
  parseTarget,
  type Target,
  withDistinctNames,
  withFirstClient,
  withSecretsApart,
} from '../http/target.js';
import type { RecordGuide } from '../probe/data/guide.js';
import type { Choice } from '../suite/auto.js';
import { asksAboutRecords, type Check, isQuestion, type Suite, sizeOf } from '../suite/model.js';
import { withFolderOpened } from '../targets/folder.js';
import { type Attestation, unusedAttestations } from './attestations.js';
import { type Channel, openChannel } from './channel.js';
import { exportTerms } from './export-terms.js';
import { depthOf, judgedIn, LESS_DEEP, leftOutRemark, withinDepth } from './needs.js';
import { type FleetOptions, sideBySide } from './options.js';
import { keeperFor } from './packed.js';
import { requiredSearches } from './required-searches.js';
import type { RunResults, TargetResults } from './results.js';
import { judgeTarget } from './target-results.js';
import { TargetWitnesses, type WitnessOptions } from './witnesses.js';

export interface RunOptions extends Omit<WitnessOptions, 'eager' | 'searches' | 'exportTerms'>, FleetOptions {
  attested?: Attestation[];
  /** By target name: the only suites that it is judged by, and why. */
  choices?: Record<string, Choice>;
  /** A large run may keep its results compressed, and unpack a target's whenever they are read. */
  mayPack?: boolean;
  onTargetDone?(target: TargetResults): void;
}

export function toTargets(servers: string | Target | (string | Target)[]): Target[] {
  return withDistinctNames(
    asArray(servers)
      .map((each) => (typeof each === 'string' ? parseTarget(each) : withSecretsApart(withFirstClient(each))))
      .flatMap(withFolderOpened),
  );
}

export function newResults(startedAt: string, targets: TargetResults[]): RunResults {
  return {
    formatVersion: 1,
    tool: { name: 'fhir-assay', version: VERSION },
    startedAt,
    finishedAt: new Date().toISOString(),
    targets,
  };
}

function withOwnProfiles(suite: Suite): Suite {
  const scope = (check: Check): Check => {
    if (isQuestion(check)) return isAboutRecords(check) ? { ...check, suite: suite.name } : check;
    return 'anyOf' in check ? { anyOf: check.anyOf.map(scope) } : { allOf: check.allOf.map(scope) };
  };
  const requirements = suite.requirements.map((each) =>
    asksAboutRecords(each) ? { ...each, check: scope(each.check), when: each.when && scope(each.when) } : each,
  );
  return { ...suite, requirements };
}

function definitionsOf(guide: RecordGuide | undefined): Suite['definitions'] {
  return guide?.engine.packages.packages.map(({ name, version, sha256 }) => ({ name, version, sha256: sha256() }));
}

/** What is asked of the targets that share some suites. */
function planFor(suites: Suite[], options: RunOptions, eager: boolean): { suites: Suite[]; options: WitnessOptions } {
  return {
    suites: suites.map(withOwnProfiles),
    options: {
      ...options,
      eager,
      fhirVersion: options.fhirVersion ?? suites.find((suite) => suite.fhirVersion)?.fhirVersion,
      searches: options.probe && requiredSearches(suites),
      exportTerms: options.probe && exportTerms(suites),
    },
  };
}

function inError({ name, location }: Target, error: unknown): TargetResults {
  const cause =
    error instanceof AssayError
      ? error.message
      : `fhir-assay could not judge ${location}: ${messageOf(error)}. Please report this.`;
  return { name, location, outcome: 'error', error: cause, results: [] };
}

function withChoice(judged: TargetResults, choice: Choice | undefined): TargetResults {
  if (!choice || judged.error) return judged;
  const problems = choice.problem ? [...(judged.problems ?? []), choice.problem] : judged.problems;
  return { ...judged, chosen: choice.reasons, problems };
}

/** Judges each target by each suite. A target that fails gets the outcome `error`, and harms no other. */
export async function run(
  given: Suite[],
  targets: Target[],
  options: RunOptions = {},
  open: (target: Target) => Channel = (target) => openChannel(target, options),
): Promise<RunResults> {
  const { suites, leftOut } = judgedIn(given, targets, options.probe);
  const isDeep = suites.some(({ requirements }) => requirements.some(({ needs }) => needs));
  const twice = suites.find((suite, index) => suites.findIndex(({ name }) => name === suite.name) < index);
  if (twice)
    throw new AssayError(`Two suites are named ${twice.name}. Results are told apart by suite name, so rename one.`);
  const { signal } = options;
  const limits = sideBySide(options);
  if (signal) setMaxListeners(0, signal);
  const startedAt = new Date().toISOString();
  const plans = new Map<string, ReturnType<typeof planFor>>();
  const finished = new Map<Target, TargetResults>();
  const keep = keeperFor(targets.length, sizeOf(suites), options.mayPack);

  await schedule(targets, originKey, limits, async (target) => {
    if (signal?.aborted) return;
    const choice = options.choices?.[target.name];
    const plan = cached(plans, String(choice?.suites), () =>
      planFor(
        suites.filter(({ name }) => choice?.suites.includes(name) ?? true),
        options,
        targets.length > limits.total,
      ),
    );
    const channel = open(target);
    try {
      const witnesses = new TargetWitnesses(target, channel, plan.options);
      const own = isDeep ? withinDepth(plan.suites, depthOf([target], options.probe)) : { suites: plan.suites };
      if (own.leftOut) witnesses.note(`${LESS_DEEP}: ${leftOutRemark(own.leftOut)}`);
      const judged = await judgeTarget(witnesses, own.suites, options.attested);
      finished.set(target, keep(withChoice(judged, choice)));
    } catch (error) {
      if (error instanceof Interrupted) return;
      finished.set(target, inError(target, error));
    } finally {
      await channel.close();
    }
    options.onTargetDone?.(finished.get(target) as TargetResults);
  });

  const unfinished = targets.filter((target) => !finished.has(target)).map(({ name }) => name);
  const filters = unique(suites.flatMap((suite) => suite.filters ?? []));
  const names = targets.map(({ name }) => name);
  // A selection may well leave some unasked.
  const notes = filters.length ? [] : unusedAttestations(options.attested ?? [], given, names);
  return {
    ...newResults(
      startedAt,
      targets.flatMap((target) => finished.get(target) ?? []),
    ),
    ...(unfinished.length > 0 && { incomplete: true, unfinished }),
    ...(filters.length > 0 && { filters }),
    ...(leftOut && { leftOut }),
    ...(notes.length > 0 && { notes }),
    suites: suites.map(({ name, title, source, notes, unconverted, skippedImports, definitions }) => ({
      name,
      title,
      source,
      notes,
      unconverted,
      skippedImports,
      definitions: definitionsOf(options.records?.guides.get(name)) ?? definitions,
    })),
  };
}
