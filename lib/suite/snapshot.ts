import { AssayError, attempt } from '../base/errors.js';
import { parseExpression } from '../feature/expression.js';
import { factsOf } from '../statement/facts.js';
import { type Statement, softwareName } from '../statement/model.js';
import { toEntries } from './guide/entries.js';
import type { SuiteFile } from './schema.js';

/** All that a server offers today, each as a SHALL. */
export function snapshotSuite(statement: Statement, name: string): SuiteFile {
  const unconverted: string[] = [];
  const demands = factsOf(statement).flatMap(({ question, item }) => {
    const readBack = attempt(() => parseExpression(question.text));
    if (!(readBack instanceof AssayError))
      return { questions: [readBack], expectation: 'SHALL' as const, assumed: false, ofClient: false };
    unconverted.push(`${item.path}: ${readBack.message}`);
    return [];
  });
  const software = softwareName(statement.software);
  return {
    formatVersion: 1,
    name,
    title: `What ${software || 'the server'} offers`,
    unconverted: unconverted.length ? unconverted : undefined,
    requirements: toEntries(demands),
  };
}
