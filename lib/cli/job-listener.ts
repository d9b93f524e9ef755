import { printable } from '../base/text.js';
import type { JobListener } from '../job/listener.js';
import { terminalSummary } from '../report/terminal/summary.js';
import { paint, print, progress, tell } from './terminal.js';

export function onTerminal(isVerbose = false): JobListener {
  return {
    tell,
    progress,
    onResults: (results) => print(terminalSummary(results, paint, isVerbose)),
    onWritten: (paths) => print(`\nReports:\n${paths.map((path) => `  ${printable(path)}`).join('\n')}`),
  };
}
