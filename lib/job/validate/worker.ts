import type { Piece } from '../../fhir/record-files.js';
import type { PackagedEngine } from '../../package/engine.js';
import { serve } from '../../package/threads/serve.js';
import { type BatchSettings, validateBatch } from './batch.js';

await serve(
  ([engine], settings: BatchSettings) =>
    (pieces: Piece[]) =>
      validateBatch(pieces, engine as PackagedEngine, settings),
);
