import { unique } from '../base/collections.js';
import { uniqueSlugs } from '../base/text.js';
import type { Target } from '../http/target.js';
import { ScriptRunner } from '../testscript/engine.js';
import type { ScriptOptions } from '../testscript/options.js';
import { causesOf, findingOf, type ScriptRecord, scriptFinding, stepsOf } from '../testscript/record.js';
import type { Script } from '../testscript/script.js';
import { openSession } from '../testscript/session.js';
import { openChannel } from './channel.js';
import type { Result, RunResults, ScriptSummary } from './results.js';
import { newResults } from './run.js';
import { outcomeOf, verdictOf } from './verdict.js';
import { TargetWitnesses, type WitnessOptions } from './witnesses.js';

export interface ScriptRun {
  /** The script's id, numbered if it repeats. */
  name: string;
  script: Script;
  record: ScriptRecord;
}

/** Runs scripts one after another, and gives their tests in the shape of a run's results, for the same reports. */
export async function runScripts(
  scripts: Script[],
  destinations: Target[],
  options: WitnessOptions & ScriptOptions,
  onDone: (run: ScriptRun) => void,
): Promise<{ results: RunResults; runs: ScriptRun[] }> {
  const startedAt = new Date().toISOString();
  const channels = destinations.map((target) => ({ target, channel: openChannel(target, options) }));
  const names = uniqueSlugs(scripts.map(({ id }) => id));
  const runs: ScriptRun[] = [];
  try {
    const servers = channels.map(({ target, channel }) => new TargetWitnesses(target, channel, options).scriptServer());
    const session = openSession(servers, options);
    if (options.packages?.length) await session.profiles.open();
    for (const [index, script] of scripts.entries()) {
      if (options.signal?.aborted) break;
      runs.push({ name: names[index] as string, script, record: await new ScriptRunner(script, session).run() });
      onDone(runs.at(-1) as ScriptRun);
    }
  } finally {
    await Promise.all(channels.map(({ channel }) => channel.close()));
  }
  const results = runs.flatMap(resultsOf);
  const problems = runs.flatMap(problemsOf);
  const notes = unique([...runs.flatMap(({ record }) => record.notes ?? []), ...runs.flatMap(teardownNotes)]);
  const target = {
    name: destinations.map(({ name }) => name).join(' + '),
    location: destinations.map(({ location }) => location).join(' + '),
    outcome: outcomeOf(results),
    insecure: destinations.some(({ tls }) => tls?.insecure) || undefined,
    notes: notes.length ? notes : undefined,
    problems: problems.length ? problems : undefined,
    results,
  };
  const unfinished = names.filter((_, index) => runs[index] === undefined || runs[index].record.interrupted);
  return {
    runs,
    results: {
      ...newResults(startedAt, [target]),
      scripts: runs.map(summaryOf),
      ...(unfinished.length > 0 && { incomplete: true, unfinished }),
    },
  };
}

export function summaryOf({ name, record }: ScriptRun): ScriptSummary {
  const hasWarning = stepsOf(record).some(({ result }) => result === 'warning');
  const endings = {
    yes: hasWarning ? 'passed with warnings' : 'passed',
    no: 'failed',
    unknown: 'not carried out',
  } as const;
  const ending = endings[scriptFinding(record).answer];
  const causes = causesOf(record);
  if (causes.length === 0 && ending === 'not carried out' && !record.interrupted) causes.push('script');
  return { name, ending, causes: causes.length ? causes : undefined };
}

function resultsOf({ name: suite, record }: ScriptRun): Result[] {
  const parts = [
    ...(record.setup.length || record.tests.length === 0 ? [{ id: 'setup', name: 'Setup', steps: record.setup }] : []),
    ...record.tests,
  ];
  const seen = new Map<string, number>();
  return parts.map(({ id, name, steps }) => {
    seen.set(id, (seen.get(id) ?? 0) + 1);
    const { answer, reason } = record.skipped === undefined ? findingOf(steps) : scriptFinding(record);
    const excerpt = steps.map(({ result, message }) => `${result}: ${message}`).join('\n');
    return {
      suite,
      id: seen.get(id) === 1 ? id : `${id} (${seen.get(id)})`,
      expression: name,
      feature: 'testscript',
      expectation: 'SHALL',
      answer,
      verdict:
        answer === 'yes' && steps.some(({ result }) => result === 'warning') ? 'warn' : verdictOf('SHALL', answer),
      basis: answer === 'unknown' ? undefined : 'shown',
      source: 'probe',
      reason,
      evidence: { excerpt },
    };
  });
}

function problemsOf({ name, record }: ScriptRun): string[] {
  const steps = stepsOf(record);
  const isEmpty = steps.length === 0 || record.tests.some((test) => test.steps.length === 0);
  const undone =
    record.skipped === undefined
      ? steps.filter(({ result }) => result === 'error').map(({ message }) => message)
      : [record.skipped];
  return [
    ...new Set([
      ...undone,
      ...(isEmpty && record.skipped === undefined
        ? ['It has a test with no step to carry out, or no test at all.']
        : []),
    ]),
  ].map((message) => `${name}: ${message}`);
}

function teardownNotes({ name, record }: ScriptRun): string[] {
  return record.teardown
    .filter(({ result }) => result !== 'pass')
    .map(({ message }) => `${name}: the teardown may have left data behind. ${message}`);
}
