import { createRequire } from 'node:module';
import type { Result, TargetResults } from './results.js';

/**
 * A fleet's results do not fit in memory. Such a target's `results` are made when they are read, from compressed text
 * or from a file, so code that takes one target at a time needs no change. To copy one, use `withFields`: a spread
 * would unpack it for good.
 */

export type TargetHead = Omit<TargetResults, 'results'>;

/** A run with more results than this packs them, which costs it a fifth of its time. */
export const MOST_UNPACKED = 600_000;

interface Source {
  count: number;
  read(): Result[];
  /** The same as JSON, where that is to be had without parsing. */
  json?(): string;
}

const sources = new WeakMap<TargetResults, Source>();
let latest: { source: Source; results: Result[] } | undefined;

export function withSource(head: TargetHead, source: Source): TargetResults {
  const get = (): Result[] => {
    if (latest?.source !== source) latest = { source, results: source.read() };
    return latest.results;
  };
  const target = Object.defineProperty({ ...head }, 'results', { get, enumerable: true }) as TargetResults;
  sources.set(target, source);
  return target;
}

export function packed({ results, ...head }: TargetResults): TargetResults {
  const zlib = createRequire(import.meta.url)('node:zlib') as typeof import('node:zlib');
  // A copy, since zlib's own buffer is far larger than what it holds.
  const bytes = new Uint8Array(zlib.deflateRawSync(JSON.stringify(results), { level: 1 }));
  const json = (): string => zlib.inflateRawSync(bytes, { chunkSize: 1 << 18 }).toString();
  return withSource(head, { count: results.length, json, read: () => JSON.parse(json()) });
}

export function isPacked(target: TargetResults): boolean {
  return sources.has(target);
}

export function headOf(target: TargetResults): TargetHead {
  const keys = Object.keys(target).filter((key) => key !== 'results') as (keyof TargetHead)[];
  return Object.fromEntries(keys.map((key) => [key, target[key]])) as TargetHead;
}

export function withFields(target: TargetResults, fields: Partial<TargetHead>): TargetResults {
  const source = sources.get(target);
  return source ? withSource({ ...headOf(target), ...fields }, source) : { ...target, ...fields };
}

export function resultsAsJson(target: TargetResults): string {
  return sources.get(target)?.json?.() ?? JSON.stringify(target.results);
}

export function countResults(targets: TargetResults[]): number {
  return targets.reduce((sum, target) => sum + (sources.get(target)?.count ?? target.results.length), 0);
}
