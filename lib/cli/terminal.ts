import { printable, printableLines } from '../base/text.js';
import { type Paint, painter } from '../report/paint.js';

export const paint: Paint = painter(
  process.stdout.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb',
);

let isProgressShown = false;

function clearProgress(): void {
  if (isProgressShown) process.stderr.write('\r\x1b[K');
  isProgressShown = false;
}

/** Results, on standard output. The caller has made any foreign text printable. */
export function print(text: string): void {
  clearProgress();
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

/** JSON whose control and direction characters are escaped, so that it is as safe on a terminal as in a file. */
export function printJson(value: unknown): void {
  print(printableLines(JSON.stringify(value, null, 2)));
}

/** Errors and remarks, on standard error. */
export function tell(message: string): void {
  clearProgress();
  process.stderr.write(`${printableLines(message)}\n`);
}

/** On a terminal one line that rewrites itself; in a log a line each, and only if it is a `milestone`. */
export function progress(message: string, milestone = true): void {
  if (process.stderr.isTTY && process.env.TERM !== 'dumb' && !process.env.NO_COLOR) {
    process.stderr.write(`\r\x1b[K${printable(message).slice(0, (process.stderr.columns || 80) - 1)}`);
    isProgressShown = true;
  } else if (milestone) process.stderr.write(`${printable(message)}\n`);
}
