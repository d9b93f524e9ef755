import { spawn } from 'node:child_process';
import type { NetworkOptions } from '../http/connection.js';
import { tell } from './terminal.js';

const OPENERS: Record<string, string[]> = { darwin: ['open'], win32: ['rundll32', 'url.dll,FileProtocolHandler'] };

function open(url: string): void {
  const [command = '', ...args] = process.env.BROWSER
    ? [process.env.BROWSER]
    : (OPENERS[process.platform] ?? ['xdg-open']);
  // The address has been printed, so a machine without a browser loses nothing.
  spawn(command, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}

/** Only a terminal has someone at it who can log in. */
export function person(): NetworkOptions['person'] {
  return process.stdin.isTTY && process.stderr.isTTY ? { open, tell } : undefined;
}
