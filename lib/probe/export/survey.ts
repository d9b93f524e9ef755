import { cached } from '../../base/collections.js';
import { child, type Element, link, text } from '../../fhir/elements.js';
import { localPath } from '../../search/references.js';
import { referencesIn } from '../records/references.js';

/** What an unfiltered export held, as far as the checks of parameters need it. It stays in memory, and is bounded. */

export interface Sample {
  id: string;
  updated?: number;
  /** As `Patient/id`. */
  patient?: string;
  keys: string[];
  /** A search parameter that is likely to split the type's records, and its value. */
  token?: [name: string, code: string];
}

export interface Stock {
  type: string;
  count: number;
  samples: Sample[];
}

const MOST_SAMPLES = 500;
const MOST_TRACED = 50_000;

export function sampleOf(record: Element, base: string): Sample {
  const { resourceType, id, gender, status } = record;
  const code = resourceType === 'Patient' ? gender : status;
  return {
    id: String(id),
    updated: Date.parse(text(child(record, 'meta', 'lastUpdated')) ?? '') || undefined,
    patient: resourceType === 'Patient' ? `Patient/${id}` : localPath(link(record.subject ?? record.patient), base),
    keys: Object.keys(record),
    token: typeof code === 'string' ? [resourceType === 'Patient' ? 'gender' : 'status', code] : undefined,
  };
}

export class Survey {
  private readonly stocks = new Map<string, Stock>();
  /** When a record that refers to each was last changed. */
  private readonly referredAt = new Map<string, number>();
  private traced = 0;

  constructor(private readonly base: string) {}

  /** `content` is asked only of the first records. */
  add(type: string, content: () => Element): void {
    const stock = cached(this.stocks, type, () => ({ type, count: 0, samples: [] }));
    const isSampled = stock.count++ < MOST_SAMPLES;
    const isTraced = ++this.traced <= MOST_TRACED;
    if (!isSampled && !isTraced) return;
    const record = content();
    const sample = sampleOf(record, this.base);
    if (isSampled && typeof record.id === 'string') stock.samples.push(sample);
    for (const path of isTraced ? referencesIn(record, this.base) : [])
      this.referredAt.set(path, Math.max(sample.updated ?? Infinity, this.referredAt.get(path) ?? 0));
  }

  /** The smallest first, since each will be exported again. */
  get types(): Stock[] {
    return [...this.stocks.values()].sort(
      (left, right) => left.count - right.count || left.type.localeCompare(right.type, 'en'),
    );
  }

  /** Whether a record that has changed since then may refer to it. */
  mayBeReferred(path: string, since: number): boolean {
    return this.traced > MOST_TRACED || (this.referredAt.get(path) ?? 0) >= since;
  }
}
