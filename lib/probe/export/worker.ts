import type { PackagedEngine } from '../../package/engine.js';
import { serve } from '../../package/threads/serve.js';
import { SuiteExaminer } from '../data/suite-examiner.js';
import { type Batch, examineBatch } from './batch.js';
import type { SuiteSettings } from './intake.js';

await serve((engines, settings: SuiteSettings) => {
  const suites = settings.map(
    ({ asked, ...guide }, at) => new SuiteExaminer({ ...guide, engine: engines[at] as PackagedEngine }, asked),
  );
  return (batch: Batch) => examineBatch(batch, { suites, engine: engines[suites.length] });
});
