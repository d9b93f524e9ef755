import { createHash, type KeyObject } from 'node:crypto';
import { basename } from 'node:path';
import { asArray } from '../base/collections.js';
import { AssayError, attempt, orFault } from '../base/errors.js';
import { pretty } from '../base/json.js';
import { VERSION } from '../base/package.js';
import { uniqueSlugs } from '../base/text.js';
import { hasCredentials } from '../http/credentials.js';
import type { Target } from '../http/target.js';
import { resultsJson } from '../report/json.js';
import type { Output } from '../report/output.js';
import { testReportFiles } from '../report/test-report.js';
import type { Attestation } from '../run/attestations.js';
import type { Channel } from '../run/channel.js';
import type { KnownGaps } from '../run/known-gaps.js';
import type { RunResults } from '../run/results.js';
import type { Suite } from '../suite/model.js';
import {
  ATTESTATIONS,
  BASELINE,
  MANIFEST,
  type Manifest,
  RESULTS,
  type RecordedRun,
  type RecordedTarget,
  RUN,
  SIGNATURE,
  SUITES,
  WAIVERS,
} from './format.js';
import { type HarEntry, harEntry, harLog } from './har.js';
import { sign } from './signature.js';
import { toStoredSuites } from './stored-suites.js';
import { summaryFiles } from './summary.js';

export const EVIDENCE_FOLDER = 'evidence';

/** Keeps what passes through each target's channel, and makes the evidence folder of it. */
export class Recorder {
  private readonly files: Manifest['files'] = [];
  private readonly recorded: Map<Target, RecordedTarget & { slug: string }>;

  constructor(
    private readonly output: Output,
    targets: Target[],
  ) {
    output.claim([`${EVIDENCE_FOLDER}/${MANIFEST}`]);
    const slugs = uniqueSlugs(targets.map(({ name }) => name));
    this.recorded = new Map(
      targets.map((target, index) => {
        const { name, location, auth, tls, data } = target;
        return [
          target,
          {
            slug: slugs[index] as string,
            name,
            location,
            auth: auth?.type ?? (hasCredentials(target) ? 'header' : undefined),
            clientCertificate: tls?.cert === undefined ? undefined : true,
            backendAuth: target.backendAuth?.type,
            insecure: tls?.insecure,
            data: asArray(data).length > 0 || undefined,
          },
        ];
      }),
    );
  }

  private write(path: string, content: string | Buffer | Generator<string>): string {
    const hash = createHash('sha256');
    function* hashed(): Generator<string | Buffer> {
      for (const piece of typeof content === 'string' || Buffer.isBuffer(content) ? [content] : content) {
        hash.update(piece);
        yield piece;
      }
    }
    this.output.write(`${EVIDENCE_FOLDER}/${path}`, hashed());
    this.files.push({ path, sha256: hash.digest('hex') });
    return path;
  }

  /** Stands above the credentials, which it therefore never sees. */
  record(target: Target, channel: Channel): Channel {
    const entry = this.recorded.get(target) as RecordedTarget & { slug: string };
    const exchanges: HarEntry[] = [];
    const observations: Record<string, unknown> = {};
    let statement: Buffer | undefined;
    return {
      async send(request) {
        if (request.private) return channel.send(request);
        const started = new Date();
        const outcome = await orFault(channel.send(request));
        exchanges.push(harEntry(request, outcome, started));
        if (outcome instanceof AssayError) throw outcome;
        return outcome;
      },
      readFile() {
        const bytes = attempt(() => channel.readFile());
        if (bytes instanceof AssayError) {
          entry.unreadable = bytes.message;
          throw bytes;
        }
        statement = bytes;
        return bytes;
      },
      async observe(key, work) {
        const observed = await channel.observe(key, work);
        observations[key] = observed;
        return observed;
      },
      halted: () => {
        entry.halted = channel.halted?.();
        return entry.halted;
      },
      close: async () => {
        await channel.close();
        if (exchanges.length) entry.exchanges = this.write(`exchanges/${entry.slug}.har`, pretty(harLog(exchanges)));
        if (statement)
          entry.statement = this.write(
            `statements/${entry.slug}${/\.(?:json|xml|ttl)$/i.exec(basename(target.location))?.[0] ?? ''}`,
            statement,
          );
        if (Object.keys(observations).length)
          entry.observations = this.write(`observations/${entry.slug}.json`, pretty(observations));
      },
    };
  }

  async finish(
    results: RunResults,
    suites: Suite[],
    { waivers, baseline, attested }: KnownGaps & { attested?: Attestation[] },
    options: RecordedRun['options'],
    key?: KeyObject,
  ): Promise<void> {
    const targets = [...this.recorded.values()].map(({ slug: _, ...target }) => target);
    // Through JSON, so that the summary is made from just what verify will read.
    const run = JSON.parse(JSON.stringify({ options, targets })) as RecordedRun;
    this.write(RUN, pretty(run));
    const defined = suites.map((suite, at) => ({ ...suite, definitions: results.suites?.[at]?.definitions }));
    this.write(SUITES, pretty(toStoredSuites(defined)));
    if (waivers) this.write(WAIVERS, pretty({ formatVersion: 1, waivers }));
    if (attested) this.write(ATTESTATIONS, pretty(attested));
    if (baseline) {
      // An auditor of these targets has no business with the verdicts of others.
      const isOwn = ({ name }: { name: string }): boolean => targets.some((target) => target.name === name);
      const own = baseline.targets.map((target) =>
        isOwn(target) ? target : { name: target.name, outcome: 'inconclusive' as const, results: [] },
      );
      this.write(BASELINE, resultsJson({ ...baseline, comparison: undefined, notes: undefined, targets: own }));
    }
    this.write(RESULTS, resultsJson(results));
    for (const files of [testReportFiles(results), summaryFiles(results, run)])
      for (const [name, content] of files) this.write(name, content);
    const files = this.files.toSorted((left, right) => (left.path < right.path ? -1 : 1));
    const manifest = pretty({
      formatVersion: 1,
      tool: { name: 'fhir-assay', version: VERSION },
      createdAt: results.finishedAt as string,
      signed: key !== undefined,
      files,
    } satisfies Manifest);
    this.output.write(`${EVIDENCE_FOLDER}/${MANIFEST}`, manifest);
    if (key) this.output.write(`${EVIDENCE_FOLDER}/${SIGNATURE}`, await sign(manifest, key));
  }
}
