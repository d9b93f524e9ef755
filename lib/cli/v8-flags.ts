import { subscribe } from 'node:diagnostics_channel';
import { setFlagsFromString } from 'node:v8';
import { once } from '../base/collections.js';

/** Flags hold for a whole process, so only the command sets them, and only in a V8 that is known to take them. */
const IS_KNOWN_V8 = Number.parseInt(process.versions.node, 10) <= 24;

/** undici's HTTP parser is WebAssembly. Optimising it takes V8 longer than most runs last, and the process waits for that. */
export function spareParserOptimisation(): void {
  if (!IS_KNOWN_V8) return;
  // As late as can be: once a flag is changed, Node compiles each built-in module anew instead of using its cache.
  subscribe(
    'undici:client:beforeConnect',
    once(() => setFlagsFromString('--no-wasm-dynamic-tiering --no-wasm-tier-up')),
  );
}

/** Once a large export has a helper thread, two heaps must fit in 400 MB. V8 would let them grow to several times what is in use. */
export function collectSoonerWithHelpers(): void {
  if (IS_KNOWN_V8) process.once('worker', () => setFlagsFromString('--heap-growing-percent=30'));
}
