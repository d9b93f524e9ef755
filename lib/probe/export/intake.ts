import { once } from '../../base/collections.js';
import { MEGABYTE } from '../../base/limits.js';
import type { Lines } from '../../base/lines.js';
import type { Element } from '../../fhir/elements.js';
import { Crew } from '../../package/threads/crew.js';
import type { Census } from '../data/census.js';
import type { Asked } from '../data/examiner.js';
import type { ExportExaminers } from '../data/exported.js';
import type { RecordGuide } from '../data/guide.js';
import { type Batch, type BatchResult, examineBatch, parseBatch } from './batch.js';
import { addFacts, type LineFacts } from './lines.js';
import type { Survey } from './survey.js';

export interface IntakeSetup extends Pick<Batch, 'base' | 'maxBytes'> {
  census?: Census;
  survey?: Survey;
}

/** What worker.ts starts with. Its engines are those of these suites, in order, and then the export's own. */
export type SuiteSettings = (Omit<RecordGuide, 'engine'> & { asked: Asked[] })[];

/** Each holds its own copy of the definitions, and an export is to be judged in 400 MB. */
const MOST_HELPERS = 1;

/** Takes the lines of one export's output, and shares those of a large one among threads. They are counted in their order. */
export class Intake {
  private readonly examiners: ExportExaminers;
  private readonly crew: Crew<Batch, BatchResult>;

  constructor(private readonly setup: IntakeSetup) {
    this.examiners = setup.census?.exportExaminers ?? { suites: [] };
    const { suites, engine } = this.examiners;
    const settings: SuiteSettings = suites.map(({ guide: { listed, rules }, asked }) => ({ listed, rules, asked }));
    this.crew = new Crew({
      script: 'export-worker.js',
      engines: [...suites.map(({ guide }) => guide.engine), ...(engine ? [engine] : [])],
      settings,
      mostHelpers: MOST_HELPERS,
      largestBatch: MEGABYTE,
    });
  }

  /** `type` and `facts` are the file's. The facts are whole only after `finish`. */
  add(run: Lines, type: string | undefined, facts: LineFacts): Promise<void> {
    const { census, base, maxBytes } = this.setup;
    const batch: Batch = { run, type, maxBytes, base, shown: census?.shown ?? new Map() };
    return this.crew.add({
      batch,
      bytes: run.bytes?.length ?? 0,
      doHere: () => examineBatch(batch, this.examiners),
      take: (result) => {
        addFacts(facts, result.facts);
        this.count(batch, result);
      },
    });
  }

  finish(): Promise<void> {
    return this.crew.finish();
  }

  close(): Promise<void> {
    return this.crew.close();
  }

  /** Few records are needed again, and parsing those twice costs less than keeping all, or sending them between threads. */
  private count(batch: Batch, { records }: BatchResult): void {
    const { census, survey, base } = this.setup;
    const specimens = once(() => parseBatch(batch).specimens);
    for (const [at, record] of records.entries()) {
      const content = (): Element => specimens()[at]?.node.value as Element;
      survey?.add(record.type, content);
      census?.countExported(record, base, content);
    }
  }
}
