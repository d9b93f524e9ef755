import { parentPort, workerData } from 'node:worker_threads';
import type { Piece } from '../../fhir/record-files.js';
import { PackagedEngine } from '../../package/engine.js';
import { validateBatch } from './batch.js';
import type { HelperReply, HelperSettings } from './helper.js';

// The other end of helper.ts. It never asks a registry: only the main thread does.

const settings = workerData as HelperSettings;
const engine = await PackagedEngine.open(settings.packages, { ...settings, offline: true, withWarnings: true });
let last: Promise<void> = Promise.resolve();

parentPort?.on('message', (pieces: Piece[]) => {
  last = last.then(async () => {
    const items = await validateBatch(pieces, engine, settings);
    parentPort?.postMessage({ items, lacked: [...engine.packages.unavailable.keys()] } satisfies HelperReply);
  });
});
parentPort?.postMessage('ready');
