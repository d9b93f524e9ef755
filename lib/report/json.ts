import type { RunResults } from '../run/results.js';

/** `results.json` in pieces, since a large run would not fit in one string. One result a line, so that it diffs well. */
export function* resultsJson({ targets, ...run }: RunResults): Generator<string> {
  yield `${JSON.stringify(run, null, 2).slice(0, -2)},\n  "targets": [`;
  for (const [index, { results, ...target }] of targets.entries()) {
    const head = JSON.stringify(target, null, 2).slice(0, -2).replaceAll('\n', '\n    ');
    const lines = results.map((result) => `\n        ${JSON.stringify(result)}`);
    yield `${index ? ',' : ''}\n    ${head},\n      "results": [${lines.join(',')}\n      ]\n    }`;
  }
  yield '\n  ]\n}\n';
}
