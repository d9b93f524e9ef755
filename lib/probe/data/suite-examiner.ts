import { cached } from '../../base/collections.js';
import type { Engine } from '../../profile/engine.js';
import { type Asked, type Examination, Examiner, type IsSettled, type Specimen } from './examiner.js';
import type { RecordGuide } from './guide.js';

/** One suite's questions on records. It makes a new Examiner whenever the guide has gained definitions. */
export class SuiteExaminer {
  private readonly examiners = new WeakMap<Engine, Examiner>();

  constructor(
    readonly guide: RecordGuide,
    readonly asked: Asked[] = [],
  ) {}

  /** `work` may be done several times, and so must change nothing. */
  use<T>(work: (examiner: Examiner) => T): Promise<T> {
    const { guide, asked, examiners } = this;
    return guide.engine.use((engine) => work(cached(examiners, engine, () => new Examiner(engine, guide, asked))));
  }
}

/** What all suites find of each record. */
export async function examineByAll(
  suites: SuiteExaminer[],
  specimens: Specimen[],
  isSettled: IsSettled,
): Promise<Examination[]> {
  const bySuite: Examination[][] = [];
  for (const suite of suites)
    bySuite.push(await suite.use((examiner) => specimens.map((each) => examiner.examine(each, isSettled))));
  return specimens.map((_, at) => ({
    examined: bySuite.flatMap((found) => found[at]?.examined ?? []),
    fits: bySuite.flatMap((found) => found[at]?.fits ?? []),
  }));
}
