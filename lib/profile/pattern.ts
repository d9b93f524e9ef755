import { createRequire } from 'node:module';
import type { RE2JS } from 're2js';
import { cached } from '../base/collections.js';

const compiled = new Map<string, RE2JS | undefined>();

/** A profile's regular expression, in an engine whose time is linear. Undefined for one that needs backtracking, or is malformed. */
export function safePattern(source: string): RE2JS | undefined {
  return cached(compiled, source, () => {
    const { RE2JS: engine } = createRequire(import.meta.url)('re2js') as typeof import('re2js');
    try {
      return engine.compile(source, engine.DOTALL);
    } catch {
      return undefined;
    }
  });
}
