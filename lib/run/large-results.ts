import { parseJson } from '../base/json.js';
import { membersOf, readSpan, type Span } from '../base/json-spans.js';
import { withSource } from './packed.js';
import type { RunResults, TargetResults } from './results.js';
import { checkResults, checkTarget } from './results-schema.js';

/** Reads a `results.json` of any size, one target at a time. Its own comparison is of no use to a new one, and is left out. */
export function readLargeResults(path: string): RunResults {
  const members = membersOf(path).map((member) => {
    const head = readSpan(path, { start: member.start, end: Math.min(member.end, member.start + 200) });
    return { ...member, name: /^\s*"(\w+)"/.exec(head)?.[1] };
  });
  const others = members
    .filter(({ name }) => name !== 'targets' && name !== 'comparison')
    .map((each) => readSpan(path, each));
  const listed = members.find(({ name }) => name === 'targets');
  const run = checkResults(
    parseJson(`{${[...others, ...(listed ? ['"targets":[]'] : [])].join()}}`, path, { isOwn: true }),
    path,
  );

  const targetAt = (span: Span, index: number): TargetResults => {
    const { results, ...head } = checkTarget(parseJson(readSpan(path, span), path, { isOwn: true }), path, index);
    return withSource(head, { count: results.length, read: reader(path, span) });
  };
  return { ...run, targets: listed?.items.map(targetAt) ?? [] };
}

/** Apart from its caller, so that it holds on to nothing that was parsed there. */
function reader(path: string, span: Span): () => TargetResults['results'] {
  return () => JSON.parse(readSpan(path, span)).results;
}
