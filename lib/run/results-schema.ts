import { z } from 'zod';
import { AssayError } from '../base/errors.js';
import { refuseNewerFormat } from '../base/format-version.js';
import { parseJson } from '../base/json.js';
import { EXPECTATIONS, NEEDS } from '../suite/model.js';
import { SOURCES } from '../witness/witness.js';
import { BASES } from './basis.js';
import { CHANGE_KINDS, OUTCOMES, type RunResults, SCRIPT_ENDINGS, type TargetResults, VERDICTS } from './results.js';

// Every object is open, since a later release may add fields within one format version.
const text = z.string().optional();
const texts = z.array(z.string()).optional();
const flag = z.boolean().optional();
const [expectation, verdict] = [z.enum(EXPECTATIONS), z.enum(VERDICTS)];
const witnessAnswer = {
  source: z.enum(SOURCES),
  answer: z.enum(['yes', 'no', 'unknown']),
  reason: z.string(),
};

const count = z.number();
const recordFinding = z.looseObject({ path: z.string(), key: z.string(), message: z.string(), count, ids: texts });

const result = z.looseObject({
  suite: z.string(),
  id: z.string(),
  expression: z.string(),
  feature: z.string(),
  context: z.string().nullish(),
  value: z.union([z.string(), z.number(), z.boolean()]).nullish(),
  expectation,
  verdict,
  ...witnessAnswer,
  basis: z.enum(BASES).optional(),
  needs: z.enum(NEEDS).optional(),
  assumed: flag,
  when: text,
  unpinned: flag,
  declaredVersion: text,
  since: text,
  waiverExpired: text,
  conflict: flag,
  witnesses: z.array(z.looseObject(witnessAnswer)).optional(),
  evidence: z.looseObject({ document: text, path: text, excerpt: text, request: text }).optional(),
  records: z
    .looseObject({ counted: count, valid: count, setAside: count, unchecked: count, findings: z.array(recordFinding) })
    .optional(),
  waiver: z.looseObject({ id: z.string(), reason: z.string(), expires: z.string() }).optional(),
  note: text,
  links: texts,
  tags: texts,
});

const target = z.looseObject({
  name: z.string(),
  location: text,
  outcome: z.enum(OUTCOMES),
  error: text,
  software: z.looseObject({ name: text, version: text }).optional(),
  fhirVersion: text,
  dialect: text,
  insecure: flag,
  notes: texts,
  chosen: texts,
  halted: text,
  carriedFrom: z.looseObject({ startedAt: text, version: text }).optional(),
  problems: texts,
  results: z.array(result),
});

const change = z.looseObject({
  target: z.string(),
  suite: z.string(),
  id: z.string(),
  expectation,
  kind: z.enum(CHANGE_KINDS),
  before: verdict.optional(),
  after: verdict.optional(),
  reason: text,
  byUpgrade: flag,
  waiverExpired: text,
});

export const resultsFile = z.looseObject({
  formatVersion: z.literal(1),
  tool: z.looseObject({ name: z.string(), version: z.string() }).optional(),
  startedAt: text,
  finishedAt: text,
  incomplete: flag,
  unfinished: texts,
  filters: texts,
  leftOut: z.partialRecord(z.enum(NEEDS), z.number()).optional(),
  suites: z
    .array(
      z.looseObject({
        name: z.string(),
        title: text,
        source: z.looseObject({ url: text, version: text, publisher: text }).optional(),
        notes: texts,
        unconverted: texts,
        skippedImports: texts,
        definitions: z.array(z.looseObject({ name: z.string(), version: text, sha256: z.string() })).optional(),
      }),
    )
    .optional(),
  notes: texts,
  comparison: z
    .looseObject({
      baselineStartedAt: text,
      changes: z.array(change),
      unchanged: z.number(),
      notCompared: texts,
      notes: z.array(z.string()),
    })
    .optional(),
  scripts: z.array(z.looseObject({ name: z.string(), ending: z.enum(SCRIPT_ENDINGS), causes: texts })).optional(),
  targets: z.array(target),
});

function check(schema: z.ZodType, data: unknown, origin: string, place: (string | number)[] = []): void {
  const issue = schema.safeParse(data).error?.issues[0];
  if (issue)
    throw new AssayError(
      `${origin} is not a results.json of fhir-assay: at ${[...place, ...issue.path].join('.') || 'the top'}, ${issue.message}.`,
    );
}

/** Gives the data itself and not the schema's copy, so that its order of keys is kept. */
export function checkResults(data: unknown, origin: string): RunResults {
  refuseNewerFormat(data, 'results', origin);
  check(resultsFile, data, origin);
  return data as RunResults;
}

export function checkTarget(data: unknown, origin: string, index: number): TargetResults {
  check(target, data, origin, ['targets', index]);
  return data as TargetResults;
}

export function parseResults(content: string, origin: string): RunResults {
  return checkResults(parseJson(content, origin, { isOwn: true }), origin);
}
