import type { Result, RunResults, TargetResults } from '../run/results.js';
import { RESULTS } from './format.js';

/** What a run decided, apart from how it was put, by the words that name each decision. */
type Decisions = [subject: string, decision: string][];

function ofRun({ targets, filters, incomplete, suites, comparison }: RunResults): Decisions {
  const sources = suites?.map(({ name, source, skippedImports, definitions }) => [
    name,
    source?.url,
    source?.version,
    skippedImports,
    definitions,
  ]);
  const changes = comparison?.changes.map(({ target, id, kind }) => `${kind} ${id} on ${target}`);
  return [
    [
      'the run',
      `${incomplete ? 'incomplete' : 'complete'}, ${filters ? 'filtered' : 'unfiltered'}, of ${targets.length}`,
    ],
    ['the suites', JSON.stringify([sources, filters])],
    ['the changes', JSON.stringify(changes?.sort() ?? null)],
  ];
}

function ofResult({ expectation, expression, verdict, answer, source, waiver }: Result, id: string): string {
  const asked = expression === id ? '' : ` to ${expression}`;
  return `${verdict} (${expectation}, ${answer}${asked} by ${source})${waiver ? ` until ${waiver.expires}: ${waiver.reason}` : ''}`;
}

function ofTarget({ name, location, software, fhirVersion, insecure, outcome, results }: TargetResults): Decisions {
  return [
    [`the identity of ${name}`, JSON.stringify([location, software?.name, software?.version, fhirVersion, insecure])],
    [name, `${outcome} on ${results.length}`],
    ...results.map((result): Decisions[number] => [
      `${result.id} of ${result.suite} on ${name}`,
      ofResult(result, result.id),
    ]),
  ];
}

function basesOf({ targets }: RunResults): Decisions {
  return targets.flatMap(({ name, results }) =>
    results.flatMap(
      ({ id, suite, basis }): Decisions => (basis ? [[`the basis of ${id} of ${suite} on ${name}`, basis]] : []),
    ),
  );
}

/** Each verdict, outcome or other decision on which stored results and those of judging again differ. */
export function changedDecisions(stored: RunResults, again: RunResults): string[] {
  const decisionsOf = (run: RunResults): Map<string, string> =>
    new Map([...ofRun(run), ...run.targets.flatMap(ofTarget)]);
  const [says, gives] = [decisionsOf(stored), decisionsOf(again)];
  // Release 0.1.0 stored no basis.
  const bases = new Map(basesOf(again));
  for (const [subject, basis] of basesOf(stored)) {
    says.set(subject, basis);
    gives.set(subject, bases.get(subject) ?? 'nothing');
  }
  return [...new Set([...says.keys(), ...gives.keys()])]
    .filter((subject) => says.get(subject) !== gives.get(subject))
    .map(
      (subject) =>
        `${RESULTS} has ${subject} as ${says.get(subject) ?? 'nothing'}, but judging again gives ${gives.get(subject) ?? 'nothing'}.`,
    );
}
