import { headOf, resultsAsJson } from '../run/packed.js';
import type { Comparison, RunResults } from '../run/results.js';

const CHANGES_AT_ONCE = 5000;

/** An object's text without its closing brace, indented. */
function opened(fields: object, indent: string): string {
  return JSON.stringify(fields, null, 2).slice(0, -2).replaceAll('\n', `\n${indent}`);
}

function* comparisonJson({ changes, ...rest }: Comparison): Generator<string> {
  yield `,\n  "comparison": ${opened(rest, '  ')},\n    "changes": [`;
  for (let at = 0; at < changes.length; at += CHANGES_AT_ONCE)
    yield (at ? ',' : '') +
      changes
        .slice(at, at + CHANGES_AT_ONCE)
        .map((change) => `\n      ${JSON.stringify(change)}`)
        .join();
  yield '\n    ]\n  }';
}

/** `results.json` in pieces, since a large run would not fit in one string. One result a line, so that it diffs well. */
export function* resultsJson({ targets, comparison, ...run }: RunResults): Generator<string> {
  yield opened(run, '');
  if (comparison) yield* comparisonJson(comparison);
  yield ',\n  "targets": [';
  for (const [index, target] of targets.entries()) {
    // One call is much faster than one a result. Inside a JSON string the quotes are escaped, so this finds only starts.
    const lines = resultsAsJson(target).slice(1, -1).replaceAll('{"suite":', '\n        {"suite":');
    yield `${index ? ',' : ''}\n    ${opened(headOf(target), '    ')},\n      "results": [${lines}\n      ]\n    }`;
  }
  yield '\n  ]\n}\n';
}
