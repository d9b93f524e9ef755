import { AssayError } from '../base/errors.js';
import type { RunResults } from '../run/results.js';
import type { ReportContext } from './output.js';

export interface Format {
  /** What the user opens, relative to the output folder. */
  path: string;
  needs?: string;
  write(results: RunResults, context: ReportContext): Promise<void>;
}

/** A report that is one file made from the results alone. */
function file(path: string, load: () => Promise<(results: RunResults) => string | Iterable<string>>): Format {
  return { path, write: async (results, { output }) => output.write(path, (await load())(results)) };
}

/** Each is loaded only when asked for. `json` is always written, and `evidence` is made from the others. */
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
  matrix: file('matrix.html', async () => (await import('./matrix/page.js')).matrixReport),
  'allure-results': {
    path: 'allure-results',
    write: async (results, { output }) => (await import('./allure/results.js')).writeAllureResults(results, output),
  },
  allure: {
    path: 'allure/index.html',
    needs: 'allure-results',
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
