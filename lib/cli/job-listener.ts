import { printable } from '../base/text.js';
import type { JobListener } from '../job/listener.js';
import { terminalSummary } from '../report/terminal.js';
import { paint, print, progress, tell } from './terminal.js';

export const TERMINAL: JobListener = {
  tell,
  progress,
  onResults: (results) => print(terminalSummary(results, paint)),
  onWritten: (paths) => print(`\nReports:\n${paths.map((path) => `  ${printable(path)}`).join('\n')}`),
};
