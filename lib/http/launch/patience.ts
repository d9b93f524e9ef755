import { Interrupted } from '../exchange.js';

export interface Patience {
  seconds: number;
  signal?: AbortSignal;
}

/** Undefined where the time passes first. */
export function within<T>(work: Promise<T>, { seconds, signal }: Patience): Promise<T | undefined> {
  let release = (): void => {};
  return new Promise<T | undefined>((resolve, reject) => {
    const interrupt = (): void => reject(new Interrupted());
    const timer = setTimeout(resolve, Math.min(seconds * 1000, 2 ** 31 - 1), undefined);
    signal?.addEventListener('abort', interrupt);
    release = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', interrupt);
    };
    work.then(resolve, reject);
    if (signal?.aborted) interrupt();
  }).finally(() => release());
}

const queues = new Map<string, Promise<unknown>>();

/** For what several targets may share, such as a port or a token's file. */
export function oneAtATime<T>(key: string, work: () => Promise<T>): Promise<T> {
  const done = (queues.get(key) ?? Promise.resolve()).then(work);
  queues.set(
    key,
    done.catch(() => {}),
  );
  return done;
}
