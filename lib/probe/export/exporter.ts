import { Interrupted } from '../../http/exchange.js';
import { FHIR_JSON } from '../../http/media-types.js';
import { type Query, withQuery } from '../../search/query.js';
import { requestOf } from '../observation.js';
import type { ExportLevel } from '../settings.js';
import type { TrialSetup } from '../trial.js';
import { Troubled } from '../undecided.js';
import { Clock } from './clock.js';
import { Job } from './job.js';
import type { Exchange, Wire } from './wire.js';

export interface Order {
  level: ExportLevel;
  query: Query;
  withToken?: boolean;
}

const MOST_WAITS = 10;

/** Starts exports, one at a time, and sees each to its end. */
export class Exporter {
  /** What may have been left running. */
  readonly problems: string[] = [];
  hasWorked = false;
  private count = 0;

  constructor(
    readonly wire: Wire,
    readonly setup: TrialSetup,
  ) {}

  tell(status: string): void {
    const { settings } = this.setup;
    settings.onStatus?.(settings.target, `export ${this.count}: ${status}`);
  }

  /** `work` gets the reply to the kick-off, and the job if one was started. */
  async run<T>(order: Order, work: (kickOff: Exchange, job: Job | undefined) => Promise<T>): Promise<T> {
    if (this.problems.length)
      throw new Troubled('no further export was started, since an earlier one may still be running');
    this.count++;
    const clock = new Clock(this.setup.settings);
    const kickOff = await this.kickOff(order, clock);
    const job = this.jobOf(kickOff, clock);
    try {
      return await work(kickOff, job);
    } finally {
      if (job) await this.end(job);
    }
  }

  /** A 429 means that nothing was started. After any other reply, a kick-off is not repeated. */
  private async kickOff({ level, query, withToken = true }: Order, clock: Clock): Promise<Exchange> {
    const { target, settings } = this.setup;
    const operation = `$${(target.exportOperation ?? 'export').replace(/^\$/, '')}`;
    const place = { system: '', patient: 'Patient/', group: `${groupPath(target.group)}/` }[level];
    const url = `${this.wire.base}/${withQuery(place + operation, query)}`;
    const headers = { accept: FHIR_JSON, prefer: 'respond-async' };
    for (let waits = 0; ; waits++) {
      if (settings.signal?.aborted) throw new Interrupted();
      const reply = await this.wire.send({ method: 'GET', url, headers, withToken, uninterruptible: true });
      if (reply.status !== 429 || waits === MOST_WAITS) return reply;
      this.tell('waiting, as the server asks');
      await clock.waitAfter(reply);
    }
  }

  private jobOf(kickOff: Exchange, clock: Clock): Job | undefined {
    const { status, headers, url, fault } = kickOff;
    const location = headers['content-location'];
    this.hasWorked ||= status === 202 && kickOff.authenticated === true;
    if (status === 202 && location && URL.canParse(location, url))
      return new Job(this.wire, new URL(location, url).href, kickOff, clock, (progress) => this.tell(progress));
    if (status === 202) this.leave(kickOff, 'its reply named no status URL');
    // A connection that was never made has started nothing.
    if (status === 504 || (fault && !/refused|certificate|resolve/i.test(fault))) this.leave(kickOff, 'no reply came');
    return undefined;
  }

  private async end(job: Job): Promise<void> {
    try {
      await job.end();
    } finally {
      if (!job.isOver) this.leave(job.kickOff, 'it could be neither cancelled nor followed to its end');
    }
  }

  private leave({ step }: Exchange, why: string): void {
    this.problems.push(
      `An export may be left running on the server, since ${why}: ${requestOf(step, this.wire.base)}. Ask the operator to stop it.`,
    );
  }
}

export function groupPath(id = ''): string {
  return `Group/${encodeURIComponent(id.replace(/^Group\//, ''))}`;
}
