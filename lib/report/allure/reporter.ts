import type { TestResult } from 'allure-js-commons';
import allureMocha from 'allure-mocha';
import type Mocha from 'mocha';
import { subjectOfTest } from '../mocha/tests.js';
import type { Output } from '../output.js';
import { CATEGORIES, describeTest } from './describe.js';

// allure-mocha's types describe its CommonJS build, where the class is one level down.
const AllureMochaReporter = allureMocha as unknown as typeof allureMocha.default;

/** allure-mocha, with each fhir-assay test described in full. It takes allure-mocha's options, and leaves other tests as they are. */
export default class AssayReporter extends AllureMochaReporter {
  constructor(runner: Mocha.Runner, options: Mocha.MochaOptions = {}) {
    const own = options.reporterOptions ?? {};
    const listener = {
      beforeTestResultStop(test: TestResult): void {
        const subject = subjectOfTest(runner.test);
        if (subject) describeTest(test, subject);
      },
    };
    super(runner, {
      ...options,
      reporterOptions: { categories: CATEGORIES, ...own, listeners: [listener, ...(own.listeners ?? [])] },
    });
  }
}

/**
 * Writes into a run's output. allure-mocha's own writer syncs each file to disk, which doubles the time.
 * A fault is kept for `check`, since Mocha would swallow one that is thrown in a reporter.
 */
export function draftWriter(output: Output): { writer: object; check(): void } {
  let fault: unknown;
  const write = (name: string, content: string | Buffer): void => {
    try {
      if (!fault) output.write(`allure-results/${name}`, content);
    } catch (error) {
      fault = error;
    }
  };
  const escapeProperty = (text: string): string =>
    text
      .replace(/[\\:= #!]/g, '\\$&')
      .replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const writer = {
    writeResult: (result: TestResult) => write(`${result.uuid}-result.json`, JSON.stringify(result)),
    writeGroup: (group: { uuid: string }) => write(`${group.uuid}-container.json`, JSON.stringify(group)),
    writeAttachment: write,
    writeGlobals: (name: string, globals: object) => write(name, JSON.stringify(globals)),
    writeCategoriesDefinitions: (categories: object) => write('categories.json', JSON.stringify(categories)),
    writeEnvironmentInfo: (info: Record<string, string | undefined>) =>
      write(
        'environment.properties',
        Object.entries(info)
          .map(([name, value]) => `${escapeProperty(name)}=${escapeProperty(value ?? '').replaceAll('\\ ', ' ')}\n`)
          .join(''),
      ),
  };
  return {
    writer,
    check() {
      if (fault) throw fault;
    },
  };
}
