import type { Readable } from 'node:stream';
import { codeOf } from '../../base/errors.js';
import { DEFAULT_MAX_BYTES, MEGABYTE } from '../../base/limits.js';
import { cutUp, type Lines, wholeLines } from '../../base/lines.js';
import { issuesOf } from '../../fhir/outcome.js';
import { unzipped } from '../../fhir/record-files.js';
import { Interrupted, NetworkError } from '../../http/exchange.js';
import { BATCH_BYTES } from '../../package/threads/crew.js';
import type { Parsed } from '../../profile/syntax/layout.js';
import { isForbidden, isGone, statusOf } from '../reply.js';
import { Troubled } from '../undecided.js';
import type { Exporter } from './exporter.js';
import { type Job, untrustedRemark } from './job.js';
import { addFacts, firstTooLong, type LineFacts, parseLines } from './lines.js';
import type { ListedFile, Manifest } from './manifest.js';
import type { Exchange } from './wire.js';

/** Streams an export's files. Nothing of them is written to disk, or kept. */

export type Take = (records: Parsed[], file: ListedFile) => void;
/** It adds what it finds of the lines to `facts`. */
type TakeLines = (run: Lines, facts: LineFacts) => Promise<void> | void;

export interface FileReport extends LineFacts {
  reply: Exchange;
  /** It cannot be had, by the server's fault. */
  isMissing?: boolean;
  /** Why it could not be read to its end, if that proves nothing. */
  trouble?: string;
}

const NDJSON = 'application/fhir+ndjson';
const MOST_WAITS = 6;

export function labelOf({ type, list }: ListedFile): string {
  return list === 'output' ? `a file of ${type ?? 'records'}` : `a file under "${list}"`;
}

/** In the lines of a file under "error", which may also hold mere warnings. */
export function errorsIn(records: Parsed[]): number {
  return records
    .flatMap(({ resource }) => issuesOf(resource))
    .filter(({ severity }) => severity === 'error' || severity === 'fatal').length;
}

export class FileReader {
  private bytes = 0;
  private toldAt = performance.now();

  constructor(
    private readonly exporter: Exporter,
    private readonly job: Job,
    private readonly manifest: Manifest,
  ) {}

  /** Of one line. */
  get maxBytes(): number {
    return this.exporter.setup.network.maxBytes ?? DEFAULT_MAX_BYTES;
  }

  /** A manifest that does not say whether a token is needed is taken to need one. */
  async open(file: ListedFile, withToken = this.manifest.requiresToken !== false): Promise<Exchange> {
    const sending = {
      method: 'GET',
      url: file.url,
      label: labelOf(file),
      headers: { accept: NDJSON },
      streams: true,
      withToken,
    };
    for (let [waits, errors] = [0, 0]; ; waits++) {
      const reply = await this.exporter.wire.send(sending);
      const isError = reply.status === 0 || reply.status >= 500;
      if (isError && ++errors === 2)
        return { ...reply, step: { ...reply.step, repeated: reply.status >= 500 || undefined } };
      if ((!isError && reply.status !== 429) || waits === MOST_WAITS) return reply;
      await this.job.clock.waitAfter(reply);
    }
  }

  read(file: ListedFile, take: Take): Promise<FileReport> {
    return this.readUnparsed(file, (run, earlier) => {
      const { records, facts } = parseLines(run, file.type, this.maxBytes);
      addFacts(earlier, facts);
      take(records, file);
    });
  }

  async readUnparsed(file: ListedFile, take: TakeLines): Promise<FileReport> {
    const { clock } = this.job;
    if (clock.left <= 0) throw new Troubled(clock.lateness);
    const reply = await this.open(file);
    const { stream } = reply;
    if (!stream) return { reply, lines: 0, ...this.refusalIn(reply) };

    const report: FileReport = { reply, lines: 0 };
    if (!/ndjson/i.test(reply.headers['content-type'] ?? '')) report.fault = `Its Content-Type is not ${NDJSON}.`;
    const timer = setTimeout(() => stream.destroy(new Troubled(clock.lateness)), Math.min(clock.left, 2 ** 31 - 1));
    try {
      await this.readLines(stream, report, take);
    } catch (error) {
      if (error instanceof Interrupted) throw error;
      const isWorded = error instanceof Troubled || error instanceof NetworkError;
      if (!isWorded && !codeOf(error)) throw error;
      report.trouble = isWorded ? error.message : 'it broke off';
    } finally {
      clearTimeout(timer);
      stream.destroy();
    }
    return report;
  }

  private refusalIn(reply: Exchange): Pick<FileReport, 'isMissing' | 'trouble'> {
    const { requiresToken, expires = Infinity } = this.manifest;
    if (reply.untrusted && reply.status < 500 && reply.status !== 0) return { trouble: untrustedRemark(reply) };
    if ((isGone(reply) || isForbidden(reply)) && expires <= Date.now()) return { trouble: 'it had expired' };
    const isMissing = isGone(reply) || reply.step.repeated || (isForbidden(reply) && requiresToken === false);
    return isMissing ? { isMissing } : { trouble: `it got ${statusOf(reply)}` };
  }

  private async readLines(stream: Readable, report: FileReport, take: TakeLines): Promise<void> {
    const { maxBytes } = this;
    for await (const run of wholeLines(cutUp(await unzipped(stream), BATCH_BYTES), maxBytes)) {
      await take(run, report);
      const line = firstTooLong(run, maxBytes);
      if (line) throw new Troubled(`line ${line} is longer than ${maxBytes / MEGABYTE} MB (--max-size)`);
      this.count(run.bytes?.length ?? 0);
    }
  }

  private count(bytes: number): void {
    this.bytes += bytes;
    if (performance.now() - this.toldAt < 1000) return;
    this.toldAt = performance.now();
    this.exporter.tell(`${Math.round(this.bytes / MEGABYTE)} MB read`);
  }
}
