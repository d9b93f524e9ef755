import { subscribe } from 'node:diagnostics_channel';
import { setFlagsFromString } from 'node:v8';
import { once } from '../base/collections.js';

/** undici's HTTP parser is WebAssembly. Optimising it takes V8 longer than most runs last, and the process waits for that. */
export function spareParserOptimisation(): void {
  if (Number.parseInt(process.versions.node, 10) > 24) return;
  // As late as can be: once a flag is changed, Node compiles each built-in module anew instead of using its cache.
  subscribe(
    'undici:client:beforeConnect',
    once(() => setFlagsFromString('--no-wasm-dynamic-tiering --no-wasm-tier-up')),
  );
}
