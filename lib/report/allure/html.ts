import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../../base/collections.js';
import { AssayError } from '../../base/errors.js';
import { plural, printable, uniqueSlugs, withCommas } from '../../base/text.js';
import { quoteForShell } from '../../http/exchange.js';
import { countResults } from '../../run/packed.js';
import type { RunResults } from '../../run/results.js';
import type { Output, ReportContext } from '../output.js';
import { titleOf } from '../remarks.js';
import { CATEGORIES } from './describe.js';
import { History } from './history.js';
import { indexPage } from './index-page.js';
import { finishPage } from './page.js';
import type { LabelledTest } from './regroup.js';

/** Allure needs about 80 MB for each thousand results, and a browser little less. */
const MOST_RESULTS = 10_000;
/** A page takes a second or two, and some megabytes. */
const MOST_PAGES = 60;

/** Builds the report from the drafted `allure-results`: one file, or past its limit one for each target and an index. */
export async function writeAllureHtml(results: RunResults, context: ReportContext): Promise<void> {
  const { output, tell } = context;
  const { targets } = results;
  const count = countResults(targets);
  const isSplit = count > MOST_RESULTS;
  if (isSplit && (targets.length > MOST_PAGES || targets.some((each) => countResults([each]) > MOST_RESULTS))) {
    const [from, to] = ['allure-results', 'allure-full'].map((name) => quoteForShell(join(output.folder, name)));
    tell(
      `${plural(count, 'result')} are more than fit ${MOST_PAGES} Allure pages of one target and ${withCommas(MOST_RESULTS)} results each. Build the HTML with:\n  npx allure@3 generate ${from} --output ${to}`,
    );
    return;
  }

  const history = new History(context);
  const files = filesByTarget(output.draftPath('allure-results'), isSplit);
  const shared = files.get(undefined) ?? [];
  const paths = uniqueSlugs(targets.map(({ name }) => name)).map((slug) => `target-${slug}.html`);
  for (const [at, target] of (isSplit ? targets.map(({ name }) => printable(name)) : [undefined]).entries()) {
    const own = target === undefined ? [] : (files.get(target) ?? []);
    const page = await pageOf(results, target, [...shared, ...own], output, history);
    output.write(`allure/${isSplit ? paths[at] : 'index.html'}`, page);
  }
  if (isSplit) output.write('allure/index.html', indexPage(results, paths));
  history.store();
}

/** Under `undefined` are the files that go into every page. */
function filesByTarget(folder: string, isSplit: boolean): Map<string | undefined, string[]> {
  const targetOf = (path: string): string | undefined => {
    if (!isSplit || !path.endsWith('-result.json')) return undefined;
    const { labels } = JSON.parse(readFileSync(path, 'utf8')) as LabelledTest;
    return labels.find(({ name }) => name === 'target')?.value;
  };
  return groupBy(
    readdirSync(folder)
      .sort()
      .map((name) => join(folder, name)),
    targetOf,
  );
}

async function pageOf(
  results: RunResults,
  target: string | undefined,
  files: string[],
  output: Output,
  history: History,
): Promise<string> {
  const [{ AllureReport, resolveConfig }, { default: AwesomePlugin }] = await Promise.all([
    import('@allurereport/core'),
    import('@allurereport/plugin-awesome'),
  ]);
  const scratch = output.draftPath('.allure');
  const historyPath = join(scratch, 'history.jsonl');
  output.write('.allure/keep', '');
  history.lend(historyPath, target);
  const name = printable([titleOf(results), target].filter(Boolean).join(': ')).replace(/[<>&"]/g, '_');
  const isAlone = target !== undefined || results.targets.length === 1;
  const config = await resolveConfig(
    {
      name,
      output: scratch,
      historyPath,
      environments: isAlone ? undefined : environmentsOf(results),
      hideLabels: ['feature', 'framework', 'target', 'area', 'finding'],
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
  const report = new AllureReport({
    ...config,
    reportFiles,
    plugins: [{ id: 'awesome', enabled: true, options, plugin: new AwesomePlugin(options) }],
  });
  await report.start();
  await Promise.all(
    Array.from({ length: 16 }, async () => {
      for (let path = files.pop(); path !== undefined; path = files.pop()) await report.readFile(path);
    }),
  );
  await report.done();
  history.takeBack(historyPath);
  rmSync(scratch, { recursive: true, force: true });
  if (!page)
    throw new AssayError(
      'Allure made no page. Leave allure out of --report to get the other reports, and please report this.',
    );
  return finishPage(page.toString(), await report.store.allTestResults());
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
