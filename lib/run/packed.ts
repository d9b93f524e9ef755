import { createRequire } from 'node:module';
import type { Result, TargetResults } from './results.js';

/**
 * A fleet's results do not fit in memory. Such a target's `results` are made when they are read, from compressed text
 * or from a file, so code that takes one target at a time needs no change. To copy one, use `withFields`: a spread
 * would unpack it for good.
 */

export type TargetHead = Omit<TargetResults, 'results'>;

/** Of targets times requirements. Packing costs a run a fifth of its time. */
const MOST_UNPACKED = 600_000;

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

/** Many targets give the same reasons, of which one copy is kept. */
function withSharedTexts(target: TargetResults, texts: Map<string, string>): TargetResults {
  const share = (text: string): string => texts.get(text) ?? (texts.set(text, text) && text);
  for (const result of target.results) {
    result.reason = share(result.reason);
    if (result.evidence?.path) result.evidence.path = share(result.evidence.path);
    if (result.evidence?.excerpt) result.evidence.excerpt = share(result.evidence.excerpt);
  }
  return target;
}

/** How a run of this size holds each target's results. */
export function keeperFor(
  targets: number,
  requirements: number,
  mayPack = false,
): (target: TargetResults) => TargetResults {
  if (targets === 1) return (target) => target;
  const texts = new Map<string, string>();
  return mayPack && targets * requirements > MOST_UNPACKED ? packed : (target) => withSharedTexts(target, texts);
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
