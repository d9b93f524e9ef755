import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { AssayError } from '../../base/errors.js';
import { plural, printable } from '../../base/text.js';
import { quoteForShell } from '../../http/exchange.js';
import type { RunResults } from '../../run/results.js';
import { ALLURE_HISTORY, type ReportContext } from '../output.js';
import { titleOf } from '../remarks.js';
import { CATEGORIES } from './describe.js';
import { finishPage } from './page.js';

/** Allure needs about 80 MB for each thousand results, and a browser little less. */
export const MOST_RESULTS = 10_000;
const RUNS_IN_HISTORY = 30;

/** Builds the single-file report from the drafted `allure-results`. */
export async function writeAllureHtml(results: RunResults, { output, tell }: ReportContext): Promise<void> {
  const count = results.targets.reduce((sum, target) => sum + target.results.length, 0);
  if (count > MOST_RESULTS) {
    const [from, to] = ['allure-results', 'allure-full'].map((name) => quoteForShell(join(output.folder, name)));
    tell(
      `${plural(count, 'result')} are more than the ${MOST_RESULTS.toLocaleString('en-US')} that fit one Allure page. Build the HTML with:\n  npx allure@3 generate ${from} --output ${to}`,
    );
    return;
  }
  const [historyPath, earlierHistory] = [output.draftPath(ALLURE_HISTORY), join(output.folder, ALLURE_HISTORY)];
  if (existsSync(earlierHistory)) {
    if (isReadableHistory(earlierHistory)) copyFileSync(earlierHistory, historyPath);
    else {
      copyFileSync(earlierHistory, `${historyPath}.damaged`);
      tell(
        `${earlierHistory} is damaged, so the trend starts anew. It is kept until the next run as ${ALLURE_HISTORY}.damaged.`,
      );
    }
  }
  const [{ AllureReport, resolveConfig }, { default: AwesomePlugin }] = await Promise.all([
    import('@allurereport/core'),
    import('@allurereport/plugin-awesome'),
  ]);
  const scratch = output.draftPath('.allure');
  const name = printable(titleOf(results)).replace(/[<>&"]/g, '_');
  const config = await resolveConfig(
    {
      name,
      output: scratch,
      historyPath,
      historyLimit: RUNS_IN_HISTORY,
      environments: results.targets.length > 1 ? environmentsOf(results) : undefined,
      hideLabels: ['feature', 'framework', 'target'],
      categories: {
        rules: CATEGORIES.map(({ name: title, messageRegex }) => ({
          name: title,
          matchers: { message: new RegExp(messageRegex) },
          groupBy: [{ label: 'epic' }],
          groupByMessage: false,
          groupEnvironments: false,
        })),
      },
    },
    { plugins: {} },
  );
  const options = {
    singleFile: true,
    reportName: name,
    reportLanguage: 'en',
    groupBy: ['parentSuite', 'suite', 'subSuite'],
    sections: ['charts'],
  };
  let page: Buffer | undefined;
  const reportFiles = {
    async addFile(path: string, data: Buffer): Promise<string> {
      if (path.endsWith('index.html')) page = data;
      return path;
    },
  };
  output.write('.allure/keep', '');
  const report = new AllureReport({
    ...config,
    reportFiles,
    plugins: [{ id: 'awesome', enabled: true, options, plugin: new AwesomePlugin(options) }],
  });
  await report.start();
  await report.readDirectory(output.draftPath('allure-results'));
  await report.done();
  rmSync(scratch, { recursive: true, force: true });
  if (!page)
    throw new AssayError(
      'Allure made no page. Leave allure out of --report to get the other reports, and please report this.',
    );
  output.write('allure/index.html', finishPage(page.toString(), await report.store.allTestResults()));
}

function isReadableHistory(path: string): boolean {
  try {
    return readFileSync(path, 'utf8')
      .split('\n')
      .every((line) => line === '' || JSON.parse(line).testResults !== undefined);
  } catch {
    return false;
  }
}

function environmentsOf({
  targets,
}: RunResults): Record<
  string,
  { name: string; matcher(test: { labels: { name: string; value?: string }[] }): boolean }
> {
  const taken = new Set(['default']);
  return Object.fromEntries(
    targets.map((target, index) => {
      const label = printable(target.name);
      // Allure takes short names that look like no path, and ids of letters, digits and dashes. History follows the id, so it comes from the name.
      let [id, name] = [
        label.replace(/[^A-Za-z0-9_-]+/g, '-').slice(0, 56),
        label
          .replace(/[/\\]/g, '∕')
          .replace(/^[.\s]*$/, '_')
          .slice(0, 56),
      ];
      if (id === '' || taken.has(id.toLowerCase())) [id, name] = [`${id}-${index + 1}`, `${name} (${index + 1})`];
      taken.add(id.toLowerCase());
      return [
        id,
        { name, matcher: ({ labels }) => labels.some((each) => each.name === 'target' && each.value === label) },
      ];
    }),
  );
}
