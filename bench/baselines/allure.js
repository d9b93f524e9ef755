// Allure's own generator, making the same single-file report of the same results.
import { AllureReport, resolveConfig } from '@allurereport/core';

const [results, output] = process.argv.slice(2);
const report = new AllureReport(
  await resolveConfig({ output, plugins: { awesome: { options: { singleFile: true } } } }),
);
await report.start();
await report.readDirectory(results);
await report.done();
