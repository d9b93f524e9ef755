import { on } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { PackagedEngine } from '../engine.js';
import type { Order, Start } from './helper.js';

/** The other end of helper.ts. Only the main thread decides which packages are loaded, so that all judge by the same. */
export async function serve<Settings, Batch, Result>(
  prepare: (engines: PackagedEngine[], settings: Settings) => (batch: Batch) => Promise<Result>,
): Promise<void> {
  const [port, { recipes, places, settings }] = [parentPort as MessagePort, workerData as Start<Settings>];
  const engines: PackagedEngine[] = [];
  for (const recipe of recipes) engines.push(await PackagedEngine.copy(recipe));
  const work = prepare(
    places.map((at) => engines[at] as PackagedEngine),
    settings,
  );

  port.postMessage('ready');
  for await (const [order] of on(port, 'message')) {
    const { batch, states } = order as Order<Batch>;
    for (const [at, state] of states.entries()) await engines[at]?.follow(state);
    const result = await work(batch);
    port.postMessage(engines.some(({ packages }) => packages.lacksDependency()) ? undefined : result);
  }
}
