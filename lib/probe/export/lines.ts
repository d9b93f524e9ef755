import { AssayError, attempt } from '../../base/errors.js';
import { eachLine, type Lines } from '../../base/lines.js';
import { child } from '../../fhir/elements.js';
import { readJson } from '../../profile/syntax/json.js';
import type { Parsed } from '../../profile/syntax/layout.js';

/** Parses the lines of an export's file, and holds each to the file's type. */

export interface LineFacts {
  lines: number;
  /** What is wrong with the content. */
  fault?: string;
  /** A line does not parse; or, short of that, is of another type. */
  badLine?: 'broken' | 'foreign';
}

export function addFacts(earlier: LineFacts, { lines, fault, badLine }: LineFacts): void {
  earlier.lines += lines;
  earlier.fault ??= fault;
  if (badLine && earlier.badLine !== 'broken') earlier.badLine = badLine;
}

/** The number of the first line that is longer than `maxBytes`. */
export function firstTooLong(run: Lines, maxBytes: number): number | undefined {
  if (run.bytes && run.bytes.length <= maxBytes) return undefined;
  return [...eachLine(run, maxBytes)].find(([, bytes]) => !bytes)?.[0];
}

/** Up to the first that is too long. */
export function parseLines(
  run: Lines,
  type: string | undefined,
  maxBytes: number,
): { records: Parsed[]; facts: LineFacts } {
  const records: Parsed[] = [];
  const facts: LineFacts = { lines: 0 };
  for (const [line, bytes] of eachLine(run, maxBytes)) {
    if (!bytes) break;
    const parsed = attempt(() => readJson(bytes.toString().replace(/^\uFEFF/, ''), 'It'));
    if (parsed instanceof AssayError) {
      addFacts(facts, { lines: 1, fault: `Line ${line} does not parse as JSON.`, badLine: 'broken' });
      continue;
    }
    records.push(parsed);
    const fault = faultOfType(parsed.resource, type);
    addFacts(facts, fault ? { lines: 1, fault: `Line ${line} ${fault}.`, badLine: 'foreign' } : { lines: 1 });
  }
  return { records, facts };
}

function faultOfType(record: unknown, type: string | undefined): string | undefined {
  const own = child(record, 'resourceType');
  if (typeof own !== 'string') return 'is no resource';
  return type !== undefined && own !== type ? `is no ${type}` : undefined;
}
