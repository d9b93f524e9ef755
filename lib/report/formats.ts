import { AssayError } from '../base/errors.js';
import type { RunResults } from '../run/results.js';
import type { ReportContext } from './output.js';

export interface Format {
  /** What the user opens, relative to the output folder. */
  path: string;
  needs?: string;
  /** A run with more results than this does not get it. */
  most?: number;
  write(results: RunResults, context: ReportContext): Promise<void>;
}

/** A report that is one file made from the results alone. */
function file(path: string, load: () => Promise<(results: RunResults) => string | Iterable<string>>): Format {
  return { path, write: async (results, { output }) => output.write(path, (await load())(results)) };
}

/** Allure writes a file for each result, and takes minutes for this many. */
const MOST_FOR_ALLURE = 200_000;

/** Each is loaded only when asked for. `json` is always written, and `evidence` is recorded during the run. */
export const FORMATS: Record<string, Format> = {
  junit: file('junit.xml', async () => (await import('./junit.js')).junitReport),
  csv: file('results.csv', async () => (await import('./csv.js')).csvReport),
  markdown: file('summary.md', async () => (await import('./markdown.js')).markdownReport),
  testreport: {
    path: 'TestReport-*.json',
    async write(results, { output }) {
      for (const [name, content] of (await import('./test-report.js')).testReportFiles(results))
        output.write(name, content);
    },
  },
  matrix: {
    path: 'matrix.html',
    most: 1_000_000,
    async write(results, { output }) {
      for (const [name, content] of (await import('./matrix/files.js')).matrixFiles(results))
        output.write(name, content);
    },
  },
  'allure-results': {
    most: MOST_FOR_ALLURE,
    path: 'allure-results',
    write: async (results, { output }) => (await import('./allure/results.js')).writeAllureResults(results, output),
  },
  allure: {
    path: 'allure/index.html',
    needs: 'allure-results',
    most: MOST_FOR_ALLURE,
    write: async (results, context) => (await import('./allure/html.js')).writeAllureHtml(results, context),
  },
};

export const REPORT_NAMES: readonly string[] = ['json', ...Object.keys(FORMATS), 'evidence'];

export const DEFAULT_REPORTS: readonly string[] = ['allure', 'matrix'];

/** The formats named and those that they need, in the order to write them. */
export function formatsFor(names: readonly string[]): Format[] {
  const unknown = names.find((name) => !REPORT_NAMES.includes(name));
  if (unknown !== undefined)
    throw new AssayError(`"${unknown}" is not a report. Choose from ${REPORT_NAMES.join(', ')}.`);
  const wanted = new Set(names.flatMap((name) => [name, FORMATS[name]?.needs]));
  return Object.entries(FORMATS).flatMap(([name, format]) => (wanted.has(name) ? format : []));
}
