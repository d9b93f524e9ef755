import { tell } from './terminal.js';

/** The first Ctrl-C lets the command wind up and write what it has; the second ends it at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const onSignal = (): void => {
    if (controller.signal.aborted) process.exit(130);
    tell('Interrupted: winding up and writing what is finished. Press Ctrl-C again to stop at once.');
    controller.abort();
  };
  process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  return controller.signal;
}
