import { setMaxListeners } from 'node:events';
import { asArray, unique } from '../base/collections.js';
import { AssayError, messageOf } from '../base/errors.js';
import { VERSION } from '../base/package.js';
import { schedule } from '../base/schedule.js';
import { isAboutRecords } from '../feature/records.js';
import { Interrupted } from '../http/exchange.js';
import { isUrl, parseTarget, type Target, withDistinctNames, withFirstClient } from '../http/target.js';
import type { RecordGuide } from '../probe/data/guide.js';
import { asksAboutRecords, type Check, isQuestion, type Suite } from '../suite/model.js';
import { withFolderOpened } from '../targets/folder.js';
import { type Attestation, unusedAttestations } from './attestations.js';
import { type Channel, openChannel } from './channel.js';
import { exportTerms } from './export-terms.js';
import { depthOf, judgedIn, leftOutRemark, withinDepth } from './needs.js';
import type { FleetOptions } from './options.js';
import { requiredSearches } from './required-searches.js';
import type { RunResults, TargetResults } from './results.js';
import { judgeTarget } from './target-results.js';
import { TargetWitnesses, type WitnessOptions } from './witnesses.js';

export interface RunOptions extends Omit<WitnessOptions, 'eager' | 'searches' | 'exportTerms'>, FleetOptions {
  attested?: Attestation[];
  onTargetDone?(target: TargetResults): void;
}

export function toTargets(servers: string | Target | (string | Target)[]): Target[] {
  return withDistinctNames(
    asArray(servers)
      .map((each) => (typeof each === 'string' ? parseTarget(each) : withFirstClient(each)))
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

/** Many targets give the same reasons. A large run keeps one copy of each. */
function shareTexts({ results }: TargetResults, texts: Map<string, string>): void {
  const share = (text: string): string => texts.get(text) ?? (texts.set(text, text) && text);
  for (const result of results) {
    result.reason = share(result.reason);
    if (result.evidence?.path) result.evidence.path = share(result.evidence.path);
    if (result.evidence?.excerpt) result.evidence.excerpt = share(result.evidence.excerpt);
  }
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

/** Judges each target by each suite. A target that fails gets the outcome `error`, and harms no other. */
export async function run(
  given: Suite[],
  targets: Target[],
  options: RunOptions = {},
  open: (target: Target) => Channel = (target) => openChannel(target, options),
): Promise<RunResults> {
  const { suites, leftOut } = judgedIn(given, targets, options.probe);
  const scoped = suites.map(withOwnProfiles);
  const isDeep = scoped.some(({ requirements }) => requirements.some(({ needs }) => needs));
  const twice = suites.find((suite, index) => suites.findIndex(({ name }) => name === suite.name) < index);
  if (twice)
    throw new AssayError(`Two suites are named ${twice.name}. Results are told apart by suite name, so rename one.`);
  const { concurrency = 16, perOrigin = 6, signal } = options;
  if (signal) setMaxListeners(0, signal);
  const startedAt = new Date().toISOString();
  const fhirVersion = options.fhirVersion ?? suites.find((suite) => suite.fhirVersion)?.fhirVersion;
  const witnessOptions = {
    ...options,
    fhirVersion,
    eager: targets.length > concurrency,
    searches: options.probe && requiredSearches(suites),
    exportTerms: options.probe && exportTerms(suites),
  };
  const texts = new Map<string, string>();
  const finished = new Map<Target, TargetResults>();

  const originOf = ({ location }: Target): string => (isUrl(location) ? new URL(location).origin : 'files');
  await schedule(targets, originOf, { total: concurrency, perKey: perOrigin }, async (target) => {
    if (signal?.aborted) return;
    const channel = open(target);
    try {
      const witnesses = new TargetWitnesses(target, channel, witnessOptions);
      const own = isDeep ? withinDepth(scoped, depthOf([target], options.probe)) : { suites: scoped };
      if (own.leftOut) witnesses.note(`Not judged as deeply as another target: ${leftOutRemark(own.leftOut)}`);
      const judged = await judgeTarget(witnesses, own.suites, options.attested);
      if (targets.length > 1) shareTexts(judged, texts);
      finished.set(target, judged);
    } catch (error) {
      if (error instanceof Interrupted) return;
      const cause =
        error instanceof AssayError
          ? error.message
          : `fhir-assay could not judge ${target.location}: ${messageOf(error)}. Please report this.`;
      finished.set(target, {
        name: target.name,
        location: target.location,
        outcome: 'error',
        error: cause,
        results: [],
      });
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
