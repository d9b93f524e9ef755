import { z } from 'zod';
import { FAIL_ON } from '../run/comparison.js';

/** The names and shapes of what an evidence folder holds. */

export const MANIFEST = 'manifest.json';
export const SIGNATURE = 'manifest.jws';
export const RUN = 'run.json';
export const SUITES = 'suites.json';
export const WAIVERS = 'waivers.json';
export const ATTESTATIONS = 'attestations.json';
export const BASELINE = 'baseline.json';
export const RESULTS = 'results.json';

export const manifestFile = z.strictObject({
  formatVersion: z.literal(1),
  tool: z.strictObject({ name: z.string(), version: z.string() }),
  createdAt: z.string(),
  signed: z.boolean(),
  files: z.array(z.strictObject({ path: z.string(), sha256: z.string().regex(/^[0-9a-f]{64}$/) })),
});
export type Manifest = z.infer<typeof manifestFile>;

const recordedTarget = z.object({
  name: z.string(),
  location: z.string(),
  /** The kind of its credentials, and nothing of their content. */
  auth: z.string().optional(),
  backendAuth: z.string().optional(),
  clientCertificate: z.boolean().optional(),
  insecure: z.boolean().optional(),
  /** Its records were given as files. They are not kept. */
  data: z.boolean().optional(),
  /** The files that hold its HTTP exchanges, its statement, and what probes and TestScripts observed. */
  exchanges: z.string().optional(),
  statement: z.string().optional(),
  observations: z.string().optional(),
  /** Why its statement file could not be read. */
  unreadable: z.string().optional(),
  /** Why it could not be asked to the end. Token requests are not recorded, so this cannot be replayed. */
  halted: z.string().optional(),
});
export type RecordedTarget = z.infer<typeof recordedTarget>;

/** What is needed to judge again, and the options to show an auditor. */
export const runFile = z.object({
  options: z.looseObject({
    crossCheck: z.boolean().optional(),
    fhirVersion: z.string().optional(),
    failOn: z.array(z.enum(FAIL_ON)).optional(),
    probe: z.string().optional(),
    choices: z
      .record(
        z.string(),
        z.object({ suites: z.array(z.string()), reasons: z.array(z.string()), problem: z.string().optional() }),
      )
      .optional(),
  }),
  targets: z.array(recordedTarget),
});
export type RecordedRun = z.infer<typeof runFile>;
