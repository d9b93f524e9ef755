import type { RunResults } from '../run/results.js';

/** `results.json` in pieces, since a large run would not fit in one string. One result a line, so that it diffs well. */
export function* resultsJson({ targets, ...run }: RunResults): Generator<string> {
  yield `${JSON.stringify(run, null, 2).slice(0, -2)},\n  "targets": [`;
  for (const [index, { results, ...target }] of targets.entries()) {
    const head = JSON.stringify(target, null, 2).slice(0, -2).replaceAll('\n', '\n    ');
    // One call is much faster than one a result. Inside a JSON string the quotes are escaped, so this finds only starts.
    const lines = JSON.stringify(results).slice(1, -1).replaceAll('{"suite":', '\n        {"suite":');
    yield `${index ? ',' : ''}\n    ${head},\n      "results": [${lines}\n      ]\n    }`;
  }
  yield '\n  ]\n}\n';
}
