import { uniqueSlugs } from '../base/text.js';
import type { Target } from '../http/target.js';
import { runScript, type ScriptOptions } from '../testscript/engine.js';
import { findingOf, type ScriptRecord, type StepRecord, scriptFinding } from '../testscript/record.js';
import type { Script } from '../testscript/script.js';
import { openChannel } from './channel.js';
import type { Result, RunResults } from './results.js';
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
    for (const [index, script] of scripts.entries()) {
      if (options.signal?.aborted) break;
      runs.push({ name: names[index] as string, script, record: await runScript(script, servers, options) });
      onDone(runs.at(-1) as ScriptRun);
    }
  } finally {
    await Promise.all(channels.map(({ channel }) => channel.close()));
  }
  const results = runs.flatMap(resultsOf);
  const [problems, notes] = [runs.flatMap(problemsOf), runs.flatMap(teardownNotes)];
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
    results: { ...newResults(startedAt, [target]), ...(unfinished.length > 0 && { incomplete: true, unfinished }) },
  };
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
      verdict: verdictOf('SHALL', answer),
      source: 'probe',
      reason,
      evidence: { excerpt },
    };
  });
}

function problemsOf({ name, record }: ScriptRun): string[] {
  const steps: StepRecord[] = [...record.setup, ...record.tests.flatMap((test) => test.steps)];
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
